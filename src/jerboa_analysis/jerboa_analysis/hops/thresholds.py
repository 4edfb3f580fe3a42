"""Finds a leg's rest level and contact thresholds from a signal in any unit that dips in stance."""

from dataclasses import dataclass

import numpy as np

from jerboa_analysis.table import Floats
from jerboa_core.estimator.contact import ContactThresholds

_DEEP = 0.3  # of the deepest dip: what counts towards the usual depth
_TOUCHDOWN, _LIFTOFF = 0.2, 0.12  # of the usual depth
_RINGING = 0.4  # likewise; it decays over the usual width of a dip
_OVER_NOISE = 15.0  # noise alone seldom dips by a third of this many standard deviations
_NEAR = 0.25  # s from a dip: where flights are, and long rests are not


@dataclass(frozen=True)
class Levels:
    """In the signal's own unit."""

    rest: float
    depth: float  # of a usual stance
    thresholds: ContactThresholds


def find_levels(time: Floats, length: Floats) -> Levels | None:
    """Return the levels, or None if nothing stands out from the noise."""
    if len(length) < 8:
        return None
    # A median of three takes out single wild samples.
    smooth = np.median([length[:-2], length[1:-1], length[2:]], axis=0)
    elapsed = np.concatenate([[0.0], np.cumsum(np.abs(np.diff(time[1:-1])))])
    rest = _densest(smooth)
    deep = elapsed[smooth < rest - _DEEP * (rest - smooth.min())]
    if not len(deep):
        return None
    coming = deep[np.searchsorted(deep, elapsed).clip(max=len(deep) - 1)] - elapsed
    # The bottom of a stance is a crowded level too, but the leg rests above its median.
    hopping = smooth[np.abs(coming) <= _NEAR]
    rest = _densest(hopping[hopping >= np.quantile(hopping, 1 / 3)])
    compression = rest - smooth
    dips = compression > _DEEP * compression.max()
    starts = np.flatnonzero(dips & ~np.concatenate([[False], dips[:-1]]))
    if not len(starts):
        return None
    depth = float(np.median(np.maximum.reduceat(compression, starts)))
    if depth <= _OVER_NOISE * _noise(length):
        return None
    width = float(np.median(np.add.reduceat(dips, starts, dtype=int)) * np.median(np.diff(elapsed)))
    limits = ContactThresholds(
        _TOUCHDOWN * depth, _LIFTOFF * depth, _RINGING * depth, width or 1e-3
    )
    return Levels(rest, depth, limits)


def _densest(values: Floats) -> float:
    """The half-sample mode: keep the narrowest half, again and again."""
    values = np.sort(values)
    while len(values) > 3:
        half = (len(values) + 1) // 2
        start = int(np.argmin(values[half - 1 :] - values[: len(values) - half + 1]))
        values = values[start : start + half]
    return float(np.median(values))


def _noise(values: Floats) -> float:
    """A standard deviation from second differences, and no less than a sensor's steps give."""
    steps = np.abs(np.diff(values))
    # The lowest quarter comes from the flights: for white noise it ends at 0.78 deviations.
    white = float(np.quantile(np.abs(np.diff(values, 2)), 0.25)) / 0.78
    return max(white, float(steps[steps > 0].min()) / 12**0.5)
