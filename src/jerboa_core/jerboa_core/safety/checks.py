"""The checks of each sample: why the robot cannot be armed, and why it cannot stay so."""

import math

from jerboa_core.config import Config
from jerboa_core.config.units import scale_of
from jerboa_core.safety import falls
from jerboa_core.safety.supply import SupplyMonitor
from jerboa_core.signals import STANCE, Drive, HopState, MotorCommand, Phase

STALE = "stale sensors"
BOARD_STOPPED = "the board stopped the motors"
NAN_COMMAND = "NaN in the command"

_ENABLE_TIME = 0.5  # s; the controller and the board have this long to turn the motors on
_SHORTEST, _LONGEST = 0.3, 1.25  # of model.leg_length: no sound leg reads beyond these
_GLITCH = 5  # samples in a row that may
_CLOSING_TIME = 0.2  # s that the Jerboa's legs have to come together
_NARROWEST, _WIDEST = 0.3, 0.7  # rad from the vertical, of each leg of a robot that is set down
_LOWEST_HOLD = 0.85  # of model.leg_length. From a lower hip, the legs could not hang free
_NOT_READY = {
    Drive.ON: "the motors are still on, or another controller is running",
    Drive.TRIPPED: "the board is locked until a controller answers and its sensors work",
    Drive.UNCALIBRATED: "the robot is not calibrated: run `jerboa calibrate`",
}
_ON = Drive.ON  # looking a member up is slow at 1 kHz


class Checks:
    """The checks of one arming. They name causes, and the guard acts on them."""

    def __init__(self, config: Config, state: HopState) -> None:
        """`state` is the one in which the robot is to be armed."""
        self._limits, self._leg_length = config.safety, config.model.leg_length
        self._set_down = config.run.start == "stand"
        self._allowed_split = abs(state.leg_split) if self._set_down else 0.0
        self._closing_for, self._closing_time = 0.0, _CLOSING_TIME * scale_of("s", config.model)
        self._odd_lengths = 0
        self._supply, self._falls = SupplyMonitor(config.safety), falls.FallWatch(config, state)
        self._armed_at = state.stamp
        self._was_on = False

    def objection(self, state: HopState) -> str:
        """Return why the robot cannot be armed in this state, or an empty string."""
        flat = state.bus_voltage < self._limits.lowest_voltage
        return (
            _NOT_READY.get(state.drive)
            or self._outside_limits(state)
            or self._odd_length(state)
            or (_low_voltage(state) if flat else "")
            or (_wrong_stand(state) if self._set_down else self._not_held(state))
        )

    def fault(self, state: HopState, previous: HopState, stand: bool, split: float) -> str:
        """Return why an armed robot cannot go on, given its command's `stand` and `split`."""
        gap = (state.stamp - previous.stamp) * 1e-9
        if state.source != previous.source:
            return "the board restarted or was reconnected"
        if not 0.0 < gap <= self._limits.stale_time:
            return STALE
        self._follow_split(split, gap)
        if fault := self._drive_fault(state) or self._outside_limits(state):
            return fault
        odd = self._odd_length(state)
        self._odd_lengths = self._odd_lengths + 1 if odd else 0
        if self._odd_lengths > _GLITCH:
            return odd
        planted = state.left_contact and state.right_contact
        if self._supply.failing(state.bus_voltage, state.duty * self._was_on, planted, gap):
            return _low_voltage(state)
        if not self._was_on:
            return ""
        return self._falls.fall(state, stand, apart=self._allowed_split > 0.0)

    def _follow_split(self, split: float, elapsed: float) -> None:
        self._closing_for += elapsed
        if split >= self._allowed_split or self._closing_for > self._closing_time:
            self._allowed_split, self._closing_for = split, 0.0

    def _not_held(self, state: HopState) -> str:
        # Legs that hang down prove the hip to be high, whatever a boom says. So does a boom.
        angles = state.each_leg(state.leg_angle, state.leg_split)
        reach = self._leg_length * max(map(math.cos, angles))
        if max(reach, state.boom_height) < _LOWEST_HOLD * self._leg_length:
            return "the robot lies on the floor: hold it in the air, and let its legs hang down"
        return "a leg is loaded: hold the robot in the air" if state.phase in STANCE else ""

    def _odd_length(self, state: HopState) -> str:
        if _SHORTEST < state.leg_length / self._leg_length < _LONGEST:
            return ""
        return f"the legs read {state.leg_length:.3f} m: check the length sensors"

    def _drive_fault(self, state: HopState) -> str:
        if state.drive == _ON:
            self._was_on = True
        elif self._was_on or state.drive not in (Drive.OFF, Drive.DRY_RUN):
            return BOARD_STOPPED
        elif state.drive == Drive.OFF and (state.stamp - self._armed_at) * 1e-9 > _ENABLE_TIME:
            return "the motors did not come on: no command enabled them"
        return ""

    def _outside_limits(self, state: HopState) -> str:
        limits = self._limits
        numbers = (
            state.leg_angle,
            state.leg_split,
            state.leg_length,
            state.leg_angle_rate,
            state.leg_split_rate,
            state.momentum,
            state.apex_speed,
            state.apex_height,
            state.boom_height,
            state.since_liftoff,
            state.since_touchdown,
            state.duty,
            state.bus_voltage,
            state.winding_temperature,
        )
        if not math.isfinite(sum(numbers)):
            return "NaN in the sensors"
        left, right = state.each_leg(state.leg_angle, state.leg_split)
        if abs(left) > limits.angle_limit or abs(right) > limits.angle_limit:
            return falls.LEG_ANGLE_LIMIT
        if abs(state.leg_split) > self._allowed_split + limits.split_limit:
            if self._allowed_split:
                return "the legs are wider apart than commanded: a toe slid, or an encoder failed"
            if state.hop and state.phase != Phase.HELD:
                return "the legs are apart: a toe caught on the floor or slid, or a hip failed"
            return "the legs are apart: check the hip encoders"
        if state.winding_temperature > limits.highest_temperature:
            return f"overheating: {state.winding_temperature:.0f} degC"
        return ""


def is_finite(command: MotorCommand) -> bool:
    """Whether a command is all numbers."""
    left, right = command.left, command.right
    numbers = (
        command.torque,
        command.split,
        left.angle,
        left.angle_gain,
        left.rate_gain,
        left.duty,
        right.angle,
        right.angle_gain,
        right.rate_gain,
        right.duty,
    )
    return math.isfinite(sum(numbers))


def _wrong_stand(state: HopState) -> str:
    behind, ahead = sorted(state.each_leg(state.leg_angle, state.leg_split))
    if _NARROWEST <= ahead <= _WIDEST and _NARROWEST <= -behind <= _WIDEST:
        return ""
    return (
        f"the legs are at {ahead:+.2f} and {behind:+.2f} rad: set the robot down with one "
        f"ahead and one behind, each by {_NARROWEST} to {_WIDEST} rad"
    )


def _low_voltage(state: HopState) -> str:
    return f"low voltage: {state.bus_voltage:.1f} V"
