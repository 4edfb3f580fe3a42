"""Ground contact of one leg, from its compression alone."""

import math
from dataclasses import dataclass

from jerboa_core.estimator.rate_tracker import RateTracker

_SLACK = 0.25  # of the touchdown threshold: less compression than this is no load at all
_LONGEST_CHORD = 0.02  # s; a slack sample that is older says nothing of when the toe landed
# In standard deviations of the noise. One sample in 10^7 passes the first with a witness.
_LOADED, _STIRRED = 4.5, 2.0


@dataclass(frozen=True)
class ContactThresholds:
    """Times are in seconds. The rest are in the compression's own unit, with 0 at rest."""

    touchdown: float
    liftoff: float = 0.0  # below `touchdown`: the gap is the hysteresis
    ringing: float = 0.0  # added to `touchdown` at liftoff, while the unloaded spring rings
    ringing_time: float = 1.0  # the decay time of that addition
    shortest_stance: float = 0.0
    lead_time: float = 0.0  # damping over stiffness: how far the leg's force leads compression
    smoothing: float = 1e-6  # time constant of the compression's rate


class ContactDetector:
    """Finds touchdown and liftoff, and places each between the samples.

    A damped leg leaves the ground at zero force, before it is back at its rest length. So liftoff
    is where ``compression + lead_time * rate + preload`` falls to the liftoff threshold, or
    where a preloaded leg meets its stop.

    One reading is never a touchdown: the reading before, or another leg's, must stand out from
    the noise too. The owner keeps `noise`, `lead_time` and `preload` up to date.
    """

    def __init__(self, thresholds: ContactThresholds) -> None:
        self._thresholds = thresholds
        self._tracker = RateTracker(thresholds.smoothing)
        self._time: float | None = None
        self._load = self._compression = self.noise = self.preload = 0.0
        self.lead_time = thresholds.lead_time
        self._slack_sample: tuple[float, float] | None = None
        self.in_contact = False
        self.touchdown_time = -math.inf
        self.liftoff_time = -math.inf

    @property
    def rate(self) -> float:
        """The rate of compression, per second."""
        return self._tracker.rate

    @property
    def threshold(self) -> float:
        """The compression of a touchdown: as given, or more if the noise would reach that."""
        return max(self._thresholds.touchdown, _LOADED * self.noise)

    def stirred(self, compression: float) -> bool:
        """Whether this is more than the noise would usually give."""
        return compression > _STIRRED * self.noise

    def step(self, time: float, compression: float, witness: bool = True) -> bool:
        """Take a finite sample, later than the last. Return whether the contact changed."""
        limits, tracker, previous = self._thresholds, self._tracker, self._time
        self._time, before, self._compression = time, self._compression, compression
        if previous is None:
            tracker.reset(compression)
        else:
            tracker.step(compression, time - previous)
        if previous is not None and self.in_contact:
            return self._watch_liftoff(previous, time)
        threshold = self.threshold
        if compression < _SLACK * threshold:
            self._slack_sample = (time, compression)
            return False
        ringing = limits.ringing * math.exp((self.liftoff_time - time) / limits.ringing_time)
        if compression < threshold + ringing or not (witness or self.stirred(before)):
            return False
        self._touch_down(time if previous is None else previous, before, time)
        return True

    def _touch_down(self, previous: float, before: float, time: float) -> None:
        self.in_contact = True
        self.touchdown_time, compression = time, self._compression
        # The threshold is crossed late: go back along the chord to zero compression.
        start, slack = self._slack_sample or (-math.inf, 0.0)
        if time - start > _LONGEST_CHORD:
            start, slack = previous, before
        if start < time and slack < compression:
            self.retrace(time, (compression - slack) / (time - start))
        self._slack_sample = None
        self._load = self._spare_load()

    def retrace(self, time: float, rate: float) -> None:
        """Date the touchdown that was seen at `time` from this rate of compression, over 0."""
        earliest = max(self.liftoff_time, time - 2 * _LONGEST_CHORD)
        self.touchdown_time = max(time - self._compression / rate, earliest)
        self._tracker.reset(self._compression, rate)

    def _spare_load(self) -> float:
        force = self._compression + self.lead_time * self._tracker.rate + self.preload
        return min(force - self._thresholds.liftoff, self._compression - _SLACK * self.threshold)

    def _watch_liftoff(self, previous: float, time: float) -> bool:
        before, after = self._load, self._spare_load()
        self._load = after
        if after > 0.0 or time - self.touchdown_time < self._thresholds.shortest_stance:
            return False
        self.in_contact = False
        share = before / (before - after) if before > 0.0 else 1.0
        self.liftoff_time = previous + share * (time - previous)
        return True
