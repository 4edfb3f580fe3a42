"""A length sensor's rest reading and noise, measured on the unloaded leg."""

import math
from collections import deque

_MEMORY = 400  # samples: a few flights
_UNCONFIRMED = 10  # samples; the last before a touchdown is seen may already be loaded
# Until it is measured the noise is taken to be that of a poor sensor, on two samples' evidence.
_POOR_NOISE, _POOR_WEIGHT = 0.0007, 2


class Gauge:
    """The running mean and spread of the readings that it is given, in metres."""

    def __init__(self, rest: float) -> None:
        self.rest = rest
        self.noise = _POOR_NOISE
        self._count = 0
        self._waiting: deque[float] = deque()

    @property
    def measured(self) -> bool:
        """Whether it has had a reading."""
        return self._count > 0

    def unloaded(self, length: float) -> None:
        """Take a reading of a leg that hangs still, as far as is known."""
        self._waiting.append(length)
        if len(self._waiting) > min(_UNCONFIRMED, self._count // 2):
            error = self._waiting.popleft() - self.rest
            self._count = count = min(self._count + 1, _MEMORY)
            self.rest += error / count
            if count > 1:
                variance = self.noise * self.noise
                variance += (error * error * (1 - 1 / count) - variance) / (count + _POOR_WEIGHT)
                self.noise = math.sqrt(variance)

    def loaded(self) -> None:
        """Forget the last readings: the leg has turned out to be on the ground."""
        self._waiting.clear()
