"""What the bridge infers about one hip from its angle and duty: heat, and a frozen encoder."""

import math

from jerboa_core.config import Config
from jerboa_core.estimator.straddle import APART
from jerboa_core.physics.motor import motor_current, motor_torque, winding_temperature
from jerboa_core.signals import LegReading

_SURE_TRAVEL = 6 * math.tau / 4096  # rad; a hip that turns round within one count makes four
_SETTLING = 0.1  # s; a duty that has lasted this long is taken to be holding a load
# Duties against which nothing keeps a hip still to one count: a hand (10 N), or the ground.
_MOST_HELD, _MOST_PLANTED = 0.25, 0.6
_PLANTED = 0.005  # m of compression, and how far the length of a leg that stands may wander
_PROPPED = 0.05  # rad; likewise the other hip
_SWINGING, _SWING_TIME = 1.5, 0.003  # rad/s, averaged over s: a free leg cannot stop dead from it
_HEAT_STEP = 0.02  # s; the temperature is brought up to date this often


class HipMonitor:
    """The board's angle loop flings a leg whose encoder has frozen, and no limit can see it.

    A hip may stand still under a steady duty, as when a hand pushes the leg. It is frozen if a
    change of duty should have moved it, even with half of the robot on it, and has not. It is
    frozen too if it was swinging in the air, and has stopped dead.
    """

    def __init__(self, config: Config) -> None:
        self._motor, self._link, self._rest = config.motor, config.link, config.model.leg_length
        self._inertia = config.model.mass / 2 * self._rest**2
        self._held_duty, self._length, self._other = 0.0, self._rest, 0.0  # when the hip last moved
        self._rate = self._travel = self._frozen_for = 0.0  # what it should have done since
        self._swing = self._last_swing = self._still_for = 0.0  # rad/s: now, and before that move
        self._heating = self._heated_for = 0.0  # A^2 s, and s: not yet in the temperature
        self.temperature = config.motor.ambient_temperature
        self.stuck = False

    def step(
        self,
        before: LegReading,
        now: LegReading,
        elapsed: float,
        voltage: float,
        powered: bool,
        other: float = 0.0,
    ) -> None:
        """Take the readings at both ends of `elapsed` seconds, and the `other` hip's angle."""
        duty, rate = now.duty, (now.angle - before.angle) / elapsed
        if powered:
            current = motor_current(self._motor, duty, rate, voltage)
            self._heating += current * current * elapsed
        self._heated_for += elapsed
        if self._heated_for > _HEAT_STEP:
            self._heat()
        if rate or not powered:
            self._held_duty, self._length, self._other = duty, now.length, other
            # One count of a coarse encoder is no swing, so the last step is left out.
            self._last_swing, self._still_for = self._swing * powered, 0.0
        else:
            self._still_for += elapsed
        self._swing += (rate - self._swing) * elapsed / (_SWING_TIME + elapsed)
        held = self._held_duty
        self._held_duty += (duty - held) * (elapsed / _SETTLING if elapsed < _SETTLING else 1.0)
        if (
            rate
            or abs(duty) <= self._link.stuck_duty
            or self._propped(now, other)
            or not self._stays(now, held, elapsed, voltage)
        ):
            self._rate = self._travel = self._frozen_for = 0.0
            self.stuck = False
        if self._still_for > self._link.stuck_time and abs(self._last_swing) > _SWINGING:
            free = self._rest - max(now.length, self._length) < _PLANTED
            self.stuck |= free and not self._propped(now, other)
            self._last_swing = 0.0

    def _heat(self) -> None:
        elapsed = self._heated_for
        current = math.sqrt(self._heating / elapsed)
        self.temperature = winding_temperature(self._motor, self.temperature, current, elapsed)
        self._heating = self._heated_for = 0.0

    def _propped(self, now: LegReading, other: float) -> bool:
        """Legs that are apart can hold a hip against any duty, so long as nothing else moves."""
        apart = now.angle * other < 0.0 and min(abs(now.angle), abs(other)) > APART / 2
        steady = abs(now.length - self._length) < _PLANTED and abs(other - self._other) < _PROPPED
        return apart and steady

    def _stays(self, now: LegReading, held: float, elapsed: float, voltage: float) -> bool:
        """Whether a hip that stands still should be moving. If so, follow how far, to `stuck`."""
        change = now.duty - min(max(held, -_MOST_HELD), _MOST_HELD)
        # Letting go of a load flings nothing, so only a change towards more duty counts.
        drive = min(change, now.duty, key=abs) if change * now.duty > 0.0 else 0.0
        excess = math.copysign(max(abs(drive) - self._link.stuck_duty, 0.0), drive)
        # A leg that stands cannot be flung, and a short kick may only have stopped a motion.
        standing = self._rest - now.length > _PLANTED > abs(now.length - self._length)
        if (standing and abs(now.duty) < _MOST_PLANTED) or not excess or excess * self._rate < 0.0:
            return False
        torque = motor_torque(self._motor, motor_current(self._motor, excess, 0.0, voltage))
        self._rate += torque / self._inertia * elapsed
        self._travel += self._rate * elapsed
        self._frozen_for += elapsed
        self.stuck = self._frozen_for > self._link.stuck_time and abs(self._travel) > _SURE_TRAVEL
        return True
