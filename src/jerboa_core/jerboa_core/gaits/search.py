"""One steady gait of a model, from a momentum and a gain or from a speed and a height.

`model` is one of `MODELS`. `constant-momentum` and `closed-form` read `model.*`. `ideal` and
`robot` are `plant.*` under a controller that believes `model.*`, as in a simulation.
"""

import contextlib
import math
from collections.abc import Callable

import numpy as np

from jerboa_core.config import Config, check_value
from jerboa_core.config.units import scale_of
from jerboa_core.errors import RunFailed
from jerboa_core.gaits.closed_loop import refined_gait, simulated_gait
from jerboa_core.maps.fixed_points import HEIGHT_WEIGHT
from jerboa_core.maps.gait import MODELS, Gait, Limit
from jerboa_core.maps.states import Apex, Array, Mask
from jerboa_core.maps.survey import Survey

__all__ = ["MODELS", "Gait", "find_gait", "find_inputs", "nearest_to_apex", "nearest_to_inputs"]

_IN_PLACE = "it cannot hop in place, since the energy for the spring comes from the forward motion"
# A gait that saturates the hips, or is unstable, is still the answer to its momentum and gain.
_STILL_A_GAIT = (Limit.NONE, Limit.TORQUE, Limit.STABILITY)

_SIDE = 13  # points along each side of a grid in the search for the nearest gait
_ZOOMS = 3


def find_gait(model: str, config: Config, momentum: float, gain: float) -> Gait:
    """Return the gait of this momentum and gain, or raise `RunFailed` saying why there is none."""
    survey = Survey(model, config)
    momentum, gain = _checked(momentum=momentum, gain=gain)
    config.check_momentum(momentum)
    try:
        if momentum == 0.0:
            raise RunFailed(_IN_PLACE)
        if model == "robot":
            return simulated_gait(survey, momentum, gain)
        gaits = survey.from_inputs(np.array([momentum]), np.array([gain]))
        if (gait := gaits.gait(0)) and gaits.limit[0] in _STILL_A_GAIT:
            return gait
        raise RunFailed(Limit(gaits.limit[0]).reason)
    except RunFailed as why:
        raise RunFailed(
            f"no {model} gait at momentum {momentum:g} and gain {gain:g}: {why}"
        ) from None


def find_inputs(model: str, config: Config, speed: float, height: float) -> Gait:
    """Return momentum mode's gait with this speed and height, or raise `RunFailed` saying why not.

    `closed_loop.hopped_gait` gives that of speed mode.
    """
    survey = Survey(model, config)
    speed, height = _checked(speed=speed, height=height)
    try:
        if speed == 0.0:
            raise RunFailed(_IN_PLACE)
        gaits = survey.from_apex(Apex(np.array([speed]), np.array([height])))
        if (gait := gaits.gait(0)) and gaits.limit[0] in (Limit.NONE, Limit.STABILITY):
            return refined_gait(survey, gait) if model == "robot" else gait
        raise RunFailed(Limit(gaits.limit[0]).reason)
    except RunFailed as why:
        raise RunFailed(f"no {model} gait at {speed:g} m/s and {height:g} m: {why}") from None


def nearest_to_inputs(model: str, config: Config, momentum: float, gain: float) -> Gait | None:
    """Return the stable gait whose momentum and gain are nearest to these, if there is any."""
    survey, sign = Survey(model, config), 1.0 if momentum > 0 else -1.0

    def exists(sizes: Array, gains: Array) -> Mask:
        return np.isin(survey.from_inputs(-sizes, gains).limit, (Limit.NONE, Limit.TORQUE))

    unit = scale_of("kg m^2/s", survey.body)
    low, high = (0.1 * unit, 0.0), (min(3.0 * unit, config.largest_momentum), 1.0)
    points = _near(exists, (abs(momentum), gain), low, high, 2.0 * unit)
    return _first(lambda size, gain: find_gait(model, config, sign * size, gain), points)


def nearest_to_apex(model: str, config: Config, speed: float, height: float) -> Gait | None:
    """Return the stable gait nearest to this speed and height, counting 1 cm as 0.1 m/s."""
    survey, sign = Survey(model, config), -1.0 if speed < 0 else 1.0

    def exists(speeds: Array, heights: Array) -> Mask:
        found: Mask = survey.from_apex(Apex(speeds, heights), quick=True).limit == Limit.NONE
        return found

    leg = survey.body.leg_length
    low, high = (0.1, 0.9 * leg), (max(abs(speed), 8 * math.sqrt(leg)), max(height, 1.8 * leg))
    points = _near(exists, (abs(speed), height), low, high, HEIGHT_WEIGHT)
    return _first(lambda size, height: find_inputs(model, config, sign * size, height), points)


def _checked(**setpoint: float) -> list[float]:
    return [float(check_value(f"setpoint.{name}", value)) for name, value in setpoint.items()]


def _near(
    exists: Callable[[Array, Array], Mask],
    wanted: tuple[float, float],
    low: tuple[float, float],
    high: tuple[float, float],
    weight: float,
) -> list[tuple[float, float]]:
    """Return a few points that exist, nearest first, from ever finer grids.

    They are rounded before they are tried, so that what is printed can be typed back in.
    """
    corners = np.array([low, high])
    found: list[tuple[float, float]] = []
    for _ in range(_ZOOMS):
        sides = np.linspace(corners[0], corners[1], _SIDE).T
        x, y = (axis.ravel() for axis in np.meshgrid(*sides))
        x, y = np.round(x, 2), np.round(y, 3)
        distance = np.where(exists(x, y), np.hypot(x - wanted[0], weight * (y - wanted[1])), np.inf)
        best = [i for i in np.argsort(distance)[:2] if np.isfinite(distance[i])]
        if not best:
            break
        found = [(float(x[i]), float(y[i])) for i in best] + found
        reach = 2 * (corners[1] - corners[0]) / (_SIDE - 1)
        corners = np.clip([found[0] - reach, found[0] + reach], low, high)
    return list(dict.fromkeys(found))


def _first(find: Callable[[float, float], Gait], points: list[tuple[float, float]]) -> Gait | None:
    for point in points:
        with contextlib.suppress(RunFailed):
            return find(*point)
    return None
