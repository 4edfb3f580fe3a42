"""Stretches of a signal that stand out, and the usual size of those that repeat."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from jerboa_analysis.table import Floats

Rows = NDArray[np.intp]
Mask = NDArray[np.bool_]

_GAP, _GAP_STEPS = 0.05, 5  # s, and usual steps: after a longer silence the robot may be anywhere
_SHORTEST_DIP, _LONGEST_DIP = 0.02, 2.5  # s
_NOISE_SPAN, _OVER_NOISE = 7.0, 12.0  # standard deviations: of noise alone, and of the least dip
_DEPTH_STEP = 0.7
_SLOWEST_RINGING = 0.2  # s in a cycle
_EVEN = 0.1  # of its range: how near to the middle the mean of a free swing lies


@dataclass(frozen=True)
class Clock:
    """A log's time, which may have gaps and may jump back."""

    time: Floats
    step: float  # the mean, within the runs
    starts: Rows  # the first row of each run

    @classmethod
    def of(cls, time: Floats) -> "Clock":
        """Find the runs."""
        steps = np.diff(time)
        gap = max(_GAP, _GAP_STEPS * float(np.median(steps[steps > 0])))
        broken = (steps < -_GAP / 10) | (steps > gap)
        step = float(steps[~broken].mean()) or gap / _GAP_STEPS
        return cls(time, step, np.append(0, np.flatnonzero(broken) + 1))

    @property
    def runs(self) -> list[slice]:
        """The rows of each run."""
        edges = [*self.starts.tolist(), len(self.time)]
        return list(map(slice, edges, edges[1:]))

    def rows(self, seconds: float) -> int:
        """Return how many samples this time usually holds; at least one."""
        return max(round(seconds / self.step), 1)

    def run_of(self, rows: Rows) -> Rows:
        """Return the run in which each row lies."""
        return np.searchsorted(self.starts, rows, side="right") - 1


def stretches(mask: Mask, cuts: Rows | None = None) -> tuple[Rows, Rows]:
    """Return the first row of each stretch of true, and the row after it. None spans a cut."""
    before = np.append(False, mask[:-1])
    begins, ends = mask & ~before, np.append(before & ~mask, mask[-1])
    if cuts is not None:
        inside = cuts[mask[cuts] & before[cuts]]
        begins[inside] = ends[inside] = True
    return np.flatnonzero(begins), np.flatnonzero(ends)


def pulses(values: Floats, low: float, high: float, cuts: Rows | None = None) -> tuple[Rows, Rows]:
    """Return the stretches over `low` that somewhere pass `high`."""
    first, after = stretches(values > low, cuts)
    tall = peaks(values, first, after) > high
    return first[tall], after[tall]


def peaks(values: Floats, first: Rows, after: Rows) -> Floats:
    """Return the largest value in each stretch."""
    if not len(first):
        return np.empty(0)
    edges = np.column_stack([first, after]).ravel()
    return np.maximum.reduceat(values, edges[: len(edges) - (edges[-1] == len(values))])[::2]


def usual_dips(values: Floats, clock: Clock, noise: float) -> tuple[Rows, Rows, float]:
    """Return the dips of the size that repeats most, and a score of their size and number.

    A dip counts by how far the signal rises again on both sides within a few seconds. So an offset,
    a long stand or a leg that is folded away at the end is none, and one glitch is outvoted.
    The swings of a spring that rings after deeper dips have no vote.
    """
    width = 2 * clock.rows(_LONGEST_DIP / 2) + 1
    padded = np.pad(values, width // 2, mode="edge")
    depth = minimum_filter1d(maximum_filter1d(padded, width), width)[width // 2 : -(width // 2)]
    depth -= values
    best: tuple[Rows, Rows, float] = (np.empty(0, np.intp), np.empty(0, np.intp), 0.0)
    level = _DEPTH_STEP * float(depth.max())
    deeper = 0.0  # the rows for which a deeper dip usually lasts
    for _ in range(40):
        if level <= _DEPTH_STEP * _OVER_NOISE * noise or level * len(values) / 4 < best[2]:
            break
        first, after = pulses(depth, _DEPTH_STEP * level, level)
        long = after - first >= max(clock.rows(_SHORTEST_DIP), 2)
        # Dips are cut at about half their depth, where a half sine has 2/3 of its duration.
        long &= ~_swings(values, after, min(1.5 * deeper, clock.rows(_SLOWEST_RINGING)))
        if (score := (level - _NOISE_SPAN * noise) * (int(long.sum()) - 0.75)) > best[2]:
            best = first[long], after[long], score
        if long.any():
            deeper = max(deeper, float(np.median((after - first)[long])))
        level *= _DEPTH_STEP
    return best


def _swings(values: Floats, after: Rows, longest: float) -> Mask:
    """Return which dips end a cycle of under `longest` rows that is as much up as down.

    A hop is not like that, because the leg waits at the top for the whole flight.
    """
    if len(after) < 2:
        return np.zeros(len(after), bool)
    starts, rows, cycles = after[:-1], np.diff(after), values[: after[-1]]
    low, high = np.minimum.reduceat(cycles, starts), np.maximum.reduceat(cycles, starts)
    mean = np.add.reduceat(cycles, starts) / rows
    even = np.abs(mean - (low + high) / 2) < _EVEN * (high - low)
    return np.append(False, even & (rows < longest))


def ringing_centre(values: Floats, least: float) -> float | None:
    """Return the level about which the values swing to and fro by over `least`, if they do."""
    offset = values - np.median(values)
    rows = np.flatnonzero(np.abs(offset) > least)
    turns = rows[1:][np.diff(offset[rows] > 0)]
    if len(turns) < 4:
        return None
    whole_cycles = values[turns[(len(turns) - 1) % 2] : turns[-1]]
    return float(np.median(whole_cycles))


def around(first: Rows, after: Rows, reach: int, size: int) -> Mask:
    """Return the rows within `reach` of these stretches."""
    steps = np.zeros(size + 1, np.int32)
    np.add.at(steps, (first - reach).clip(min=0), 1)
    np.add.at(steps, (after + reach).clip(max=size), -1)
    return np.cumsum(steps[:-1], dtype=np.int32) > 0


def densest(values: Floats) -> float:
    """The half-sample mode: keep the narrowest half, again and again."""
    values = np.sort(values)
    while len(values) > 3 and values[0] < values[-1]:
        half = (len(values) + 1) // 2
        start = int(np.argmin(values[half - 1 :] - values[: len(values) - half + 1]))
        values = values[start : start + half]
    return float(values[len(values) // 2])


def running_median(values: Floats, count: int) -> Floats:
    """Return the median of each value and its neighbours; near an end, that of the nearest ones."""
    if len(values) <= count:
        return np.full(len(values), np.median(values) if len(values) else np.nan)
    middle = np.median(np.lib.stride_tricks.sliding_window_view(values, count), axis=1)
    return np.pad(middle, count // 2, mode="edge")


def trend(values: Floats) -> Floats:
    """Return medians of three, with Tukey's rule for the ends, so that a steady drift is kept."""
    smooth = running_median(values, 3)
    for end, way in ((0, 1), (-1, -1)) if len(values) > 3 else ():
        near, far = smooth[end + way], smooth[end + 2 * way]
        smooth[end] = np.median([values[end], near, 3 * near - 2 * far])
    return smooth


def noise_of(values: Floats) -> float:
    """A standard deviation from second differences, and no less than a sensor's steps give."""
    steps = np.abs(np.diff(values))
    if len(values) < 3 or not steps.any():
        return 0.0
    # A flag has one step and no noise.
    step = min(float(steps[steps > 0].min()), float(np.ptp(values)) / 10)
    # The lowest quarter comes from the flights: for white noise it ends at 0.78 deviations.
    return max(float(np.quantile(np.abs(np.diff(values, 2)), 0.25)) / 0.78, step / 12**0.5)
