"""What a model makes of each recorded landing: the leg's length in stance, and the next flight.

The hips' torque is taken as it was recorded, so this judges the robot and not its controller. In
a log with no duty, it is the torque that the leg's swing implies.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jerboa_analysis.identify.whole_hops import WholeHop
from jerboa_analysis.table import Floats
from jerboa_core.config.robot import Body
from jerboa_core.constants import GRAVITY
from jerboa_core.physics.forces import leg_force
from jerboa_core.physics.kinematics import to_leg, to_world

TIMES = np.arange(0.0, 0.25, 0.0002)  # s from the touchdown
_FILTER_LAG = 0.003  # s, of the estimator's rate of the angle


@dataclass(frozen=True)
class Prediction:
    """An entry for each hop; NaN where the model does not lift off."""

    lengths: Floats  # m, with a row for each of TIMES; NaN after the liftoff
    speed: Floats  # m/s, forward, after the losses
    rise: Floats  # m/s, likewise upward
    liftoff_height: Floats
    moment: Floats  # m^2/s: r^2 theta_dot at liftoff
    impulse: Floats  # m^2/s: how much of that the hips gave

    @property
    def height(self) -> Floats:
        """Of the apex, in m."""
        return self.liftoff_height + self.rise**2 / (2 * GRAVITY)


def flight_speeds(hops: Sequence[WholeHop], body: Body) -> Floats:
    """Return a row of speeds before and one after: the boom's, or the legs' less the loss."""
    boom = np.array([hop.boom_speeds for hop in hops]).T
    return np.where(np.isnan(boom), body.kept[0] * np.array([h.leg_speeds for h in hops]).T, boom)


def predict(hops: Sequence[WholeHop], body: Body) -> Prediction:
    """Integrate each stance from the flight before it, by the midpoint rule."""
    landing = np.array([hop.touchdown_angle for hop in hops])
    drop = np.array([hop.heights[0] for hop in hops]) - body.leg_length * np.cos(landing)
    falling = -np.sqrt(2 * GRAVITY * drop.clip(min=0.0))
    along, across = to_leg(flight_speeds(hops, body)[0], falling, np.cos(landing), np.sin(landing))
    start = across * body.leg_length
    impulses = np.array([_impulse(*each, body) for each in zip(hops, start, strict=True)]).T

    def rates(state: Floats, impulse: Floats) -> Floats:
        length, rate, angle, unforced = state
        turning = (unforced + impulse) / length**2
        radial = leg_force(body, length, rate) / body.mass - GRAVITY * np.cos(angle)
        toppling = GRAVITY * length * np.sin(angle)
        return np.array([rate, radial + length * turning**2, turning, toppling])

    state = np.array([np.full(len(hops), body.leg_length), along, landing, start])
    lengths, step = np.full(impulses.shape, np.nan), TIMES[1]
    standing, impulse = np.ones(len(hops), bool), impulses[0]
    for row in range(len(TIMES)):
        lengths[row, standing] = state[0, standing]
        impulse = np.where(standing, impulses[row], impulse)
        state += standing * step * rates(state + rates(state, impulse) * step / 2, impulse)
        length, rate, angle, unforced = state
        standing &= (rate < 0) | ((leg_force(body, length, rate) > 0) & (length < body.leg_length))
        if not standing.any():
            break
    moment = np.where(standing, np.nan, unforced + impulse)
    speed, rise = to_world(rate, moment / length, np.cos(angle), np.sin(angle))
    flight = body.kept[0] * speed, body.kept[1] * rise, length * np.cos(angle)
    return Prediction(lengths, *flight, moment, impulse)


def _impulse(hop: WholeHop, start: float, body: Body) -> Floats:
    """Return what the hips have added to r^2 theta_dot by each of TIMES."""
    time, length, angle, rate, torque = np.array(hop.path).T
    steps = np.diff(time, prepend=0.0)
    if hop.driven:
        return np.interp(TIMES, time, body.torque_share * np.cumsum(torque * steps) / body.mass)
    moment = np.interp(time + _FILTER_LAG, time, length**2 * rate, right=hop.liftoff_moment)
    toppling = np.cumsum(GRAVITY * length * np.sin(angle) * steps)
    return np.interp(TIMES, time, moment - start - toppling)
