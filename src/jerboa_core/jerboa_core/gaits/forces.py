"""The forces between the body and the ground in stance."""

import numpy as np

from jerboa_core.config.robot import Body
from jerboa_core.constants import GRAVITY
from jerboa_core.gaits.states import Array


def leg_force(body: Body, length: Array, length_rate: Array) -> Array:
    """Return the push along the leg, ``k (r0 - r) - b r_dot``, in N. Liftoff is at its zero."""
    return body.stiffness * (body.leg_length - length) - body.damping * length_rate


def holding_torque(mass: float, length: Array, sin: Array) -> Array:
    """Return the hip torque that keeps the momentum constant, ``-m g r sin(theta)``, in N m."""
    return -mass * GRAVITY * length * sin


def friction_used(
    body: Body, length: Array, length_rate: Array, cos: Array, sin: Array, torque: Array
) -> Array:
    """Return forward over vertical ground force, or 0 under less than half the weight.

    The ratio has no bound at the two ends of a stance, where the toe bears almost nothing.
    """
    along, across = leg_force(body, length, length_rate), torque / length
    vertical = along * cos - across * sin
    loaded = np.where(vertical >= body.mass * GRAVITY / 2, vertical, np.inf)
    return np.abs(along * sin + across * cos) / loaded
