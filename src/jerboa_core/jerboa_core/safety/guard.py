"""The guard: it turns samples, requests and commands into the events of its table."""

import math
from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.errors import BadInput
from jerboa_core.requests import finite_number, outcome
from jerboa_core.safety.checks import NAN_COMMAND, STALE, is_finite
from jerboa_core.safety.mode import mode_of, wants_motion
from jerboa_core.safety.table import TABLE, Event, why_no_start
from jerboa_core.safety.watch import Watch
from jerboa_core.signals import (
    SIMULATED_SOURCE,
    Arming,
    ControllerRequest,
    ControllerStatus,
    GuardState,
    HopState,
    Intent,
    Mode,
    MotorCommand,
    Phase,
    RequestKind,
)

HELD, RELEASED, SILENT = "held", "released", "silent"  # the dead-man's button

_NO_TARGETS = ControllerStatus(0, Mode.DISARMED, "", "", 0, 0.0, 0.0, 0.0, 0.0, 0.0)
_INTENTS = {intent.name.lower(): intent for intent in Intent}
_STARTS = (Intent.START, Intent.FRESH)
# Looking a member up is slow at 1 kHz.
_IDLE, _STOP, _STOPPING = Intent.IDLE, Intent.STOP, GuardState.STOPPING
_STANDING = (GuardState.STOPPED, GuardState.RESTING)
_CUT_NOTICE = 2.0  # s for which the status tells of a cut
_WAITING = {
    "any": "waiting for `start`, a new setpoint, or cmd_vel to leave zero",
    "service": "waiting for `start`",
}


class Guard:
    """Starts disarmed. A command may reach the motors only while it is `armed`, and by `bound`.

    Its decisions follow from the samples and the requests alone, so a replay repeats them. A
    command comes at no fixed place among the samples, so `review` turns it into requests.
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
            RequestKind.INTENT,
        }
    )
    """The requests that it takes."""

    def __init__(self, config: Config) -> None:
        self._config, self._limits = config, config.safety
        self._reset()

    def _reset(self) -> None:
        self.current = GuardState.DISARMED
        """The row of the table. Only `_move` changes it."""
        self.state: HopState | None = None
        """The latest estimate."""
        self._cause, self._since = "", 0  # why it is in that row, and since which stamp
        self._stand_by = math.inf  # the stamp by which a stopping robot must stand
        self._watch: Watch | None = None
        self.cuts, self.cut, self._cut_at = 0, "", 0
        """How many commands it has cut since arming, and why it cut the last."""
        self._intent, self._button, self._silent = Intent.UNSAID, SILENT, False

    @classmethod
    def of(cls, config: Config) -> "Guard":
        """The same as `Guard(config)`."""
        return cls(config)

    @property
    def armed(self) -> bool:
        """Whether the motors may be on."""
        return TABLE[self.current].powered

    @property
    def arming(self) -> Arming:
        """`armed`, as a sample carries it."""
        return Arming.ARMED if self.armed else Arming.DISARMED

    @property
    def fault(self) -> str:
        """The latched fault, or empty."""
        return self._cause if self.current is GuardState.FAULT else ""

    @property
    def mode(self) -> Mode:
        """What the robot is doing."""
        state, watch = self.state, self._watch
        if state is None or watch is None:
            return Mode.FAULT if self.fault else Mode.DISARMED
        moving, standing = wants_motion(self._intent, watch.stand), watch.stands(state)
        return mode_of(self.current, state.phase, moving, standing, watch.split > 0.0)

    def step(self, state: HopState) -> None:
        """Check the next state."""
        previous = self.state
        # On hardware a stamp that does not rise is a stuck clock, which the checks take as stale.
        if previous is not None and state.source == SIMULATED_SOURCE == previous.source:
            if state.stamp == previous.stamp:
                return
            if state.stamp < previous.stamp:
                self._reset()  # a replay looped, or the simulator restarted
        self.state, self._silent, watch = state, False, self._watch
        if watch is None or previous is None or not self.armed:
            return
        if fault := watch.checks.fault(state, previous, watch.stand, watch.split):
            self._move(Event.TRIP, fault)
            return
        watch.forecast.step(state, (state.stamp - previous.stamp) * 1e-9)
        for event in watch.events(state, self._intent, self._since):
            self._move(event)
        self._mind_stand(watch)
        if self.current is _STOPPING and state.stamp > self._stand_by:
            self._move(Event.TRIP, "the robot did not come to a stand")

    def new_intent(self, command: MotorCommand) -> str:
        """Return the name of a command's intent, if the guard has yet to take it."""
        watch, intent = self._watch, command.intent
        if intent in _STARTS and watch is not None and command.stamp <= watch.armed_at:
            return ""  # it was meant for an earlier arming
        may_go = TABLE[self.current].may_go
        if intent is _IDLE and may_go and command.stamp <= self._since:
            return ""  # its law could not yet know that it may go
        unheeded = intent is _STOP and may_go
        return intent.name.lower() if intent != self._intent or unheeded else ""

    def review(self, command: MotorCommand) -> tuple[RequestKind, str] | None:
        """Return a request that a command amounts to. `handle` each, until there is none."""
        watch = self._watch
        if intent := self.new_intent(command):
            return RequestKind.INTENT, intent
        if watch is None or not self.armed:
            return None
        if not command.enable:
            # Until it has said enable, it may be answering a sample from before the arming.
            said_off = RequestKind.DISARM, "the controller turned the motors off"
            return said_off if watch.driven else None
        watch.driven = True
        if not is_finite(command):
            return RequestKind.TRIP, NAN_COMMAND
        if command.stand != watch.stand:
            return RequestKind.STAND, "true" if command.stand else "false"
        if (split := _rounded_up(command.split)) != watch.split:
            return RequestKind.SPLIT, repr(split)
        return None

    def bound(self, command: MotorCommand) -> MotorCommand:
        """Return what may go to the motors in place of a command that has been reviewed."""
        state, watch = self.state, self._watch
        if not command.enable:
            return command
        if state is None or watch is None or not self.armed:
            return MotorCommand.off(command)
        command, why = watch.bounds.apply(command, state)
        if why:
            self.cuts, self.cut, self._cut_at = self.cuts + 1, why, state.stamp
        return command

    def handle(self, kind: RequestKind, value: str = "") -> ControllerRequest:
        """Take a request between two steps. Return it with its outcome, as replay needs it."""
        return outcome(self._apply, kind, value, self.state)

    def status(self, report: ControllerStatus | None = None) -> ControllerStatus:
        """Return the mode, the fault and the notices, with the targets of a controller's report."""
        state, watch, report = self.state, self._watch, report or _NO_TARGETS
        notices = [self._cause if self.current is GuardState.DISARMED else "", report.notice]
        if state is not None and watch is not None and self.armed:
            lately = self.cuts and (state.stamp - self._cut_at) * 1e-9 < _CUT_NOTICE
            cut = f"the guard cut the command: {self.cut}" if lately else ""
            notices = [watch.forecast.spent or watch.forecast.warning, cut, report.notice]
            if self.current is GuardState.LIFTED:
                notices.append(TABLE[self.current].why_not)
            elif self.current is GuardState.STOPPED and (watch.split or state.phase == Phase.HELD):
                notices.append(_WAITING[self._limits.start_by])
        return replace(
            report,
            stamp=self._stamp,
            mode=self.mode,
            fault=self.fault,
            notice="; ".join(filter(None, notices)),
            hop=0 if state is None else state.hop,
            guard_state=self.current,
            cuts=self.cuts,
        )

    def _move(self, event: Event, cause: str = "") -> None:
        if (target := TABLE[self.current].moves.get(event)) is not None:
            self.current, self._cause = target, cause
            self._since = self._stamp
            # Unless it is told to stop, a controller may hop on up to the limit that was foreseen.
            self._stand_by = math.inf if event is Event.SPENT else self._deadline()

    @property
    def _stamp(self) -> int:
        return 0 if self.state is None else self.state.stamp

    def _deadline(self) -> float:
        """Return the stamp by which a stop that begins now must show as a stand."""
        return self._stamp + (self._limits.longest_stop + self._limits.longest_stance) * 1e9

    def _mind_stand(self, watch: Watch) -> None:
        """A controller that states no intent asks to start by leaving its stand."""
        if watch.stand or self.current not in _STANDING:
            return
        if self.state is None or self.state.phase == Phase.HELD:
            return
        why = why_no_start(self.current, self._limits.start_by, by_service=False)
        if why or self._intent is not Intent.UNSAID:
            self._move(Event.TRIP, f"the controller left its stand: {why or 'it was not started'}")
        self._move(Event.START)

    def _apply(self, kind: RequestKind, value: str) -> str:
        match kind:
            case RequestKind.ARM:
                return self._arm(value)
            case RequestKind.DISARM:
                self._move(Event.DISARM, value)
                return "disarmed"
            case RequestKind.EMERGENCY_STOP | RequestKind.TRIP:
                named = value if kind == RequestKind.TRIP else ""
                self._move(Event.TRIP, named or "emergency stop")
                return "motors off until the fault is cleared"
            case RequestKind.CLEAR_FAULT:
                cleared = self.fault
                self._move(Event.CLEAR)
                return f"cleared: {cleared}" if cleared else "there was no fault"
            case RequestKind.SENSORS_SILENT:
                self._silent = True
                if self.armed:
                    self._move(Event.TRIP, STALE)
                return STALE
            case RequestKind.DEADMAN:
                self._button = value
                if self.armed and (objection := self._deadman()):
                    self._move(Event.TRIP, objection)
                return self._deadman() or "the dead-man's button is held"
            case RequestKind.INTENT:
                return self._take_intent(value)
            case RequestKind.STAND | RequestKind.SPLIT:
                return self._take_pose(kind, value)
        raise BadInput(f"{kind.name} is for the controller")

    def _arm(self, objection: str) -> str:
        """`objection` is a reason against arming that only the caller can see."""
        state = self.state
        latched = f"a fault is latched ({self.fault}): clear it first" if self.fault else ""
        if refusal := objection or self._deadman() or latched:
            raise BadInput(f"cannot arm: {refusal}")
        if state is None or self._silent:
            raise BadInput("cannot arm: no fresh sensors")
        if self.armed:
            return "already armed"
        watch = Watch(self._config, state)
        if refusal := watch.checks.objection(state) or watch.forecast.spent:
            raise BadInput(f"cannot arm: {refusal}")
        self._watch, self.cuts = watch, 0
        self._move(Event.ARM_IN_STAND if watch.stand else Event.ARM_FOR_DROP)
        return "armed"

    def _take_intent(self, name: str) -> str:
        if name not in _INTENTS:
            raise BadInput(f"expected one of {', '.join(_INTENTS)}")
        self._intent = intent = _INTENTS[name]
        if intent is Intent.STOP:
            self._move(Event.STOP)
            self._stand_by = min(self._stand_by, self._deadline())
        elif intent in _STARTS:
            by_service = intent is Intent.START
            if why := why_no_start(self.current, self._limits.start_by, by_service=by_service):
                raise BadInput(f"cannot start: {why}")
            self._move(Event.START)
        return f"the guard is {self.current.name.lower()}"

    def _take_pose(self, kind: RequestKind, value: str) -> str:
        if (watch := self._watch) is None:
            raise BadInput("not armed")
        if kind == RequestKind.SPLIT:
            watch.split = _rounded_up(finite_number(value, "the split"))
            return f"the legs may be {watch.split} rad apart"
        watch.stand = value == "true"
        self._mind_stand(watch)
        return "the robot may stand" if watch.stand else "the robot must hop"

    def _deadman(self) -> str:
        button = self._limits.deadman_button
        if button < 0 or self._button == HELD:
            return ""
        if self._button == RELEASED:
            return f"the dead-man's button {button} is released"
        return "the dead-man's joystick is silent"


def _rounded_up(split: float) -> float:
    """In tenths of a radian, so that a split that varies makes few requests."""
    return math.ceil(10 * min(split, math.pi) - 1e-9) / 10 if split > 0.0 else 0.0
