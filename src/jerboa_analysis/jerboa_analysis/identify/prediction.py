"""What a model makes of each recorded landing: the leg's length in stance, and the next flight.

The controller holds the momentum that the legs measure, so the recorded torque is scaled to end
at that. This then judges the robot and not its controller.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jerboa_analysis.identify.whole_hops import WholeHop
from jerboa_analysis.table import Floats
from jerboa_core.config.robot import Body
from jerboa_core.physics.forces import leg_force, slide_angle
from jerboa_core.physics.kinematics import to_leg, to_world

TIMES = np.arange(0.0, 0.25, 0.0002)  # s from the touchdown
_LEAST_IMPULSE = 0.09  # m^2/s; with less, errors at touchdown would pass for a share of the torque
_UNLOADING = 0.015  # s at the end of a stance, in which the toe may slide or leave


@dataclass(frozen=True)
class Prediction:
    """An entry for each hop; NaN where the model does not lift off."""

    lengths: Floats  # m, with a row for each of TIMES; NaN after the liftoff
    angles: Floats  # rad, likewise
    speed: Floats  # m/s, forward, after the losses
    rise: Floats  # m/s, likewise upward
    liftoff_height: Floats
    torque_share: Floats  # the scale of the recorded torque; NaN where that was slight
    gravity: float  # m/s^2

    @property
    def height(self) -> Floats:
        """Of the apex, in m."""
        return self.liftoff_height + self.rise**2 / (2 * self.gravity)


def flight_speeds(hops: Sequence[WholeHop], body: Body) -> Floats:
    """Return a row of speeds before and one after: the boom's, or the legs' less the loss."""
    boom = np.array([hop.boom_speeds for hop in hops]).T
    return np.where(np.isnan(boom), body.kept[0] * np.array([h.leg_speeds for h in hops]).T, boom)


def predict(hops: Sequence[WholeHop], body: Body) -> Prediction:
    """Integrate each stance from the flight before it, by the midpoint rule."""
    landing = np.array([hop.touchdown_angle for hop in hops])
    speeds = flight_speeds(hops, body)[0]
    landing += slide_angle(body, speeds)
    drop = np.array([hop.heights[0] for hop in hops]) - body.leg_length * np.cos(landing)
    falling = -np.sqrt(2 * body.gravity * drop.clip(min=0.0))
    along, across = to_leg(speeds, falling, np.cos(landing), np.sin(landing))
    start = across * body.leg_length
    columns, shares = zip(
        *(_impulse(*each, body) for each in zip(hops, start, strict=True)), strict=True
    )
    impulses = np.transpose(columns)

    def rates(state: Floats, impulse: Floats) -> Floats:
        length, rate, angle, unforced = state
        turning = (unforced + impulse) / length**2
        radial = leg_force(body, length, rate) / body.mass - body.gravity * np.cos(angle)
        toppling = body.gravity * length * np.sin(angle)
        return np.array([rate, radial + length * turning**2, turning, toppling])

    state = np.array([np.full(len(hops), body.leg_length), along, landing, start])
    (lengths, angles), step = np.full((2, *impulses.shape), np.nan), TIMES[1]
    standing, impulse = np.ones(len(hops), bool), impulses[0]
    for row in range(len(TIMES)):
        lengths[row, standing], angles[row, standing] = state[::2, standing]
        impulse = np.where(standing, impulses[row], impulse)
        state += standing * step * rates(state + rates(state, impulse) * step / 2, impulse)
        length, rate, angle, unforced = state
        standing &= (rate < 0) | ((leg_force(body, length, rate) > 0) & (length < body.leg_length))
        if not standing.any():
            break
    moment = np.where(standing, np.nan, unforced + impulse)
    speed, rise = to_world(rate, moment / length, np.cos(angle), np.sin(angle))
    flight = body.kept[0] * speed, body.kept[1] * rise, length * np.cos(angle)
    return Prediction(lengths, angles, *flight, np.array(shares), body.gravity)


def _impulse(hop: WholeHop, start: float, body: Body) -> tuple[Floats, float]:
    """Return what the hips have added to r^2 theta_dot by each of TIMES, and the torque's scale."""
    time, length, angle, rate, torque = np.array(hop.path).T
    steps = np.diff(time, prepend=0.0)
    moment = np.where(time < time[-1] - _UNLOADING, length**2 * rate, hop.liftoff_moment)
    needed = moment - start - np.cumsum(body.gravity * length * np.sin(angle) * steps)
    given = np.cumsum(torque * steps) / body.mass
    if not hop.driven or abs(given[-1]) < _LEAST_IMPULSE:  # the leg's own swing must serve
        return np.interp(TIMES, time, needed), np.nan
    share = float(needed[-1] / given[-1])
    return np.interp(TIMES, time, share * given), share
