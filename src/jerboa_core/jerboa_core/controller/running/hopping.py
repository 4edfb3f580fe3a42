"""The angle-of-attack law: a plan for each hop, the swing in flight and the torque in stance."""

import math
from dataclasses import replace
from operator import add, sub

from jerboa_core.config import Config
from jerboa_core.config.control import Setpoint
from jerboa_core.controller.running.flight import (
    Swing,
    bounce_time,
    neutral_angle,
    plan_swing,
    touchdown_angle,
    track,
)
from jerboa_core.controller.running.hop_plan import HopPlan
from jerboa_core.controller.running.planner import Planner
from jerboa_core.controller.running.speed_tracker import Measured
from jerboa_core.controller.running.stance import MomentumLoop
from jerboa_core.maps.reach import ReachTable
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import STANCE, Drive, HipCommand, HopState, Phase

Hips = tuple[HipCommand, HipCommand, float]
"""The left and the right hip's command, and the torque of both on the ground in N m."""

# In the robot's own units.
_UPRIGHT_RATE = 1.71  # how fast a standing robot brings its leg to the vertical, for each radian
_GENTLE_RATE = 0.571  # of a leg in the hands, and still in time for the lowest drop
_STUBBED = 0.2  # rad; a leg that lands further than this from its target was in mid-swing
_HELD = Phase.HELD  # looking a member up is slow at 1 kHz


class Hopping:
    """Commands an armed robot. It knows nothing of arming or of limits."""

    def __init__(self, config: Config, table: ReachTable) -> None:
        self.planner = Planner(table)
        self._held: HopState | None = None  # the last sample in the hands
        self._held_angle = 0.0  # rad, to which the legs are being led there
        self.await_drop(config, config.setpoint)

    @property
    def touchdown_angle(self) -> float:
        """Where the latest swing ends, in rad."""
        return self._swing.end_angle

    def await_drop(self, config: Config, goal: Setpoint) -> None:
        """Forget the run so far, and plan the stance that follows a drop."""
        self.plan = plan = self.planner.first(config, goal)
        self._planned_for, self._planned_hop = goal, 0
        self._swing = Swing(plan.angle or 0.0, plan.angle or 0.0)
        self._closing: Swing | None = None  # of half the split
        self._loop = _stance_law(config, plan)
        self._flown_height = 0.0  # m, of the last whole flight

    def step(self, config: Config, state: HopState, goal: Setpoint) -> Hips:
        """Answer a state that is later than the last."""
        held, self._held = self._held, state if state.phase == _HELD else None
        if state.phase == _HELD:
            if held is None or goal is not self._planned_for:
                self.await_drop(config, goal)
            return self._in_the_hands(config, state, held)
        if state.phase not in STANCE:
            if state.hop != self._planned_hop:
                self._plan_hop(config, state, goal)
            return self._in_flight(config, state)

        self._flown_height = state.apex_height  # now known from the flight's duration
        standing = config.model.kind != "ideal" and self.stands(config, state)
        if standing or not (state.left_contact or state.right_contact):
            # The board's angle loop is quiet, and does not fling the legs when they are lifted.
            upright = track(config, state.bus_voltage, 0.0, 0.0)
            return upright, upright, 0.0
        target = self.plan.momentum or _upright_momentum(config, state)
        torque, duty = self._loop.step(config, state, target)
        hip = HipCommand(0.0, 0.0, 0.0, duty)
        if state.left_contact == state.right_contact:
            return hip, hip, torque
        # Stance torque would fling the leg that is still in the air: it follows the other.
        follower = track(config, state.bus_voltage, state.leg_angle, state.leg_angle_rate)
        return (hip, follower, torque) if state.left_contact else (follower, hip, torque)

    def take_over(self, config: Config, state: HopState, goal: Setpoint) -> None:
        """Join the gait in this flight, which began with the legs apart."""
        momentum = -config.model.mass * config.model.leg_length * state.apex_speed
        self.await_drop(config, goal)
        self.plan, self._flown_height = HopPlan(momentum, self.plan.gain), state.apex_height
        self._plan_hop(config, replace(state, liftoff_angle=state.leg_angle), goal)
        self._closing = Swing(state.leg_split / 2, 0.0, 0.0, self._swing.duration)

    def stands(self, config: Config, state: HopState) -> bool:
        """Whether the robot has come to rest on its legs."""
        settled = state.phase in STANCE and state.since_touchdown > config.safety.longest_stance
        return settled and self.plan.momentum == 0.0

    def _plan_hop(self, config: Config, state: HopState, goal: Setpoint) -> None:
        measured = Measured(
            speed=abs(state.apex_speed),
            previous_height=self._flown_height,
            stance_time=state.since_touchdown - state.since_liftoff,
            bound=self._loop.bound,
            stubbed=abs(state.touchdown_angle - self.touchdown_angle) > _STUBBED,
        )
        self.plan = plan = self.planner.next(config, goal, state, self.plan, measured)
        angle = touchdown_angle(config, state, plan) if plan.angle is None else plan.angle
        if plan.momentum == 0.0:  # a low bounce's angle of attack would keep it bouncing
            angle = min(angle, neutral_angle(config, state.apex_speed), key=abs)
        self._swing, self._closing = plan_swing(config, state, angle), None
        self._planned_hop, self._loop = state.hop, _stance_law(config, plan)

    def _in_flight(self, config: Config, state: HopState) -> Hips:
        time, voltage = state.since_liftoff + config.model.delay, state.bus_voltage
        motion = self._swing.at(time)
        if self._closing is None:
            hip = track(config, voltage, *motion)
            return hip, hip, 0.0
        apart = self._closing.at(time)
        left, right = map(add, motion, apart), map(sub, motion, apart)
        return track(config, voltage, *left), track(config, voltage, *right), 0.0

    def _in_the_hands(self, config: Config, state: HopState, last: HopState | None) -> Hips:
        """Lead the legs slowly to the touchdown angle. A jump of the target would be a kick."""
        elapsed = (state.stamp - last.stamp) * 1e-9 if last else math.inf
        if elapsed > config.safety.stale_time or state.drive == Drive.OFF:
            self._held_angle, elapsed = state.leg_angle, 0.0
        furthest = _GENTLE_RATE * elapsed / config.units.time
        self._held_angle += clamp(self._swing.end_angle - self._held_angle, furthest)
        hip = track(config, state.bus_voltage, self._held_angle, 0.0)
        return hip, hip, 0.0


def _stance_law(config: Config, plan: HopPlan) -> MomentumLoop:
    """Return the paper's PID in momentum mode, and the least-heat law in speed mode."""
    if config.setpoint.mode == "momentum":
        return MomentumLoop()
    return MomentumLoop(plan.stance_time or bounce_time(config))


def _upright_momentum(config: Config, state: HopState) -> float:
    rate = -_UPRIGHT_RATE / config.units.time * state.leg_angle
    return config.model.mass * state.leg_length**2 * rate
