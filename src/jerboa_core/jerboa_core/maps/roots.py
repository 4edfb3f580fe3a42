"""Newton's method for a batch of problems, each with two equations in two unknowns."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from jerboa_core.maps.states import Array

Index = NDArray[np.intp]
# Maps points (2 by n) and the number of the problem that each belongs to, to values (2 by n).
Function = Callable[[Array, Index], Array]

_DIFFERENCE = 1e-5
_SMALLEST_SHARE = 1 / 20  # of a Newton step; a problem that needs less is given up


def linearise(function: Function, points: Array, problems: Index) -> tuple[Array, Array]:
    """Return the values, and the Jacobians indexed by equation, unknown and problem."""
    nudges = _DIFFERENCE * np.array([[0, 1, 0], [0, 0, 1]])
    nudged = (points[:, None, :] + nudges[:, :, None]).reshape(2, -1)
    values = function(nudged, np.tile(problems, 3)).reshape(2, 3, -1)
    return values[:, 0], (values[:, 1:] - values[:, :1]) / _DIFFERENCE


def find_roots(
    function: Function, guess: Array, longest_step: float, tolerance: float, iterations: int = 20
) -> Array:
    """Return the root near each column of `guess`, or NaN. A step that does not help is halved.

    Unknowns and values should be scaled to be of order one.
    """
    count = guess.shape[1]
    best, step, roots = guess.copy(), np.zeros_like(guess), np.full_like(guess, np.nan)
    error, share = np.full(count, np.inf), np.ones(count)
    problems = np.flatnonzero(np.isfinite(guess).all(axis=0))
    for _ in range(iterations):
        if not problems.size:
            break
        points = best[:, problems] + share[problems] * step[:, problems]
        with np.errstate(all="ignore"):  # a trial point may be no hop at all
            (f, g), ((a, b), (c, d)) = linearise(function, points, problems)
            newton = np.array([b * g - d * f, c * f - a * g]) / (a * d - b * c)
            newton *= np.minimum(1, longest_step / np.maximum(np.hypot(*newton), 1e-300))
        size = np.hypot(f, g)
        better = (size < error[problems]) & np.isfinite(newton).all(axis=0)
        moved = problems[better]
        best[:, moved], step[:, moved] = points[:, better], newton[:, better]
        error[moved] = size[better]
        share[problems] = np.where(better, np.minimum(1, 2 * share[problems]), share[problems] / 2)
        solved = size < tolerance
        roots[:, problems[solved]] = points[:, solved]
        hopeful = np.isfinite(error[problems]) & (share[problems] > _SMALLEST_SHARE)
        problems = problems[hopeful & ~solved]
    return roots
