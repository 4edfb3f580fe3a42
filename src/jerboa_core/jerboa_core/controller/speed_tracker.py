"""Speed-and-height control: the table's inputs, and a bounded correction from hop to hop."""

import math
from dataclasses import dataclass

from jerboa_core.config import Config
from jerboa_core.controller.stance import clamp
from jerboa_core.maps.reach import Entry, ReachTable

_SETTLING_HOPS = 2  # after a change of aim, during which an error is no evidence about the model
_SAME_SPEED = 0.1  # m/s; aims this close count as unchanged
_HEIGHT_STEP = 0.004  # m; likewise, and the most that the aim comes down in one hop
_LEAST_KEPT = 0.78  # of the speed; a slow gait's high gain would stop a faster hop dead
_TRAVEL_HEIGHT = 0.03  # m above the leg's length, kept while the speed changes
_TRAVEL_SHARE = 0.7  # or this share of the highest gait's, if that is less
_RESERVE = 0.002  # m under the highest gait, where a millimetre can cost 2 % of the speed
_TRUSTED_SPEED_ERROR = 0.08  # as a share; more than this in one hop is cut off
_TRUSTED_HEIGHT_ERROR = 0.015  # m

_SLOW = 1.2  # m/s
_CALMING = 0.4  # the share by which the gain falls, for each share of speed above the usual
_AVERAGING = 0.3  # the weight of one hop in the usual speed

_SATURATED = 0.015  # the share of the target momentum that a stance never reached
_GAIN_FOR_SPEED = 0.15  # s/m: gain that a saturated hop gives up for the speed that it lacks
_LOWEST_RELIEF = 0.018  # m above the leg's length; a lower hop has no height to give up
_HEIGHT_FOR_SPEED = 0.08  # m given up for good, for each share of the speed
_CAUTIOUS_HOPS = 3  # after a saturated hop, in which the height is not raised
_STARVED_HOPS = 8  # cautious in a row before the operator is told


@dataclass(frozen=True, slots=True)
class Measured:
    """What is known at a liftoff."""

    speed: float  # m/s, along the way of travel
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
        self.interrupt()

    @property
    def starved(self) -> bool:
        """Whether the robot has been short of torque for longer than speeding up takes."""
        return self._starved_hops >= _STARVED_HOPS

    def interrupt(self) -> None:
        """Note a hop that was planned elsewhere. The corrections are kept."""
        self._aim = None
        self._previous_height_aim = self._usual_speed = 0.0
        self._steady_hops = self._cautious_hops = self._starved_hops = 0

    def plan(self, config: Config, target: Entry, measured: Measured) -> tuple[float, float]:
        """Return the size of the momentum, and the gain, for the next hop towards `target`."""
        last, aim = self._aim, self._next_aim(config, target, measured)
        saturated = measured.shortfall > _SATURATED
        relief = 0.0
        if last is not None:
            if saturated:  # a steeper touchdown leaves the hips less momentum to restore
                wanted = _GAIN_FOR_SPEED * (last.speed - measured.speed)
                relief = max(min(wanted, aim.gain_slope * _spare_height(config, measured)), 0.0)
            if self._steady_hops >= _SETTLING_HOPS:
                self._learn(config, last, measured, saturated)
            steady = abs(aim.speed - last.speed) < _SAME_SPEED
            steady = steady and abs(aim.height - last.height) < 1.1 * _HEIGHT_STEP
            self._steady_hops = self._steady_hops + 1 if steady else 0
            self._previous_height_aim = last.height
        self._aim = aim
        gain = (aim.gain + aim.gain_slope * self._height_trim - relief) * self._calming(measured)
        return abs(aim.momentum) * (1.0 + self._speed_trim), min(max(gain, 0.0), 1.0)

    def _next_aim(self, config: Config, target: Entry, measured: Measured) -> Entry:
        """Move towards the target by way of gaits that leave room for error."""
        model, last = config.model, self._aim
        start = measured.speed if last is None else last.speed
        step = config.controller.momentum_step / (model.mass * model.leg_length)
        speed = max(start + clamp(abs(target.speed) - start, step), _LEAST_KEPT * start)
        highest = self._table.nearest(speed, math.inf) or target
        floor = model.leg_length + min(
            _TRAVEL_HEIGHT, _TRAVEL_SHARE * (highest.height - model.leg_length)
        )
        if last is not None and abs(speed - start) < _SAME_SPEED:
            sagging = measured.previous_height < self._previous_height_aim - _HEIGHT_STEP
            floor = min(floor, last.height - (0.0 if sagging else _HEIGHT_STEP))
        height = min(max(target.height, floor), highest.height - _RESERVE)
        return self._table.nearest(speed, height) or target

    def _calming(self, measured: Measured) -> float:
        """Return a factor for the gain that lets the touchdown angle follow the speed less.

        In a slow gait the angle of attack overcorrects the speed, and passes on its noise in full.
        """
        usual = self._usual_speed if self._steady_hops >= _SETTLING_HOPS else measured.speed
        self._usual_speed = usual + _AVERAGING * (measured.speed - usual)
        if not 0.0 < usual < _SLOW:
            return 1.0
        return 1.0 - _CALMING * clamp(measured.speed / usual - 1.0, _TRUSTED_SPEED_ERROR)

    def _learn(self, config: Config, aim: Entry, measured: Measured, saturated: bool) -> None:
        speed_error = clamp(1.0 - measured.speed / aim.speed, _TRUSTED_SPEED_ERROR)
        height_error = self._previous_height_aim - measured.previous_height
        height_error = clamp(height_error, _TRUSTED_HEIGHT_ERROR)
        self._cautious_hops = _CAUTIOUS_HOPS if saturated else max(self._cautious_hops - 1, 0)
        self._starved_hops = self._starved_hops + 1 if self._cautious_hops else 0
        if self._cautious_hops and speed_error > 0.0 and _spare_height(config, measured) > 0.0:
            height_error = min(height_error, -_HEIGHT_FOR_SPEED * speed_error)
        if saturated:
            speed_error = min(speed_error, 0.0)  # more momentum would only wind up
        tracking, rate = config.tracking, config.tracking.correction_rate
        self._speed_trim = clamp(self._speed_trim + rate * speed_error, tracking.speed_correction)
        self._height_trim = clamp(
            self._height_trim + rate * height_error, tracking.height_correction
        )


def _spare_height(config: Config, measured: Measured) -> float:
    return measured.previous_height - config.model.leg_length - _LOWEST_RELIEF
