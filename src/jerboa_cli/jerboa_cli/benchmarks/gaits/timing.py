"""Times whole hops. Every method shares the core's flight maps, and differs in the stance.

Times are processor time, so a second thread would be counted. They are the best of several rounds
in which the methods take turns, so that a busy spell does not fall on one of them.
Building an integrator is not timed. Each baseline gets the loosest tolerance that is accurate.
"""

import importlib.util
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jerboa_cli.benchmarks.gaits import baselines
from jerboa_core.config.robot import Body
from jerboa_core.errors import RunFailed
from jerboa_core.gaits.accuracy import paper_grid
from jerboa_core.maps.closed_form_fixed_point import closed_form_fixed_point
from jerboa_core.maps.flight import ascent, land, stance_to_flight
from jerboa_core.maps.numerical import ConstantMomentumMap
from jerboa_core.maps.states import Apex, Array, Stance

ACCURACY = 1e-6  # in the next apex: m/s and m
_TOLERANCES = (1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7, 3e-8, 1e-8, 3e-9, 1e-9)
_SAMPLE = 200  # hops that are checked, and that SciPy is timed on
_ROUNDS = 7

# From rows of speed, height, momentum and gain to the next apex.
_Method = Callable[[Array], Apex]


class _Entrant(NamedTuple):
    name: str
    method: _Method
    batch: Array
    error: float
    tolerance: float | None


@dataclass(frozen=True)
class Timing:
    """One method's cost and accuracy."""

    method: str
    hops: int
    seconds_per_hop: float
    error: float  # largest, against DOP853 at 1e-13
    tolerance: float | None


@dataclass(frozen=True)
class Comparison:
    """The timings, the speed-ups, and the cost of ten times the grid."""

    timings: list[Timing]
    ratios: dict[str, float]


def compare(body: Body, hops: int, progress: Callable[[str], None]) -> Comparison:
    """Time about `hops` hops over the paper's range of momentum and gain."""
    grid, large = _grid(body, hops), _grid(body, 10 * hops)
    sample = grid[:, np.linspace(0, grid.shape[1] - 1, _SAMPLE).astype(int)]
    progress("integrating the reference")
    reference = _with_flight(body, baselines.scipy_solver(body, 1e-13))(sample)

    def error(method: _Method) -> float:
        apex = method(sample)
        return float(np.abs([apex.speed - reference.speed, apex.height - reference.height]).max())

    def ours(batch: Array) -> Apex:
        return ConstantMomentumMap(body).hop(Apex(batch[0], batch[1]), batch[2], batch[3]).apex

    def baseline(
        name: str, build: Callable[[Body, float], baselines.Solver], batch: Array
    ) -> _Entrant:
        for tolerance in _TOLERANCES:
            method = _with_flight(body, build(body, tolerance))
            if (found := error(method)) <= ACCURACY:
                return _Entrant(name, method, batch, found, tolerance)
        raise RunFailed(f"{name} does not reach an accuracy of {ACCURACY:g}")

    if not (found := error(ours)) <= ACCURACY:
        raise RunFailed(f"with these parameters the batch does not reach {ACCURACY:g}")
    progress("matching the baselines' accuracy")
    entrants = [_Entrant("jerboa", ours, batch, found, None) for batch in (grid, large)]
    entrants.append(baseline("scipy", baselines.scipy_solver, sample))
    if importlib.util.find_spec("heyoka"):
        entrants.append(baseline("heyoka", baselines.heyoka_solver, grid))
        entrants.append(baseline("heyoka batch", baselines.heyoka_batch_solver, grid))
    else:
        progress("heyoka is not installed, so over_heyoka is left out: pip install heyoka")
    progress("timing")
    timings = _race(entrants)
    small, big, scipy, *heyoka = (timing.seconds_per_hop for timing in timings)
    ratios = {"over_scipy": scipy / small}
    if heyoka:
        ratios["over_heyoka"] = min(heyoka) / small
    ratios["tenfold_grid_time"] = 10 * big / small
    return Comparison(timings, ratios)


def _grid(body: Body, hops: int) -> Array:
    """Each hop starts from the closed form's fixed point, as a search for a gait would."""
    momentum, gain = paper_grid(round(math.sqrt(hops)))
    apex = closed_form_fixed_point(body, momentum, gain).apex
    if np.isnan(apex.height).any():
        raise RunFailed("with these parameters some of the paper's range has no gait to time")
    return np.array([apex.speed, apex.height, momentum, gain])


def _with_flight(body: Body, solver: baselines.Solver) -> _Method:
    def hop(batch: Array) -> Apex:
        start, spins = (
            land(Apex(batch[0], batch[1]), batch[3], body.leg_length),
            batch[2] / body.mass,
        )
        r, v, theta = solver(
            np.column_stack([start.length, start.length_rate, start.angle]), spins
        ).T
        return ascent(stance_to_flight(Stance(r, v, theta, spins / r**2)))

    return hop


def _race(entrants: list[_Entrant]) -> list[Timing]:
    best = [math.inf] * len(entrants)
    for _ in range(_ROUNDS):
        for i, entrant in enumerate(entrants):
            start = time.process_time()
            entrant.method(entrant.batch)
            best[i] = min(best[i], time.process_time() - start)
    return [
        Timing(name, batch.shape[1], seconds / batch.shape[1], error, tolerance)
        for (name, _, batch, error, tolerance), seconds in zip(entrants, best, strict=True)
    ]
