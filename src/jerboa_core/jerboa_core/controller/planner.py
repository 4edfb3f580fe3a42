"""Chooses the momentum and the gain of each hop: to start, to follow the setpoint and to stop."""

import math

from jerboa_core.config import Config
from jerboa_core.controller.hop_plan import STAND, HopPlan, Turn, braking, from_rest, towards
from jerboa_core.controller.speed_request import SpeedRequest
from jerboa_core.controller.speed_tracker import Measured, SpeedTracker
from jerboa_core.maps.reach import Entry, ReachTable
from jerboa_core.signals import HopState

_RESTART_HEIGHT = 0.025  # m above the leg's length: a lower bounce cannot become a gait again


class Planner:
    """Asked once for each hop, at liftoff, and at every sample while the robot is held.

    `stamp` is that of the latest sample.
    """

    def __init__(self, table: ReachTable) -> None:
        self.stop_requested = False
        self.request = SpeedRequest()
        self._table = table
        self._tracker = SpeedTracker(table)
        self._turn: Turn | None = None

    def stopping(self, config: Config, stamp: int) -> bool:
        """Whether the robot should stop running."""
        return self.heading(config, stamp) == 0

    def heading(self, config: Config, stamp: int) -> int:
        """Return 1 to run forward, -1 to run backward, or 0."""
        momentum = self._goal(config, stamp).momentum
        return (momentum < 0.0) - (momentum > 0.0)

    def target(self, config: Config, stamp: int) -> Entry | None:
        """Return the reachable gait nearest to the request, or None if no speed is followed."""
        speed = self.request.speed(config, stamp)
        if config.setpoint.mode != "speed" or speed == 0.0 or self.stop_requested:
            return None
        entry = self._table.nearest(abs(speed), config.setpoint.height)
        if entry is None or speed > 0.0:
            return entry
        return entry._replace(speed=-entry.speed, momentum=-entry.momentum)

    def notice(self, config: Config, stamp: int) -> str:
        """Say why a speed and a height are not followed as given, or nothing."""
        if config.setpoint.mode != "speed" or self.stop_requested:
            return ""
        if self.request.silent(config, stamp):
            return "cmd_vel is silent: coming to a stand"
        speed, height = self.request.speed(config, stamp), config.setpoint.height
        target = self.target(config, stamp)
        if target is None:
            return "the model has no reachable gait: coming to a stand" if speed else ""
        if (target.speed, target.height) != (speed, height):
            return (
                f"{speed:.3g} m/s at {height:.3f} m is out of reach: "
                f"limited to {target.speed:.3g} m/s at {target.height:.3f} m"
            )
        return "the hips are short of torque: height gives way to speed" * self._tracker.starved

    def first(self, config: Config, stamp: int) -> HopPlan:
        """Plan the stance that follows a drop."""
        self._tracker, self._turn = SpeedTracker(self._table), None
        goal = self._goal(config, stamp)
        return from_rest(goal.momentum, goal.gain)

    def next(
        self, config: Config, state: HopState, last: HopPlan, height: float, shortfall: float
    ) -> HopPlan:
        """Plan the hop that begins with this liftoff.

        `height` is the apex of the flight before, and `shortfall` is the last stance's.
        """
        goal, target = self._goal(config, state.stamp), self.target(config, state.stamp)
        turning = goal.momentum * last.momentum < 0.0
        if self._turn is None or self._turn.finished or not (turning or self._turn.committed):
            self._turn = Turn(last) if turning else None
        if self._turn is None and target is not None and last.momentum != 0.0:
            stance_time = state.since_touchdown - state.since_liftoff
            measured = Measured(abs(state.apex_speed), height, shortfall, stance_time)
            size, gain = self._tracker.plan(config, target, measured)
            return HopPlan(math.copysign(size, goal.momentum), gain)
        self._tracker.interrupt()
        if self._turn is not None:
            return self._turn.next(config, state, last)
        if goal.momentum == 0.0:
            return braking(config, last)
        if last.momentum == 0.0:
            high = state.apex_height > config.model.leg_length + _RESTART_HEIGHT
            return from_rest(goal.momentum, goal.gain) if high else STAND
        return towards(config, last, goal.momentum, goal.gain)

    def _goal(self, config: Config, stamp: int) -> HopPlan:
        setpoint = config.setpoint
        if setpoint.mode == "speed":
            target = self.target(config, stamp)
            return STAND if target is None else HopPlan(target.momentum, target.gain)
        if self.stop_requested or setpoint.momentum == 0.0:
            return STAND
        return HopPlan(setpoint.momentum, setpoint.gain)
