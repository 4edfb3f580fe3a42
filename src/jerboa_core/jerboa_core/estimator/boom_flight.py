"""Each flight as the boom saw it, and whether the legs bear that out."""

import math
from bisect import bisect_left
from statistics import fmean
from typing import NamedTuple

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY
from jerboa_core.signals import BoomUse, LegSensors

_ENDS = 5  # samples at each end give the mean speed; in between, the swinging legs push the hip
_FEWEST_SAMPLES = 15
_SLOWEST = 0.25  # m/s; a slower flight tells nothing of the boom's scale
_AGREEMENT = 0.15  # of the legs' speed, on average; they are good to about a tenth
_HEIGHT_AGREEMENT = 0.02  # m
_LEARNING = 0.4  # the weight of one flight in the average


class Apex(NamedTuple):
    """A flight's mean forward speed in m/s, and its height above the touchdown's in m."""

    speed: float
    drop: float


class BoomFlights:
    """Uses only changes of the counts within a flight, so it needs no zero and no flat floor."""

    def __init__(self, config: Config) -> None:
        self._boom = config.boom
        self._samples: list[tuple[float, int, int]] = []
        self._ratio, self._flights, self._doubts = 1.0, 0, 0
        self.use = BoomUse.UNUSED

    @property
    def correction(self) -> float:
        """True speed over the legs' estimate, as far as a trusted boom has shown."""
        return self._ratio if abs(self._ratio - 1.0) < _AGREEMENT else 1.0

    def lift_off(self) -> None:
        """Begin a flight."""
        self._samples.clear()

    def follow(self, time: float, sensors: LegSensors) -> None:
        """Take a sample in flight."""
        self._samples.append((time, sensors.boom_yaw, sensors.boom_pitch))

    def land(self, time: float, legs: Apex) -> Apex | None:
        """Return the flight that ended at `time`, unless the legs' view of it is far off."""
        samples = [sample for sample in self._samples if sample[0] <= time]
        if len(samples) < _FEWEST_SAMPLES or abs(legs.speed) < _SLOWEST:
            return None
        boom = self._boom
        times = [sample[0] - time for sample in samples]
        distances = self._travel([sample[1] for sample in samples], boom.yaw_reversed)
        heights = self._travel([sample[2] for sample in samples], boom.pitch_reversed)
        drop = _drop(times, heights)
        ends = [*range(_ENDS), *range(-_ENDS, 0)]
        speed = _slope([times[i] for i in ends], [distances[i] for i in ends])
        apex, ratio = Apex(speed, drop), speed / legs.speed
        peaked = heights[len(heights) // 2] - heights[-1] / 2
        if not any(distances) or (not any(heights) and legs.drop > _HEIGHT_AGREEMENT / 2):
            found = BoomUse.STILL
        elif ratio < 0.0 or peaked < -_HEIGHT_AGREEMENT / 4:
            found = BoomUse.REVERSED
        elif abs(ratio - 1.0) > 2 * _AGREEMENT or abs(apex.drop - legs.drop) > _HEIGHT_AGREEMENT:
            found = BoomUse.DISAGREES
        else:
            self._flights += 1
            self._ratio += (ratio - self._ratio) * max(_LEARNING, 1 / (self._flights + 1))
            found = BoomUse.USED if self.correction == self._ratio else BoomUse.DISAGREES
        self._doubts = 0 if found == BoomUse.USED else self._doubts + 1
        if self._doubts != 1:  # one odd flight may be the legs' fault
            self.use = found
        return None if self._doubts else apex

    def _travel(self, counts: list[int], reverse: bool) -> list[float]:
        turn = self._boom.counts_per_turn
        unit = self._boom.radius * (-math.tau if reverse else math.tau) / turn
        return [unit * math.remainder(count - counts[0], turn) for count in counts]


def _drop(times: list[float], heights: list[float]) -> float:
    """Return the fall from the apex to time 0. A boom's own weight makes it quicker than g."""
    lifted = [h + GRAVITY * t * t / 2 for t, h in zip(times, heights, strict=True)]
    landing = _slope(times, lifted)
    top = min(bisect_left(times, landing / GRAVITY), len(times) - _ENDS)
    rows = range(max(top - 2 * _ENDS, 0), top + _ENDS), range(-_ENDS, 0)
    at_top, at_end = (fmean(lifted[i] - landing * times[i] for i in near) for near in rows)
    return landing * landing / (2 * GRAVITY) + at_top - at_end


def _slope(times: list[float], values: list[float]) -> float:
    middle = math.fsum(times) / len(times)
    moment = math.fsum((t - middle) * value for t, value in zip(times, values, strict=True))
    return moment / math.fsum((t - middle) ** 2 for t in times)
