"""The latch, and the limits that trip it."""

import math

from jerboa_core.config.robot import Model
from jerboa_core.config.safety import Safety
from jerboa_core.safety import falls
from jerboa_core.safety.supply import SupplyMonitor
from jerboa_core.signals import STANCE, Drive, HopState, MotorCommand, Phase

_ENABLE_TIME = 0.5  # s; the controller and the board have this long to turn the motors on
_SHORTEST, _LONGEST = 0.3, 1.25  # of model.leg_length: no sound leg reads beyond these
_GLITCH = 5  # samples in a row that may
_CLOSING_TIME = 0.2  # s that the legs have to come together
_LONGEST_PUSH = 1.0  # s that a stance may last beyond safety.longest_stance with the legs apart
_LEANING = 0.2  # rad; a robot with both legs further to one side lies against its hips
_NARROWEST, _WIDEST = 0.3, 0.7  # rad from the vertical, of each leg of a robot that is set down
_NOT_READY = {
    Drive.ON: "the motors are still on, or another controller is running",
    Drive.TRIPPED: "the board is locked until a controller answers and its sensors work",
    Drive.UNCALIBRATED: "the robot is not calibrated: run `jerboa calibrate`",
}
_ON, _HELD = Drive.ON, Phase.HELD  # looking a member up is slow at 1 kHz
STALE = "stale sensors"
BOARD_STOPPED = "the board stopped the motors"
NAN_COMMAND = "NaN in the command"


class SafetyLatch:
    """Starts disarmed. A fault disarms it and stays until cleared; clearing does not arm."""

    def __init__(
        self, limits: Safety, leg_length: float = Model.leg_length, set_down: bool = False
    ) -> None:
        """`set_down`: the robot is armed on the ground with its legs apart, and not in the air."""
        self._limits, self._set_down = limits, set_down
        self.split = 0.0
        """The angle between the legs that is meant, in rad."""
        self._allowed_split = self._closing_for = 0.0
        self._stood_at = 0  # the last stamp at which it was meant to stand
        self._lengths = _SHORTEST * leg_length, _LONGEST * leg_length
        self._odd_lengths = 0
        self._supply = SupplyMonitor(limits)
        self._armed_at = 0
        self._was_on = False
        self.armed = False
        self.fault = ""

    def arm(self, state: HopState | None) -> str:
        """Arm, given the latest state if it is fresh. Return why not, or an empty string."""
        if self.fault:
            return f"a fault is latched ({self.fault}): clear it first"
        if state is None:
            return "no fresh sensors"
        if self.armed:
            return ""
        self.split = self._allowed_split = abs(state.leg_split) if self._set_down else 0.0
        refusal = _NOT_READY.get(state.drive) or self._outside_limits(state)
        refusal = refusal or self._odd_length(state)
        if not refusal and state.bus_voltage < self._limits.lowest_voltage:
            refusal = _low_voltage(state)
        refusal = refusal or self._wrong_pose(state)
        if not refusal:
            self.armed, self._armed_at, self._was_on = True, state.stamp, False
            self._stood_at = state.stamp
            self._supply = SupplyMonitor(self._limits)
        return refusal

    def trip(self, fault: str) -> None:
        """Turn the motors off, and keep the first cause."""
        self.armed = False
        self.fault = self.fault or fault

    def check_state(
        self, state: HopState, previous: HopState, may_stand: bool, duty: float = 0.0
    ) -> None:
        """Trip if an armed robot cannot go on from this state, reached under this duty."""
        limits = self._limits
        gap = (state.stamp - previous.stamp) * 1e-9
        planted = state.left_contact and state.right_contact
        self._odd_lengths = self._odd_lengths + 1 if self._odd_length(state) else 0
        if self.split != self._allowed_split:
            self._follow_split(gap)
        if state.source != previous.source:
            self.trip("the board restarted or was reconnected")
        elif not 0.0 < gap <= limits.stale_time:
            self.trip(STALE)
        elif fault := self._drive_fault(state) or self._outside_limits(state):
            self.trip(fault)
        elif self._odd_lengths > _GLITCH:
            self.trip(self._odd_length(state))
        elif self._supply.failing(state.bus_voltage, duty * self._was_on, planted, gap):
            self.trip(_low_voltage(state))
        elif self._was_on and (fall := self._fall(state, previous, may_stand)):
            self.trip(fall)

    def check_command(self, command: MotorCommand) -> None:
        """Trip on a command that is not all numbers."""
        if not is_finite(command):
            self.trip(NAN_COMMAND)

    def _follow_split(self, elapsed: float) -> None:
        self._closing_for += elapsed
        if self.split > self._allowed_split or self._closing_for > _CLOSING_TIME:
            self._allowed_split, self._closing_for = self.split, 0.0

    def _wrong_pose(self, state: HopState) -> str:
        if not self._set_down:
            return "a leg is loaded: hold the robot in the air" if state.phase in STANCE else ""
        behind, ahead = sorted(state.each_leg(state.leg_angle, state.leg_split))
        if _NARROWEST <= ahead <= _WIDEST and _NARROWEST <= -behind <= _WIDEST:
            return ""
        return (
            f"the legs are at {ahead:+.2f} and {behind:+.2f} rad: set the robot down with one "
            f"ahead and one behind, each by {_NARROWEST} to {_WIDEST} rad"
        )

    def _fall(self, state: HopState, previous: HopState, may_stand: bool) -> str:
        longest = self._limits.longest_stance
        if may_stand:
            self._stood_at = state.stamp
        if state.phase in STANCE and self._allowed_split:
            return self._fall_apart(state, longest + _LONGEST_PUSH)
        if state.phase in STANCE:
            return falls.NO_LIFTOFF if state.since_touchdown > longest and not may_stand else ""
        if state.hop and state.phase == _HELD != previous.phase:
            stood = state.since_touchdown - state.since_liftoff > longest  # and was then lifted
            stood &= (state.stamp - self._stood_at) * 1e-9 - state.since_liftoff < longest
            return "" if stood else "no touchdown: the robot fell, or was caught"
        return ""

    def _fall_apart(self, state: HopState, longest: float) -> str:
        if state.since_touchdown <= longest:
            return ""
        if (state.stamp - self._stood_at) * 1e-9 > longest:
            return falls.NO_LIFTOFF
        behind, ahead = sorted(state.each_leg(state.leg_angle, state.leg_split))
        return "both legs lean to one side" if behind > _LEANING or ahead < -_LEANING else ""

    def _odd_length(self, state: HopState) -> str:
        if self._lengths[0] < state.leg_length < self._lengths[1]:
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
        legs = state.leg_angle + state.leg_split + state.leg_length + state.leg_angle_rate
        body = state.momentum + state.apex_speed + state.apex_height + state.since_liftoff
        if not math.isfinite(legs + body + state.bus_voltage + state.winding_temperature):
            return "NaN in the sensors"
        left, right = state.each_leg(state.leg_angle, state.leg_split)
        if abs(left) > limits.angle_limit or abs(right) > limits.angle_limit:
            return falls.LEG_ANGLE_LIMIT
        if abs(state.leg_split) > self._allowed_split + limits.split_limit:
            if self._allowed_split:
                return "the legs are wider apart than commanded: a toe slid, or an encoder failed"
            return "the legs are apart: check the hip encoders"
        if state.winding_temperature > limits.highest_temperature:
            return f"overheating: {state.winding_temperature:.0f} degC"
        return ""


def is_finite(command: MotorCommand) -> bool:
    """Whether a command is all numbers."""
    total = command.torque + command.split
    for hip in (command.left, command.right):
        total += hip.angle + hip.angle_gain + hip.rate_gain + hip.duty
    return math.isfinite(total)


def _low_voltage(state: HopState) -> str:
    return f"low voltage: {state.bus_voltage:.1f} V"
