"""A robot's own units, in which robots of every size hop alike."""

import math
from dataclasses import dataclass

from jerboa_core.config.robot import Body, Motor
from jerboa_core.constants import GRAVITY

_U8 = Motor()


@dataclass(frozen=True, slots=True)
class Units:
    """The dimensionless constants of the laws are multiples of these. The Jerboa's are given."""

    length: float  # r0: 0.2 m
    time: float  # sqrt(r0 / g): 0.143 s
    speed: float  # sqrt(g r0): 1.40 m/s
    force: float  # m g: 32.4 N
    torque: float  # m g r0: 6.47 N m
    momentum: float  # m r0 sqrt(g r0): 0.925 kg m^2/s

    @classmethod
    def of(cls, body: Body) -> "Units":
        """Return the units of a robot with this mass and leg length."""
        length, weight = body.leg_length, body.mass * GRAVITY
        time = math.sqrt(length / GRAVITY)
        return cls(length, time, length / time, weight, weight * length, weight * length * time)


def scale_of(unit: str, body: Body, motor: Motor = _U8) -> float:
    """Return how many times the Jerboa's a quantity in this unit is on a similar robot."""
    return _size(unit, Units.of(body), motor) / _size(unit, Units.of(Body()), _U8)


def _size(unit: str, units: Units, motor: Motor) -> float:
    duty = units.torque * motor.resistance / motor.torque_constant  # for one unit of torque
    return {
        "m": units.length,
        "s": units.time,
        "m/s": units.speed,
        "1/s": 1 / units.time,
        "1/s^2": 1 / units.time**2,
        "kg m^2/s": units.momentum,
        "1/rad": duty,
        "s/rad": duty * units.time,
        "N m": motor.torque_constant,  # a motor's, at the U8's current
    }[unit]
