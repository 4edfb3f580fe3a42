"""Between the leg's axes and the world's, with the toe fixed.

*Along* is from toe to hip, and *across* is the way in which the leg's angle rises.
"""

import math
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Number = TypeVar("Number", float, NDArray[np.float64])


def to_world(along: Number, across: Number, cos: Number, sin: Number) -> tuple[Number, Number]:
    """Return a velocity's or a force's forward and upward parts, at the angle of cos and sin."""
    return -along * sin - across * cos, along * cos - across * sin


def to_leg(forward: Number, up: Number, cos: Number, sin: Number) -> tuple[Number, Number]:
    """The inverse of `to_world`."""
    return -forward * sin + up * cos, -(forward * cos + up * sin)


def hip_position(length: float, angle: float) -> tuple[float, float]:
    """Return the hip's place from the toe: forward and up."""
    return -length * math.sin(angle), length * math.cos(angle)


def hip_velocity(
    length: float, angle: float, length_rate: float, angle_rate: float
) -> tuple[float, float]:
    """Return the hip's forward and vertical speed."""
    return to_world(length_rate, length * angle_rate, math.cos(angle), math.sin(angle))


def leg_rates(
    length: float, angle: float, speed: float, vertical_speed: float
) -> tuple[float, float]:
    """Return the rates of the leg's length and angle."""
    along, across = to_leg(speed, vertical_speed, math.cos(angle), math.sin(angle))
    return along, across / length
