"""The stance law: hip torque that brings the angular momentum to its target."""

import math

from jerboa_core.config import Config
from jerboa_core.physics.forces import gripping_torque, holding_torque, pid_torque
from jerboa_core.physics.motor import duty_for_torque
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import HopState, Phase


class MomentumLoop:
    """The paper's PID with gravity feed-forward, for one stance:

        torque = kp e + ki integral(e) - kd p_dot - m g r sin(theta),  e = target - p

    The integral is over time and not over samples, so a lost sample does not change the gain.
    """

    def __init__(self) -> None:
        self._integral = 0.0
        self._last: HopState | None = None
        self.shortfall = 1.0
        """The least share of the target that was still missing as the leg extended."""

    def step(self, config: Config, state: HopState, target: float) -> tuple[float, float]:
        """Return the torque of both hips in N m, and the duty that gives each its half."""
        gains, motor, last = config.controller, config.motor, self._last
        self._last = state
        elapsed = change = 0.0
        if last is not None:
            elapsed = (state.stamp - last.stamp) * 1e-9
            change = (state.momentum - last.momentum) / elapsed
        error = target - state.momentum
        if state.phase == Phase.EXTENSION and target != 0.0:
            self.shortfall = min(self.shortfall, error / target)
        holding = holding_torque(config.model.mass, state.leg_length, math.sin(state.leg_angle))
        wanted = pid_torque(gains, error, self._integral, change, holding)
        torque = clamp(wanted, _torque_limit(config, state, wanted))
        duty = duty_for_torque(motor, torque / 2, state.leg_angle_rate, state.bus_voltage)
        saturated = torque != wanted or abs(duty) > 1.0
        if not saturated or error * wanted < 0.0:  # anti-windup
            self._integral += error * elapsed
        return torque, clamp(duty, 1.0)


def _torque_limit(config: Config, state: HopState, wanted: float) -> float:
    """The motors' limit, tapered as the leg unloads so that the toe is not kicked out.

    A toe that slides in the last milliseconds reads as speed that the body does not have.
    """
    limit = config.motor.torque_limit
    if config.model.kind == "ideal" or state.phase != Phase.EXTENSION:
        return limit
    lean = state.leg_angle if wanted > 0.0 else -state.leg_angle  # uses up part of the cone
    cos, sin = math.cos(lean), math.sin(lean)
    leg = state.leg_length, state.leg_length_rate
    return min(limit, gripping_torque(config, *leg, cos, sin, state.leg_force))
