"""The reachable speeds and heights of a plant, and their inputs, as a table for the controller."""

import functools
import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from jerboa_core.config import Config
from jerboa_core.maps.gait import Limit
from jerboa_core.maps.states import Apex, Array
from jerboa_core.maps.survey import Gaits, Survey

# The grid for a leg of 0.2 m. Heights scale with the leg, and speeds with its square root.
_LEG = 0.2
_SPEEDS = np.r_[0.3:1.0:0.1, 1.0:3.3:0.125]
_HEIGHT_STEP = 0.005
_HEIGHTS = np.arange(0.2075, 0.35, _HEIGHT_STEP)
_EDGE_SHARES = 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75  # of a step, tried beyond each end of a row
# The fastest gaits lie in a thin band between saturating and tripping, where a small error in the
# model is a fall. The table ends where the band is down to this share of its widest.
_NARROWEST = 1 / 3

# NumPy's last bits differ between processors. Rounding keeps them out of a replay.
_DIGITS = 4


class Entry(NamedTuple):
    """A forward gait. Backward, speed and momentum change sign."""

    speed: float  # m/s
    height: float  # m
    momentum: float  # kg m^2/s
    gain: float
    gain_slope: float  # 1/m, gain for each metre of height at this speed
    stance_time: float = 0.0  # s
    spectral_radius: float = 0.0  # the share of an error that is left after a hop
    momentum_slope: float = 0.0  # kg m/s, momentum for each metre of height at this speed
    gain_for_speed: float = 0.0  # s/m, gain for each m/s at this height
    momentum_for_speed: float = 0.0  # kg m, likewise


@dataclass(frozen=True)
class _Row:
    """The gaits of one speed, from the lowest to the highest."""

    heights: tuple[float, ...]
    momenta: tuple[float, ...]
    gains: tuple[float, ...]
    stance_times: tuple[float, ...]
    spectral_radii: tuple[float, ...]

    @property
    def span(self) -> float:
        return self.heights[-1] - self.heights[0]

    def at(self, share: float) -> tuple[float, ...]:
        """Return each column this far up the row, and then the slopes of momentum and gain."""
        heights, span = self.heights, self.span
        i, part = _locate(heights, heights[0] + share * span)
        columns = heights, self.momenta, self.gains, self.stance_times, self.spectral_radii
        slopes = ((each[-1] - each[0]) / span for each in (self.momenta, self.gains))
        return *(_mix(each[i], each[i + 1], part) for each in columns), *slopes


@dataclass(frozen=True)
class ReachTable:
    """A look-up is a few bisections and products: there is no solver in it."""

    speeds: tuple[float, ...]
    rows: tuple[_Row, ...]

    def nearest(self, speed: float, height: float) -> Entry | None:
        """Limit a forward speed, then the height at that speed. None if nothing is reachable."""
        if not self.rows:
            return None
        speed = min(max(speed, self.speeds[0]), self.speeds[-1])
        i, part = _locate(self.speeds, speed)
        slower, faster = self.rows[i : i + 2]
        lowest = _mix(slower.heights[0], faster.heights[0], part)
        highest = _mix(slower.heights[-1], faster.heights[-1], part)
        height = min(max(height, lowest), highest)
        share = (height - lowest) / (highest - lowest)
        pairs = list(zip(slower.at(share), faster.at(share), strict=True))
        mixed = (_mix(a, b, part) for a, b in pairs)
        _, momentum, gain, time, radius, momentum_slope, gain_slope = mixed
        step = self.speeds[i + 1] - self.speeds[i]
        climb, more_momentum, more_gain = ((b - a) / step for a, b in pairs[:3])
        for_speed = more_gain - gain_slope * climb, more_momentum - momentum_slope * climb
        return Entry(
            speed, height, momentum, gain, gain_slope, time, radius, momentum_slope, *for_speed
        )


def believed_table(config: Config) -> ReachTable:
    """Return the table of the robot that `model.*` describes. It reads nothing of `plant.*`."""
    # The floor's friction is not known; the stance law keeps to controller.friction.
    return plant_table(replace(config, plant=replace(config.model.as_plant(), friction=math.inf)))


def plant_table(config: Config) -> ReachTable:
    """Return the table of `plant.*`, as the kind of plant that `model.kind` names."""
    read = ("model", "motor", "estimator", "controller", "safety", "plant")
    return _tabulate(Config(**{group: getattr(config, group) for group in read}))


@functools.lru_cache(maxsize=16)
def _tabulate(config: Config) -> ReachTable:
    survey, scale = (
        Survey(config.model.slip_kind, config, least_heat=True),
        config.plant.leg_length / _LEG,
    )
    speeds = np.round(_SPEEDS * math.sqrt(scale), _DIGITS).tolist()
    grid: Array = np.array(np.meshgrid(speeds, _HEIGHTS * scale))
    speed, height = grid.round(_DIGITS).reshape(2, -1)
    found = _reachable(speed, height, survey.from_apex(Apex(speed, height), quick=True))
    # Near saturation a rough guess may miss a gait, so each row is continued from its ends.
    beyond = [
        (row_speed, row[end][0] + way * share * _HEIGHT_STEP * scale, *row[end][1:3])
        for row_speed, row in found.items()
        for end, way in ((0, -1), (-1, 1))
        for share in _EDGE_SHARES
    ]
    points: Array = np.array(beyond).reshape(-1, 4)
    speed, height, *inputs = points.round(_DIGITS).T
    edges = _reachable(speed, height, survey.from_near(Apex(speed, height), *inputs))
    for row_speed, row in edges.items():
        found[row_speed] += row
    rows: dict[float, _Row] = {}
    for row_speed in speeds:
        if len(found.get(row_speed, ())) > 1:
            rows[row_speed] = _Row(*zip(*sorted(found[row_speed]), strict=True))
        elif len(rows) > 1:
            break
        else:
            rows.clear()
    widest = max((row.span for row in rows.values()), default=0.0)
    while rows and rows[max(rows)].span < _NARROWEST * widest:
        rows.popitem()
    return ReachTable(tuple(rows), tuple(rows.values())) if len(rows) > 1 else ReachTable((), ())


def _reachable(speed: Array, height: Array, gaits: Gaits) -> dict[float, list[list[float]]]:
    """Return the columns of a `_Row` for each reachable point, by speed."""
    radius = np.round(gaits.spectral_radius, 1)  # from differences, so its last digits are noise
    columns = speed, height, gaits.momentum, gaits.gain, gaits.hop.stance_time, radius
    table = np.round(columns, _DIGITS).T
    found: dict[float, list[list[float]]] = {}
    for row_speed, *entry in table[gaits.limit == Limit.NONE].tolist():
        found.setdefault(row_speed, []).append(entry)
    return found


def _locate(nodes: Sequence[float], value: float) -> tuple[int, float]:
    i = bisect_right(nodes, value, 1, len(nodes) - 1) - 1
    return i, (value - nodes[i]) / (nodes[i + 1] - nodes[i])


def _mix(first: float, second: float, part: float) -> float:
    return first + part * (second - first)
