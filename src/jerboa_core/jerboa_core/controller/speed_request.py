"""The speed that is asked for: `setpoint.speed`, until cmd_vel takes over."""

import math
import reprlib

from jerboa_core.config import Config
from jerboa_core.errors import BadInput

_STILL = 0.05  # m/s; less is a request to stop, so that a joystick need not be centred exactly


class SpeedRequest:
    """Times cmd_vel out by the samples' stamps, so that a replay stops where the run did."""

    def __init__(self) -> None:
        self._velocity: float | None = None
        self._stamp = 0

    def take(self, text: str, stamp: int) -> None:
        """Take a speed from cmd_vel, or raise `BadInput`. `stamp` is the latest sample's."""
        try:
            velocity = float(text)
        except ValueError:
            velocity = math.nan
        if not math.isfinite(velocity):
            raise BadInput(f"the speed in cmd_vel must be finite, not {reprlib.repr(text)}")
        self._velocity, self._stamp = velocity, stamp

    def release(self) -> None:
        """Go back to `setpoint.speed`."""
        self._velocity = None

    def silent(self, config: Config, stamp: int) -> bool:
        """Whether cmd_vel is in charge and has said nothing for too long."""
        age = (stamp - self._stamp) * 1e-9
        return self._velocity is not None and not 0.0 <= age <= config.tracking.cmd_vel_timeout

    def speed(self, config: Config, stamp: int) -> float:
        """Return the forward speed in m/s. Zero means stop."""
        speed = config.setpoint.speed if self._velocity is None else self._velocity
        return 0.0 if abs(speed) < _STILL or self.silent(config, stamp) else speed
