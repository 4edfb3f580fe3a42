"""Gaits of a plant, from the same closed loop that `jerboa sim` runs."""

from dataclasses import replace
from statistics import fmean, pstdev

import numpy as np

from jerboa_core.config import Config
from jerboa_core.errors import RunFailed
from jerboa_core.maps.fixed_points import spectral_radius
from jerboa_core.maps.gait import Gait, Limit
from jerboa_core.maps.states import Apex
from jerboa_core.maps.survey import Survey
from jerboa_core.power import GaitCost
from jerboa_core.simulation import Simulation

_Pair = tuple[float, float]  # of speed and height

_HOPS, _STEADY_HOPS = 30, 12
_LARGEST_SCATTER = 0.08  # of the speed, as a standard deviation, in a gait that counts as steady

# Errors in speed and in height, as shares of the speed and of the leg's length.
_CLOSE = (0.004, 0.0025)
_ACCEPTABLE = (0.03, 0.025)
_ATTEMPTS = 4


def simulated_gait(survey: Survey, momentum: float, gain: float) -> Gait:
    """Drop the robot, and average the hops that it settles into. Raise `RunFailed` if none.

    Stability is that of the reduced map, whose root also stands in for an unstable gait.
    """
    reduced = survey.from_inputs(np.array([momentum]), np.array([gain]))
    if (root := reduced.gait(0)) and not root.stable:
        return root
    setpoint = replace(survey.config.setpoint, mode="momentum", momentum=momentum, gain=gain)
    try:
        gait, _ = hopped_gait(survey.model, replace(survey.config, setpoint=setpoint))
    except RunFailed as why:
        limit = Limit(reduced.limit[0])
        raise RunFailed(f"{why}: {limit.reason}" if limit else str(why)) from None
    return replace(gait, spectral_radius=root.spectral_radius) if root else gait


def hopped_gait(plant: str, config: Config) -> tuple[Gait, GaitCost]:
    """Drop `ideal` or `robot` under `config.setpoint`, in its own mode and so by its stance law.

    Return the gait that it settles into, and what that costs, or raise `RunFailed`.
    """
    config = replace(config, model=replace(config.model, kind=plant))
    by_speed, simulation = config.setpoint.mode == "speed", Simulation(config)
    aims: list[tuple[float, float]] = []
    while len(aims) < _HOPS:
        if not simulation.run(1) or simulation.failure:
            ending = simulation.failure or "it stood still"
            raise RunFailed(f"the run ends at hop {len(simulation.hops) + 1} ({ending})")
        status = simulation.controller.status()
        aims.append((status.target_momentum, status.gain))
    hops = simulation.hops[-_STEADY_HOPS:]
    inputs = config.setpoint.momentum, config.setpoint.gain
    momentum, gain = np.mean(aims[-_STEADY_HOPS:], axis=0).tolist() if by_speed else inputs
    speeds = [hop.speed for hop in hops]
    speed, height = fmean(speeds), fmean(hop.height for hop in hops)
    apex = Apex(np.array([speed]), np.array([height]))
    return_map = Survey(plant, config, least_heat=by_speed).return_map
    radius = float(spectral_radius(return_map, apex, np.array([momentum]), np.array([gain]))[0])
    if pstdev(speeds) > _LARGEST_SCATTER * abs(speed) or not np.isfinite(radius):
        raise RunFailed(f"the speed wanders from {min(speeds):.2f} to {max(speeds):.2f} m/s")
    gait = Gait(
        momentum=momentum,
        gain=gain,
        speed=speed,
        height=height,
        touchdown_angle=fmean(hop.touchdown_angle for hop in hops),
        liftoff_angle=fmean(hop.liftoff_angle for hop in hops),
        stance_time=fmean(hop.liftoff_time - hop.touchdown_time for hop in hops),
        spectral_radius=radius,
        peak_torque=fmean(hop.peak_torque for hop in hops),
        friction=fmean(hop.friction for hop in hops),
    )
    if by_speed:
        _check_reached(gait, (config.setpoint.speed, config.setpoint.height), config)
    return gait, GaitCost.of_hops(config, hops)


def refined_gait(survey: Survey, reduced: Gait) -> Gait:
    """Move a reduced gait's inputs until the closed loop has that speed and height."""
    wanted = aim = np.array([reduced.speed, reduced.height])
    guess: Gait | None = reduced
    tried: list[Gait] = []

    request, config = (reduced.speed, reduced.height), survey.config
    while guess and 0 <= guess.gain <= 1 and len(tried) < _ATTEMPTS:
        try:
            gait = simulated_gait(survey, round(guess.momentum, 4), round(guess.gain, 4))
        except RunFailed:
            if not tried:
                raise
            break
        tried.append(gait)
        if _miss(gait, request, config, _CLOSE) <= 1:
            return gait
        aim = aim + wanted - [gait.speed, gait.height]
        guess = survey.from_apex(Apex(aim[:1], aim[1:]), quick=True).gait(0)
    best = min(tried, key=lambda gait: _miss(gait, request, config, _ACCEPTABLE))
    _check_reached(best, request, config)
    return best


def _miss(gait: Gait, request: _Pair, config: Config, allowed: _Pair) -> float:
    errors = gait.speed / request[0] - 1, (gait.height - request[1]) / config.plant.leg_length
    return float(np.abs(np.divide(errors, allowed)).max())


def _check_reached(gait: Gait, request: _Pair, config: Config) -> None:
    if _miss(gait, request, config, _ACCEPTABLE) > 1:
        raise RunFailed(f"the closed loop settles at {gait.speed:.2f} m/s and {gait.height:.3f} m")
