"""The ballistic maps, and the resets between flight and stance coordinates."""

import numpy as np

from jerboa_core.constants import GRAVITY
from jerboa_core.maps.states import Apex, Array, Flight, Stance
from jerboa_core.physics.angle_of_attack import AngleOfAttack
from jerboa_core.physics.kinematics import to_leg, to_world

ANGLE_OF_ATTACK = AngleOfAttack[Array](np.cos, np.sqrt, np.arctan2, np.copysign)


def descent(
    apex: Apex, touchdown_angle: Array, leg_length: float, gravity: float = GRAVITY
) -> Flight:
    """Fall until the toe lands, at ``y = r0 cos(theta)``. NaN if it starts underground."""
    height = leg_length * np.cos(touchdown_angle)
    drop = np.where(apex.height > height, apex.height - height, np.nan)
    return Flight(apex.speed, height, -np.sqrt(2 * gravity * drop))


def ascent(liftoff: Flight, gravity: float = GRAVITY) -> Apex:
    """Rise until the vertical speed is zero. NaN if the body leaves the ground going down."""
    rising = np.where(liftoff.vertical_speed > 0, 1.0, np.nan)
    rise = liftoff.vertical_speed**2 / (2 * gravity)
    return Apex(liftoff.speed * rising, (liftoff.height + rise) * rising)


def flight_to_stance(flight: Flight, touchdown_angle: Array, leg_length: float) -> Stance:
    """The reset at touchdown: the same velocity, along and across a leg at its rest length."""
    angle = touchdown_angle
    along, across = to_leg(flight.speed, flight.vertical_speed, np.cos(angle), np.sin(angle))
    return Stance(np.full_like(angle, leg_length), along, angle, across / leg_length)


def stance_to_flight(stance: Stance, velocity_kept: float = 1.0) -> Flight:
    """The reset at liftoff. Picking up the toe leaves `velocity_kept` of the velocity."""
    sin, cos = np.sin(stance.angle), np.cos(stance.angle)
    along = velocity_kept * stance.length_rate
    across = velocity_kept * stance.length * stance.angle_rate
    speed, vertical_speed = to_world(along, across, cos, sin)
    return Flight(speed, stance.length * cos, vertical_speed)


def land(
    apex: Apex,
    gain: Array,
    leg_length: float,
    *,
    approximate: bool = False,
    slide: Array | float = 0.0,
    gravity: float = GRAVITY,
) -> Stance:
    """Return the touchdown state with the leg at `gain` times the angle of attack, and `slide`."""
    law = ANGLE_OF_ATTACK.approximate if approximate else ANGLE_OF_ATTACK.exact
    angle = gain * law(apex.speed, apex.height, gain, leg_length, gravity) + slide
    return flight_to_stance(descent(apex, angle, leg_length, gravity), angle, leg_length)
