"""The spring, from the radial motion in stance, which hip torque does not enter."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jerboa_analysis.identify.measurement import Measurement
from jerboa_analysis.identify.whole_hops import WholeHop
from jerboa_core.estimator.stance_fit import radial_equations
from jerboa_core.physics.forces import STIFFENING_TRAVEL

_PRELOAD, _STIFFNESS, _STIFFENING, _DAMPING = range(4)  # the order of the estimator's `Spring`
# A preload (m/s^2) or a stiffening that is smaller, or under three standard errors, is left out.
_LEAST = {_STIFFENING: 0.05, _PRELOAD: 0.5}
_BLOCK = 5  # samples; the misfit is of their means, so that noise is not taken for it


class FittedSpring(NamedTuple):
    """The figures of `model.*` by name, and the residual's RMS over the deepest compression."""

    figures: dict[str, Measurement]
    misfit: float


def fit_spring(hops: Sequence[WholeHop], rest: float, mass: float) -> FittedSpring:
    """Fit all stances at once. The errors come from leaving out each stance in turn."""
    found = [(hop, radial_equations(hop.path, rest)) for hop in hops]
    stances = [(hop, np.array([line.rest for line in each.lines])) for hop, each in found if each]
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
        / (rest - min(point.length for point in hop.path))
        for hop, columns in stances
    ]
    scales = {"preload": mass, "stiffness": mass, "stiffening": 1.0, "damping": mass}
    return FittedSpring(
        {
            name: Measurement(float(scale * value), float(scale * error))
            for (name, scale), value, error in zip(scales.items(), values, errors, strict=True)
        },
        float(np.median(misfits)),
    )
