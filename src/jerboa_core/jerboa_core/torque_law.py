"""The formulas of the stance torque, for the controller's floats and the gait analysis's arrays."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from jerboa_core.config import Config
from jerboa_core.config.control import Controller
from jerboa_core.config.robot import Body
from jerboa_core.constants import GRAVITY

_N = TypeVar("_N", float, NDArray[np.float64])


def leg_force(body: Body, length: _N, length_rate: _N) -> _N:
    """Return the push along the leg, ``k (r0 - r) - b r_dot``, in N. Liftoff is at its zero."""
    return body.stiffness * (body.leg_length - length) - body.damping * length_rate


def holding_torque(mass: float, length: _N, sin: _N) -> _N:
    """Return the hip torque that keeps the momentum constant, ``-m g r sin(theta)``, in N m."""
    return -mass * GRAVITY * length * sin


def pid_torque(gains: Controller, error: _N, integral: _N, momentum_rate: _N, holding: _N) -> _N:
    """Return the paper's ``kp e + ki integral(e) - kd p_dot - m g r sin(theta)``, in N m."""
    return (
        gains.momentum_p * error
        + gains.momentum_i * integral
        - gains.momentum_d * momentum_rate
        + gains.gravity_feedforward * holding
    )


def gripping_torque(config: Config, length: _N, length_rate: _N, cos: _N, sin: _N) -> _N:
    """Return the most torque that keeps the toe inside `controller.friction` after the delay.

    `sin` is of the leg angle, positive where the lean and the torque push the toe the same way.
    """
    model, friction = config.model, config.controller.friction
    length = length + length_rate * model.delay
    force = _positive(leg_force(model, length, length_rate))
    spare = _positive(friction * cos - sin) / (_positive(cos + friction * sin) + 1e-9)
    return length * force * spare  # spare is tan(arctan(friction) - lean)


def _positive(value: _N) -> _N:
    return (value + abs(value)) / 2
