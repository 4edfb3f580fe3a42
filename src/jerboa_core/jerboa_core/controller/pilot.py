"""A control law with its parameters and requests: all of a controller but the guard."""

import json

from jerboa_core.config import DECLARATIONS, Config
from jerboa_core.controller.law import AngleOfAttackLaw, Law, LawFailed
from jerboa_core.controller.own_law import OwnLaw
from jerboa_core.errors import BadInput
from jerboa_core.requests import outcome
from jerboa_core.safety.latch import NAN_COMMAND, is_finite
from jerboa_core.signals import (
    SIMULATED_SOURCE,
    ControllerRequest,
    ControllerStatus,
    HopState,
    Mode,
    MotorCommand,
    RequestKind,
)


class Pilot:
    """Runs the law that `run.controller` names while the guard is armed, and else says off."""

    _state: HopState | None
    _command: MotorCommand | None
    _armed: bool
    _fault: str

    def __init__(self, config: Config) -> None:
        self._initial_config = config
        self._reset()

    @property
    def mode(self) -> Mode:
        """What the law is doing."""
        if self._state is None or not self._running:
            return Mode.DISARMED
        return self._law.mode(self.config, self._state)

    def step(self, state: HopState, armed: bool) -> MotorCommand:
        """Answer the next state. A simulator that repeats a state gets the same answer again."""
        previous, last = self._state, self._command
        if previous is not None and state.source == SIMULATED_SOURCE == previous.source:
            if state.stamp == previous.stamp and last is not None and (armed or not last.enable):
                return last
            if state.stamp < previous.stamp:
                self._reset()  # a replay looped, or the simulator restarted
        self.follow(armed)
        self._state = state
        self._command = command = self._answer(state)
        return command

    def follow(self, armed: bool) -> None:
        """Take the guard's decision. The law begins afresh at each arming."""
        if armed != self._armed:
            self._armed, self._running = armed, armed and not self._retired
            if self._running:
                self._law.begin(self.config, self._stamp)

    def take_fault(self) -> str:
        """Return, once, why the law failed. It then says off until the next arming."""
        fault, self._fault = self._fault, ""
        return fault

    def handle(self, kind: RequestKind, value: str = "") -> ControllerRequest:
        """Take a request between two steps. Return it with its outcome, as replay needs it."""
        return outcome(self._apply, kind, value, self._state)

    def report(self, fault: str = "") -> ControllerStatus:
        """Return the mode and the targets, for the guard's status."""
        config, stamp, mode = self.config, self._stamp, self.mode
        notice, hop = self._law.notice(config, stamp, mode), self._state.hop if self._state else 0
        return ControllerStatus(stamp, mode, fault, notice, hop, *self._law.targets(config, stamp))

    @property
    def _stamp(self) -> int:
        return 0 if self._state is None else self._state.stamp

    def _reset(self) -> None:
        self.config = config = self._initial_config
        """The parameters in force, with every accepted change."""
        self._law: Law = OwnLaw(config) if config.run.controller else AngleOfAttackLaw(config)
        self._state = self._command = None
        self._armed = self._running = self._retired = False
        self._fault = ""

    def _answer(self, state: HopState) -> MotorCommand:
        if self._running:
            try:
                command = self._law.step(self.config, state)
                if is_finite(command):
                    return command
                self._fail(NAN_COMMAND)
            except LawFailed as failure:
                self._fail(str(failure))
        return MotorCommand.off(state)

    def _fail(self, fault: str) -> None:
        self._running, self._fault = False, fault

    def _apply(self, kind: RequestKind, value: str) -> str:
        try:
            match kind:
                case RequestKind.START:
                    if not self._running:
                        raise BadInput("cannot start: not armed")
                    self._law.start()
                    return "following the setpoint"
                case RequestKind.STOP:
                    self._law.stop()
                    return "coming to a stand" if self._armed else "not armed"
                case RequestKind.SET_PARAMETERS:
                    return self._set_parameters(value)
                case RequestKind.VELOCITY:
                    self._law.steer(self.config, value, self._stamp)
                    notice = self._law.notice(self.config, self._stamp, self.mode)
                    return notice or "following cmd_vel"
                case RequestKind.RETIRE:
                    self._running, self._retired = False, True
                    return "the controller is ending"
        except LawFailed as failure:
            self._fail(str(failure))
            raise BadInput(str(failure)) from None
        raise BadInput(f"{kind.name} is for the guard: call its service")

    def _set_parameters(self, text: str) -> str:
        try:
            values = dict(json.loads(text))
        except (ValueError, TypeError):
            raise BadInput("expected a JSON object of parameter names and values") from None
        config = self.config.with_values(values)
        for name in values:
            if not DECLARATIONS[name].live:
                raise BadInput(f"{name} cannot change while running")
        self._law.retune(config, list(values))
        self.config = config
        return f"set {', '.join(values)}"
