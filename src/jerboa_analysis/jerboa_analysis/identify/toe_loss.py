"""The share of the velocity that is lost at liftoff."""

import numpy as np
from numpy.polynomial.polynomial import polyfit

from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.identify.spring import fit_springs
from jerboa_analysis.table import Floats, Table
from jerboa_core.constants import GRAVITY
from jerboa_core.physics.kinematics import hip_position, hip_velocity, leg_rates

_SLOWEST_RISE = 0.3  # m/s
_LANDING_SAMPLES = 10
_AT_LIFTOFF = (
    "liftoff_angle",
    "apex_speed",
    "liftoff_vertical_speed",
    "apex_height",
    "since_liftoff",
)


def toe_losses(stances: Stances, sensors: Table, rest: float) -> Floats:
    """Return each hop's loss, from states that were estimated from `sensors` with no loss.

    The leg gives the vertical speed just before liftoff, and the flight's duration gives it just
    after. The boom is not used, so an error in its radius cannot pass for a loss.
    """
    liftoffs = np.column_stack([stances.at_liftoff(name) for name in _AT_LIFTOFF])
    losses = []
    for fit in fit_springs(stances, rest):
        angle, speed, rise, apex, since = liftoffs[fit.stance]
        # The estimator's polynomial reads the length's rate a little high; the spring's does not.
        _, angle_rate = leg_rates(rest, angle, speed, rise)
        _, before = hip_velocity(rest, angle, fit.liftoff_rate, angle_rate)
        if before > _SLOWEST_RISE and (landing := _landing(stances, sensors, fit.stance, rest)):
            flight = landing[0] + since
            climb = landing[1] - (apex - rise * rise / (2 * GRAVITY))
            losses.append(1 - (climb / flight + GRAVITY * flight / 2) / before)
    return np.array(losses)


def _landing(
    stances: Stances, sensors: Table, index: int, rest: float
) -> tuple[float, float] | None:
    """Return the time of the next touchdown, from the flight's first sample, and the hip's height.

    An error of 0.3 ms here is one of 0.003 in the loss. So the touchdown is placed from the first
    leg's samples after it, which the contact detector cannot wait for.
    """
    start = stances.landing[index]
    rows = sensors.rows(slice(start, start + _LANDING_SAMPLES))
    if not stances.landed[index] or len(rows) < _LANDING_SAMPLES:
        return None
    side = "left" if stances.states["left_contact"][start] else "right"
    compression = rest - rows[f"{side}.length"]
    if not (compression[3:] > compression[:-3]).all():
        return None
    time = (rows["time"] - sensors["time"][stances.after[index]]) * 1e-9
    touchdown, angle = polyfit(compression, np.column_stack([time, rows[f"{side}.angle"]]), 2)[0]
    return touchdown, hip_position(rest, angle)[1]
