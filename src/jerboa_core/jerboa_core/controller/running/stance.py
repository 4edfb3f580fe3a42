"""The stance laws: hip torque that brings the angular momentum to its target."""

import math
from enum import IntEnum

from jerboa_core.config import Config
from jerboa_core.physics.forces import (
    gripping_torque,
    holding_torque,
    least_heat_torque,
    pid_torque,
    smoothed_momentum_rate,
    smoothing_time,
)
from jerboa_core.physics.motor import duty_for_torque
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import HopState, Phase

_EXTENSION = Phase.EXTENSION  # looking a member up is slow at 1 kHz


class Bound(IntEnum):
    """What keeps a stance's torque below what its law asks for."""

    NONE = 0
    TORQUE = 1
    VOLTAGE = 2
    GRIP = 3


class MomentumLoop:
    """One stance. Told how long it will last, it follows `least_heat_torque`, and else the paper:

        torque = kp e + ki integral(e) - kd p_dot - m g r sin(theta),  e = target - p

    The integral is over time and not over samples, so a lost sample does not change the gain.
    """

    def __init__(self, stance_time: float | None = None) -> None:
        self._stance_time = stance_time
        self._integral = self._smoothed = self._torque = 0.0
        self._last: HopState | None = None
        self._extended = False
        self.bound = Bound.NONE
        """What bound the torque as the leg began to extend, if it has been bound ever since."""

    def step(self, config: Config, state: HopState, target: float) -> tuple[float, float]:
        """Return the torque of both hips in N m, and the duty that gives each its half."""
        model, motor, last = config.model, config.motor, self._last
        self._last = state
        elapsed = (state.stamp - last.stamp) * 1e-9 if last else 0.0
        error, length = target - state.momentum, state.leg_length
        cos, sin = math.cos(state.leg_angle), math.sin(state.leg_angle)
        holding = holding_torque(model.mass, length, sin, model.gravity)
        if stance_time := self._stance_time:
            smoothed = self._smoothed if last else state.momentum
            surprise = state.momentum - smoothed
            rate = smoothed_momentum_rate(model, self._torque, holding, surprise, stance_time)
            self._smoothed = smoothed = smoothed + rate * min(elapsed, smoothing_time(stance_time))
            leg, time = (length, cos, sin), state.since_touchdown
            wanted = least_heat_torque(model, target, smoothed, leg, time, stance_time)
        else:
            change = (state.momentum - last.momentum) / elapsed if last else 0.0
            wanted = pid_torque(config.controller, error, self._integral, change, holding)
        torque = allowed = clamp(wanted, motor.torque_limit)
        extending = state.phase == _EXTENSION
        if extending and model.kind != "ideal":
            # The torque tapers as the leg unloads, or it would kick the toe out. A toe that slides
            # in the last milliseconds reads as speed that the body does not have.
            lean = sin if wanted > 0.0 else -sin  # uses up part of the friction cone
            grip = gripping_torque(
                config, length, state.leg_length_rate, cos, lean, state.leg_force
            )
            torque = clamp(torque, grip)
        duty = duty_for_torque(motor, torque / 2, state.leg_angle_rate, state.bus_voltage)
        limited = torque != wanted or abs(duty) > 1.0 or abs(torque) > 2 * motor.peak_torque
        if not limited or error * wanted < 0.0:  # anti-windup
            self._integral += error * elapsed
        if extending and not limited:
            self.bound = Bound.NONE
        elif extending and not self._extended:
            full_duty = Bound.VOLTAGE if abs(duty) > 1.0 else Bound.TORQUE
            self.bound = Bound.GRIP if torque != allowed else full_duty
        self._extended |= extending
        self._torque = torque
        return torque, clamp(duty, 1.0)
