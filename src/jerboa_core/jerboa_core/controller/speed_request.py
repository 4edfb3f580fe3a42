"""The speed that is asked for: `setpoint.speed`, until cmd_vel takes over."""

from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.config.control import Setpoint

STAND_STILL = Setpoint(momentum=0.0, speed=0.0)
"""The goal of a robot that may not go."""

_STILL = 0.05  # m/s; less is a request to stop, so that a joystick need not be centred exactly


def is_still(speed: float) -> bool:
    """Whether this speed asks the robot to stop."""
    return abs(speed) < _STILL


class SpeedRequest:
    """Times cmd_vel out by the samples' stamps, so that a replay stops where the run did."""

    def __init__(self) -> None:
        self._velocity: float | None = None
        self._stamp = 0
        self._goal, self._setpoint, self._asked = STAND_STILL, STAND_STILL, 0.0  # and its makings

    def take(self, velocity: float, stamp: int) -> None:
        """Take a speed from cmd_vel. `stamp` is the latest sample's."""
        self._velocity, self._stamp = velocity, stamp

    def release(self) -> None:
        """Go back to `setpoint.speed`."""
        self._velocity = None

    def silent(self, config: Config, stamp: int) -> bool:
        """Whether cmd_vel is in charge and has said nothing for too long."""
        age = (stamp - self._stamp) * 1e-9
        return self._velocity is not None and not 0.0 <= age <= config.tracking.cmd_vel_timeout

    def goal(self, config: Config, stamp: int) -> Setpoint:
        """Return the setpoint with the speed that holds now. Silence is never a hop in place."""
        setpoint, velocity = config.setpoint, self._velocity
        if velocity is not None and self.silent(config, stamp):
            return STAND_STILL
        speed = setpoint.speed if velocity is None else velocity
        if setpoint is not self._setpoint or speed != self._asked:
            self._setpoint, self._asked = setpoint, speed
            self._goal = replace(setpoint, speed=0.0 if is_still(speed) else speed)
        return self._goal
