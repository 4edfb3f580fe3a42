"""The ways to fall: their names, which the plants share, and how the guard sees one."""

from jerboa_core.config import Config
from jerboa_core.config.units import scale_of
from jerboa_core.signals import STANCE, HopState, Phase

NO_LIFTOFF = "no liftoff"
PREMATURE_TOUCHDOWN = "premature touchdown"
SLIP = "slip"
LEG_ANGLE_LIMIT = "leg-angle limit"

ALL = (NO_LIFTOFF, PREMATURE_TOUCHDOWN, SLIP, LEG_ANGLE_LIMIT)

# Times are the Jerboa's, in s, and scale with the robot.
_LONGEST_PUSH = 1.0  # beyond safety.longest_stance in which a driven robot must make a flight
_LONGEST_LEAN = 0.25
_SHORTEST_FLIGHT = 0.03  # less is a toe that chatters
_LOWEST_FLIGHT = 0.75  # of model.leg_length; a lower hip has the body on the floor, or nearly
_LEANING = 0.2  # rad; a robot with both legs further to one side lies against its hips
_HELD = Phase.HELD  # looking a member up is slow at 1 kHz


class FallWatch:
    """A robot that is not meant to stand must keep making flights, and each must end."""

    def __init__(self, config: Config, state: HopState) -> None:
        self._longest = config.safety.longest_stance
        scale = scale_of("s", config.model)
        self._longest_push = self._longest + _LONGEST_PUSH * scale
        self._shortest_flight = _SHORTEST_FLIGHT * scale
        self._longest_lean = _LONGEST_LEAN * scale
        self._propped_at = state.stamp  # when its legs were last on both sides of it, or upright
        self._lowest = _LOWEST_FLIGHT * config.model.leg_length
        self._excused_at = state.stamp  # when it last flew, was held, or was meant to stand
        self._driven = False  # whether it has hopped since it last stood or was held
        self._stood = False  # whether its last stance was a stand

    def fall(self, state: HopState, stand: bool, apart: bool) -> str:
        """Take a sample with the motors on. Return the fall that it shows, or an empty string."""
        if stand or state.phase == _HELD or self._flies(state):
            self._excused_at = state.stamp
        if (state.stamp - self._excused_at) * 1e-9 > self._longest_push:
            return NO_LIFTOFF
        if state.phase == _HELD:
            caught, self._driven = self._driven, False
            return "no touchdown: the robot fell, or was caught" if caught else ""
        if state.phase in STANCE:
            self._stood = stand and state.since_touchdown > self._longest
        self._driven = not self._stood and (self._driven or not stand)
        return self._in_stance(state, stand, apart) if state.phase in STANCE else ""

    def _flies(self, state: HopState) -> bool:
        """Legs that wave under a robot on the floor are unloaded too, but its hip stays low."""
        unloaded = state.phase not in STANCE and state.since_liftoff > self._shortest_flight
        return unloaded and (state.boom_height or state.apex_height) > self._lowest

    def _in_stance(self, state: HopState, stand: bool, apart: bool) -> str:
        if not apart:
            return NO_LIFTOFF if state.since_touchdown > self._longest and not stand else ""
        behind, ahead = sorted(state.each_leg(state.leg_angle, state.leg_split))
        if not (behind > _LEANING or ahead < -_LEANING):
            self._propped_at = state.stamp
        # A start leans for a moment if it topples, and may still right itself.
        leaning = (state.stamp - self._propped_at) * 1e-9 > self._longest_lean
        lasting = state.since_touchdown > self._longest_push
        return "both legs lean to one side" if leaning and lasting else ""
