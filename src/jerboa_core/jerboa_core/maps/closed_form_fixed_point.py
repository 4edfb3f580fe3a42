"""The paper's fixed points: two quadratics, from equal energy and equal speed over a flight."""

from dataclasses import replace

import numpy as np

from jerboa_core.config.robot import Body
from jerboa_core.config.units import scale_of
from jerboa_core.maps.closed_form import AnalyticalMap, StanceFlow
from jerboa_core.maps.fixed_points import inputs_that_give
from jerboa_core.maps.flight import ascent, stance_to_flight
from jerboa_core.maps.states import Apex, Array, Hop, Stance

STANCE_PHASE = 3.0  # t_lo omega_d, which the paper takes as constant but gives no value for
_LARGEST_MISS = 0.5  # of the speed or the height, in one hop
_GUESSES = ((0.85, 0.7), (1.05, 0.7), (0.7, 0.85), (1.3, 0.7))
_NOMINAL_MOMENTUM = 0.7  # kg m^2/s on the Jerboa, where the paper takes the angle of attack as pi/4


def closed_form_fixed_point(body: Body, momentum: Array, gain: Array) -> Hop:
    """Return the steady hop, or NaN where the quadratics have no root that is a hop."""
    m, r0 = body.mass, body.leg_length
    p = -np.abs(momentum)  # the choice of roots holds for forward hopping; backward is its mirror
    c1, c2, c3, c4, time = _stance_coefficients(body, p)
    offset = p / (_NOMINAL_MOMENTUM * scale_of("kg m^2/s", body)) * np.pi / 4 * (1 - gain)
    tan = np.where(offset > -np.pi / 2, np.tan(offset), np.nan)
    across = p / (m * r0)  # r theta_dot at liftoff

    r_dot = _root(1 - c1**2 + tan**2, -2 * c1 * c2, -(across**2) - c2**2, sign=-1)
    r_dot_lo, sweep = c1 * r_dot + c2, c3 * r_dot + c4
    theta = _root(
        -(r_dot * tan + across) / 2,
        r_dot_lo - r_dot - across * sweep,
        r_dot_lo * sweep + r_dot * tan + across * (1 - sweep**2 / 2),
        sign=1,
    )
    is_hop = (r_dot < 0) & (r_dot_lo > 0) & (theta > 0) & (theta < np.pi / 2) & (p < 0)
    valid = np.where(is_hop, 1.0, np.nan)
    mirror = -np.sign(momentum) * valid
    touchdown = Stance(r0 * valid, r_dot * valid, mirror * theta, -mirror * r_dot * tan / r0)
    liftoff = Stance(r0 * valid, r_dot_lo * valid, mirror * (theta + sweep), mirror * across / r0)
    landing = stance_to_flight(touchdown)
    # The descent, run backwards.
    apex = ascent(replace(landing, vertical_speed=-landing.vertical_speed), body.gravity)
    # A root is spurious if the map that it approximates has no hop from it, or lands far away.
    after = AnalyticalMap(body).hop(apex, momentum, gain).apex
    miss = np.maximum(np.abs(after.speed / apex.speed - 1), np.abs(after.height / apex.height - 1))
    valid = np.where(miss < _LARGEST_MISS, 1.0, np.nan)
    return Hop(touchdown, liftoff, time, Apex(apex.speed * valid, apex.height * valid))


def closed_form_inputs(body: Body, apex: Apex) -> tuple[Array, Array]:
    """The inverse: return the momentum and gain whose fixed point is each apex, or NaN."""
    return inputs_that_give(
        lambda _, *inputs: closed_form_fixed_point(body, *inputs).apex, body, apex, _GUESSES
    )


def _stance_coefficients(body: Body, p: Array) -> tuple[Array, Array, Array, Array, Array]:
    """Return C1 to C4 and t_lo, where r_dot_lo = C1 r_dot + C2 and the sweep is C3 r_dot + C4.

    At a fixed time the flow is affine in the touchdown rate, so two rates give all four.
    """
    zero = np.zeros_like(p)
    flows = [
        StanceFlow(body, Stance(zero + body.leg_length, zero + rate, zero, zero), p)
        for rate in (0.0, 1.0)
    ]
    time = STANCE_PHASE / flows[0].damped_frequency
    still, unit = (flow.at(time) for flow in flows)
    c1, c3 = unit.length_rate - still.length_rate, unit.angle - still.angle
    return c1, still.length_rate, c3, still.angle, time


def _root(a: Array, b: Array, c: Array, sign: int) -> Array:
    """The paper's Q+ or Q-, in the form that stays finite as `a` passes through zero."""
    with np.errstate(invalid="ignore", divide="ignore"):
        root: Array = 2 * c / (-b - sign * np.sqrt(b * b - 4 * a * c))
    return root
