"""The states of a hop. Every field is an array with one entry for each hop of a batch.

A hop that fails (no touchdown, no liftoff, no flight) has NaN from that point on.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Apex:
    """The top of a flight."""

    speed: Array  # m/s, forward
    height: Array  # m, of the hip


@dataclass(frozen=True)
class Flight:
    """The body in Cartesian coordinates."""

    speed: Array  # m/s, forward
    height: Array  # m
    vertical_speed: Array  # m/s, up


@dataclass(frozen=True)
class Stance:
    """The body in polar coordinates about the toe: x = -length sin(angle)."""

    length: Array  # m
    length_rate: Array  # m/s
    angle: Array  # rad, positive with the toe ahead
    angle_rate: Array  # rad/s


@dataclass(frozen=True)
class Hop:
    """One stance, and the apex that follows it."""

    touchdown: Stance
    liftoff: Stance
    stance_time: Array  # s
    apex: Apex


@dataclass(frozen=True)
class Loads:
    """What one stance asks of the motors and of the ground."""

    peak_torque: Array  # N m, both hips together
    friction: Array  # largest forward over vertical force, while that is half the weight or more


class ReturnMap(Protocol):
    """A model of the hop from one apex to the next, under angle-of-attack control."""

    def hop(self, apex: Apex, momentum: Array, gain: Array) -> Hop:
        """Return the hop that follows `apex`. All arrays are 1-D and of one length."""

    def loads(self, touchdown: Stance, momentum: Array) -> Loads:
        """Return the loads of the stance that starts at `touchdown`."""
