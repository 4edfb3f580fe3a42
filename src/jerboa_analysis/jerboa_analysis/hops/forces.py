"""A ground force of either sign, with an offset, drift and ringing, as a load above zero."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from jerboa_analysis.hops.pulses import (
    Clock,
    Mask,
    around,
    noise_of,
    stretches,
    trend,
    usual_dips,
)
from jerboa_analysis.hops.thresholds import despiked
from jerboa_analysis.table import Floats

_RINGING = 0.012  # s, over which the force is averaged
_REACH = (0.1, 0.5)  # s around a pulse, in which its flights lie
_FLAT = 0.03  # of the range
_NEAR_ZERO, _CLEAR = 0.1, 0.1  # likewise
_UNDERSHOOT = 0.1  # of the time, for which a force may be clearly on the far side of its rest
_UNLOADED = 0.3  # of the range: where flights are sought


@dataclass(frozen=True)
class Load:
    """All feet together. `peak` is that of a usual stance, without the impact."""

    raw: Floats
    smooth: Floats
    peak: float
    noise: float


def find_load(clock: Clock, forces: Sequence[Floats]) -> Load | None:
    """Return the load, or None if no foot's force stands out from the noise."""
    feet = [foot for force in forces if (foot := _foot(clock, _filled(force)))]
    if len(feet) < 2:
        return feet[0] if feet else None
    raw, smooth = (
        np.sum([getattr(foot, name) for foot in feet], axis=0) for name in ("raw", "smooth")
    )
    peak = float(np.median([foot.peak for foot in feet]))
    return Load(raw, smooth, peak, float(np.linalg.norm([foot.noise for foot in feet])))


def _filled(force: Floats) -> Floats:
    known = np.flatnonzero(np.isfinite(force))
    if len(known) in (0, len(force)):
        return np.nan_to_num(force)
    return np.interp(np.arange(len(force)), known, force[known])


def _foot(clock: Clock, force: Floats) -> Load | None:
    width = clock.rows(_RINGING) | 1
    smooth = uniform_filter1d(despiked(force), width, mode="nearest")
    noise = noise_of(force)
    both = [usual_dips(sign * smooth, clock, noise / width**0.5) for sign in (1, -1)]
    first, after, _ = max(both, key=lambda found: found[2])
    if not len(first):
        return None
    between = np.median(first[1:] - after[:-1]) if len(first) > 1 else np.inf
    least, most = map(clock.rows, _REACH)
    active = around(first, after, int(np.clip(between, least, most)), len(force))
    values = smooth[active]
    low, high = np.quantile(values, [0.02, 0.98]).tolist()
    span = high - low
    if span <= 0:
        return None

    # In flight a force is still, at one end of its range, and usually near zero.
    levels = np.linspace(low, high, 101)
    ordered, band = np.sort(values), _FLAT * span + noise / width**0.5

    def share_below(limits: Floats) -> Floats:
        return np.searchsorted(ordered, limits) / len(ordered)

    still = share_below(levels + band) - share_below(levels - band)
    still *= np.where(np.abs(levels) < _NEAR_ZERO * span, 4, 1)
    beyond = np.array(
        [share_below(levels - _CLEAR * span), 1 - share_below(levels + _CLEAR * span)]
    )
    best = int((still * (beyond.min(axis=0) < _UNDERSHOOT)).argmax())
    sign, rest = (
        1 if beyond[0, best] <= beyond[1, best] else -1,
        float(np.median(values[np.abs(values - levels[best]) <= band])),
    )
    span = high - rest if sign > 0 else rest - low
    smooth = sign * (smooth - rest)
    zero = _zero(smooth, active, span, noise)
    return Load(sign * (force - rest) - zero, smooth - zero, span, noise)


def _zero(load: Floats, active: Mask, span: float, noise: float) -> Floats | float:
    """Return the level of the nearest flights, since a force plate drifts."""
    rows, levels, flat = [], [], _FLAT / 2 * span + noise
    first, after = stretches((load < _UNLOADED * span) & active)
    for start, stop in zip(first.tolist(), after.tolist(), strict=True):
        flight = np.sort(load[start:stop])
        lower, middle, upper = flight[np.array([1, 3, 4]) * len(flight) // 10]
        if len(flight) > 3 and upper - lower <= flat:
            rows.append((start + stop) / 2)
            levels.append(middle)
    if not rows:
        return 0.0
    # A force may also linger low within a stance, but then above the flights on both sides.
    beside = np.pad(levels, 1, mode="reflect")
    flown = np.array(levels) <= np.maximum(beside[:-2], beside[2:]) + flat
    times, steady = np.array(rows)[flown], trend(np.array(levels)[flown])
    return np.asarray(np.interp(np.arange(len(load), dtype=np.float64), times, steady))
