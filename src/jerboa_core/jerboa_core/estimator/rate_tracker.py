"""The rate of a noisy, unevenly sampled signal."""

import math


class RateTracker:
    """A critically damped alpha-beta filter. Its rate lags by about twice `time_constant`."""

    __slots__ = ("_elapsed", "_rate_gain", "_time_constant", "_value_memory", "rate", "value")

    def __init__(self, time_constant: float) -> None:
        self._time_constant = time_constant
        self._elapsed = self._value_memory = self._rate_gain = 0.0  # the gains for the last step
        self.value = 0.0
        self.rate = 0.0

    def reset(self, value: float, rate: float = 0.0) -> None:
        """Start again from a known value and rate."""
        self.value = value
        self.rate = rate

    def step(self, value: float, elapsed: float) -> float:
        """Take a sample that comes `elapsed` > 0 seconds after the last, and return the rate."""
        if elapsed != self._elapsed:
            self._elapsed, memory = elapsed, math.exp(-elapsed / self._time_constant)
            self._value_memory, self._rate_gain = memory * memory, (1.0 - memory) ** 2 / elapsed
        error = value - (self.value + self.rate * elapsed)
        self.value = value - self._value_memory * error
        self.rate = rate = self.rate + self._rate_gain * error
        return rate
