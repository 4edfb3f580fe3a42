"""Chooses the momentum and the gain of each hop: to start, to follow the setpoint and to stop."""

from jerboa_core.config import Config
from jerboa_core.config.control import Setpoint
from jerboa_core.controller.running.diagnosis import Diagnosis
from jerboa_core.controller.running.hop_plan import (
    STAND,
    HopPlan,
    Turn,
    braking,
    from_rest,
    towards,
)
from jerboa_core.controller.running.speed_tracker import Measured, SpeedTracker
from jerboa_core.maps.reach import Entry, ReachTable
from jerboa_core.signals import HopState

_RESTART_HEIGHT = 1.125  # leg lengths: a lower bounce cannot become a gait again


class Planner:
    """Asked once for each hop, at liftoff, and for each new request while the robot is held."""

    def __init__(self, table: ReachTable) -> None:
        self._table = table
        self._tracker, self._diagnosis = SpeedTracker(table), Diagnosis()
        self._turn: Turn | None = None
        self._last: tuple[Setpoint | None, Entry | None] = None, None  # a goal, and its target

    def heading(self, setpoint: Setpoint) -> int:
        """Return 1 to run forward, -1 to run backward, or 0."""
        momentum = setpoint.momentum
        if setpoint.mode == "speed":
            momentum = target.momentum if (target := self.target(setpoint)) else 0.0
        return (momentum < 0.0) - (momentum > 0.0)

    def target(self, setpoint: Setpoint) -> Entry | None:
        """Return the reachable gait nearest to the request, or None if no speed is followed."""
        if setpoint is not self._last[0]:
            entry = None
            if setpoint.mode == "speed" and setpoint.speed:
                entry = self._table.nearest(abs(setpoint.speed), setpoint.height)
            if entry is not None and setpoint.speed < 0.0:
                entry = entry._replace(speed=-entry.speed, momentum=-entry.momentum)
            self._last = setpoint, entry
        return self._last[1]

    def notice(self, setpoint: Setpoint) -> str:
        """Say why a speed and a height are not followed as given, or nothing."""
        speed, height = setpoint.speed, setpoint.height
        if setpoint.mode != "speed" or not speed:
            return ""
        if (target := self.target(setpoint)) is None:
            return "the model has no reachable gait: coming to a stand"
        limited = (target.speed, target.height) != (speed, height)
        limit = limited * (
            f"{speed:.3g} m/s at {height:.3f} m is out of reach: "
            f"limited to {target.speed:.3g} m/s at {target.height:.3f} m"
        )
        return "; ".join(filter(None, (limit, self._diagnosis.cause)))

    def first(self, config: Config, setpoint: Setpoint) -> HopPlan:
        """Plan the stance that follows a drop."""
        self._tracker, self._diagnosis, self._turn = SpeedTracker(self._table), Diagnosis(), None
        goal = self._goal(setpoint)
        return from_rest(config, goal.momentum, goal.gain)

    def next(
        self, config: Config, setpoint: Setpoint, state: HopState, last: HopPlan, measured: Measured
    ) -> HopPlan:
        """Plan the hop that begins with this liftoff."""
        goal, target = self._goal(setpoint), self.target(setpoint)
        turning = goal.momentum * last.momentum < 0.0
        if self._turn is None or self._turn.finished or not (turning or self._turn.committed):
            self._turn = Turn(last) if turning else None
        if self._turn is None and target is not None and last.momentum != 0.0:
            self._diagnosis.hop(config, target, measured, self._tracker.at_limit)
            return self._tracker.plan(config, target, measured)
        self._tracker.interrupt()
        self._diagnosis = Diagnosis()
        if self._turn is not None:
            return self._turn.next(config, state, last)
        if goal.momentum == 0.0:
            return braking(config, last)
        if last.momentum == 0.0:
            high = state.apex_height > _RESTART_HEIGHT * config.model.leg_length
            return from_rest(config, goal.momentum, goal.gain) if high else STAND
        return towards(config, last, goal.momentum, goal.gain)

    def _goal(self, setpoint: Setpoint) -> HopPlan:
        if setpoint.mode == "speed":
            target = self.target(setpoint)
            return STAND if target is None else HopPlan(target.momentum, target.gain)
        return HopPlan(setpoint.momentum, setpoint.gain) if setpoint.momentum else STAND
