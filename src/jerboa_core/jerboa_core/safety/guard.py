"""The guard: the one object that decides whether the motors may be on, under any controller."""

import math
from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.config.safety import Safety
from jerboa_core.errors import BadInput
from jerboa_core.requests import outcome
from jerboa_core.safety.latch import NAN_COMMAND, STALE, SafetyLatch, is_finite
from jerboa_core.signals import (
    SIMULATED_SOURCE,
    STANCE,
    Arming,
    ControllerRequest,
    ControllerStatus,
    HopState,
    LegSensors,
    Mode,
    MotorCommand,
    Phase,
    RequestKind,
)

HELD, RELEASED, SILENT = "held", "released", "silent"  # the dead-man's button
_NO_TARGETS = ControllerStatus(0, Mode.DISARMED, "", "", 0, 0.0, 0.0, 0.0, 0.0, 0.0)


class Guard:
    """Starts disarmed. A command may reach the motors only while it is `armed`.

    Its decisions follow from the samples and the requests alone, so a replay repeats them. A
    command comes at no fixed place among the samples: `review` turns it into a request.
    """

    KINDS = frozenset(
        {
            RequestKind.ARM,
            RequestKind.DISARM,
            RequestKind.EMERGENCY_STOP,
            RequestKind.CLEAR_FAULT,
            RequestKind.SENSORS_SILENT,
            RequestKind.TRIP,
            RequestKind.DEADMAN,
            RequestKind.STAND,
            RequestKind.SPLIT,
        }
    )
    """The requests that it takes."""
    state: HopState | None
    """The latest."""
    _stand: bool
    _driven: bool

    def __init__(self, limits: Safety, leg_length: float, set_down: bool = False) -> None:
        self._limits, self._leg_length, self._set_down = limits, leg_length, set_down
        self._reset()

    @classmethod
    def of(cls, config: Config) -> "Guard":
        """Return the guard that these parameters ask for."""
        return cls(config.safety, config.model.leg_length, config.run.start == "stand")

    @property
    def armed(self) -> bool:
        """Whether the motors may be on."""
        return self._latch.armed

    @property
    def fault(self) -> str:
        """The latched fault, or empty."""
        return self._latch.fault

    @property
    def arming(self) -> Arming:
        """`armed`, as a sample carries it to the controller."""
        return Arming.ARMED if self._latch.armed else Arming.DISARMED

    def step(self, state: HopState, duty: float) -> None:
        """Check the next state. `duty` is the larger hip's, 0 to 1: the load on the battery."""
        previous = self.state
        # On hardware a stamp that does not rise is a stuck clock, which the latch takes as stale.
        if previous is not None and state.source == SIMULATED_SOURCE == previous.source:
            if state.stamp == previous.stamp:
                return
            if state.stamp < previous.stamp:
                self._reset()  # a replay looped, or the simulator restarted
        self.state, self._silent = state, False
        if self._latch.armed and previous is not None:
            self._latch.check_state(state, previous, self._stand, duty)

    def review(self, command: MotorCommand) -> tuple[RequestKind, str] | None:
        """Return the request that a command amounts to, if any. `handle` it before obeying."""
        if not self._latch.armed:
            return None
        if not command.enable:
            # Until it has said enable, it may be answering a sample from before the arming.
            said_off = RequestKind.DISARM, "the controller turned the motors off"
            return said_off if self._driven else None
        self._driven = True
        if not is_finite(command):
            return RequestKind.TRIP, NAN_COMMAND
        if command.stand != self._stand:
            return RequestKind.STAND, "true" if command.stand else "false"
        if (split := command.split and _rounded_up(command.split)) != self._latch.split:
            return RequestKind.SPLIT, repr(split)
        return None

    def handle(self, kind: RequestKind, value: str = "") -> ControllerRequest:
        """Take a request between two steps. Return it with its outcome, as replay needs it."""
        return outcome(self._apply, kind, value, self.state)

    def status(self, report: ControllerStatus | None = None) -> ControllerStatus:
        """Return the mode and the fault, with the targets of the controller's `report`."""
        state, report = self.state, report or _NO_TARGETS
        mode, notice = report.mode, report.notice
        if state is None or not self.armed:
            mode = Mode.FAULT if self.fault else Mode.DISARMED
            notice = notice if self.fault else self._why_disarmed or notice
        elif mode in (Mode.DISARMED, Mode.FAULT):
            mode = armed_mode(self._limits, state, self._stand)
        stamp, hop = (0, 0) if state is None else (state.stamp, state.hop)
        return replace(report, stamp=stamp, mode=mode, fault=self.fault, notice=notice, hop=hop)

    def _reset(self) -> None:
        self._latch = SafetyLatch(self._limits, self._leg_length, self._set_down)
        self.state = None
        self._silent = self._stand = self._driven = False
        self._button, self._why_disarmed = SILENT, ""

    def _apply(self, kind: RequestKind, value: str) -> str:
        latch = self._latch
        match kind:
            case RequestKind.ARM:
                return self._arm(value)
            case RequestKind.DISARM:
                latch.armed, self._why_disarmed = False, value
                return "disarmed"
            case RequestKind.EMERGENCY_STOP | RequestKind.TRIP:
                latch.trip(value if kind == RequestKind.TRIP and value else "emergency stop")
                return "motors off until the fault is cleared"
            case RequestKind.CLEAR_FAULT:
                cleared, latch.fault, self._why_disarmed = latch.fault, "", ""
                return f"cleared: {cleared}" if cleared else "there was no fault"
            case RequestKind.SENSORS_SILENT:
                self._silent = True
                if latch.armed:
                    latch.trip(STALE)
                return STALE
            case RequestKind.DEADMAN:
                self._button = value
                if latch.armed and (objection := self._deadman()):
                    latch.trip(objection)
                return self._deadman() or "the dead-man's button is held"
            case RequestKind.STAND:
                self._stand = value == "true"
                return "the robot may stand" if self._stand else "the robot must hop"
            case RequestKind.SPLIT:
                latch.split = _rounded_up(_number(value))
                return f"the legs may be {latch.split} rad apart"
        raise BadInput(f"{kind.name} is for the controller")

    def _arm(self, objection: str) -> str:
        """`objection` is a reason against arming that only the caller can see."""
        was_armed = self.armed
        state = None if self._silent else self.state
        if refusal := objection or self._deadman() or self._latch.arm(state):
            raise BadInput(f"cannot arm: {refusal}")
        if was_armed:
            return "already armed"
        self._stand, self._driven = self._set_down, False
        self._why_disarmed = ""
        return "armed"

    def _deadman(self) -> str:
        button = self._limits.deadman_button
        if button < 0 or self._button == HELD:
            return ""
        if self._button == RELEASED:
            return f"the dead-man's button {button} is released"
        return "the dead-man's joystick is silent"


def _rounded_up(split: float) -> float:
    """In tenths of a radian, so that a split that varies makes few requests."""
    return math.ceil(10 * min(max(split, 0.0), math.pi) - 1e-9) / 10


def _number(text: str) -> float:
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise BadInput("expected a finite number")


def armed_mode(limits: Safety, state: HopState, stand: bool) -> Mode:
    """Return what an armed robot is doing, as far as its state and its command show."""
    if state.phase == Phase.HELD:
        return Mode.READY
    if not stand:
        return Mode.HOPPING
    settled = state.phase in STANCE and state.since_touchdown > limits.longest_stance
    return Mode.STANDING if settled else Mode.STOPPING


def sensed_duty(sensors: LegSensors) -> float:
    """Return the duty that `Guard.step` wants, as the board reports it."""
    return min(max(0.0, abs(sensors.left.duty), abs(sensors.right.duty)), 1.0)
