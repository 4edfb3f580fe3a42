"""Computes the atlas."""

import math
from dataclasses import dataclass

import numpy as np

from jerboa_core.config import Config
from jerboa_core.gaits.accuracy import Error, angle_of_attack_error, error_of, paper_grid
from jerboa_core.maps.states import Apex, Array
from jerboa_core.maps.survey import Gaits, Survey

# The reachable map, for a leg of 0.2 m. Heights scale with the leg, speeds with its square root.
_LEG = 0.2
_SPEEDS = {"robot": (0.1, 3.4), "ideal": (0.1, 5.0)}  # m/s
_HEIGHTS = {"robot": (0.195, 0.3), "ideal": (0.18, 0.4)}  # m


@dataclass(frozen=True)
class PaperRange:
    """Each model's gaits on one square grid of the paper's momenta and gains."""

    side: int
    momentum: Array
    gain: Array
    gaits: dict[str, Gaits]  # by model
    momentum_per_speed: float  # m r0, in kg m


@dataclass(frozen=True)
class Accuracy:
    """One row of the accuracy table: what was computed, beside what the paper reports."""

    quantity: str
    statistic: str
    unit: str
    value: float | None
    paper: float
    points: int


@dataclass(frozen=True)
class Reach:
    """A plant's gaits on a grid of speeds and heights, with speed changing fastest."""

    plant: str
    speeds: Array
    heights: Array
    gaits: Gaits


def paper_range(config: Config, side: int) -> PaperRange:
    """Find the gaits of the paper's two models and of the torque-limited one."""
    momentum, gain = paper_grid(side)
    models = ("closed-form", "constant-momentum", "ideal")
    gaits = {model: Survey(model, config).from_inputs(momentum, gain) for model in models}
    return PaperRange(side, momentum, gain, gaits, config.model.mass * config.model.leg_length)


def accuracy(config: Config, paper: PaperRange) -> list[Accuracy]:
    """Compare the closed form, and the approximate angle of attack, with the numerical map."""
    closed, true = (paper.gaits[model].hop.apex for model in ("closed-form", "constant-momentum"))
    speed, height = error_of(closed.speed, true.speed), error_of(closed.height, true.height)
    angle = angle_of_attack_error(true, paper.gain, config.model.leg_length)

    def row(name: str, error: Error | None, statistic: str, unit: str, printed: float) -> Accuracy:
        if error is None:
            return Accuracy(name, statistic, unit, None, printed, 0)
        return Accuracy(name, statistic, unit, getattr(error, statistic), printed, error.points)

    return [
        row("speed", speed, "rms", "m/s", 0.488),
        row("speed", speed, "rms_percent", "%", 20.3),
        row("height", height, "rms", "m", 0.037),
        row("height", height, "rms_percent", "%", 13.3),
        row("angle of attack", angle, "largest", "rad", 0.12),
        row("angle of attack", angle, "mean", "rad", 0.03),
    ]


def reach(config: Config, side: int) -> Reach:
    """Find the inputs, or the limit, of each speed and height on the plant of `model.kind`."""
    plant, scale = config.model.slip_kind, config.plant.leg_length / _LEG
    speeds = np.linspace(*_SPEEDS[plant], side) * math.sqrt(scale)
    heights = np.linspace(*_HEIGHTS[plant], side) * scale
    speed, height = np.meshgrid(speeds, heights)
    gaits = Survey(plant, config).from_apex(Apex(speed.ravel(), height.ravel()))
    return Reach(plant, speeds, heights, gaits)
