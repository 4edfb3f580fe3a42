"""The rate of a noisy, unevenly sampled signal."""

import math


class RateTracker:
    """A critically damped alpha-beta filter. Its rate lags by about twice `time_constant`."""

    __slots__ = ("_time_constant", "rate", "value")

    def __init__(self, time_constant: float) -> None:
        self._time_constant = time_constant
        self.value = 0.0
        self.rate = 0.0

    def reset(self, value: float, rate: float = 0.0) -> None:
        """Start again from a known value and rate."""
        self.value = value
        self.rate = rate

    def step(self, value: float, elapsed: float) -> None:
        """Take a sample that comes `elapsed` > 0 seconds after the last."""
        memory = math.exp(-elapsed / self._time_constant)
        error = value - (self.value + self.rate * elapsed)
        self.value = value - memory * memory * error
        self.rate += (1.0 - memory) ** 2 * error / elapsed
