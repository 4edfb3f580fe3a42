"""One leg by itself, for the gaits in which the two do different things."""

import math
from typing import NamedTuple

from jerboa_core.config import Config
from jerboa_core.controller.running.flight import track
from jerboa_core.physics.forces import leg_force
from jerboa_core.physics.motor import duty_for_torque
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import HipCommand, HopState

_STEEPEST = 1.4  # rad between a leg and its force; short of a right angle, where tan has no bound


class Effort(NamedTuple):
    """A hip's command, and the torque in N m that it stands for on the ground."""

    hip: HipCommand
    torque: float = 0.0


class SingleLeg(NamedTuple):
    """In rad, rad/s and m."""

    angle: float
    rate: float
    length: float
    grounded: bool

    @classmethod
    def pair(cls, state: HopState) -> tuple["SingleLeg", "SingleLeg"]:
        """Return the left and the right leg."""
        angles = state.each_leg(state.leg_angle, state.leg_split)
        rates = state.each_leg(state.leg_angle_rate, state.leg_split_rate)
        lengths = state.each_leg(state.leg_length, state.length_split)
        left = cls(angles[0], rates[0], lengths[0], state.left_contact)
        return left, cls(angles[1], rates[1], lengths[1], state.right_contact)

    def turn(self, config: Config, state: HopState, torque: float) -> Effort:
        """Apply this torque, as far as the motor can."""
        torque = clamp(torque, config.motor.torque_limit / 2)
        duty = duty_for_torque(config.motor, torque, self.rate, state.bus_voltage)
        return Effort(HipCommand(0.0, 0.0, 0.0, clamp(duty, 1.0)), torque)

    def push(
        self, config: Config, state: HopState, torque: float, load: float = 0.0, grip: float = 1.0
    ) -> Effort:
        """Apply the nearest torque that keeps the toe's force inside the friction cone:

            |theta + atan(torque / (r F))| <= atan(mu)

        A leg that leans out of the cone is so turned towards the vertical, whatever was asked.
        F is at least `load`, a share of the weight: a preload does not show in the length.
        mu is `grip` times `controller.friction`.
        """
        cone = math.atan(grip * config.controller.friction)
        spring = leg_force(config.model, self.length, state.leg_length_rate) / 2
        force = max(spring, load * config.model.mass * config.model.gravity)
        least, most = (
            self.length * force * math.tan(clamp(edge - self.angle, _STEEPEST))
            for edge in (-cone, cone)
        )
        return self.turn(config, state, min(max(torque, least), most))


def hold(config: Config, state: HopState, angle: float) -> Effort:
    """Have the board bring a leg to this angle."""
    return Effort(track(config, state.bus_voltage, angle, 0.0))
