"""A figure and its uncertainty."""

from dataclasses import dataclass

import numpy as np

from jerboa_analysis.table import Floats

_WILD = 4.0  # robust standard deviations from the median


@dataclass(frozen=True)
class Measurement:
    """`uncertainty` is the standard error from hop to hop. It leaves out any error of the model."""

    value: float
    uncertainty: float

    @classmethod
    def mean_of(cls, values: Floats) -> "Measurement":
        """Average two or more values, without those that lie far from the rest."""
        distance = np.abs(values - np.median(values))
        kept = values[distance <= _WILD * 1.4826 * np.median(distance)]
        return cls(float(kept.mean()), float(kept.std(ddof=1) / np.sqrt(len(kept))))
