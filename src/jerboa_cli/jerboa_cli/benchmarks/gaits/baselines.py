"""The constant-momentum stance map by other integrators, each given its own equations."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from jerboa_core.config.robot import Body
from jerboa_core.constants import GRAVITY
from jerboa_core.maps.states import Array

# From rows of (r, r_dot, theta) at touchdown, and p / m, to the same rows at liftoff.
Solver = Callable[[Array, Array], Array]

_HORIZON = 1.0  # s
_LANES = 16  # the fastest width of heyoka's batch mode, of 4 to 32, on AVX-512


def scipy_solver(body: Body, tolerance: float) -> Solver:
    """DOP853 with a terminal event, a stance at a time."""
    k, b, r0 = body.stiffness / body.mass, body.damping / body.mass, body.leg_length

    def rates(_: float, state: Array, q: float) -> list[float]:
        r, v, theta = state.tolist()
        return [v, q * q / r**3 + k * (r0 - r) - b * v - GRAVITY * math.cos(theta), q / r**2]

    def force(_: float, state: Array, q: float) -> float:
        return float(k * (r0 - state[0]) - b * state[1])

    vars(force).update(terminal=True, direction=-1)
    options = {"method": "DOP853", "events": force, "rtol": tolerance, "atol": tolerance}

    def solve(states: Array, spins: Array) -> Array:
        runs = (
            solve_ivp(rates, (0, _HORIZON), state, args=(q,), **options)
            for state, q in zip(states, spins.tolist(), strict=True)
        )
        return np.array([run.y[:, -1] for run in runs])

    return solve


def heyoka_solver(body: Body, tolerance: float) -> Solver:
    """One compiled Taylor integrator with a terminal event, reused a stance at a time."""
    import heyoka

    system, force = _heyoka_equations(body)
    event = heyoka.t_event(force, direction=heyoka.event_direction.negative)
    taylor = heyoka.taylor_adaptive(system, [1.0] * 3, tol=tolerance, pars=[0.0], t_events=[event])
    state, parameters = taylor.state, taylor.pars

    def solve(states: Array, spins: Array) -> Array:
        ends = np.empty_like(states)
        for index, q in enumerate(spins.tolist()):
            state[:], parameters[0], taylor.time = states[index], q, 0.0
            taylor.reset_cooldowns()
            taylor.propagate_until(_HORIZON)
            ends[index] = state
        return ends

    return solve


def heyoka_batch_solver(body: Body, tolerance: float) -> Solver:
    """heyoka's SIMD mode. A lane that has lifted off is given steps of length zero."""
    import heyoka

    system, force = _heyoka_equations(body)
    event = heyoka.t_event_batch(force, direction=heyoka.event_direction.negative)
    taylor = heyoka.taylor_adaptive_batch(
        system, np.ones((3, _LANES)), tol=tolerance, pars=np.zeros((1, _LANES)), t_events=[event]
    )
    state, parameters = taylor.state, taylor.pars
    success = heyoka.taylor_outcome.success

    def solve(states: Array, spins: Array) -> Array:
        count = len(spins)
        padded = count + -count % _LANES
        states, spins = np.resize(states, (padded, 3)), np.resize(spins, padded)
        for start in range(0, padded, _LANES):
            lanes = slice(start, start + _LANES)
            state[:], parameters[0] = states[lanes].T, spins[lanes]
            taylor.set_time(0.0)
            taylor.reset_cooldowns()
            limits = [_HORIZON] * _LANES
            while any(limits):
                taylor.step(limits)
                limits = [_HORIZON * (result[0] == success) for result in taylor.step_res]
            states[lanes] = state.T
        return states[:count]

    return solve


def _heyoka_equations(body: Body) -> tuple[list[tuple[Any, Any]], Any]:
    import heyoka

    r, v, theta = heyoka.make_vars("r", "v", "theta")
    q = heyoka.par[0]
    force = (body.stiffness * (body.leg_length - r) - body.damping * v) / body.mass
    radial = q * q / r**3 + force - GRAVITY * heyoka.cos(theta)
    return [(r, v), (v, radial), (theta, q / r**2)], force
