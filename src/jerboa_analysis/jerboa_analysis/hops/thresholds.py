"""Finds a leg's rest level and the depth of its stances, from a length in any unit."""

from dataclasses import dataclass, field

import numpy as np

from jerboa_analysis.hops.pulses import (
    Clock,
    Mask,
    Rows,
    around,
    densest,
    noise_of,
    peaks,
    ringing_centre,
    stretches,
    trend,
    usual_dips,
)
from jerboa_analysis.table import Floats
from jerboa_core.estimator.contact import ContactThresholds

TOUCHDOWN, LIFTOFF = 0.2, 0.1  # of the usual depth

_BEFORE = 1.0  # s before a dip in which its flight is sought
_FLAT, _RESTING = 0.02, 0.2  # a level is one of rest if within this of the range, this often
_RISEN = 0.6  # of the way up from the bottom of a dip: a leg rests above this
_JUMP, _JUMP_OVER_NOISE = 5.0, 20.0


@dataclass(frozen=True)
class Levels:
    """In the signal's own unit."""

    rest: float
    depth: float  # of a usual stance
    thresholds: ContactThresholds
    rising: bool = False  # the signal rises in stance, as a compression does
    noise: float = 0.0
    drift: tuple[Rows, Floats] | None = field(default=None, compare=False)  # the rest level by row

    @property
    def touchdown(self) -> float:
        """The level that a stance must pass."""
        return self.rest + self.thresholds.touchdown * (1 if self.rising else -1)

    def load(self, values: Floats) -> Floats:
        """Return how far each value is from rest, towards stance."""
        rest = np.interp(np.arange(len(values), dtype=float), *self.drift or ([0], [self.rest]))
        return np.asarray(values - rest if self.rising else rest - values)


def find_levels(time: Floats, length: Floats) -> Levels | None:
    """Return the levels, or None if nothing stands out from the noise."""
    if len(length) < 8 or not np.isfinite(length).all():
        return None
    clock, noise, values = Clock.of(time), noise_of(length), despiked(length)
    first, after, _ = usual_dips(values, clock, noise)
    bumps = usual_dips(-values, clock, noise)[:2]
    if rising := len(bumps[0]) >= max(len(first) / 2, 1) and _rests_low(values, *bumps, noise):
        values, (first, after) = -values, bumps
    if not len(first):
        return None
    rows, rests = _rests(values, first, after, clock.rows(_BEFORE), noise)
    rests = trend(trend(rests))
    depth = float(np.median(rests + peaks(-values, first, after)))
    if depth <= 8 * noise:
        return None
    rests = -rests if rising else rests
    limits = ContactThresholds(TOUCHDOWN * depth, LIFTOFF * depth)
    return Levels(float(np.median(rests)), depth, limits, rising, noise, (rows, rests))


def despiked(values: Floats) -> Floats:
    """Return the median of each three samples, which takes out single wild ones."""
    if len(values) < 3:
        return values
    before, after = values[:-2], values[2:]
    middle = values[1:-1].clip(np.minimum(before, after), np.maximum(before, after))
    return np.pad(middle, 1, mode="edge")


def dropouts(values: Floats) -> Mask:
    """Return the samples in which a sensor gave no reading: 0 or a rail, reached by a jump."""
    found = np.zeros(len(values), bool)
    extremes = {0.0, float(values.min()), float(values.max())}
    if len(values) < 8 or np.isin(values, list(extremes)).all():
        return found
    least, last = _JUMP_OVER_NOISE * noise_of(values), len(values) - 1
    for level in extremes:
        first, after = stretches(values == level)
        sudden = np.ones(len(first), bool)
        for edge, way in ((first - 1, -1), (after, 1)):
            beside = values[(edge + way * np.arange(4)[:, None]).clip(0, last)]
            beside = np.where(beside == level, beside[0], beside)  # another dropout close by
            motion = np.abs(np.diff(beside, axis=0)).max(axis=0)
            jump = np.abs(beside[0] - level)
            sudden &= (jump > np.maximum(_JUMP * motion, least)) | (edge < 0) | (edge > last)
        found |= around(first[sudden], after[sudden], 0, len(values))
    return found if found.mean() < 0.5 or not values[found].any() else np.zeros_like(found)


def _rests_low(values: Floats, first: Rows, after: Rows, noise: float) -> bool:
    """Whether the signal rests at the bottom of its range between these bumps, and not the top."""
    reach = int(np.median(first[1:] - after[:-1])) if len(first) > 1 else int(after[0] - first[0])
    active = values[around(first, after, reach, len(values))]
    low, high = np.quantile(active, [0.03, 0.97])
    level = densest(active[:: len(active) // 100_000 + 1])
    resting = (np.abs(active - level) <= _FLAT * (high - low) + noise).mean() > _RESTING
    return bool(resting and level - low < 0.15 * (high - low))


def _rests(
    values: Floats, first: Rows, after: Rows, reach: int, noise: float
) -> tuple[Rows, Floats]:
    """Return where each dip begins, and the leg's rest level in the flight before it.

    That is the level about which the leg rings, or else the one at which it lingers. It need not
    be the highest: a driven leg may reach out just before it lands.
    """
    rows, rests, end = [], [], 0
    for start, stop in zip(first.tolist(), after.tolist(), strict=True):
        bottom = start + int(values[start:stop].argmin())
        window = values[max(end, start - reach) : bottom + 1]
        travel = float(window.max() - window[-1]) or 1.0
        height = (window - window[-1]) / travel
        top = int((height >= _RISEN).argmax())
        flight = window[top : top + int((height[top:] <= 0.1).argmax()) + 1]
        centre = ringing_centre(flight, max(_FLAT * travel, 4 * noise))
        rests.append(densest(flight) if centre is None else centre)
        rows.append(start)
        end = stop
    return np.array(rows), np.array(rests)
