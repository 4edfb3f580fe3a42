"""Tells the operator why a robot stays far from its request, and what is wrong with its boom."""

import math

from jerboa_core.config import Config
from jerboa_core.controller.running.speed_tracker import Measured
from jerboa_core.controller.running.stance import Bound
from jerboa_core.maps.reach import Entry
from jerboa_core.signals import BoomFlaw, BoomUse, HopState

_LASTING = 8  # hops with a cause, more than without: longer than speeding up takes
_FAR = 0.05  # of the speed, or of the leg's length

_STUBBED = "its toes hit the floor in mid-swing: ask for more height, and check the floor"
_BOUND = {
    Bound.TORQUE: "the hips are short of torque: height gives way to speed",
    Bound.VOLTAGE: "the supply's voltage leaves the hips short of torque: check the battery",
    Bound.GRIP: "controller.friction leaves the hips short of torque: height gives way to speed",
}
_OFF_MODEL = (
    "it stays far from its request, with the corrections at their limits in tracking.*: "
    "check that the toes grip, and fit model.* with `jerboa identify`"
)
_UNSTEADY = (
    "its hops scatter around the request: look for play, flex, or a slippery or uneven floor"
)

_BOOM_UNUSED = {
    BoomUse.STILL: "a boom encoder is missing or frozen",
    BoomUse.REVERSED: "a boom encoder counts the wrong way; run `jerboa calibrate`",
    BoomUse.DISAGREES: "the boom is far from the legs' estimate; check boom.radius",
}


class Diagnosis:
    """Counts the hops that show each cause. The first in its list that lasts is the one named."""

    def __init__(self) -> None:
        self._counts = dict.fromkeys((_STUBBED, *_BOUND.values(), _OFF_MODEL, _UNSTEADY), 0)
        self.cause = ""

    def hop(self, config: Config, target: Entry, measured: Measured, at_limit: bool) -> None:
        """Take a hop of the running gait. `at_limit` is whether its corrections could not grow."""
        slow = 1.0 - measured.speed / abs(target.speed)
        low = (target.height - measured.previous_height) / config.model.leg_length
        far = max(abs(slow), abs(low)) > _FAR
        shown = {
            _STUBBED: measured.stubbed,
            _BOUND.get(measured.bound): slow > 0.0,
            _OFF_MODEL: far and (at_limit or not config.tracking.correction_rate),
            _UNSTEADY: far and not measured.bound,
        }
        for cause, count in self._counts.items():
            self._counts[cause] = min(max(count + (1 if shown.get(cause) else -1), 0), 2 * _LASTING)
        self.cause = next((cause for cause, n in self._counts.items() if n >= _LASTING), "")


def boom_notice(state: HopState) -> str:
    """Say why the boom is not used, or what is wrong with it, or nothing."""
    if cause := _BOOM_UNUSED.get(state.boom):
        return f"{cause}: speed and height are from the legs alone"
    size = state.boom_flaw_size
    match state.boom_flaw:
        case BoomFlaw.RADIUS:
            return f"the boom moves as if boom.radius were {size:.2f} m: measure it"
        case BoomFlaw.TILT:
            return f"the boom's pivot, or the floor, leans by {math.degrees(size):.1f} degrees"
        case BoomFlaw.BACKLASH:
            return f"the boom's pitch encoder has {math.degrees(size):.2f} degrees of backlash"
        case BoomFlaw.GRAVITY:
            return f"the robot falls as if model.counterweight were {size:.2f}: check it"
    return ""
