"""The angle-of-attack controller: flight and stance laws behind the safety latch."""

import json

from jerboa_core.config import DECLARATIONS, Config
from jerboa_core.controller.hopping import Hopping
from jerboa_core.errors import BadInput
from jerboa_core.maps.reach import believed_table
from jerboa_core.safety.latch import STALE, SafetyLatch
from jerboa_core.signals import (
    HIP_OFF,
    SIMULATED_SOURCE,
    ControllerRequest,
    ControllerStatus,
    HopState,
    Mode,
    MotorCommand,
    RequestKind,
)


class Controller:
    """Turns each `HopState` into a `MotorCommand`. It starts disarmed.

    Its output depends only on its parameters, the states and the requests between them.
    """

    def __init__(self, config: Config) -> None:
        self._initial_config = config
        # Built now in either mode: a switch to speed mode could not wait for it.
        self._table = believed_table(config)
        self._state: HopState | None
        self._command: MotorCommand | None
        self._reset()

    def step(self, state: HopState) -> MotorCommand:
        """Answer the next state. A simulator that repeats a state gets the same answer again."""
        previous = self._state
        if previous is not None and state.source == previous.source:
            simulated, last = state.source == SIMULATED_SOURCE, self._command
            # On hardware a repeated stamp is a stuck clock, which the latch takes as stale.
            repeated = simulated and state.stamp == previous.stamp
            if repeated and last is not None and (self._latch.armed or not last.enable):
                return last
            if simulated and state.stamp < previous.stamp:
                self._reset()  # a replay looped, or the simulator restarted
        self._state, self._silent = state, False
        latch = self._latch
        if latch.armed and previous is not None:
            latch.check_state(state, previous, may_stand=self._law.plan.momentum == 0.0)
        if latch.armed:
            self._command = self._law.step(self.config, state)
            latch.check_command(self._command)
        if not latch.armed or self._command is None:
            self._command = MotorCommand(
                state.stamp, state.source, state.sample, False, HIP_OFF, HIP_OFF, 0.0
            )
        return self._command

    def handle(self, kind: RequestKind, value: str = "") -> ControllerRequest:
        """Take a request between two steps. Return it with its outcome, as replay needs it."""
        try:
            accepted, message = True, self._apply(kind, value)
        except BadInput as refusal:
            accepted, message = False, str(refusal)
        state = self._state
        place = (0, 0, 0) if state is None else (state.stamp, state.source, state.sample)
        return ControllerRequest(*place, kind, value, accepted, message)

    def status(self) -> ControllerStatus:
        """Return the mode and the targets."""
        state = self._state
        target = self._law.planner.target(self.config, self._stamp)
        return ControllerStatus(
            stamp=self._stamp,
            mode=self.mode,
            fault=self._latch.fault,
            notice=self._notice(),
            hop=0 if state is None else state.hop,
            target_momentum=self._law.plan.momentum,
            gain=self._law.plan.gain,
            touchdown_angle=self._law.touchdown_angle,
            target_speed=0.0 if target is None else target.speed,
            target_height=0.0 if target is None else target.height,
        )

    @property
    def mode(self) -> Mode:
        """What the controller is doing."""
        state = self._state
        if not self._latch.armed or state is None:
            return Mode.FAULT if self._latch.fault else Mode.DISARMED
        return self._law.mode(self.config, state)

    @property
    def _stamp(self) -> int:
        return 0 if self._state is None else self._state.stamp

    def _notice(self) -> str:
        return self._law.notice(self.config, self._stamp, self.mode)

    def _reset(self) -> None:
        self.config = self._initial_config
        """The parameters in force, with every accepted change."""
        self._latch = SafetyLatch(self.config.safety)
        self._law = Hopping(self.config, self._table)
        self._state = self._command = None
        self._silent = False

    def _apply(self, kind: RequestKind, value: str) -> str:
        latch = self._latch
        match kind:
            case RequestKind.ARM:
                return self._arm()
            case RequestKind.DISARM:
                latch.armed = False
                return "disarmed"
            case RequestKind.EMERGENCY_STOP:
                latch.trip("emergency stop")
                return "motors off until the fault is cleared"
            case RequestKind.CLEAR_FAULT:
                cleared, latch.fault = latch.fault, ""
                return f"cleared: {cleared}" if cleared else "there was no fault"
            case RequestKind.STOP:
                self._law.planner.stop_requested = True
                return "coming to a stand" if latch.armed else "not armed"
            case RequestKind.SET_PARAMETERS:
                return self._set_parameters(value)
            case RequestKind.VELOCITY:
                if self.config.setpoint.mode != "speed":
                    raise BadInput("cmd_vel is followed only when setpoint.mode is speed")
                self._law.planner.request.take(value, self._stamp)
                return self._notice() or "following cmd_vel"
            case RequestKind.SENSORS_SILENT:
                self._silent = True
                if latch.armed:
                    latch.trip(STALE)
                return STALE

    def _arm(self) -> str:
        was_armed = self._latch.armed
        if refusal := self._latch.arm(None if self._silent else self._state):
            raise BadInput(f"cannot arm: {refusal}")
        if was_armed:
            return "already armed"
        self._law.planner.stop_requested = False
        self._law.await_drop(self.config, self._stamp)
        return "armed"

    def _set_parameters(self, text: str) -> str:
        try:
            values = dict(json.loads(text))
        except (ValueError, TypeError):
            raise BadInput("expected a JSON object of parameter names and values") from None
        config = self.config.with_values(values)
        for name in values:
            if not DECLARATIONS[name].live:
                raise BadInput(f"{name} cannot change while running")
        self.config = config
        if "setpoint.speed" in values or config.setpoint.mode != "speed":
            self._law.planner.request.release()
        return f"set {', '.join(values)}"
