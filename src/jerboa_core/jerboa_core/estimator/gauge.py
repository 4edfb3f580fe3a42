"""A length sensor's rest reading and noise, measured on the unloaded leg."""

import math

from jerboa_core.config.units import Units
from jerboa_core.constants import PERIOD
from jerboa_core.estimator.least_squares import dot

_MEMORY = 2.8  # time units of unloaded readings: a few flights
_UNCONFIRMED = 0.07  # time units; the last readings before a touchdown is seen may be loaded
# Until it is measured the noise is taken to be that of a poor sensor, on two samples' evidence.
_POOR_NOISE, _POOR_WEIGHT = 0.0035, 2  # leg lengths, and samples


class Gauge:
    """The running mean and spread of the readings that it is given, in metres."""

    def __init__(self, units: Units) -> None:
        self.rest = units.length
        self.noise = _POOR_NOISE * units.length
        self._count = 0  # of the readings that those stand for
        self._memory = round(_MEMORY * units.time / PERIOD)
        self._largest_batch = math.ceil(_UNCONFIRMED * units.time / PERIOD)
        # Readings count a batch at a time, once as many again have shown that the leg was free.
        self._batch, self._waiting = 1, list[float]()
        self._due = 1  # how many must be waiting for that; the very first counts at once

    def unloaded(self, length: float) -> bool:
        """Take a reading of a leg that seems to hang still. Return whether the figures changed."""
        waiting = self._waiting
        waiting.append(length)
        if len(waiting) < self._due:
            return False
        batch, waiting[: self._batch] = waiting[: self._batch], []
        size, mean = len(batch), math.fsum(batch) / len(batch)
        self._count = count = min(self._count + size, self._memory)
        before, self.rest = self.rest, self.rest + (mean - self.rest) * size / count
        if count > 1:  # Welford's update, for a batch
            squares = dot(batch, batch) - size * (mean * (before + self.rest) - before * self.rest)
            variance = self.noise * self.noise
            variance += (squares - size * variance) / (count + _POOR_WEIGHT)
            self.noise = math.sqrt(max(variance, 0.0))
        self._batch = min(count // 4 + 1, self._largest_batch)
        self._due = 2 * self._batch
        return True

    def loaded(self) -> None:
        """Forget the last readings: the leg has turned out to be on the ground."""
        self._waiting.clear()
