"""Speed-and-height control: the table's inputs, and a bounded correction from hop to hop."""

import math
from dataclasses import dataclass

from jerboa_core.config import Config
from jerboa_core.controller.running.hop_plan import HopPlan
from jerboa_core.maps.reach import Entry, ReachTable
from jerboa_core.physics.numbers import clamp

_LEAST_KEPT = 0.78  # of the speed in a hop; a slow gait's high gain would stop a faster hop dead
_TRAVEL_HEIGHT = 0.15  # leg lengths above the leg's length, kept while the speed changes
_TRUSTED_ERROR = 0.08  # of the speed or of the leg's length; more in one hop is cut off
_CALM_GAIN = 0.55  # above this, the angle of attack overcorrects a change of speed
_GAIN_FOR_STANCE = 0.6  # share of the gain, for each share by which a stance outlasts the table's
_GAIN_FOR_SPEED = 0.154  # gain that a saturated hop gives up for each unit of speed that it lacks
_HEIGHT_FOR_SPEED = 0.25  # leg lengths that it then gives up for good, for each share of the speed
_STARVED_HOPS = 8  # more saturated hops than others, after which the operator is told


@dataclass(frozen=True, slots=True)
class Measured:
    """What is known at a liftoff."""

    speed: float  # m/s, along the way of travel
    previous_height: float  # m, of the flight before, as measured at its end
    saturated: bool  # whether the stance had no torque to spare
    stance_time: float  # s


class SpeedTracker:
    """Momentum sets the speed, and gain the height. When the torque runs out, speed comes first.

    The corrections are kept as a share of the speed and as a height, not as a momentum and a gain,
    so that what was learnt in one gait still holds in another.
    """

    def __init__(self, table: ReachTable) -> None:
        self._table = table
        self._speed_trim = self._height_trim = self._speed = self._longer = 0.0
        self.interrupt()

    @property
    def starved(self) -> bool:
        """Whether the robot has been short of torque for longer than speeding up takes."""
        return self._starved_hops >= _STARVED_HOPS

    def interrupt(self) -> None:
        """Note a hop that was planned elsewhere. The corrections are kept."""
        self._aims: list[Entry] = []  # of the last two stances
        self._starved_hops = 0

    def plan(self, config: Config, target: Entry, measured: Measured) -> HopPlan:
        """Plan the next hop towards `target`."""
        units = config.units
        aim = self._next_aim(config, target, measured)
        starved = measured.saturated and measured.speed < aim.speed
        self._starved_hops = min(max(self._starved_hops + 2 * starved - 1, 0), 2 * _STARVED_HOPS)
        relief = 0.0  # m of height
        if starved and aim.gain_slope > 0.0:  # a steeper landing leaves less momentum to restore
            spare = min(measured.previous_height, aim.height) - (1 + _TRAVEL_HEIGHT / 2) * units.length
            wanted = _GAIN_FOR_SPEED * (aim.speed - measured.speed) / units.speed / aim.gain_slope
            relief = max(min(wanted, spare), 0.0)
        if len(self._aims) == 2:
            self._learn(config, measured, relief > 0.0)
        slowing = (self._aims[-1].speed - measured.speed) / aim.speed if self._aims else 0.0
        # A softer or heavier robot stands longer and sweeps further, so it must land further ahead.
        # A stance that was planned elsewhere, as in a start, says nothing of that.
        if config.tracking.correction_rate and self._aims:
            usual = (self._table.nearest(measured.speed, aim.height) or aim).stance_time
            self._longer = (self._longer + measured.stance_time / usual - 1.0) / 2
        self._aims, self._speed = [*self._aims[-1:], aim], measured.speed
        lift = aim.gain_slope * self._height_trim + _GAIN_FOR_STANCE * aim.gain * self._longer
        lift = clamp(lift, abs(aim.gain_slope) * config.tracking.height_correction)
        gain = aim.gain + lift - aim.gain_slope * relief
        gain += max(gain - _CALM_GAIN, 0.0) * clamp(slowing, 2 * _TRUSTED_ERROR)
        momentum = math.copysign(aim.momentum * (1.0 + self._speed_trim), target.momentum)
        stance_time = aim.stance_time * (1.0 + self._longer)
        return HopPlan(momentum, min(max(gain, 0.0), 1.0), None, stance_time)

    def _next_aim(self, config: Config, target: Entry, measured: Measured) -> Entry:
        """Move towards the target by way of gaits that leave room for error."""
        model = config.model
        start = self._aims[-1].speed if self._aims else measured.speed
        step = config.controller.momentum_step / (model.mass * model.leg_length)
        speed = max(start + clamp(abs(target.speed) - start, step), _LEAST_KEPT * start)
        height = target.height
        if abs(speed - measured.speed) > _TRUSTED_ERROR * speed:
            height = max(height, (1 + _TRAVEL_HEIGHT) * model.leg_length)
        return self._table.nearest(speed, height) or target

    def _learn(self, config: Config, measured: Measured, starved: bool) -> None:
        before, last = self._aims  # for the flight whose height is measured, and for this one
        speed_error = 1.0 - measured.speed / last.speed
        height_error = before.height - measured.previous_height
        height_error = clamp(height_error, _TRUSTED_ERROR * config.model.leg_length)
        if starved:  # more momentum would only wind up, and more height cost more speed
            lack = min(speed_error, _TRUSTED_ERROR)
            height_error = min(height_error, -_HEIGHT_FOR_SPEED * lack * config.model.leg_length)
        changing = abs(last.speed - before.speed) > _TRUSTED_ERROR * last.speed
        speed_error = 0.0 if starved or changing else clamp(speed_error, _TRUSTED_ERROR)
        tracking, rate = config.tracking, config.tracking.correction_rate
        self._speed_trim = clamp(self._speed_trim + rate * speed_error, tracking.speed_correction)
        self._height_trim = clamp(
            self._height_trim + rate * height_error, tracking.height_correction
        )
