"""The formulas of the forces in stance, for floats and for arrays alike."""

from jerboa_core.config import Config
from jerboa_core.config.control import Controller
from jerboa_core.config.robot import Body
from jerboa_core.constants import GRAVITY
from jerboa_core.physics.kinematics import Number

STIFFENING_TRAVEL = 0.05  # m; part of the meaning of `stiffening`, on a robot of any size

# Shares of a stance.
_LEAST_SHARE = 0.25  # that is taken to be left, or the loop's gain would grow without end
_SMOOTHING_SHARE = 0.18  # longer than a toe takes to grip, or than a boom's mount takes to ring


def leg_force(body: Body, length: Number, length_rate: Number) -> Number:
    """Return the push along the leg in N: the paper's ``k (r0 - r) - b r_dot``, and any preload
    and stiffening. Liftoff is at its zero, or at the rest length if that comes first.
    """
    compression = body.leg_length - length
    force = body.stiffness * compression - body.damping * length_rate
    if body.preload or body.stiffening:
        return force + body.preload + stiffening_force(body, compression)
    return force


def stiffening_force(body: Body, compression: Number) -> Number:
    """Return what a rising rate adds to the push, ``k s c^2 / (2 x 50 mm)``, in N."""
    return body.stiffness * body.stiffening * compression * compression / (2 * STIFFENING_TRAVEL)


def slide_angle(body: Body, speed: Number) -> Number:
    """Return what a toe adds to the touchdown angle by sliding until friction stops it, in rad."""
    return body.landing_slide * speed * abs(speed)


def holding_torque(mass: float, length: Number, sin: Number, gravity: float = GRAVITY) -> Number:
    """Return the hip torque that keeps the momentum constant, ``-m g r sin(theta)``, in N m."""
    return -mass * gravity * length * sin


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


def least_heat_torque(
    body: Body,
    target: Number,
    momentum: Number,
    leg: tuple[Number, Number, Number],
    time: Number,
    stance_time: Number,
) -> Number:
    """Return the steady torque that brings the momentum to its target as the stance ends:

        torque = (target - p) / time_left - m g r sin(theta half-way through that time)

    Heat goes with the torque squared, so of all the torques with one impulse a steady one heats
    the least. `leg` is r, cos(theta) and sin(theta), and `time` is since touchdown.
    """
    length, cos, sin = leg
    least = _LEAST_SHARE * stance_time
    time_left = least + _positive(stance_time - time - least)
    turn = target / (body.mass * length * length) * time_left / 2
    return (target - momentum) / time_left + holding_torque(
        body.mass, length, sin + cos * turn, body.gravity
    )


def smoothed_momentum_rate(
    body: Body, torque: Number, holding: Number, surprise: Number, stance_time: Number
) -> Number:
    """Return the rate of the momentum that the least-heat law is given, in N m.

    It follows the torque at once, and only slowly the `surprise`: the measured momentum less
    itself. The measurement is of the legs, which at touchdown are not yet moving with the body.
    """
    return body.torque_share * torque - holding + surprise / (_SMOOTHING_SHARE * stance_time)


def smoothing_time(stance_time: float) -> float:
    """Return the time constant of that momentum, in s. A longer step would overshoot."""
    return _SMOOTHING_SHARE * stance_time


def gripping_torque(
    config: Config,
    length: Number,
    length_rate: Number,
    cos: Number,
    sin: Number,
    force: Number | None = None,
) -> Number:
    """Return the most torque that keeps the toe inside `controller.friction` after the delay.

    `sin` is of the leg angle, positive where the lean and the torque push the toe the same way.
    `force` is the leg's push now, if that is known better than from `model.*`.
    """
    model, friction = config.model, config.controller.friction
    now = leg_force(model, length, length_rate) if force is None else force
    extension = length_rate * model.delay
    spare = _positive(friction * cos - sin) / (_positive(cos + friction * sin) + 1e-9)
    # spare is tan(arctan(friction) - lean)
    return (length + extension) * _positive(now - model.stiffness * extension) * spare


def friction_used(mass: float, forward: Number, vertical: Number) -> Number:
    """Return the forward over the vertical force on the toe, or 0 under half the weight.

    The ratio has no bound at the two ends of a stance, where the toe bears almost nothing.
    """
    floor = mass * GRAVITY / 2
    return abs(forward) * (vertical > floor) / (floor + _positive(vertical - floor))


def _positive(value: Number) -> Number:
    return (value + abs(value)) / 2
