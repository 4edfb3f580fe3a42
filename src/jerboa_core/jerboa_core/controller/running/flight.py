"""The flight law: the touchdown angle, and a swing that gets the leg there without scuffing."""

import math
from dataclasses import dataclass

from jerboa_core.config import Config
from jerboa_core.controller.running.hop_plan import HopPlan
from jerboa_core.physics.angle_of_attack import (
    approximate_angle_of_attack,
    exact_angle_of_attack,
    largest_touchdown_angle,
)
from jerboa_core.physics.motor import duty_for_torque
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import HipCommand, HopState

_CALM_GAIN = 0.42  # near what leaves the least error a hop later, on the return map of any gait
# In the robot's unit of time.
_SHORTEST_SWING, _LONGEST_SWING = 0.21, 1.2
_SETTLING_TIME = 0.125  # between the end of the swing and touchdown, which may come early


def touchdown_angle(config: Config, state: HopState, plan: HopPlan) -> float:
    """Return the plan's gain times the angle of attack of the flight that has just begun.

    A high gain overcorrects an error in the speed, until fast and slow hops alternate. So where the
    plan expects a speed, its gain applies to that, and at most `_CALM_GAIN` to the difference.
    """
    exact = config.controller.angle_of_attack == "exact"
    solve = exact_angle_of_attack if exact else approximate_angle_of_attack
    rest, gravity = config.model.leg_length, config.model.gravity

    def angle_for(speed: float, gain: float) -> float:
        return gain * solve(speed, state.apex_height, gain, rest, gravity)

    if plan.expected_speed is None or plan.gain <= _CALM_GAIN:
        angle = angle_for(state.apex_speed, plan.gain)
    else:
        expected = math.copysign(plan.expected_speed, -plan.momentum)
        correction = angle_for(state.apex_speed, _CALM_GAIN) - angle_for(expected, _CALM_GAIN)
        angle = angle_for(expected, plan.gain) + correction
    return clamp(angle, largest_touchdown_angle(config))


def bounce_time(config: Config) -> float:
    """Return half the period of the robot on its springs, which is about one stance, in s."""
    return math.pi * math.sqrt(config.model.mass / config.model.stiffness)


def neutral_angle(config: Config, speed: float) -> float:
    """Return the angle that puts the toe under the middle of a stance: it adds no height."""
    return math.atan(speed * bounce_time(config) / 2 / config.model.leg_length)


@dataclass(frozen=True, slots=True)
class Swing:
    """A cubic from an angle and a rate at liftoff, to rest at another angle.

    Of all such motions it has the least mean square of torque, and so of heat.
    """

    start_angle: float
    end_angle: float
    start_rate: float = 0.0
    duration: float = 0.0

    def at(self, time: float) -> tuple[float, float, float]:
        """Return the angle, its rate and its acceleration, this many seconds after liftoff."""
        duration = self.duration
        if time >= duration:
            return self.end_angle, 0.0, 0.0
        s, sweep = time / duration, self.end_angle - self.start_angle
        coast = self.start_rate * duration
        square, cube = 3 * sweep - 2 * coast, coast - 2 * sweep
        return (
            self.start_angle + s * (coast + s * (square + s * cube)),
            (coast + s * (2 * square + 3 * s * cube)) / duration,
            (2 * square + 6 * s * cube) / (duration * duration),
        )


def plan_swing(config: Config, state: HopState, end_angle: float) -> Swing:
    """Swing for the whole flight. The leg first runs on backward, which lifts its toe, and then
    passes under the hip near the apex.
    """
    model, unit = config.model, config.units.time
    drop = max(state.apex_height - model.leg_length * math.cos(end_angle), 0.0)
    rise = max(state.liftoff_vertical_speed, 0.0)
    flight = (rise + math.sqrt(2 * model.gravity * drop)) / model.gravity
    duration = min(max(flight / unit - _SETTLING_TIME, _SHORTEST_SWING), _LONGEST_SWING) * unit
    # Towards the vertical, running on would drive the toe into the floor.
    rate = state.leg_angle_rate if state.leg_angle_rate * state.liftoff_angle > 0.0 else 0.0
    return Swing(state.liftoff_angle, end_angle, rate, duration)


def track(
    config: Config, bus_voltage: float, angle: float, rate: float, acceleration: float = 0.0
) -> HipCommand:
    """Return the command with which the board makes a leg in the air follow this motion."""
    gains = config.controller
    duty = 0.0
    if rate or acceleration:
        torque = config.model.leg_inertia * acceleration
        duty = duty_for_torque(config.motor, torque, rate, bus_voltage)
        duty = clamp(duty + gains.swing_rate_gain * rate, 1.0)
    return HipCommand(angle, gains.swing_angle_gain, gains.swing_rate_gain, duty)
