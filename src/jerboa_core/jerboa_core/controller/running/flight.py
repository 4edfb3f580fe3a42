"""The flight law: the touchdown angle, and a swing that gets the leg there without scuffing."""

import math
from dataclasses import dataclass

from jerboa_core.config import Config
from jerboa_core.physics.angle_of_attack import (
    approximate_angle_of_attack,
    exact_angle_of_attack,
    largest_touchdown_angle,
)
from jerboa_core.physics.motor import duty_for_torque
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import HipCommand, HopState

# In the robot's unit of time.
_SWING_TIME, _SHORTEST_SWING = 0.56, 0.21  # where the flight allows it, and where it does not
_SETTLING_TIME = 0.105  # between the end of the swing and touchdown
_APEX_LEAD = 0.175  # a low hop starts its swing this early, to pass the vertical near the apex


def touchdown_angle(config: Config, state: HopState, gain: float) -> float:
    """Return gain times the angle of attack of the flight that has just begun."""
    exact = config.controller.angle_of_attack == "exact"
    solve = exact_angle_of_attack if exact else approximate_angle_of_attack
    rest, gravity = config.model.leg_length, config.model.gravity
    angle = gain * solve(state.apex_speed, state.apex_height, gain, rest, gravity)
    return clamp(angle, largest_touchdown_angle(config))


def neutral_angle(config: Config, speed: float) -> float:
    """Return the angle that puts the toe under the middle of a stance: it adds no height."""
    model = config.model
    return math.atan(
        speed * math.pi * math.sqrt(model.mass / model.stiffness) / 2 / model.leg_length
    )


@dataclass(frozen=True, slots=True)
class Swing:
    """A cubic from one angle to another. Times are in seconds since liftoff."""

    start_angle: float
    end_angle: float
    start_time: float = 0.0
    duration: float = math.inf

    def at(self, time: float) -> tuple[float, float, float]:
        """Return the angle, its rate and its acceleration."""
        s = (time - self.start_time) / self.duration
        if not 0.0 < s < 1.0:
            return self.start_angle if s <= 0.0 else self.end_angle, 0.0, 0.0
        sweep = self.end_angle - self.start_angle
        return (
            self.start_angle + sweep * s * s * (3 - 2 * s),
            sweep * 6 * s * (1 - s) / self.duration,
            sweep * (6 - 12 * s) / self.duration**2,
        )


def plan_swing(config: Config, state: HopState, end_angle: float) -> Swing:
    """Hold the leg back until the hip is high enough for the toe to pass under it."""
    rest, gravity, unit = config.model.leg_length, config.model.gravity, config.units.time

    def fall_time(to_height: float) -> float:
        return math.sqrt(2 * max(state.apex_height - to_height, 0.0) / gravity)

    apex_time = max(state.liftoff_vertical_speed, 0.0) / gravity
    clear_for = fall_time(rest + config.controller.swing_clearance)
    start = max(apex_time - max(clear_for, _APEX_LEAD * unit), 0.0)
    end = apex_time + fall_time(rest * math.cos(end_angle)) - _SETTLING_TIME * unit
    duration = max(min(end - start, _SWING_TIME * unit), _SHORTEST_SWING * unit)
    return Swing(state.liftoff_angle, end_angle, start, duration)


def track(
    config: Config, bus_voltage: float, angle: float, rate: float, acceleration: float = 0.0
) -> HipCommand:
    """Return the command with which the board makes a leg in the air follow this motion."""
    gains = config.controller
    torque = config.model.leg_inertia * acceleration
    duty = duty_for_torque(config.motor, torque, rate, bus_voltage) + gains.swing_rate_gain * rate
    return HipCommand(angle, gains.swing_angle_gain, gains.swing_rate_gain, clamp(duty, 1.0))
