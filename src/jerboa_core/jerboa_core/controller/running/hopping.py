"""The angle-of-attack law: a plan for each hop, the swing in flight and the torque in stance."""

import math
from dataclasses import replace
from operator import add, sub

from jerboa_core.config import Config
from jerboa_core.config.control import Setpoint
from jerboa_core.controller.running.flight import (
    Swing,
    neutral_angle,
    plan_swing,
    touchdown_angle,
    track,
)
from jerboa_core.controller.running.hop_plan import HopPlan
from jerboa_core.controller.running.planner import Planner
from jerboa_core.controller.running.stance import MomentumLoop
from jerboa_core.maps.reach import ReachTable
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import (
    STANCE,
    BoomUse,
    Drive,
    HipCommand,
    HopState,
    Intent,
    MotorCommand,
    Phase,
)

_UPRIGHT_RATE = 12.0  # 1/s; how fast a standing robot brings its leg to the vertical
_GENTLE_RATE = 4.0  # rad/s; in the hands, and still in time for the lowest drop
_BOOM_NOTICES = {
    use: f"{cause}: speed and height are from the legs alone"
    for use, cause in {
        BoomUse.STILL: "a boom encoder is missing or frozen",
        BoomUse.REVERSED: "a boom encoder counts the wrong way; run `jerboa calibrate`",
        BoomUse.DISAGREES: "the boom is far from the legs' estimate; check boom.radius",
    }.items()
}


class Hopping:
    """Commands an armed robot. It knows nothing of arming or of limits."""

    def __init__(self, config: Config, table: ReachTable) -> None:
        self.planner = Planner(table)
        self._held: HopState | None = None  # the last sample in the hands
        self._held_angle = 0.0
        self.await_drop(config, config.setpoint)

    @property
    def touchdown_angle(self) -> float:
        """Where the latest swing ends, in rad."""
        return self._swing.end_angle

    def await_drop(self, config: Config, goal: Setpoint) -> None:
        """Forget the run so far, and plan the stance that follows a drop."""
        self.plan = plan = self.planner.first(config, goal)
        self._swing = Swing(plan.angle or 0.0, plan.angle or 0.0)
        self._closing: Swing | None = None  # of half the split
        self._flown_height = 0.0
        self._loop = MomentumLoop()
        self._planned_hop = 0
        self._boom, self._goal = BoomUse.UNUSED, goal

    def step(self, config: Config, state: HopState, goal: Setpoint) -> MotorCommand:
        """Answer a state that is later than the last."""
        self._boom, self._goal = state.boom, goal
        held, self._held = self._held, state if state.phase == Phase.HELD else None
        if state.phase in STANCE:
            self._flown_height = state.apex_height  # now known from the flight's duration
            return self._stance(config, state)
        if state.phase == Phase.HELD:
            self.await_drop(config, goal)
            return self._in_the_hands(config, state, held)
        if state.hop != self._planned_hop:
            self._planned_hop, self._closing = state.hop, None
            self.plan = plan = self.planner.next(
                config, goal, state, self.plan, self._flown_height, self._loop.saturated
            )
            angle = touchdown_angle(config, state, plan) if plan.angle is None else plan.angle
            if plan.momentum == 0.0:  # a low bounce's angle of attack would keep it bouncing
                angle = min(angle, neutral_angle(config, state.apex_speed), key=abs)
            self._swing = plan_swing(config, state, angle)
            self._loop = MomentumLoop(plan.stance_time)
        time = state.since_liftoff + config.model.delay
        motion = self._swing.at(time)
        if self._closing is None:
            hip = track(config, state.bus_voltage, *motion)
            return self._command(state, hip, hip)
        apart = self._closing.at(time)
        left = track(config, state.bus_voltage, *map(add, motion, apart))
        return self._command(
            state, left, track(config, state.bus_voltage, *map(sub, motion, apart))
        )

    def take_over(self, config: Config, state: HopState, goal: Setpoint) -> None:
        """Join the gait in this flight, which began with the legs apart."""
        momentum = -config.model.mass * config.model.leg_length * state.apex_speed
        self.await_drop(config, goal)
        self.plan, self._flown_height = HopPlan(momentum, self.plan.gain), state.apex_height
        self.step(config, replace(state, liftoff_angle=state.leg_angle), goal)
        self._closing = Swing(state.leg_split / 2, 0.0, 0.0, self._swing.duration)

    def stands(self, config: Config, state: HopState) -> bool:
        """Whether the robot has come to rest on its legs."""
        settled = state.phase in STANCE and state.since_touchdown > config.safety.longest_stance
        return settled and self.plan.momentum == 0.0

    def notice(self, goal: Setpoint) -> str:
        """Say why the goal is not followed as given, or nothing."""
        return self.planner.notice(goal) or _BOOM_NOTICES.get(self._boom, "")

    def intent(self, goal: Setpoint) -> Intent:
        """Return whether this goal asks for a motion that the robot has a gait for."""
        return Intent.MOVE if goal.at_zero == "hop" or self.planner.heading(goal) else Intent.IDLE

    def _in_the_hands(self, config: Config, state: HopState, last: HopState | None) -> MotorCommand:
        """Lead the legs slowly to the touchdown angle. A jump of the target would be a kick."""
        elapsed = (state.stamp - last.stamp) * 1e-9 if last else math.inf
        if elapsed > config.safety.stale_time or state.drive == Drive.OFF:
            self._held_angle, elapsed = state.leg_angle, 0.0
        self._held_angle += clamp(self.touchdown_angle - self._held_angle, _GENTLE_RATE * elapsed)
        hip = track(config, state.bus_voltage, self._held_angle, 0.0)
        return self._command(state, hip, hip)

    def _stance(self, config: Config, state: HopState) -> MotorCommand:
        standing = config.model.kind != "ideal" and self.stands(config, state)
        if standing or not (state.left_contact or state.right_contact):
            # The board's angle loop is quiet, and does not fling the legs when they are lifted.
            upright = track(config, state.bus_voltage, 0.0, 0.0)
            return self._command(state, upright, upright)
        target = self.plan.momentum
        if target == 0.0:
            target = -_UPRIGHT_RATE * config.model.mass * state.leg_length**2 * state.leg_angle
        torque, duty = self._loop.step(config, state, target)
        left = right = HipCommand(0.0, 0.0, 0.0, duty)
        if state.left_contact != state.right_contact:
            # Stance torque would fling the leg that is still in the air: it follows the other.
            follower = track(config, state.bus_voltage, state.leg_angle, state.leg_angle_rate)
            left, right = (left, follower) if state.left_contact else (follower, right)
        return self._command(state, left, right, torque)

    def _command(
        self, state: HopState, left: HipCommand, right: HipCommand, torque: float = 0.0
    ) -> MotorCommand:
        stand, intent = self.plan.momentum == 0.0, self.intent(self._goal)
        return MotorCommand.answer(state, left, right, torque, stand, 0.0, intent)
