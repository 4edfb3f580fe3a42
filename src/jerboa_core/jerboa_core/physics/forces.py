"""The formulas of the forces in stance, for floats and for arrays alike."""

from jerboa_core.config import Config
from jerboa_core.config.control import Controller
from jerboa_core.config.robot import Body
from jerboa_core.constants import GRAVITY
from jerboa_core.physics.kinematics import Number


def leg_force(body: Body, length: Number, length_rate: Number) -> Number:
    """Return the push along the leg, ``k (r0 - r) - b r_dot``, in N. Liftoff is at its zero."""
    return body.stiffness * (body.leg_length - length) - body.damping * length_rate


def holding_torque(mass: float, length: Number, sin: Number) -> Number:
    """Return the hip torque that keeps the momentum constant, ``-m g r sin(theta)``, in N m."""
    return -mass * GRAVITY * length * sin


def pid_torque(
    gains: Controller, error: Number, integral: Number, momentum_rate: Number, holding: Number
) -> Number:
    """Return the paper's ``kp e + ki integral(e) - kd p_dot - m g r sin(theta)``, in N m."""
    return (
        gains.momentum_p * error
        + gains.momentum_i * integral
        - gains.momentum_d * momentum_rate
        + gains.gravity_feedforward * holding
    )


def gripping_torque(
    config: Config, length: Number, length_rate: Number, cos: Number, sin: Number
) -> Number:
    """Return the most torque that keeps the toe inside `controller.friction` after the delay.

    `sin` is of the leg angle, positive where the lean and the torque push the toe the same way.
    """
    model, friction = config.model, config.controller.friction
    length = length + length_rate * model.delay
    force = _positive(leg_force(model, length, length_rate))
    spare = _positive(friction * cos - sin) / (_positive(cos + friction * sin) + 1e-9)
    return length * force * spare  # spare is tan(arctan(friction) - lean)


def friction_used(mass: float, forward: Number, vertical: Number) -> Number:
    """Return the forward over the vertical force on the toe, or 0 under half the weight.

    The ratio has no bound at the two ends of a stance, where the toe bears almost nothing.
    """
    floor = mass * GRAVITY / 2
    return abs(forward) * (vertical > floor) / (floor + _positive(vertical - floor))


def _positive(value: Number) -> Number:
    return (value + abs(value)) / 2
