"""Chooses what the legs do: run together, or settle, stand, scissor or stride apart."""

from jerboa_core.config import Config
from jerboa_core.controller.hopping import Hopping
from jerboa_core.controller.scissors import Scissors
from jerboa_core.controller.standing import Settling, Stand
from jerboa_core.controller.strides import Strides
from jerboa_core.maps.reach import ReachTable
from jerboa_core.signals import STANCE, Drive, HopState, Mode, MotorCommand, Phase

Apart = Settling | Stand | Scissors | Strides

_STEADY = 0.3  # s in a stand before it is left
_LONGEST_PUSH, _LONGEST_START = 1.3, 3.0  # s on the ground, and s of strides
_TRIES = 4  # to leave a stand, for one request
# Of each leg, in rad. From wider, one hip cannot rock a heavy robot back.
_NARROWEST_START, _WIDEST_START = 0.2, 0.6
_SPLITTING_HEIGHT, _SPLITTING_SPEED = 1.2, 0.6  # leg lengths, and m/s: at most
_SCISSORING_HEIGHT = 0.975  # leg lengths; from higher, the toes would slide on landing
_HEAT_MARGIN = 10.0  # K below safety.highest_temperature

_WAITING = "waiting for `start`, a new setpoint, or cmd_vel to leave zero"
_NO_START = "it could not leave its stand: check its pose and the floor, then call `start`"


class Manoeuvres:
    """The legs part only if `run.start` or `setpoint.at_zero` asks for it:

    Hopping -> Settling -> Stand -> Strides -> Hopping
               Settling <-> Scissors <- Stand
    """

    def __init__(self, config: Config, table: ReachTable) -> None:
        self.hopping = Hopping(config, table)
        self._planner = self.hopping.planner
        self._apart: Apart | None = None
        self._began = self._tries = 0
        self._set_down = self._grounded = False
        self._why_stopped = ""

    def begin(self, config: Config, stamp: int) -> None:
        """Wait for the drop, or in the stand for a request."""
        self._apart, self._grounded, self._set_down = None, False, config.run.start == "stand"
        self.start()
        if self._set_down:
            self.stop(_WAITING)
        self.hopping.await_drop(config, stamp)

    def start(self) -> None:
        """Follow the setpoint."""
        self._planner.stop_requested, self._why_stopped, self._tries = False, "", 0

    def stop(self, why: str = "") -> None:
        """Come to a stand, and stay there until `start`."""
        self._planner.stop_requested, self._why_stopped = True, why

    def step(self, config: Config, state: HopState) -> MotorCommand:
        """Answer a state that is later than the last."""
        lifted = self._grounded and state.phase not in STANCE
        self._grounded = state.phase in STANCE
        before = apart = self._apart
        if self._set_down:
            self._set_down, apart = False, Stand(state)
        elif apart is not None:
            apart = self._next(config, state, apart, lifted)
        if apart is None:
            command = self.hopping.step(config, state)
            if not (lifted and command.stand and _may_split(config, state)):
                self._apart = None
                return command
            apart = Settling(state)
        if apart is not before:
            self._apart, self._began = apart, state.stamp
        left, right = apart.step(config, state)
        torque = left.torque + right.torque
        return MotorCommand.answer(state, left.hip, right.hip, torque, True, apart.split)

    def mode(self, config: Config, state: HopState) -> Mode:
        """Return what the robot is doing in this, the latest, state."""
        if self._apart is None:
            mode = self.hopping.mode(config, state)
            going_on = mode == Mode.STOPPING and self._in_place(config, state.stamp)
            return Mode.HOPPING if going_on else mode
        if state.phase == Phase.HELD:
            return Mode.READY
        if self._planner.heading(config, state.stamp) or self._in_place(config, state.stamp):
            return Mode.HOPPING
        return Mode.STANDING if isinstance(self._apart, Stand) else Mode.STOPPING

    def notice(self, config: Config, stamp: int, mode: Mode) -> str:
        """Say why the request is not followed as given, or nothing."""
        if mode == Mode.STANDING and self._apart is None and self._in_place(config, stamp):
            return "it cannot start with its legs together: lift it and drop it"
        return self._why_stopped or self.hopping.notice(config, stamp, mode)

    def _in_place(self, config: Config, stamp: int) -> bool:
        planner = self._planner
        if config.setpoint.at_zero != "hop" or planner.stop_requested:
            return False
        return planner.stopping(config, stamp) and not planner.request.silent(config, stamp)

    def _next(self, config: Config, state: HopState, apart: Apart, lifted: bool) -> Apart | None:
        hottest = config.safety.highest_temperature - _HEAT_MARGIN
        if state.winding_temperature > hottest and self._in_place(config, state.stamp):
            self.stop(f"standing: the windings passed {hottest:.0f} degC; call `start` when cooler")
        heading = self._planner.heading(config, state.stamp)
        in_place = self._in_place(config, state.stamp)
        lasted = (state.stamp - self._began) * 1e-9
        grounded = min(state.since_touchdown, lasted) if state.phase in STANCE else 0.0
        match apart:
            case Stand():
                if not (heading or in_place):
                    self._tries = 0
                elif state.drive == Drive.ON and grounded > _STEADY:
                    return self._leave(apart, state, heading)
            case _ if state.phase == Phase.HELD:
                return Stand(state)
            case Strides():
                wanted = heading == apart.heading
                if lifted and wanted and apart.can_join(config, state):
                    self._tries = 0
                    self.hopping.take_over(config, state)
                    return None
                failing = lasted > _LONGEST_START or (lifted and apart.has_sunk(config, state))
                if grounded > _LONGEST_PUSH or (lifted and (failing or not wanted)):
                    return Settling(state)
            case Scissors():
                apart.closing = not in_place
                if apart.closed or grounded > _LONGEST_PUSH:
                    return Settling(state)
            case Settling():
                low = state.apex_height < _SCISSORING_HEIGHT * config.model.leg_length
                if lifted and in_place and low:
                    return Scissors(state)
                if grounded > config.safety.longest_stance:
                    return Stand(state)
        return apart

    def _leave(self, stand: Stand, state: HopState, heading: int) -> Apart:
        self._tries += 1
        behind, ahead = sorted(state.each_leg(state.leg_angle, state.leg_split))
        if self._tries > _TRIES or min(ahead, -behind) < _NARROWEST_START:
            self.stop(_NO_START)
            return stand
        if heading and abs(state.leg_split) <= 2 * _WIDEST_START:
            return Strides(state, heading)
        return Scissors(state)


def _may_split(config: Config, state: HopState) -> bool:
    opted = config.run.start == "stand" or config.setpoint.at_zero == "hop"
    low = state.apex_height < _SPLITTING_HEIGHT * config.model.leg_length
    slow = abs(state.apex_speed) < _SPLITTING_SPEED
    return opted and low and slow and state.phase != Phase.HELD and config.model.kind != "ideal"
