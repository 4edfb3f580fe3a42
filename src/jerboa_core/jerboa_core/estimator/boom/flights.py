"""Each flight as the boom saw it, and whether the legs bear that out."""

import math
from typing import NamedTuple

from jerboa_core.config import Config
from jerboa_core.estimator.liftoff_velocity import fit_polynomial
from jerboa_core.signals import BoomUse, LegSensors

_ENDS = 5  # samples at each end give the mean speed; in between, the swinging legs push the hip
_THINNING = 3  # every third height is enough, and the fit stays well inside a period
_SHORTEST = 0.56  # time units; a shorter flight rises by too few counts
_SLOWEST = 0.18  # speed units; a slower one tells nothing of the boom's scale
_KEPT = (0.7, 1.15)  # the boom's speed over the legs', which no loss or sensor takes further
_FALL = (0.88, 1.15)  # its free fall over g; a wrong boom.radius shows here
_LEARNING = 0.4  # the weight of one flight in the average


class Apex(NamedTuple):
    """A flight's mean forward speed in m/s, and its height above the touchdown's in m."""

    speed: float
    drop: float


class BoomFlights:
    """Uses only changes of the counts within a flight, so it needs no zero and no flat floor."""

    def __init__(self, config: Config) -> None:
        self._boom, self._units, self._gravity = config.boom, config.units, config.model.gravity
        self._samples: list[tuple[float, int, int]] = []
        self._flights = self._doubts = 0
        self.kept = config.model.kept[0]
        """True speed over the legs' at liftoff: as believed, until the boom has shown it."""
        self.use = BoomUse.UNUSED

    def lift_off(self) -> None:
        """Begin a flight."""
        self._samples.clear()

    def follow(self, time: float, sensors: LegSensors) -> None:
        """Take a sample in flight."""
        self._samples.append((time, sensors.boom_yaw, sensors.boom_pitch))

    def land(self, time: float, leg_speed: float) -> Apex | None:
        """Return the flight that ended at `time`, unless the legs' speed or gravity belies it."""
        samples = [sample for sample in self._samples if sample[0] <= time]
        if (
            len(samples) < 3 * _ENDS
            or time - samples[0][0] < _SHORTEST * self._units.time
            or abs(leg_speed) < _SLOWEST * self._units.speed
        ):
            return None
        times = [sample[0] - time for sample in samples]
        distances = self._travel([sample[1] for sample in samples], self._boom.yaw_reversed)
        heights = self._travel([sample[2] for sample in samples], self._boom.pitch_reversed)
        ends = [*range(_ENDS), *range(-_ENDS, 0)]
        _, speed = fit_polynomial([times[i] for i in ends], [distances[i] for i in ends], 1)
        falling, gravity = _free_fall(times[::_THINNING], heights[::_THINNING])
        kept, fall = speed / leg_speed, gravity / self._gravity
        if not (any(distances) and any(heights)):
            found = BoomUse.STILL
        elif _KEPT[0] < abs(kept) < _KEPT[1] and _FALL[0] < abs(fall) < _FALL[1]:
            found = BoomUse.USED if kept > 0.0 and fall > 0.0 else BoomUse.REVERSED
        else:
            found = BoomUse.DISAGREES
        self._doubts = 0 if found == BoomUse.USED else self._doubts + 1
        if self._doubts != 1:  # one odd flight may be the legs' fault
            self.use = found
        if self._doubts:
            return None
        self._flights += 1
        self.kept += (kept - self.kept) * max(_LEARNING, 1 / (self._flights + 1))
        return Apex(speed, falling * falling / (2 * gravity))

    def _travel(self, counts: list[int], reverse: bool) -> list[float]:
        turn = self._boom.counts_per_turn
        unit = self._boom.radius * (-math.tau if reverse else math.tau) / turn
        return [unit * math.remainder(count - counts[0], turn) for count in counts]


def _free_fall(times: list[float], heights: list[float]) -> tuple[float, float]:
    """Return the vertical speed at time 0 and the downward acceleration, by least squares."""
    _, at_end = fit_polynomial(times, heights, 2)
    _, at_start = fit_polynomial([time - times[0] for time in times], heights, 2)
    return at_end, (at_end - at_start) / times[0]
