"""The angle of attack: the direction of the velocity at touchdown, from straight down.

The touchdown angle is ``gain * angle``, and sets the height and so the downward speed at
touchdown. That makes the angle the root of the paper's constraint

    angle = Phi(angle) = arctan(speed / sqrt(2 g (apex_height - leg_length cos(gain angle))))
"""

import math

from jerboa_core.constants import GRAVITY

_HALVINGS = 44  # of pi/2: an error under 1e-13 rad, at a fixed cost


def exact_angle_of_attack(
    speed: float, apex_height: float, gain: float, leg_length: float
) -> float:
    """Return the root of the constraint, in rad, with the sign of `speed`.

    Phi falls as the angle grows, so there is one root. It is bracketed because Phi has no
    value where the toe would be underground at the apex; it is taken as pi/2 there.
    """
    low, high = 0.0, math.pi / 2
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if middle < _phi(middle, abs(speed), apex_height, gain, leg_length):
            low = middle
        else:
            high = middle
    return math.copysign(low, speed)


def approximate_angle_of_attack(
    speed: float, apex_height: float, gain: float, leg_length: float
) -> float:
    """Return the paper's approximation: a quadratic in angle^2, mapped once through Phi."""
    a = 16 * GRAVITY * leg_length * gain**2  # the paper omits gain^2
    b = 32 * GRAVITY * (apex_height - leg_length)
    c = -((math.pi * speed) ** 2)
    # This form of the positive root also holds at gain 0, where a vanishes.
    denominator = b + math.sqrt(b * b - 4 * a * c)
    guess = math.sqrt(-2 * c / denominator) if denominator > 0 else 0.0
    return math.copysign(_phi(guess, abs(speed), apex_height, gain, leg_length), speed)


def _phi(angle: float, speed: float, apex_height: float, gain: float, leg_length: float) -> float:
    drop = max(0.0, apex_height - leg_length * math.cos(gain * angle))
    return math.atan2(speed, math.sqrt(2 * GRAVITY * drop))
