"""The paper's operating range, and how far its approximations are from the full dynamics."""

from dataclasses import dataclass

import numpy as np

from jerboa_core.maps.flight import ANGLE_OF_ATTACK
from jerboa_core.maps.states import Apex, Array

PAPER_MOMENTUM = (-0.5, -1.55)  # kg m^2/s
PAPER_GAIN = (0.4, 0.75)


@dataclass(frozen=True)
class Error:
    """The error of one quantity, over the points where both models have a gait."""

    points: int
    rms: float
    rms_percent: float
    mean: float
    largest: float


def paper_grid(side: int) -> tuple[Array, Array]:
    """Return the momenta and gains of a square grid, flattened with momentum changing fastest."""
    momentum, gain = np.meshgrid(np.linspace(*PAPER_MOMENTUM, side), np.linspace(*PAPER_GAIN, side))
    return momentum.ravel(), gain.ravel()


def error_of(predicted: Array, true: Array) -> Error | None:
    """Return the error, or None if no point has both values."""
    both = np.isfinite(predicted) & np.isfinite(true)
    if not both.any():
        return None
    size = np.abs(predicted - true)[both]
    return Error(
        points=int(both.sum()),
        rms=float(np.sqrt(np.mean(size**2))),
        rms_percent=float(100 * np.sqrt(np.mean((size / true[both]) ** 2))),
        mean=float(size.mean()),
        largest=float(size.max()),
    )


def angle_of_attack_error(apex: Apex, gain: Array, leg_length: float) -> Error | None:
    """Return the error of the approximate angle of attack at these apexes, in rad."""
    known = (apex.speed, apex.height, gain, leg_length)
    return error_of(ANGLE_OF_ATTACK.approximate(*known), ANGLE_OF_ATTACK.exact(*known))
