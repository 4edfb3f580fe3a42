"""Integrates a whole batch of stances to liftoff at once.

A state is a matrix with a column for each stance. Its first rows are r, r_dot, cos(theta) and
sin(theta): carrying the last two costs two products, where a cosine would cost thirty.

A step is Gragg's midpoint rule, extrapolated to zero step size. Near liftoff the step becomes
Newton's on the leg force, so each column lands on its own liftoff, and the result is smooth
enough to differentiate.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from jerboa_core.config.robot import Body
from jerboa_core.maps.states import Array
from jerboa_core.physics.forces import leg_force

Rates = Callable[[Array, Array], None]  # writes the rates of a state into the second array

_LANDED = 3e-5  # s from liftoff, where one step of second order finishes to about 1e-8
_SHORT = 0.08  # of a full step, where fourth order does as well as eighth
_LONGEST_STANCE = 2.0  # in half periods of the spring
_NEWTON_STEPS = 6


@dataclass(frozen=True)
class Resolution:
    """How finely a stance is integrated."""

    steps: int  # in half a period of the spring, which is about one stance
    order: int  # even


def integrate(
    body: Body,
    rates: Rates,
    state: Array,
    spin: Array,
    resolution: Resolution,
    watch: Callable[[Array], None] | None = None,
) -> tuple[Array, Array]:
    """Return the states and times at liftoff; NaN where the body falls or never lifts off.

    `spin` is the leg's usual angular rate, which stiffens it. `watch` sees the state at each step.
    """
    longest = np.pi / resolution.steps / np.sqrt(body.stiffness / body.mass + 3 * spin**2)
    time, state = np.zeros_like(spin), state.copy()
    # Allocated once: arrays of this size would be paged in afresh at every evaluation.
    slope, scratch = np.empty_like(state), np.empty((4, *state.shape))
    failed = ~(state[1] < 0)
    with np.errstate(all="ignore"):  # failed columns run on as NaN
        for _ in range(int(_LONGEST_STANCE * resolution.steps) + _NEWTON_STEPS):
            if watch:
                watch(state)
            rates(state, slope)
            unloading = body.stiffness * slope[0] + body.damping * slope[1]
            to_liftoff = leg_force(body, state[0], state[1]) / unloading
            if body.preload:  # the leg may meet its stop first
                to_stop = np.where(state[1] > 0, (body.leg_length - state[0]) / state[1], np.inf)
                to_liftoff = np.minimum(to_liftoff, to_stop)
            step = np.where(unloading > 0, np.minimum(longest, to_liftoff), longest)
            failed |= ~((state[0] > 0) & (state[2] > 0) & (step > -longest))
            moving = (np.abs(step) > _LANDED) & ~failed
            last = not moving.any()
            order = resolution.order
            if not (np.abs(step[moving]) > _SHORT * longest[moving]).any():
                order = 2 if last else min(order, 4)
            _advance(rates, state, slope, step, order, scratch)
            time += step
            if last:
                break
    failed |= moving
    return np.where(failed, np.nan, state), np.where(failed, np.nan, time)


def _advance(
    rates: Rates, state: Array, slope: Array, step: Array, order: int, scratch: Array
) -> None:
    """Move `state` on by `step`, in place."""
    counts = range(2, order + 1, 2)
    before, now, change, result = scratch
    result[:] = 0.0
    for count in counts:
        double = step * (2 / count)
        before[:] = state
        np.multiply(slope, double / 2, out=now)
        now += state
        for _ in range(count - 1):
            rates(now, change)
            change *= double
            before += change
            before, now = now, before
        now *= math.prod(count**2 / (count**2 - other**2) for other in counts if other != count)
        result += now
    state[:] = result
