"""The spring, from the radial motion in stance, which hip torque does not enter."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.identify.measurement import Measurement
from jerboa_analysis.identify.whole_hops import WholeHop, on_same_toes, whole_stance
from jerboa_analysis.table import Table
from jerboa_core.constants import GRAVITY
from jerboa_core.estimator.stance_fit import StancePoint, radial_equations
from jerboa_core.physics.forces import STIFFENING_TRAVEL
from jerboa_core.signals import Phase

_PRELOAD, _STIFFNESS, _STIFFENING, _DAMPING = range(4)  # the order of the estimator's `Spring`
# A preload (m/s^2) or a stiffening that is smaller, or under three standard errors, is left out.
_LEAST = {_STIFFENING: 0.05, _PRELOAD: 0.5}
_BLOCK = 5  # samples; the misfit is of their means, so that noise is not taken for it
_RINGING = 0.06  # s after liftoff


class FittedSpring(NamedTuple):
    """The figures of `model.*` by name, and the residual's RMS over the deepest compression."""

    figures: dict[str, Measurement]
    misfit: float


def fit_paths(
    paths: Sequence[Sequence[StancePoint]], rest: float, mass: float, gravity: float = GRAVITY
) -> FittedSpring:
    """Fit all stances at once. The errors come from leaving out each stance in turn."""
    found = [(path, radial_equations(path, rest, gravity)) for path in paths]
    stances = [(path, np.array([line.rest for line in each.lines])) for path, each in found if each]
    products = np.array([columns[:-1] @ columns.T for _, columns in stances]).reshape(-1, 4, 5)
    systems = np.concatenate([[products.sum(0)], products.sum(0) - products])
    terms = [_PRELOAD, _STIFFNESS, _STIFFENING, _DAMPING]
    while True:
        solved = np.zeros((len(systems), 4))
        matrices, sides = systems[:, terms][:, :, terms], systems[:, terms, -1:]
        solved[:, terms] = np.linalg.solve(matrices, sides)[..., 0]
        figures = solved.copy()
        figures[:, _STIFFENING] *= 2 * STIFFENING_TRAVEL / solved[:, _STIFFNESS]
        values, errors = figures[0], figures[1:].std(0) * np.sqrt(len(products) - 1)
        sizes = {_PRELOAD: values[_PRELOAD], _STIFFENING: abs(values[_STIFFENING])}
        weak = [i for i in _LEAST if i in terms and not sizes[i] > max(_LEAST[i], 3 * errors[i])]
        if not weak:
            break
        terms.remove(weak[0])  # the two are much alike, so the other may then stand out
    misfits = [
        np.convolve(columns[-1] - solved[0] @ columns[:-1], np.ones(_BLOCK) / _BLOCK, "valid").std()
        / (rest - min(point.length for point in path))
        for path, columns in stances
    ]
    scales = {"preload": mass, "stiffness": mass, "stiffening": 1.0, "damping": mass}
    return FittedSpring(
        {
            name: Measurement(float(scale * value), float(scale * error))
            for (name, scale), value, error in zip(scales.items(), values, errors, strict=True)
        },
        float(np.median(misfits)),
    )


def fit_spring(
    hops: Sequence[WholeHop], rest: float, mass: float, gravity: float = GRAVITY
) -> FittedSpring:
    """Fit the whole paths of these hops, for programs written against 0.2.0."""
    return fit_paths([hop.path for hop in hops], rest, mass, gravity)


# The rest is for programs written against 0.1.0, which fitted a linear spring to each stance.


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
    lengths = np.sort(lengths[np.isfinite(lengths)])
    cut = len(lengths) // 10
    return float(lengths[cut : len(lengths) - cut].mean()) if len(lengths) else np.nan


def fit_springs(stances: Stances, rest: float) -> list[SpringFit]:
    """Fit each stance that is whole."""
    fits, terms = [], [_STIFFNESS, _DAMPING]
    for index in range(len(stances.first)):
        path, lifted = whole_stance(stances, index) or ([], 0.0)
        path = path and on_same_toes(stances, index, path)
        if not (path and (radial := radial_equations(path, rest))):
            continue
        columns, last = np.array([line.rest for line in radial.lines]), path[-1]
        spring = np.linalg.lstsq(columns[terms].T, columns[-1], rcond=None)[0]
        deepest = rest - min(point.length for point in path)
        misfit = (columns[-1] - spring @ columns[terms]).std() / deepest
        gains = np.subtract(radial.ends, [line.slope for line in radial.lines])
        unsprung = last.length * last.angle_rate**2 - GRAVITY * np.cos(last.angle)
        rate = spring @ gains[terms] - gains[-1] + unsprung * (lifted - last.time)
        fits.append(
            SpringFit(float(spring[0]), float(spring[1]), float(misfit), float(rate), index)
        )
    return fits
