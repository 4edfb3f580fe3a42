"""Speed-and-height control: the table's inputs, and a bounded correction from hop to hop."""

from dataclasses import dataclass

from jerboa_core.config import Config
from jerboa_core.gaits.reach import Entry, ReachTable
from jerboa_core.stance import clamp

_SETTLING_HOPS = 2  # after a change of aim, during which an error is no evidence about the model
_SAME_SPEED = 0.1  # m/s; aims this close count as unchanged
_SAME_HEIGHT = 0.005  # m
_TRUSTED_SPEED_ERROR = 0.08  # as a share; more than this in one hop is cut off
_TRUSTED_HEIGHT_ERROR = 0.015  # m
_SATURATED = 0.06  # the share of the target momentum still missing at liftoff
_HEIGHT_FOR_SPEED = 0.05  # m that a saturated robot gives up for each m/s that it lacks
_STARVED_HOPS = 5  # saturated in a row before the operator is told


@dataclass(frozen=True, slots=True)
class Measured:
    """What is known at a liftoff, with speed and momentum positive along the way of travel."""

    speed: float  # m/s
    previous_height: float  # m, of the flight before, from its duration
    shortfall: float  # the share of the target momentum that the stance did not reach


class SpeedTracker:
    """Momentum sets the speed, and gain the height. When the torque runs out, speed comes first.

    The corrections are kept as a share of the speed and as a height, not as a momentum and a gain,
    so that what was learnt in one gait still holds in another.
    """

    def __init__(self, table: ReachTable) -> None:
        self._table = table
        self._speed_trim = self._height_trim = 0.0
        self._aim: Entry | None = None
        self._steady_hops = self._saturated_hops = 0

    @property
    def starved(self) -> bool:
        """Whether the robot has been short of torque for longer than speeding up takes."""
        return self._saturated_hops >= _STARVED_HOPS

    def interrupt(self) -> None:
        """Note a hop that was planned elsewhere. The corrections are kept."""
        self._aim, self._saturated_hops = None, 0

    def plan(self, config: Config, target: Entry, measured: Measured) -> tuple[float, float]:
        """Return the size of the momentum, and the gain, for the next hop towards `target`."""
        model, tracking = config.model, config.tracking
        step = config.controller.momentum_step / (model.mass * model.leg_length)
        last = self._aim
        start = measured.speed if last is None else last.speed
        aim = (
            self._table.nearest(start + clamp(target.speed - start, step), target.height) or target
        )
        saturated = measured.shortfall > _SATURATED
        self._saturated_hops = self._saturated_hops + 1 if saturated else 0
        lack = 0.0
        if last is not None:
            lack = last.speed - measured.speed
            if self._steady_hops >= _SETTLING_HOPS:
                self._learn(tracking.correction_rate, last, measured, saturated)
        self._speed_trim = clamp(self._speed_trim, tracking.speed_correction)
        self._height_trim = clamp(self._height_trim, tracking.height_correction)
        self._steady_hops = self._steady_hops + 1 if last is not None and _same(aim, last) else 0
        self._aim = aim

        # A steeper touchdown leaves the hips less momentum to restore.
        relief = _HEIGHT_FOR_SPEED * max(lack, 0.0) if saturated else 0.0
        gain = aim.gain + aim.gain_slope * clamp(
            self._height_trim - relief, tracking.height_correction
        )
        lowest = self._table.nearest(aim.speed, 0.0) or aim
        floor = lowest.gain + aim.gain_slope * min(self._height_trim, 0.0) / 4
        return abs(aim.momentum) * (1.0 + self._speed_trim), min(max(gain, floor), 1.0)

    def _learn(self, rate: float, aim: Entry, measured: Measured, saturated: bool) -> None:
        speed_error = clamp(1.0 - measured.speed / aim.speed, _TRUSTED_SPEED_ERROR)
        height_error = clamp(aim.height - measured.previous_height, _TRUSTED_HEIGHT_ERROR)
        if saturated and speed_error > 0.0:
            height_error = min(height_error, -_HEIGHT_FOR_SPEED * speed_error * aim.speed)
        else:
            self._speed_trim += rate * speed_error
        self._height_trim += rate * height_error


def _same(aim: Entry, last: Entry) -> bool:
    near_in_speed = abs(aim.speed - last.speed) < _SAME_SPEED
    return near_in_speed and abs(aim.height - last.height) < _SAME_HEIGHT
