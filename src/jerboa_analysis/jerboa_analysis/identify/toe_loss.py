"""What a hop loses beside its damper: to a sliding toe, of the torque, and at liftoff.

They are what the fitted spring leaves unexplained between one flight and the next. A soft floor
or a length sensor's scale would falsify the leg's own velocity, so that is not used.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.identify.measurement import Measurement
from jerboa_analysis.identify.prediction import TIMES, flight_speeds, predict
from jerboa_analysis.identify.spring import fit_springs
from jerboa_analysis.identify.whole_hops import WholeHop
from jerboa_analysis.table import Floats, Table
from jerboa_core.config.robot import Body
from jerboa_core.constants import GRAVITY
from jerboa_core.physics.forces import slide_angle
from jerboa_core.physics.kinematics import hip_velocity, leg_rates

_SLOWEST = 0.3  # m/s
_FEWEST = 5  # flights
_SLOWEST_SLIDE = 0.7  # m/s
_LEVERAGE = 1.5  # about how far the angle at the bottom moves with that at touchdown
_ROUNDS = 5  # each figure moves the others a little


def fit_losses(hops: Sequence[WholeHop], body: Body) -> dict[str, Measurement]:
    """Return those that the hops show, by their names in `Identified`."""
    heights = np.array([hop.heights[1] for hop in hops])
    speeds = np.array([hop.boom_speeds[1] for hop in hops])
    bottoms = [min(hop.path, key=lambda point: point.length) for hop in hops]
    rows = np.searchsorted(TIMES, [point.time for point in bottoms]), np.arange(len(hops))
    angles = np.array([point.angle for point in bottoms])
    found: dict[str, Measurement] = {}
    for _ in range(_ROUNDS):
        guess = predict(hops, body)
        rises = np.sqrt(2 * body.gravity * (heights - guess.liftoff_height).clip(min=0.0))
        landing = flight_speeds(hops, body)[0]
        slid = slide_angle(body, landing) + (angles - guess.angles[rows]) / _LEVERAGE
        squares = np.where(np.abs(landing) > _SLOWEST_SLIDE, landing * np.abs(landing), np.nan)
        for name, values in (
            ("landing_slide", slid / squares),
            ("torque_share", guess.torque_share),
            ("toe_loss", _lost(rises, guess.rise / body.kept[1])),
            ("forward_loss", _lost(speeds, guess.speed / body.kept[0])),
        ):
            if np.isfinite(values).sum() >= _FEWEST:
                found[name] = Measurement.mean_of(values[np.isfinite(values)])
        if slide := found.get("landing_slide"):
            body = replace(body, landing_slide=max(slide.value, 0.0))
        if upward := found.get("toe_loss"):
            extra = found.get("forward_loss", upward).value - upward.value
            body = replace(body, toe_loss=upward.value, extra_forward_loss=extra)
    return found


def toe_losses(stances: Stances, sensors: Table, rest: float) -> Floats:
    """Return each hop's loss of upward speed by the legs alone, for programs written against 0.1.0.

    The estimator has timed each flight in `stances`, so `sensors` is not read.
    """
    names = "liftoff_angle", "apex_speed", "liftoff_vertical_speed", "apex_height"
    liftoffs = np.column_stack([stances.at_liftoff(name) for name in names])
    apexes, losses = stances.at_landing("apex_height"), []
    for fit in fit_springs(stances, rest):
        angle, speed, rise, expected = liftoffs[fit.stance]
        _, angle_rate = leg_rates(rest, angle, speed, rise)
        _, before = hip_velocity(rest, angle, fit.liftoff_rate, angle_rate)
        square = rise**2 + 2 * GRAVITY * (apexes[fit.stance] - expected)
        if before > _SLOWEST and square > 0:
            losses.append(1 - np.sqrt(square) / before)
    return np.array(losses)


def _lost(measured: Floats, lossless: Floats) -> Floats:
    return 1 - measured / np.where(np.abs(lossless) > _SLOWEST, lossless, np.nan)
