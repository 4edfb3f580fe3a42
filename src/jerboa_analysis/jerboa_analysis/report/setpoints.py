"""The gait that was measured at each setpoint, beside the gaits that the models predict."""

import functools
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from jerboa_analysis.hops import Hop
from jerboa_core.config import Config
from jerboa_core.errors import BadInput, RunFailed
from jerboa_core.gaits.search import find_gait
from jerboa_core.maps.gait import Gait

FEWEST_HOPS = 6  # at a setpoint; the second half of them is measured
MOST_SETPOINTS = 24  # predicted in one bag: the simulated model takes a second for each

_STEADY_HOPS = 5
_SPEED_SPREAD, _LEAST_SPEED_SPREAD, _HEIGHT_SPREAD = 0.05, 0.05, 0.006  # share, m/s, m

Asked = tuple[float, float] | None  # speed and height, in speed mode


def wish(asked: Asked, momentum: float, gain: float) -> str:
    """Return a setpoint in words."""
    if asked:
        return f"speed {asked[0]:.2f} m/s, apex {asked[1]:.3f} m"
    return f"momentum {momentum:.2f} kg m²/s, gain {gain:.2f}"


def last_whole_hops(hops: Sequence[Hop]) -> list[Hop]:
    """Return the last five hops that have a whole flight, or none if there are fewer."""
    whole = [hop for hop in hops if hop.flight_time is not None][-_STEADY_HOPS:]
    return whole if len(whole) == _STEADY_HOPS else []


@dataclass(frozen=True)
class Apex:
    """Speed and height over some hops: by the boom where it gives them, else by the legs."""

    speed: float
    height: float
    speed_spread: float  # from the lowest to the highest
    height_spread: float

    @classmethod
    def of(cls, hops: Sequence[Hop]) -> "Apex":
        """Measure hops that each have a whole flight."""
        speeds = [hop.speed or 0.0 if hop.boom_speed is None else hop.boom_speed for hop in hops]
        heights = [hop.boom_height or hop.height or 0.0 for hop in hops]
        spreads = max(speeds) - min(speeds), max(heights) - min(heights)
        return cls(fmean(speeds), fmean(heights), *spreads)

    @classmethod
    def at_end(cls, hops: Sequence[Hop]) -> "Apex | None":
        """Measure the last five whole hops, if there are five."""
        whole = last_whole_hops(hops)
        return cls.of(whole) if whole else None

    @property
    def steady(self) -> bool:
        """Whether the hops are all alike."""
        allowed = max(_SPEED_SPREAD * abs(self.speed), _LEAST_SPEED_SPREAD)
        return self.speed_spread <= allowed and self.height_spread <= _HEIGHT_SPREAD


@dataclass(frozen=True)
class Setpoint:
    """A setpoint that was held for long enough to measure."""

    momentum: float
    gain: float
    asked: Asked
    hops: Sequence[Hop]
    measured: Apex
    steady: bool
    predicted: Mapping[str, Gait | None]  # by model; None where it has no gait

    @property
    def label(self) -> str:
        """The setpoint as the operator gave it."""
        return wish(self.asked, self.momentum, self.gain)


@dataclass(frozen=True)
class ModelError:
    """One model's RMS error over the steady setpoints for which it has a gait."""

    model: str
    setpoints: int
    speed: float  # m/s
    speed_share: float  # of the mean measured speed
    height: float  # m
    height_share: float


def find_setpoints(hops: Sequence[Hop], asked: Sequence[Asked], config: Config) -> list[Setpoint]:
    """Return the setpoints in the order in which they were held. `asked` goes with `hops`."""

    def key(pair: tuple[Hop, Asked]) -> object:
        hop, gait = pair
        usable = hop.flight_time is not None and hop.target_momentum and hop.gain is not None
        return (gait or (hop.target_momentum, hop.gain)) if usable else None

    # What is predicted is the robot that the controller believed in, never the simulated truth.
    believed = replace(config, plant=config.model.as_plant())
    found: list[Setpoint] = []
    for value, group in itertools.groupby(zip(hops, asked, strict=True), key):
        pairs = list(group)
        if value is None or len(pairs) < FEWEST_HOPS:
            continue
        held = [hop for hop, _ in pairs]
        settled = held[len(held) // 2 :]
        momentum = round(fmean(hop.target_momentum or 0.0 for hop in settled), 4)
        gain = round(fmean(hop.gain or 0.0 for hop in settled), 4)
        models = ("closed-form", config.model.slip_kind) if len(found) < MOST_SETPOINTS else ()
        predicted = {model: _predict(model, believed, momentum, gain) for model in models}
        steady = Apex.of(settled[-_STEADY_HOPS:]).steady
        found.append(
            Setpoint(momentum, gain, pairs[0][1], held, Apex.of(settled), steady, predicted)
        )
    return found


def model_errors(setpoints: Sequence[Setpoint]) -> list[ModelError]:
    """Return the error of each model that predicts any steady setpoint."""
    errors = []
    for model in dict.fromkeys(model for setpoint in setpoints for model in setpoint.predicted):
        pairs = [
            (setpoint.measured, gait)
            for setpoint in setpoints
            if setpoint.steady and (gait := setpoint.predicted.get(model))
        ]
        if pairs:
            speed = math.sqrt(fmean((gait.speed - apex.speed) ** 2 for apex, gait in pairs))
            height = math.sqrt(fmean((gait.height - apex.height) ** 2 for apex, gait in pairs))
            mean_speed = fmean(abs(apex.speed) for apex, _ in pairs) or math.inf
            mean_height = fmean(apex.height for apex, _ in pairs) or math.inf
            shares = speed / mean_speed, height / mean_height
            errors.append(ModelError(model, len(pairs), speed, shares[0], height, shares[1]))
    return errors


@functools.lru_cache(maxsize=256)
def _predict(model: str, config: Config, momentum: float, gain: float) -> Gait | None:
    try:
        return find_gait(model, config, momentum, gain)
    except (RunFailed, BadInput):
        return None
