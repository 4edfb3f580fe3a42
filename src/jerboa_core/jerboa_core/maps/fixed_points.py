"""Fixed points of any return map, by root finding, so that unstable ones are found too."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from jerboa_core.config.robot import Body
from jerboa_core.config.units import scale_of
from jerboa_core.constants import GRAVITY
from jerboa_core.maps.roots import Function, Index, find_roots, linearise
from jerboa_core.maps.states import Apex, Array, ReturnMap

Guess = float | Array

HEIGHT_WEIGHT = 10.0  # 1/s: a centimetre of height counts as much as 0.1 m/s of speed
_TOLERANCE = 1e-7  # m/s
_FROM_AFAR, _FROM_NEAR = 20, 9  # Newton's iterations: from a rough guess, and from a neighbour

_LONGEST_STEP, _CAUTIOUS_STEP = 0.5, 0.15  # from the first guess, and from later ones
# The speed is guessed as p / (m r0), up to a cap for gaits that saturate and never reach p. Caps
# are in units of sqrt(g r0), and heights in leg lengths.
_GUESSED_APEXES = ((np.inf, 1.25), (np.inf, 1.02), (0.7, 1.4), (np.inf, 0.92))
# Shares of m r0 v, with gains. The momentum is guessed low, because one that saturates the hips
# has no effect on the hop, and Newton's method could not move it.
_GUESSED_INPUTS = ((0.65, 0.5), (0.7, 0.7))


def steady_apex(model: ReturnMap, body: Body, momentum: Array, gain: Array) -> Apex:
    """Return the apex that each momentum and gain repeats, or NaN where none is found."""
    step = _apex_to_apex(model, momentum, gain)
    speed = -momentum / (body.mass * body.leg_length)
    unit, ones = np.sqrt(GRAVITY * body.leg_length), np.ones_like(speed)
    guesses = [
        _scaled(Apex(np.clip(speed, -cap * unit, cap * unit), height * body.leg_length * ones))
        for cap, height in _GUESSED_APEXES
    ]
    roots = _first_roots(lambda points, which: step(points, which) - points, guesses)
    return Apex(roots[0], roots[1] / HEIGHT_WEIGHT)


def steady_inputs(
    model: ReturnMap,
    body: Body,
    apex: Apex,
    *,
    quick: bool = False,
    near: tuple[Array, Array] | None = None,
) -> tuple[Array, Array]:
    """The inverse: return the momentum and gain that repeat each apex, or NaN.

    `quick` tries one guess only, and misses a few gaits in a thousand. `near` is a momentum and a
    gain to start from instead.
    """
    guesses: Sequence[tuple[Guess, Guess]] = _GUESSED_INPUTS[:1] if quick else _GUESSED_INPUTS
    if near:
        guesses = [(-near[0] / (body.mass * body.leg_length * apex.speed), near[1])]
    iterations = _FROM_NEAR if near else _FROM_AFAR
    return inputs_that_give(lambda *known: model.hop(*known).apex, body, apex, guesses, iterations)


def inputs_that_give(
    outcome: Callable[[Apex, Array, Array], Apex],
    body: Body,
    apex: Apex,
    guesses: Iterable[tuple[Guess, Guess]],
    iterations: int = _FROM_AFAR,
) -> tuple[Array, Array]:
    """Solve ``outcome(apex, momentum, gain) = apex`` for the momentum and the gain.

    Each guess is a momentum, as a share of m r0 v, and a gain.
    """
    unit = scale_of("kg m^2/s", body)  # keeps the unknown of order one on a robot of any size

    def change(inputs: Array, which: Index) -> Array:
        wanted = Apex(apex.speed[which], apex.height[which])
        return _scaled(outcome(wanted, unit * inputs[0], inputs[1])) - _scaled(wanted)

    momentum = -body.mass * body.leg_length * apex.speed / unit
    starts = [np.array([share * momentum, np.full_like(momentum, gain)]) for share, gain in guesses]
    roots = _first_roots(change, starts, iterations)
    return unit * roots[0], roots[1]


def spectral_radius(model: ReturnMap, apex: Apex, momentum: Array, gain: Array) -> Array:
    """Return the largest eigenvalue of the map's Jacobian at `apex`. Under 1 is stable."""
    step = _apex_to_apex(model, momentum, gain)
    return _largest_eigenvalue(linearise(step, _scaled(apex), np.arange(len(gain)))[1])


def _largest_eigenvalue(matrices: Array) -> Array:
    """Return the largest modulus for each of a 2 by 2 by n stack. NaN passes through."""
    (a, b), (c, d) = matrices
    spread = np.sqrt((((a - d) / 2) ** 2 + b * c).astype(complex))
    radius: Array = np.maximum(np.abs((a + d) / 2 + spread), np.abs((a + d) / 2 - spread))
    return radius


def _apex_to_apex(model: ReturnMap, momentum: Array, gain: Array) -> Function:
    def step(points: Array, which: Index) -> Array:
        start = Apex(points[0], points[1] / HEIGHT_WEIGHT)
        return _scaled(model.hop(start, momentum[which], gain[which]).apex)

    return step


def _scaled(apex: Apex) -> Array:
    return np.array([apex.speed, HEIGHT_WEIGHT * apex.height])


def _first_roots(function: Function, guesses: list[Array], iterations: int = _FROM_AFAR) -> Array:
    roots = np.full_like(guesses[0], np.nan)
    for attempt, guess in enumerate(guesses):
        missing, step = np.isnan(roots), _CAUTIOUS_STEP if attempt else _LONGEST_STEP
        found = find_roots(function, np.where(missing, guess, np.nan), step, _TOLERANCE, iterations)
        roots = np.where(missing, found, roots)
    return roots
