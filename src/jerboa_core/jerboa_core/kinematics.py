"""The change between the leg's polar coordinates and the world's, with the toe fixed."""

import math
from typing import Any, TypeVar

Number = TypeVar("Number", bound=Any)  # a float, or an array of them


def hip_position(length: float, angle: float) -> tuple[float, float]:
    """Return the hip's place from the toe: forward and up."""
    return -length * math.sin(angle), length * math.cos(angle)


def hip_velocity(
    length: float, angle: float, length_rate: float, angle_rate: float
) -> tuple[float, float]:
    """Return the hip's forward and vertical speed."""
    sin, cos = math.sin(angle), math.cos(angle)
    return (
        -length_rate * sin - length * angle_rate * cos,
        length_rate * cos - length * angle_rate * sin,
    )


def leg_rates(
    length: float, angle: float, speed: float, vertical_speed: float
) -> tuple[float, float]:
    """Return the rates of the leg's length and angle."""
    sin, cos = math.sin(angle), math.cos(angle)
    return -speed * sin + vertical_speed * cos, -(speed * cos + vertical_speed * sin) / length


def ground_force(along: Number, across: Number, cos: Number, sin: Number) -> tuple[Number, Number]:
    """Return the ground's forward and upward force on the toe.

    `along` is the leg's push, `across` the hip torque over the length, at the angle of cos and sin.
    """
    return -along * sin - across * cos, along * cos - across * sin
