"""What the bridge infers about one hip from its angle and duty: heat, and a frozen encoder."""

import math

from jerboa_core.config import Config
from jerboa_core.physics.motor import motor_current, motor_torque, winding_temperature
from jerboa_core.signals import LegReading

_SURE_TRAVEL = 3 * math.tau / 4096  # rad: three counts of a coarse encoder
_SETTLING = 0.1  # s; a duty that has lasted this long is taken to be holding a load
_PLANTED = 0.005  # m of compression, and how far the length of a leg that stands may wander


class HipMonitor:
    """The board's angle loop flings a leg whose encoder has frozen, and no limit can see it.

    A hip may stand still under any steady duty, as when a hand pushes the leg. It is frozen if a
    change of duty should have moved it, even with half of the robot on it, and has not.
    """

    def __init__(self, config: Config) -> None:
        self._motor, self._link, self._rest = config.motor, config.link, config.model.leg_length
        self._inertia = config.model.mass / 2 * self._rest**2
        self._moved(LegReading(0.0, self._rest, 0.0))
        self.temperature = config.motor.ambient_temperature
        self.stuck = False

    def step(
        self, before: LegReading, now: LegReading, elapsed: float, voltage: float, powered: bool
    ) -> None:
        """Take the readings at both ends of `elapsed` seconds."""
        motor, rate = self._motor, (now.angle - before.angle) / elapsed
        current = motor_current(motor, now.duty, rate, voltage) if powered else 0.0
        self.temperature = winding_temperature(motor, self.temperature, current, elapsed)
        standing = self._rest - now.length > _PLANTED > abs(now.length - self._length)
        if rate != 0.0 or not powered:
            self._moved(now)
        elif not standing:  # such a leg cannot be flung, and the ground may hold it
            change = now.duty - self._held_duty
            self._held_duty += change * min(elapsed / _SETTLING, 1.0)
            excess = math.copysign(max(abs(change) - self._link.stuck_duty, 0.0), change)
            torque = motor_torque(motor, motor_current(motor, excess, 0.0, voltage))
            self._rate += torque / self._inertia * elapsed - self._rate * min(
                elapsed / _SETTLING, 1.0
            )
            self._travel += self._rate * elapsed
            self._frozen_for += elapsed
        self.stuck = self._frozen_for > self._link.stuck_time and abs(self._travel) > _SURE_TRAVEL

    def _moved(self, now: LegReading) -> None:
        self._held_duty, self._length = now.duty, now.length
        self._rate = self._travel = self._frozen_for = 0.0  # what the hip should have done since
