"""A control law with its parameters and requests: all of a controller but the guard."""

import contextlib
import json
from dataclasses import replace
from typing import Any

from jerboa_core.config import DECLARATIONS, Config
from jerboa_core.config.control import Setpoint, without_effect
from jerboa_core.controller.fresh_requests import FreshRequests, retuned
from jerboa_core.controller.law import Law, LawFailed
from jerboa_core.controller.manoeuvres import Manoeuvres
from jerboa_core.controller.plugins.own_law import OwnLaw
from jerboa_core.controller.speed_request import STAND_STILL, SpeedRequest
from jerboa_core.errors import BadInput
from jerboa_core.requests import finite_number, outcome
from jerboa_core.safety.checks import NAN_COMMAND, is_finite
from jerboa_core.safety.mode import mode_of, wants_motion
from jerboa_core.safety.table import TABLE, why_no_start
from jerboa_core.signals import (
    SIMULATED_SOURCE,
    STANCE,
    ControllerRequest,
    ControllerStatus,
    GuardState,
    HopState,
    Intent,
    Mode,
    MotorCommand,
    RequestKind,
)

BUT = ", but "
"""In the outcome of a change of parameters, what follows this says why it has no effect."""

_REMARK_NS = 10 * 10**9  # for which the report tells of a request that had no effect
_REPEAT_NS = 50_000_000  # longer than any command that is obeyed can be under way
_STOP = Intent.STOP  # looking a member up is slow at 1 kHz
_STALE_STICK = "cmd_vel has not been back to zero since the stop or the arming"


class Pilot:
    """Runs the law that `run.controller` names while the guard is armed, and else says off.

    It reads the guard's state from each sample, and never decides whether the robot may go. It
    passes `start`, `stop` and fresh requests on to the guard, as the `intent` of its next command.
    """

    def __init__(self, config: Config) -> None:
        self._initial_config = config
        self._reset()

    def _reset(self) -> None:
        self.config = config = self._initial_config
        """The parameters in force, with every accepted change."""
        self._law: Law = OwnLaw(config) if config.run.controller else Manoeuvres(config)
        self._speed, self._fresh = SpeedRequest(), FreshRequests()
        self._state: HopState | None = None
        self._command: MotorCommand | None = None
        self._guard = GuardState.DISARMED
        self.intent = Intent.UNSAID
        """What the guard has yet to hear. Whoever tells it directly sets this back."""
        self._asked_at, self._sent = 0, False
        self._withheld: Setpoint | None = None  # what the law last heard, if it has missed a change
        self._running = self._retired = False
        self._fault, self._remark, self._remarked = "", "", 0

    @property
    def mode(self) -> Mode:
        """The mode as far as the last command shows it. The guard's own is the one to trust."""
        state, command = self._state, self._command
        if state is None or command is None or not self._running:
            return Mode.DISARMED
        moving, standing = wants_motion(command.intent, command.stand), self.stands
        return mode_of(self._expected, state.phase, moving, standing, command.split > 0.0)

    @property
    def stands(self) -> bool:
        """Whether the last command said stand, in a stance that is longer than a hop's."""
        state, command = self._state, self._command
        if state is None or command is None or state.phase not in STANCE:
            return False
        return command.stand and state.since_touchdown > self.config.safety.longest_stance

    def step(self, state: HopState, guard: GuardState) -> MotorCommand:
        """Answer the next state. A simulator that repeats a state gets the same answer again."""
        previous, last = self._state, self._command
        if previous is not None and state.source == SIMULATED_SOURCE == previous.source:
            repeated = state.stamp == previous.stamp
            if repeated and last is not None and (TABLE[guard].powered or not last.enable):
                return last
            if state.stamp < previous.stamp:
                self._reset()  # a replay looped, or the simulator restarted
        if guard is not self._guard:
            self.follow(guard)
        self._state = state
        command = self._answer(state)
        if self.intent and self._is_heard():
            self.intent = Intent.UNSAID
        if self.intent:
            command, self._sent = replace(command, intent=self.intent), True
        self._command = command
        return command

    def follow(self, guard: GuardState) -> None:
        """Take the guard's state. The law begins afresh at each arming."""
        if guard is self._guard:
            return
        before, was_powered = TABLE[self._expected], TABLE[self._guard].powered
        self._guard, row = guard, TABLE[guard]
        if row.powered != was_powered:
            self._running = row.powered and not self._retired
            if self._sent or self.intent is not Intent.STOP:
                self.intent = Intent.UNSAID  # it was meant for the time before
            if self._running:
                self._remark = ""
                self._law.begin(self.config, self._goal)
        self._fresh.follow(self._expected)
        with contextlib.suppress(BadInput):  # a class with no `stop` goes on, up to a limit
            if self._running and was_powered and row.why_not and not before.why_not:
                self._tell("stop")
            elif row.may_go:
                self._remark = ""
                self._hand_over_parameters()

    def take_fault(self) -> str:
        """Return, once, why the law failed. It then says off until the next arming."""
        fault, self._fault = self._fault, ""
        return fault

    def handle(self, kind: RequestKind, value: str = "") -> ControllerRequest:
        """Take a request between two steps. Return it with its outcome, as replay needs it."""
        return outcome(self._apply, kind, value, self._state)

    def report(self, fault: str = "") -> ControllerStatus:
        """Return the notices and the targets, for the guard's status."""
        stamp, hop = self._stamp, self._state.hop if self._state else 0
        remark = self._remark if stamp - self._remarked < _REMARK_NS else ""
        notice = "; ".join(filter(None, (remark, self._notice())))
        targets = self._law.targets(self.config, self._goal)
        return ControllerStatus(stamp, self.mode, fault, notice, hop, *targets, self._guard)

    @property
    def _stamp(self) -> int:
        return 0 if self._state is None else self._state.stamp

    @property
    def _expected(self) -> GuardState:
        """The guard's state, once it has heard of a stop. A stop need not wait for that."""
        stopping = self.intent is _STOP and TABLE[self._guard].may_go
        return GuardState.STOPPING if stopping else self._guard

    @property
    def _goal(self) -> Setpoint:
        """Before the arming, the operator is shown the gait that would follow it."""
        row, state = TABLE[self._expected], self._state
        if row.powered and not row.may_go:
            return STAND_STILL
        return self._speed.goal(self.config, state.stamp if state else 0)

    def _pass_on(self, intent: Intent) -> None:
        self.intent, self._asked_at, self._sent = intent, self._stamp, False

    def _is_heard(self) -> bool:
        """A command may be lost, so a request is repeated until it shows or has had time to."""
        if not self._sent:
            return False
        may_go, repeated = TABLE[self._guard].may_go, self._stamp - self._asked_at > _REPEAT_NS
        return repeated and not may_go if self.intent is Intent.STOP else repeated or may_go

    def _answer(self, state: HopState) -> MotorCommand:
        if self._running:
            try:
                command = self._law.step(self.config, state, self._goal)
                if is_finite(command):
                    return command
                self._fail(NAN_COMMAND)
            except LawFailed as failure:
                self._fail(str(failure))
        return MotorCommand.off(state)

    def _fail(self, fault: str) -> None:
        self._running, self._fault = False, fault

    def _tell(self, request: str, *arguments: object) -> None:
        try:
            self._law.tell(request, *arguments)
        except LawFailed as failure:
            self._fail(str(failure))
            raise BadInput(str(failure)) from None

    def _hand_over_parameters(self) -> None:
        withheld, self._withheld = self._withheld, None
        if withheld:
            self._tell("retune", self.config)

    def _notice(self) -> str:
        if self._speed.silent(self.config, self._stamp) and not self.config.run.controller:
            return "cmd_vel is silent: coming to a stand"
        return self._law.notice(self.config, self._goal)

    def _note(self, remark: str) -> str:
        self._remark, self._remarked = remark, self._stamp
        return remark

    def _apply(self, kind: RequestKind, value: str) -> str:
        match kind:
            case RequestKind.START:
                return self._start()
            case RequestKind.STOP:
                return self._stop()
            case RequestKind.SET_PARAMETERS:
                return self._set_parameters(value)
            case RequestKind.VELOCITY:
                return self._steer(finite_number(value, "the speed in cmd_vel"))
            case RequestKind.RETIRE:
                self._running, self._retired = False, True
                return "the controller is ending"
        raise BadInput(f"{kind.name} is for the guard: call its service")

    def _start(self) -> str:
        state = self._expected if self._running else GuardState.DISARMED
        if why := why_no_start(state, self.config.safety.start_by, by_service=True):
            raise BadInput(self._note(f"cannot start: {why}"))
        goal = self._speed.goal(self.config, self._stamp)
        if not (self.config.run.controller or goal.asks_for_motion):
            return self._note("`start` has no effect: no motion is asked for")
        with contextlib.suppress(BadInput):
            self._hand_over_parameters()
        self._tell("start")
        self._pass_on(Intent.START)
        return self._law.notice(self.config, goal) or "following the setpoint"

    def _stop(self) -> str:
        powered = TABLE[self._guard].powered
        if not powered:
            self._pass_on(Intent.STOP)  # it ends a wait to arm, even if the law cannot stop
        self._tell("stop")
        self._pass_on(Intent.STOP)
        self._fresh.follow(GuardState.STOPPING)
        return "coming to a stand" if powered else "not armed"

    def _steer(self, speed: float) -> str:
        if self.config.setpoint.mode != "speed" and not self.config.run.controller:
            raise BadInput(self._note("cmd_vel is followed only when setpoint.mode is speed"))
        asks = self._fresh.steered(speed)
        self._fresh.follow(self._expected)
        dropped = self._why_dropped() if asks else ""
        if not dropped:
            self._tell("steer", speed)
        self._speed.take(speed, self._stamp)  # so that `start` follows a stick that is held
        if dropped:
            return self._note(dropped)
        if asks:
            self._ask()
        goal = self._speed.goal(self.config, self._stamp)
        return self._law.notice(self.config, goal) or "following cmd_vel"

    def _set_parameters(self, text: str) -> str:
        try:
            values = dict(json.loads(text))
        except (ValueError, TypeError):
            raise BadInput("expected a JSON object of parameter names and values") from None
        old, config = self.config, self.config.with_values(values)
        for name in values:
            if not DECLARATIONS[name].live:
                raise BadInput(f"{name} cannot change while running")
        takes_over = "setpoint.speed" in values or config.setpoint.mode != "speed"
        goal = (SpeedRequest() if takes_over else self._speed).goal(config, self._stamp)
        asks = retuned(old.setpoint, config.setpoint, goal.speed)
        dropped = self._why_dropped() if asks else ""
        self._retune(config, asks, bool(dropped))
        if takes_over:
            self._speed.release()
        if asks and not dropped:
            self._ask()
        ignored = "" if config.run.controller else without_effect(values, config.setpoint.mode)
        remark = self._note(dropped or ignored)
        return f"set {', '.join(values)}" + (BUT + remark if remark else "")

    def _retune(self, config: Config, asks: bool, dropped: bool) -> None:
        """A class of the user's might act on a request that was dropped, so it hears that later."""
        new, heard = config.setpoint, self._withheld or self.config.setpoint
        asked = SpeedRequest().goal(config, self._stamp)
        withhold = dropped or (self._withheld and not asks and asked.asks_for_motion)
        old_request: dict[str, Any] = {"at_zero": heard.at_zero}
        if getattr(asked, new.mode):  # a zero is always passed on
            old_request[new.mode] = getattr(heard, new.mode)
        if not dropped:
            setpoint = replace(new, **old_request) if withhold else new
            self._tell("retune", replace(config, setpoint=setpoint))
        self.config, self._withheld = config, heard if withhold else None

    def _why_dropped(self) -> str:
        """Before the arming there is no stand to end, and a request just waits for the drop."""
        if not self._running:
            return ""
        why = why_no_start(self._expected, self.config.safety.start_by, by_service=False)
        why = why or (_STALE_STICK if self._fresh.stale else "")
        if self.intent is Intent.STOP:
            why = why or TABLE[GuardState.STOPPING].why_not
        return f"the request for motion is dropped: {why}" if why else ""

    def _ask(self) -> None:
        """The guard may be about to find an idle robot stopped, so it is told then too."""
        idle = self._command is not None and self._command.intent is Intent.IDLE
        if self._running and not self.intent and (idle or self._guard is GuardState.STOPPED):
            self._pass_on(Intent.FRESH)
