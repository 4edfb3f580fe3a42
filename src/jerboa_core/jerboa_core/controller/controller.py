"""The angle-of-attack controller: flight and stance laws behind the safety latch."""

import json

from jerboa_core.config import DECLARATIONS, Config
from jerboa_core.controller.flight import Swing, plan_swing, touchdown_angle, track
from jerboa_core.controller.planner import Planner
from jerboa_core.controller.stance import MomentumLoop
from jerboa_core.errors import BadInput
from jerboa_core.maps.reach import believed_table
from jerboa_core.safety.latch import STALE, SafetyLatch
from jerboa_core.signals import (
    HIP_OFF,
    SIMULATED_SOURCE,
    STANCE,
    ControllerRequest,
    ControllerStatus,
    HipCommand,
    HopState,
    Mode,
    MotorCommand,
    Phase,
    RequestKind,
)

_UPRIGHT_RATE = 12.0  # 1/s; how fast a standing robot brings its leg to the vertical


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
            latch.check_state(state, previous, may_stand=self._plan.momentum == 0.0)
        if latch.armed:
            self._command = self._control(state)
            latch.check_command(self._command)
        if not latch.armed or self._command is None:
            self._command = _command(state, False, HIP_OFF, HIP_OFF)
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
        target = self._planner.target(self.config, self._stamp)
        return ControllerStatus(
            stamp=self._stamp,
            mode=self.mode,
            fault=self._latch.fault,
            notice=self._notice(),
            hop=0 if state is None else state.hop,
            target_momentum=self._plan.momentum,
            gain=self._plan.gain,
            touchdown_angle=self._swing.end_angle,
            target_speed=0.0 if target is None else target.speed,
            target_height=0.0 if target is None else target.height,
        )

    @property
    def mode(self) -> Mode:
        """What the controller is doing."""
        state = self._state
        if not self._latch.armed or state is None:
            return Mode.FAULT if self._latch.fault else Mode.DISARMED
        if state.phase == Phase.HELD:
            return Mode.READY
        if self._plan.momentum == 0.0 and state.phase in STANCE:
            settled = state.since_touchdown > self.config.safety.longest_stance
            return Mode.STANDING if settled else Mode.STOPPING
        stopping = self._plan.momentum == 0.0 or self._planner.stopping(self.config, state.stamp)
        return Mode.STOPPING if stopping else Mode.HOPPING

    @property
    def _stamp(self) -> int:
        return 0 if self._state is None else self._state.stamp

    def _notice(self) -> str:
        if self.mode == Mode.STANDING and not self._planner.stopping(self.config, self._stamp):
            return "it cannot start from a stand: lift it and drop it"
        return self._planner.notice(self.config, self._stamp)

    def _reset(self) -> None:
        self.config = self._initial_config
        """The parameters in force, with every accepted change."""
        self._latch = SafetyLatch(self.config.safety)
        self._planner = Planner(self._table)
        self._state = self._command = None
        self._silent = False
        self._await_drop()

    def _await_drop(self) -> None:
        self._plan = self._planner.first(self.config, self._stamp)
        self._swing = Swing(self._plan.angle or 0.0, self._plan.angle or 0.0)
        self._flown_height = 0.0
        self._loop = MomentumLoop()
        self._planned_hop = 0

    def _control(self, state: HopState) -> MotorCommand:
        config = self.config
        if state.phase in STANCE:
            self._flown_height = state.apex_height  # now known from the flight's duration
            return self._stance(state)
        if state.phase == Phase.HELD:
            self._await_drop()
        elif state.hop != self._planned_hop:
            self._planned_hop = state.hop
            self._plan = plan = self._planner.next(
                config, state, self._plan, self._flown_height, self._loop.shortfall
            )
            angle = touchdown_angle(config, state, plan.gain) if plan.angle is None else plan.angle
            self._swing = plan_swing(config, state, angle)
            self._loop = MomentumLoop()
        motion = self._swing.at(state.since_liftoff + config.model.delay)
        hip = track(config, state.bus_voltage, *motion)
        return _command(state, True, hip, hip)

    def _stance(self, state: HopState) -> MotorCommand:
        config, target = self.config, self._plan.momentum
        if target == 0.0:
            target = -_UPRIGHT_RATE * config.model.mass * state.leg_length**2 * state.leg_angle
        torque, duty = self._loop.step(config, state, target)
        left = right = HipCommand(0.0, 0.0, 0.0, duty)
        if state.left_contact != state.right_contact:
            # Stance torque would fling the leg that is still in the air: it follows the other.
            follower = track(config, state.bus_voltage, state.leg_angle, state.leg_angle_rate)
            left, right = (left, follower) if state.left_contact else (follower, right)
        return _command(state, True, left, right, torque)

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
                self._planner.stop_requested = True
                return "coming to a stand" if latch.armed else "not armed"
            case RequestKind.SET_PARAMETERS:
                return self._set_parameters(value)
            case RequestKind.VELOCITY:
                if self.config.setpoint.mode != "speed":
                    raise BadInput("cmd_vel is followed only when setpoint.mode is speed")
                self._planner.request.take(value, self._stamp)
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
        self._planner.stop_requested = False
        self._await_drop()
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
            self._planner.request.release()
        return f"set {', '.join(values)}"


def _command(
    state: HopState, enable: bool, left: HipCommand, right: HipCommand, torque: float = 0.0
) -> MotorCommand:
    return MotorCommand(state.stamp, state.source, state.sample, enable, left, right, torque)
