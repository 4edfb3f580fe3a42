"""Ground contact of one leg, from its compression alone."""

import math
from dataclasses import dataclass

from jerboa_core.estimator.rate_tracker import RateTracker

_SLACK = 0.25  # of the touchdown threshold: less compression than this is no load at all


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
    is where ``compression + lead_time * rate`` falls to the liftoff threshold.
    """

    def __init__(self, thresholds: ContactThresholds) -> None:
        self._thresholds = thresholds
        self._tracker = RateTracker(thresholds.smoothing)
        self._time: float | None = None
        self._load = 0.0
        self._slack_sample: tuple[float, float] | None = None
        self.in_contact = False
        self.touchdown_time = -math.inf
        self.liftoff_time = -math.inf

    @property
    def rate(self) -> float:
        """The rate of compression, per second."""
        return self._tracker.rate

    def step(self, time: float, compression: float) -> bool:
        """Take a finite sample, later than the last. Return whether the contact changed."""
        limits, tracker, previous = self._thresholds, self._tracker, self._time
        self._time = time
        if previous is None:
            tracker.reset(compression)
        else:
            tracker.step(compression, time - previous)
        if previous is not None and self.in_contact:
            return self._watch_liftoff(previous, time, compression)
        if compression < _SLACK * limits.touchdown:
            self._slack_sample = (time, compression)
            return False
        ringing = limits.ringing * math.exp((self.liftoff_time - time) / limits.ringing_time)
        if compression < limits.touchdown + ringing:
            return False
        self._touch_down(time, compression)
        return True

    def _touch_down(self, time: float, compression: float) -> None:
        self.in_contact = True
        self.touchdown_time = time
        if self._slack_sample is not None:
            # The threshold is crossed late: go back along the chord to zero compression.
            slack_time, slack = self._slack_sample
            rate = (compression - slack) / (time - slack_time)
            self.touchdown_time = max(time - compression / rate, self.liftoff_time)
            self._tracker.reset(compression, rate)
        self._slack_sample = None
        self._load = compression + self._thresholds.lead_time * self._tracker.rate

    def _watch_liftoff(self, previous: float, time: float, compression: float) -> bool:
        limits = self._thresholds
        before = self._load - limits.liftoff
        self._load = compression + limits.lead_time * self._tracker.rate
        after = self._load - limits.liftoff
        if after > 0.0 or time - self.touchdown_time < limits.shortest_stance:
            return False
        self.in_contact = False
        share = before / (before - after) if before > 0.0 else 1.0
        self.liftoff_time = previous + share * (time - previous)
        return True
