"""Gaits of the `robot` plant, from the same closed loop that `jerboa sim` runs."""

from dataclasses import replace
from statistics import fmean, pstdev

import numpy as np

from jerboa_core.errors import RunFailed
from jerboa_core.maps.fixed_points import spectral_radius
from jerboa_core.maps.gait import Gait, Limit
from jerboa_core.maps.states import Apex
from jerboa_core.maps.survey import Survey
from jerboa_core.simulation import Simulation

_HOPS, _STEADY_HOPS = 30, 12
_LARGEST_SCATTER = 0.08  # of the speed, as a standard deviation, in a gait that counts as steady

# Errors in speed, as a share, and in height, in m.
_CLOSE = (0.004, 0.0005)
_ACCEPTABLE = (0.03, 0.005)
_ATTEMPTS = 4


def simulated_gait(survey: Survey, momentum: float, gain: float) -> Gait:
    """Drop the robot, and average the hops that it settles into. Raise `RunFailed` if none.

    Stability is that of the reduced map, whose root also stands in for an unstable gait.
    """
    inputs = np.array([momentum]), np.array([gain])
    reduced = survey.from_inputs(*inputs)
    if (root := reduced.gait(0)) and not root.stable:
        return root
    setpoint = replace(survey.config.setpoint, mode="momentum", momentum=momentum, gain=gain)
    model = replace(survey.config.model, kind="robot")
    simulation = Simulation(replace(survey.config, setpoint=setpoint, model=model))
    hops = simulation.run(_HOPS)[-_STEADY_HOPS:]
    limit = Limit(reduced.limit[0])
    cause = "" if limit == Limit.NONE else f": {limit.reason}"
    if simulation.failure or len(simulation.hops) < _HOPS:
        ending = simulation.failure or "it stood still"
        raise RunFailed(f"the run ends at hop {len(simulation.hops) + 1} ({ending}){cause}")
    speeds = [hop.speed for hop in hops]
    speed, height = fmean(speeds), fmean(hop.height for hop in hops)
    apex = Apex(np.array([speed]), np.array([height]))
    radius = float(spectral_radius(survey.return_map, apex, *inputs)[0])
    if pstdev(speeds) > _LARGEST_SCATTER * abs(speed) or not np.isfinite(radius):
        raise RunFailed(f"the speed wanders from {min(speeds):.2f} to {max(speeds):.2f} m/s{cause}")
    return Gait(
        momentum=momentum,
        gain=gain,
        speed=speed,
        height=height,
        touchdown_angle=fmean(hop.touchdown_angle for hop in hops),
        liftoff_angle=fmean(hop.liftoff_angle for hop in hops),
        stance_time=fmean(hop.liftoff_time - hop.touchdown_time for hop in hops),
        spectral_radius=root.spectral_radius if root else radius,
        peak_torque=fmean(hop.peak_torque for hop in hops),
        friction=fmean(hop.friction for hop in hops),
    )


def refined_gait(survey: Survey, reduced: Gait) -> Gait:
    """Move a reduced gait's inputs until the closed loop has that speed and height."""
    wanted = aim = np.array([reduced.speed, reduced.height])
    guess: Gait | None = reduced
    tried: list[Gait] = []

    def miss(gait: Gait, scale: tuple[float, float]) -> float:
        errors = (gait.speed / reduced.speed - 1, gait.height - reduced.height)
        return float(np.abs(np.divide(errors, scale)).max())

    while guess and 0 <= guess.gain <= 1 and len(tried) < _ATTEMPTS:
        try:
            gait = simulated_gait(survey, round(guess.momentum, 4), round(guess.gain, 4))
        except RunFailed:
            if not tried:
                raise
            break
        tried.append(gait)
        if miss(gait, _CLOSE) <= 1:
            return gait
        aim = aim + wanted - [gait.speed, gait.height]
        guess = survey.from_apex(Apex(aim[:1], aim[1:]), quick=True).gait(0)
    best = min(tried, key=lambda gait: miss(gait, _ACCEPTABLE))
    if miss(best, _ACCEPTABLE) > 1:
        raise RunFailed(f"the closed loop settles at {best.speed:.2f} m/s and {best.height:.3f} m")
    return best
