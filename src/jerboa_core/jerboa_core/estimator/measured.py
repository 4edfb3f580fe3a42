"""A value with its doubt, and the weighing of one against another."""

import math
from typing import NamedTuple

SURE = 3.0  # standard deviations, beyond which a difference is no chance


class Measured(NamedTuple):
    """A value and its likely error, which is used as a standard deviation."""

    value: float
    error: float

    def times(self, factor: float) -> "Measured":
        """Return it in another unit."""
        return Measured(self.value * factor, self.error * abs(factor))

    def widened(self, error: float) -> "Measured":
        """Return it with one more, independent error."""
        return Measured(self.value, math.sqrt(self.error * self.error + error * error))

    def misfit(self, other: "Measured") -> float:
        """Return how far the two are apart, in standard deviations, squared."""
        return (self.value - other.value) ** 2 / (self.error**2 + other.error**2)

    def weighed_with(self, other: "Measured") -> "Measured":
        """Return the mean of two independent measurements, each weighted by 1 / error^2."""
        weight = self.error**2 / (self.error**2 + other.error**2)  # of the other
        value = self.value + weight * (other.value - self.value)
        return Measured(value, self.error * math.sqrt(1.0 - weight))
