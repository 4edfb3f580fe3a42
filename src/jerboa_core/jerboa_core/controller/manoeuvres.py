"""Chooses what the legs do: run together, or settle, stand, scissor or stride apart."""

from jerboa_core.config import Config
from jerboa_core.controller.hopping import Hopping
from jerboa_core.controller.permit import Permit
from jerboa_core.controller.scissors import Scissors
from jerboa_core.controller.standing import Settling, Stand
from jerboa_core.controller.strides import Strides
from jerboa_core.maps.reach import ReachTable
from jerboa_core.signals import STANCE, Drive, HopState, Mode, MotorCommand, Phase

Apart = Settling | Stand | Scissors | Strides

_STEADY = 0.3  # s in a stand before it is left
_LONGEST_START = 3.0  # s of strides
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
        self._permit, self._setpoint, self._stamp = Permit(), config.setpoint, 0

    def begin(self, config: Config, stamp: int) -> None:
        """Wait for the drop, or in the stand for a request."""
        self._apart, self._grounded, self._set_down = None, False, config.run.start == "stand"
        self.start()
        if self._set_down:
            self.stop(_WAITING)
        self.hopping.await_drop(config, stamp)

    def start(self) -> None:
        """Follow the setpoint."""
        self._permit.give()
        self._planner.stop_requested, self._tries = False, 0

    def stop(self, why: str = "") -> None:
        """Come to a stand, and stay there until asked to go."""
        self._permit.withdraw(why)
        self._planner.stop_requested = True

    def steer(self, config: Config, speed: str, stamp: int) -> None:
        """Follow a speed from cmd_vel."""
        request = self._planner.request
        request.take(speed, stamp)
        self._restart(config, self._permit.steered(request.speed(config, stamp)))

    def retune(self, config: Config, names: list[str]) -> None:
        """These parameters are changing."""
        request, old, self._setpoint = self._planner.request, self._setpoint, config.setpoint
        if "setpoint.speed" in names or config.setpoint.mode != "speed":
            request.release()
        speed = request.speed(config, self._stamp)
        self._restart(config, self._permit.retuned(old, config.setpoint, speed))

    def step(self, config: Config, state: HopState) -> MotorCommand:
        """Answer a state that is later than the last."""
        lifted = self._grounded and state.phase not in STANCE
        self._grounded, self._stamp = state.phase in STANCE, state.stamp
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
        torque, stand = left.torque + right.torque, isinstance(apart, Settling | Stand)
        return MotorCommand.answer(state, left.hip, right.hip, torque, stand, apart.split)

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
        return self._permit.why_not or self.hopping.notice(config, stamp, mode)

    def _restart(self, config: Config, asked: bool) -> None:
        if asked and not self._permit.given and (self._apart is not None or _opted(config)):
            self.start()

    def _in_place(self, config: Config, stamp: int) -> bool:
        planner = self._planner
        if config.setpoint.at_zero != "hop" or planner.stop_requested:
            return False
        return planner.stopping(config, stamp) and not planner.request.silent(config, stamp)

    def _next(self, config: Config, state: HopState, apart: Apart, lifted: bool) -> Apart | None:
        hottest = config.safety.highest_temperature - _HEAT_MARGIN
        if state.winding_temperature > hottest and self._in_place(config, state.stamp):
            self.stop(f"standing: the windings passed {hottest:.0f} degC; call `start` when cooler")
        if state.phase == Phase.HELD and state.drive == Drive.ON:
            self.stop(_WAITING)  # whoever puts it down has their hands on it
        heading = self._planner.heading(config, state.stamp)
        in_place = self._in_place(config, state.stamp)
        lasted = (state.stamp - self._began) * 1e-9
        grounded = min(state.since_touchdown, lasted) if state.phase in STANCE else 0.0
        match apart:
            case Stand():
                if not (heading or in_place):
                    self._permit.lapse(self._planner.notice(config, state.stamp))
                    self._planner.stop_requested = True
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
                failing = lasted > _LONGEST_START or apart.has_sunk(config, state)
                if lifted and (failing or not wanted):
                    return Settling(state)
            case Scissors():
                apart.closing = not in_place
                if apart.closed:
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


def _opted(config: Config) -> bool:
    wanted = config.run.start == "stand" or config.setpoint.at_zero == "hop"
    return wanted and config.model.kind != "ideal"


def _may_split(config: Config, state: HopState) -> bool:
    low = state.apex_height < _SPLITTING_HEIGHT * config.model.leg_length
    slow = abs(state.apex_speed) < _SPLITTING_SPEED
    return _opted(config) and low and slow and state.phase != Phase.HELD
