"""Stiffness and damping, from the radial motion in stance.

Hip torque acts across the leg, so the motors do not enter

    r'' = r theta'^2 - g cos(theta) + (k / m) (r0 - r) - (b / m) r'

Integrated twice, this is linear in k / m and b / m, and no noisy length is differentiated.
"""

import math
from typing import NamedTuple

import numpy as np

from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.table import Column, Floats, Table
from jerboa_core.constants import GRAVITY
from jerboa_core.signals import Phase

_FEWEST_SAMPLES = 25
_LONGEST_STANCE = 0.25  # s; after that the robot is standing
_LONGEST_STEP = 0.0045  # s
_LOADED = 0.3  # of the deepest compression; with less the toe may slide or have left
_RINGING = 0.06  # s after liftoff


class SpringFit(NamedTuple):
    """One stance's figures."""

    stiffness: float  # 1/s^2: over the mass
    damping: float  # 1/s: over the mass
    misfit: float  # RMS residual, over the deepest compression
    liftoff_rate: float  # m/s, of the length
    stance: int


def rest_length(states: Table) -> float:
    """Return the length of the unloaded leg, or NaN if it is never seen to settle in flight."""
    flying = np.isin(states["phase"], (Phase.ASCENT, Phase.DESCENT))
    lengths = states["leg_length"][flying & (states["since_liftoff"] > _RINGING)]
    lengths = lengths[np.isfinite(lengths)]
    if not len(lengths):
        return math.nan
    low, high = np.quantile(lengths, [0.1, 0.9])
    return float(lengths[(lengths >= low) & (lengths <= high)].mean())


def fit_springs(stances: Stances, rest: float) -> list[SpringFit]:
    """Fit each stance that is whole, and has both legs down."""
    fits = []
    liftoffs = stances.at_liftoff("since_liftoff")
    for index, span in enumerate(stances.spans()):
        stance = stances.states.rows(span)
        compression = rest - stance["leg_length"]
        both = stance["left_contact"] * stance["right_contact"] > 0
        loaded = both & (compression > _LOADED * compression.max())
        if not stances.lifted[index] or loaded.sum() < _FEWEST_SAMPLES:
            continue
        time = (stances.states["time"][span.start : span.stop + 1] - stance["time"][0]) * 1e-9
        steps = np.diff(time)
        if time[-1] < _LONGEST_STANCE and steps.min() > 0 and steps.max() < _LONGEST_STEP:
            figures = _fit(time[:-1], stance, rest, loaded, time[-1] - liftoffs[index])
            fits.append(SpringFit(*figures, index))
    return fits


def _fit(
    time: Floats, stance: Table, rest: float, loaded: Column, liftoff: float
) -> tuple[float, float, float, float]:
    def integral(values: Floats) -> Floats:
        return np.concatenate([[0.0], np.cumsum(np.diff(time) * (values[1:] + values[:-1]) / 2)])

    length, angle = stance["leg_length"], stance["leg_angle"]
    compression = rest - length
    free = length * np.gradient(angle, time) ** 2 - GRAVITY * np.cos(angle)
    left = (length - integral(integral(free)))[loaded]
    once = integral(compression)
    terms = np.column_stack([integral(once), once, time, np.ones_like(time)])[loaded]
    solution = np.linalg.lstsq(terms, left, rcond=None)[0]
    misfit = np.sqrt(np.mean((terms @ solution - left) ** 2)) / compression.max()
    stiffness, damping, start_rate, _ = solution.tolist()
    rate = start_rate + integral(free)[-1] + stiffness * once[-1] + damping * compression[-1]
    return stiffness, damping, float(misfit), float(rate + free[-1] * (liftoff - time[-1]))
