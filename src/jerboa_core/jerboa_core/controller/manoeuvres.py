"""Chooses what the legs do: run together, or settle, stand, scissor or stride apart."""

from jerboa_core.config import Config
from jerboa_core.config.control import Setpoint
from jerboa_core.controller.law import Targets
from jerboa_core.controller.running.diagnosis import boom_notice
from jerboa_core.controller.running.hopping import Hopping
from jerboa_core.controller.standing.scissors import Scissors
from jerboa_core.controller.standing.stand import FEEL_TIME, PROPPING, Settling, Stand
from jerboa_core.controller.standing.strides import Strides
from jerboa_core.maps.reach import believed_table
from jerboa_core.signals import STANCE, Drive, HopState, Intent, MotorCommand, Phase

Apart = Settling | Stand | Scissors | Strides

# Times, heights and speeds are in the robot's own units.
_STEADY = 2.1  # in a stand before it is left
_LONGEST_START = 21.0  # of strides
_LONGEST_RIGHTING = 6.3  # of a body that has toppled; any longer, and a hand may be holding it
_TRIES = 4  # to leave a stand, for one request
_WIDEST_START = 0.56  # rad, of each leg. From wider, one hip cannot rock a heavy robot back
_SPLITTING_HEIGHT, _SPLITTING_SPEED = 1.2, 0.43  # at most
_LOADED = 0.98
_SCISSORING_HEIGHT = 0.975  # from higher, the toes would slide on landing

_NO_START = "it could not leave its stand: check its pose and the floor, then call `start`"
_NO_FLOOR = "its toes are not on the floor: set it down, then call `start`"
_NOT_DROPPED = "its legs are loaded, but that was no landing: lift it and drop it"
_TOGETHER = "it cannot start from a stand with its legs together: lift it and drop it"


class Manoeuvres:
    """The stack's own law. The legs part only if `run.start` or `setpoint.at_zero` asks for it:

    Hopping -> Settling -> Stand -> Strides -> Hopping
               Settling <-> Scissors <- Stand
    """

    def __init__(self, config: Config) -> None:
        # The table is built now in either mode: a switch to speed mode could not wait for it.
        self._hopping = Hopping(config, believed_table(config))
        self.begin(config, config.setpoint)

    def begin(self, config: Config, goal: Setpoint) -> None:
        self._apart: Apart | None = None
        self._state: HopState | None = None
        self._began = self._tries = 0
        self._goal: Setpoint | None = None
        self._intent, self._failure = Intent.IDLE, ""
        self._hopping.await_drop(config, goal)

    def tell(self, request: str, *arguments: object) -> None:
        """Every request reaches this law through its goal."""

    def step(self, config: Config, state: HopState, goal: Setpoint) -> MotorCommand:
        previous, self._state = self._state, state
        lifted = previous is not None and previous.phase in STANCE and state.phase not in STANCE
        before = apart = self._apart
        if goal is not self._goal:
            self._take(goal)
        intent = self._intent
        if previous is None and config.run.start == "stand":
            apart = Stand(state)
        elif apart is not None:
            apart = self._next(config, state, goal, apart, lifted)
        if apart is None:
            hips = self._hopping.step(config, state, goal)
            stand = self._hopping.plan.momentum == 0.0
            if not (lifted and stand and _may_split(config, state)):
                self._apart = None
                return MotorCommand.answer(state, *hips, stand, 0.0, intent)
            apart = Settling(state)
        if apart is not before:
            self._apart, self._began = apart, state.stamp
        left, right = apart.step(config, state)
        torque, stand = left.torque + right.torque, isinstance(apart, Settling | Stand)
        intent = Intent.STOP if self._failure and intent is Intent.MOVE else intent
        return MotorCommand.answer(state, left.hip, right.hip, torque, stand, apart.split, intent)

    def notice(self, config: Config, goal: Setpoint) -> str:
        hopping, state = self._hopping, self._state
        together = self._apart is None and state is not None and hopping.stands(config, state)
        if together and goal.asks_for_motion:
            return _TOGETHER
        waiting = self._apart is None and state is not None and state.phase == Phase.HELD
        if state and waiting and state.leg_length < _LOADED * config.model.leg_length:
            return _NOT_DROPPED
        notices = hopping.planner.notice(goal), boom_notice(state) if state else ""
        return self._failure or "; ".join(filter(None, notices))

    def targets(self, config: Config, goal: Setpoint) -> Targets:
        hopping = self._hopping
        target = hopping.planner.target(goal)
        gait = () if target is None else (target.speed, target.height)
        return Targets(hopping.plan.momentum, hopping.plan.gain, hopping.touchdown_angle, *gait)

    def _take(self, goal: Setpoint) -> None:
        """A goal that asks for motion after one that did not gets fresh tries to start."""
        moves = goal.at_zero == "hop" or self._hopping.planner.heading(goal)
        if moves and self._intent is Intent.IDLE:
            self._tries, self._failure = 0, ""
        self._goal, self._intent = goal, Intent.MOVE if moves else Intent.IDLE

    def _next(
        self, config: Config, state: HopState, goal: Setpoint, apart: Apart, lifted: bool
    ) -> Apart | None:
        heading = self._hopping.planner.heading(goal)
        in_place = goal.at_zero == "hop" and not heading
        unit = config.units.time
        lasted = (state.stamp - self._began) * 1e-9 / unit
        grounded = min(state.since_touchdown / unit, lasted) if state.phase in STANCE else 0.0
        match apart:
            case Stand():
                asked = bool(heading or in_place) and not self._failure
                apart.feeling = asked and state.drive == Drive.ON and grounded > _STEADY - FEEL_TIME
                if apart.feeling and apart.on_floor is False:
                    self._failure = _NO_FLOOR
                elif apart.feeling and apart.on_floor and grounded > _STEADY:
                    return self._leave(apart, state, heading)
            case _ if state.phase == Phase.HELD:
                return Stand(state)
            case Strides():
                wanted, thrown = heading == apart.heading, lifted and apart.vaulting
                if thrown and wanted and apart.can_join(config, state):
                    self._tries = 0
                    self._hopping.take_over(config, state, goal)
                    return None
                if apart.has_stalled(config, state):
                    # It may be a hand that stops the body. Only one that toppled tries once more.
                    self._tries = max(self._tries, _TRIES - 1)
                    self._failure = "" if apart.toppled else _NO_START
                    return Settling(state)
                unwanted = thrown and (not wanted or apart.has_sunk(config, state))
                if unwanted or (
                    lifted and (lasted > _LONGEST_START or not (wanted or apart.first))
                ):
                    return Settling(state)
            case Scissors():
                apart.closing = not in_place
                if apart.closed:
                    return Settling(state)
            case Settling():
                low = state.apex_height < _SCISSORING_HEIGHT * config.model.leg_length
                if lifted and in_place and low:
                    return Scissors(state)
                if grounded * unit > config.safety.longest_stance and (
                    _is_propped(state) or grounded > _LONGEST_RIGHTING
                ):
                    return Stand(state)
        return apart

    def _leave(self, stand: Stand, state: HopState, heading: int) -> Apart:
        self._tries += 1
        if self._tries > _TRIES or not _is_propped(state):
            self._failure = _NO_START
            return stand
        if heading and abs(state.leg_split) <= 2 * _WIDEST_START:
            return Strides(state, heading)
        return Scissors(state)


def _is_propped(state: HopState) -> bool:
    behind, ahead = sorted(state.each_leg(state.leg_angle, state.leg_split))
    return min(ahead, -behind) >= PROPPING


def _may_split(config: Config, state: HopState) -> bool:
    wanted = config.run.start == "stand" or config.setpoint.at_zero == "hop"
    low = state.apex_height < _SPLITTING_HEIGHT * config.model.leg_length
    slow = abs(state.apex_speed) < _SPLITTING_SPEED * config.units.speed
    return wanted and config.model.kind != "ideal" and low and slow and state.phase != Phase.HELD
