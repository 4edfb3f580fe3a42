"""Speed-and-height control: the table's inputs, and a bounded correction from hop to hop."""

import math
from dataclasses import dataclass

from jerboa_core.config import Config
from jerboa_core.controller.running.hop_plan import HopPlan
from jerboa_core.controller.running.stance import Bound
from jerboa_core.maps.reach import Entry, ReachTable
from jerboa_core.physics.numbers import clamp

# Speeds and heights are in the robot's own units.
_LEAST_KEPT = 0.78  # of the speed in a hop; a slow gait's high gain would stop a faster hop dead
_TRAVEL_HEIGHT = 0.15  # above the leg's length, kept while the speed changes
_DESCENT = 0.02  # in each hop from there down, so that the corrections keep up
_TRUSTED_ERROR = 0.08  # a larger error in one hop is a change of gait or a mishap, and is cut off
_SCATTERS, _SCATTER_WEIGHT = 2.0, 0.15  # of the apex, kept clear of the floor; of one hop in that
_GAIN_FOR_STANCE = 0.6  # share of the gain, for each share by which a stance outlasts the table's
_GAIN_FOR_SPEED = 0.45  # share of the gain that a saturated hop gives up, for each of the speed
# A slow gait's high gain stalls a robot that is weaker than its model. So above this multiple of
# the fastest gait's, the gain is tried step by step.
_SAFE_GAIN, _GAIN_STEP = 1.4, 0.06
_HEIGHT_FOR_SPEED = 0.25  # height that it then gives up for good, for each share of the speed


@dataclass(frozen=True, slots=True)
class Measured:
    """What is known at a liftoff."""

    speed: float  # m/s, along the way of travel
    previous_height: float  # m, of the flight before, as measured at its end
    stance_time: float  # s
    bound: Bound  # what left that stance no torque to spare
    stubbed: bool  # whether it began in mid-swing


class SpeedTracker:
    """Corrects the table's momentum and gain by the errors in speed and height.

    Each input moves both, most of all in a slow gait. So the table's own slopes say what each error
    asks of each input. When the torque runs out, speed comes first.

    The corrections are kept as shares of the inputs, so what was learnt in one gait still holds in
    another.
    """

    def __init__(self, table: ReachTable) -> None:
        self._table = table
        self._momentum_trim = self._gain_trim = 0.0
        self._longer = 0.0  # the share by which the stances outlast the table's
        self._shortfall = 0.0  # m^2, the mean square of how far the apexes fall short
        fastest = table.nearest(math.inf, 0.0)
        self._safe_gain = _SAFE_GAIN * fastest.gain if fastest else 1.0
        self.at_limit = False
        """Whether a correction is as large as `tracking.*` allows."""
        self.interrupt()

    def interrupt(self) -> None:
        """Note a hop that was planned elsewhere. The corrections are kept."""
        self._aims: list[Entry] = []  # of the last two stances
        self._last_gain = self._denied = 0.0  # the last hop's gain, and how much more it wanted
        self._low = math.inf  # m, the last error in height

    def plan(self, config: Config, target: Entry, measured: Measured) -> HopPlan:
        """Plan the next hop towards `target`."""
        aims = self._aims
        expected = aims[-1].speed if aims else measured.speed
        aim = self._next_aim(config, target, expected, measured.speed)
        relief = self._relief(config, aim, measured)
        if len(aims) == 2:
            self._learn(config, measured, starved=relief > 0.0)
        # A stance that was planned elsewhere, as in a start, is no guide to the next.
        if aims and config.tracking.correction_rate:
            usual = (self._table.nearest(measured.speed, aim.height) or aim).stance_time
            self._longer = (self._longer + measured.stance_time / usual - 1.0) / 2
        self._aims = [*aims[-1:], aim]
        # A softer or heavier robot stands longer, so it must land further ahead.
        lift = aim.gain * (self._gain_trim + _GAIN_FOR_STANCE * self._longer)
        wanted = aim.gain + lift - relief
        lift = clamp(lift, abs(aim.gain_slope) * config.tracking.height_correction)
        highest = min(self._highest_gain(measured, expected), 1.0)
        gain = min(max(aim.gain + lift - relief, aim.gain / 2), highest)
        self._last_gain, self._denied = gain, wanted - gain
        return HopPlan(
            momentum=math.copysign(aim.momentum * (1.0 + self._momentum_trim), target.momentum),
            gain=gain,
            stance_time=aim.stance_time * (1.0 + self._longer),
            expected_speed=expected,
        )

    def _relief(self, config: Config, aim: Entry, measured: Measured) -> float:
        """Return the gain to give up for speed. A steeper landing loses less momentum."""
        if not measured.bound or measured.speed > aim.speed or aim.gain_slope <= 0.0:
            return 0.0
        lowest = max((1 + _TRAVEL_HEIGHT / 2) * config.model.leg_length, self._safe_height(config))
        spare = (min(measured.previous_height, aim.height) - lowest) * aim.gain_slope
        wanted = _GAIN_FOR_SPEED * aim.gain * (1.0 - measured.speed / aim.speed)
        return max(min(wanted, spare), 0.0)

    def _highest_gain(self, measured: Measured, expected: float) -> float:
        """The gain may grow while the speed keeps up, and must shrink once that falls behind."""
        faster = measured.speed / expected - 1.0 if expected else 0.0
        step = _GAIN_FOR_SPEED * faster + (0.0 if measured.bound else _GAIN_STEP)
        return max(self._last_gain + min(step, _GAIN_STEP), self._safe_gain)

    def _safe_height(self, config: Config) -> float:
        """Return the lowest apex at which even a hop that falls short lets the legs swing."""
        clearance = config.controller.swing_clearance + _SCATTERS * math.sqrt(self._shortfall)
        return config.model.leg_length + clearance

    def _next_aim(self, config: Config, target: Entry, last: float, measured: float) -> Entry:
        """Move on from the `last` speed aimed at, by way of gaits that leave room for error."""
        model = config.model
        step = config.controller.momentum_step / (model.mass * model.leg_length)
        speed = max(last + clamp(abs(target.speed) - last, step), _LEAST_KEPT * last)
        lowest = (1 + _TRAVEL_HEIGHT) * model.leg_length
        if self._aims and abs(speed - measured) <= _TRUSTED_ERROR * (speed + config.units.speed):
            lowest = min(self._aims[-1].height, lowest) - _DESCENT * model.leg_length
        height = max(target.height, lowest, self._safe_height(config))
        return self._table.nearest(speed, height) or target

    def _learn(self, config: Config, measured: Measured, starved: bool) -> None:
        before, last = self._aims  # for the flight whose height is measured, and for this one
        tracking, rest = config.tracking, config.model.leg_length
        slow = clamp(last.speed - measured.speed, _TRUSTED_ERROR * last.speed)  # m/s
        low = self._lasting(before.height - measured.previous_height, before.spectral_radius)  # m
        changing = abs(last.speed - before.speed) > _TRUSTED_ERROR * last.speed
        if starved:  # more height would cost more speed
            low = min(low, -_HEIGHT_FOR_SPEED * rest * slow / last.speed)
        elif self._denied * low > 0.0:  # the gain can do no more, and the momentum is for speed
            low = 0.0
        low = clamp(low, _TRUSTED_ERROR * rest)
        if not changing and abs(last.height - before.height) < config.controller.swing_clearance:
            self._shortfall += _SCATTER_WEIGHT * (2 * max(low, 0.0) ** 2 - self._shortfall)
        if starved or changing:  # more momentum would only wind up
            slow = 0.0
        momentum = (last.momentum_for_speed * slow + last.momentum_slope * low) / last.momentum
        gain = (last.gain_for_speed * slow + last.gain_slope * low) / last.gain
        momentum = self._momentum_trim + tracking.correction_rate * momentum
        gain = self._gain_trim + tracking.correction_rate * gain
        self._momentum_trim = clamp(momentum, tracking.speed_correction)
        self._gain_trim = clamp(gain, 1.0)
        self.at_limit = momentum != self._momentum_trim or self._denied != 0.0

    def _lasting(self, low: float, fading: float) -> float:
        """Return what is left of an error in height once it has faded, as that of a drop does."""
        before, self._low = self._low, low
        if math.isinf(before):
            return 0.0
        settled = (low - fading * before) / (1.0 - min(fading, 0.9))
        return sorted((0.0, settled, low))[1]
