"""Ground contact of one leg, from its compression alone."""

import math
from dataclasses import dataclass

from jerboa_core.estimator.rate_tracker import RateTracker

_SLACK = 0.25  # of the touchdown threshold: less compression than this is no load at all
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
    longest_chord: float = math.inf  # for this long, the compression is taken for a straight line


class ContactDetector:
    """Finds touchdown and liftoff, and places each between the samples.

    A damped leg leaves the ground at zero force, before it is back at its rest length. So liftoff
    is where ``compression + lead_time * rate + preload`` falls to the liftoff threshold, or
    where a preloaded leg meets its stop.

    One reading is never a touchdown: the reading before, or another leg's, must stand out from
    the noise too. The owner keeps the noise and the spring up to date.
    """

    def __init__(self, thresholds: ContactThresholds) -> None:
        self._thresholds = thresholds
        self._tracker = RateTracker(thresholds.smoothing)
        self._compression = 0.0  # at the last sample
        self._load = 0.0  # at the last sample in contact; it falls through 0 at liftoff
        self._slack_time, self._slack = -math.inf, 0.0  # the last sample with no load at all
        self._lead_time, self._preload = thresholds.lead_time, 0.0  # the latter over stiffness
        self.in_contact = False
        self.touchdown_time = self.liftoff_time = -math.inf
        self.rate = 0.0
        """The rate of compression, per second."""
        self.threshold = thresholds.touchdown
        """The compression of a touchdown: as given, or more if the noise would reach that."""
        self.stirring = 0.0
        """A compression above this is more than the noise would usually give."""

    def set_noise(self, noise: float) -> None:
        """Take the standard deviation of the readings."""
        self.threshold = max(self._thresholds.touchdown, _LOADED * noise)
        self.stirring = _STIRRED * noise

    def set_spring(self, stiffness: float, damping: float, preload: float) -> None:
        """Take the spring's figures, in any one unit of force."""
        self._lead_time = min(max(damping / stiffness, 0.0), self._thresholds.longest_chord)
        self._preload = max(preload / stiffness, 0.0)

    def step(self, time: float, elapsed: float, compression: float, witness: bool = True) -> bool:
        """Take a finite sample; `elapsed` is 0 for the first. Return whether contact changed."""
        before, self._compression = self._compression, compression
        if elapsed:
            self.rate = self._tracker.step(compression, elapsed)
        else:
            self._tracker.reset(compression)
        if self.in_contact:
            return self._watch_liftoff(time, elapsed)
        if compression < _SLACK * self.threshold:
            self._slack_time, self._slack = time, compression
            return False
        limits = self._thresholds
        ringing = limits.ringing * math.exp((self.liftoff_time - time) / limits.ringing_time)
        if compression < self.threshold + ringing or not (witness or before > self.stirring):
            return False
        self._touch_down(time, elapsed, before)
        return True

    def retrace(self, time: float, rate: float) -> None:
        """Date the touchdown that was seen at `time` from this rate of compression, over 0."""
        earliest = max(self.liftoff_time, time - 2 * self._thresholds.longest_chord)
        self.touchdown_time = max(time - self._compression / rate, earliest)
        self.rate = rate
        self._tracker.reset(self._compression, rate)

    def _touch_down(self, time: float, elapsed: float, before: float) -> None:
        self.in_contact, self.touchdown_time = True, time
        # The threshold is crossed late: go back along the chord to zero compression.
        span, slack = time - self._slack_time, self._slack
        if span >= self._thresholds.longest_chord:
            span, slack = elapsed, before
        if span and slack < self._compression:
            self.retrace(time, (self._compression - slack) / span)
        self._slack_time, self._load = -math.inf, self._spare_load()

    def _spare_load(self) -> float:
        force = self._lead_time * self.rate + self._preload - self._thresholds.liftoff
        end_stop = -_SLACK * self.threshold
        return self._compression + (force if force < end_stop else end_stop)

    def _watch_liftoff(self, time: float, elapsed: float) -> bool:
        before, after = self._load, self._spare_load()
        self._load = after
        if after > 0.0 or time - self.touchdown_time < self._thresholds.shortest_stance:
            return False
        self.in_contact = False
        self.liftoff_time = time - (after / (after - before) * elapsed if before > 0.0 else 0.0)
        return True
