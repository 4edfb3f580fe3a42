"""What the bridge infers about one hip from its angle and duty: heat, and a frozen encoder."""

from jerboa_core.config import Config
from jerboa_core.physics.motor import motor_current, winding_temperature
from jerboa_core.signals import LegReading


class HipMonitor:
    """The board's angle loop flings a leg whose encoder has frozen, and no limit can see it."""

    def __init__(self, config: Config) -> None:
        self._motor, self._link = config.motor, config.link
        self._frozen_for = 0.0
        self.temperature = config.motor.ambient_temperature
        self.stuck = False

    def step(
        self, before: LegReading, now: LegReading, elapsed: float, voltage: float, powered: bool
    ) -> None:
        """Take the readings at both ends of `elapsed` seconds."""
        rate = (now.angle - before.angle) / elapsed
        current = motor_current(self._motor, now.duty, rate, voltage) if powered else 0.0
        self.temperature = winding_temperature(self._motor, self.temperature, current, elapsed)
        frozen = powered and rate == 0.0 and abs(now.duty) > self._link.stuck_duty
        self._frozen_for = self._frozen_for + elapsed if frozen else 0.0
        self.stuck = self._frozen_for > self._link.stuck_time
