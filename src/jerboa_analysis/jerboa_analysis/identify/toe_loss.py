"""The share of the velocity that is lost at liftoff."""

import math

import numpy as np

from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.identify.spring import fit_springs
from jerboa_analysis.table import Floats
from jerboa_core.constants import GRAVITY
from jerboa_core.kinematics import hip_velocity, leg_rates

_SLOWEST_RISE = 0.3  # m/s


def toe_losses(stances: Stances, rest: float) -> Floats:
    """Return each hop's loss, from states that were estimated with no loss in the model.

    The leg gives the vertical speed just before liftoff, and the flight's duration gives it just
    after. The boom is not used, so an error in its radius cannot pass for a loss.
    """
    angles, speeds, rises = map(
        stances.at_liftoff, ("liftoff_angle", "apex_speed", "liftoff_vertical_speed")
    )
    shortfalls = stances.at_liftoff("apex_height") - stances.at_landing("apex_height")
    losses = []
    for fit in fit_springs(stances, rest):
        angle, rise, shortfall = angles[fit.stance], rises[fit.stance], shortfalls[fit.stance]
        # The estimator's polynomial reads the length's rate a little high; this fit does not.
        _, angle_rate = leg_rates(rest, angle, speeds[fit.stance], rise)
        _, before = hip_velocity(rest, angle, fit.liftoff_rate, angle_rate)
        after_squared = rise * rise - 2 * GRAVITY * shortfall
        if before > _SLOWEST_RISE and after_squared > 0:
            losses.append(1 - math.sqrt(after_squared) / before)
    return np.array(losses)
