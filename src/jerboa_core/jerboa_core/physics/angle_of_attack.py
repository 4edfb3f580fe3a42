"""The angle of attack: the direction of the velocity at touchdown, from straight down.

The touchdown angle is ``gain * angle``, and sets the height and so the downward speed at
touchdown. That makes the angle the root of the paper's constraint

    angle = Phi(angle) = arctan(speed / sqrt(2 g (apex_height - leg_length cos(gain angle))))

The law is written once, for the controller's floats and for the gait analysis's arrays.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY

_N = TypeVar("_N", bound=Any)  # a float, or an array of them

_ANGLE_MARGIN = 0.1  # rad inside safety.angle_limit, for the swing's overshoot
_HALVINGS = 20  # of pi/2; interpolating in what is left brings the error to about 1e-12 rad


@dataclass(frozen=True)
class AngleOfAttack(Generic[_N]):
    """The law, in terms of the elementary functions of one kind of number."""

    cos: Callable[[_N], _N]
    sqrt: Callable[[_N], _N]
    atan2: Callable[[_N, _N], _N]
    copysign: Callable[[_N, _N], _N]

    def exact(
        self, speed: _N, apex_height: _N, gain: _N, leg_length: float, gravity: float = GRAVITY
    ) -> _N:
        """Return the root of the constraint, in rad, with the sign of `speed`.

        Phi falls as the angle grows, so there is one root. It is bracketed because Phi has no
        value where the toe would be underground at the apex; it is taken as pi/2 there.
        """
        known = (abs(speed), apex_height, gain, leg_length, gravity)
        low: Any = 0.0 * speed
        width = math.pi / 2
        for _ in range(_HALVINGS):
            width /= 2
            middle = low + width
            low = low + width * (middle < self._phi(middle, *known))
        above = self._phi(low, *known) - low
        below = self._phi(low + width, *known) - low - width
        return self.copysign(low + width * above / (above - below), speed)

    def approximate(
        self, speed: _N, apex_height: _N, gain: _N, leg_length: float, gravity: float = GRAVITY
    ) -> _N:
        """Return the paper's approximation: a quadratic in angle^2, mapped once through Phi."""
        a = 16 * gravity * leg_length * gain**2  # the paper omits gain^2
        b = 32 * gravity * (apex_height - leg_length)
        c = -((math.pi * speed) ** 2)
        # This form of the positive root also holds at gain 0, where a vanishes.
        denominator = b + self.sqrt(b * b - 4 * a * c)
        guess = self.sqrt(-2 * c / (abs(denominator) + 1e-300))
        return self.copysign(
            self._phi(guess, abs(speed), apex_height, gain, leg_length, gravity), speed
        )

    def _phi(
        self, angle: _N, speed: _N, apex_height: _N, gain: _N, leg_length: float, gravity: float
    ) -> _N:
        drop = apex_height - leg_length * self.cos(gain * angle)
        return self.atan2(speed, self.sqrt(gravity * (drop + abs(drop))))  # 2 g max(drop, 0)


def largest_touchdown_angle(config: Config) -> float:
    """Return the furthest from the vertical that the leg is ever put, in rad."""
    return config.safety.angle_limit - _ANGLE_MARGIN


_FOR_FLOATS = AngleOfAttack[float](math.cos, math.sqrt, math.atan2, math.copysign)
exact_angle_of_attack = _FOR_FLOATS.exact
approximate_angle_of_attack = _FOR_FLOATS.approximate
