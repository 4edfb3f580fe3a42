"""Chooses the momentum and the gain of each hop: to start, to follow the setpoint and to stop."""

import math
from dataclasses import dataclass

from jerboa_core.config import Config
from jerboa_core.signals import HopState
from jerboa_core.stance import clamp

_FIRST_MOMENTUM = 0.5  # kg m^2/s; the most that a robot at rest or turning round can take
_DROP_ANGLE = 0.3  # rad for each kg m^2/s: the toe lands ahead, so the body vaults up and not down
_BRAKING_GAIN = 0.6
_SETTLING_MOMENTUM = 0.3  # kg m^2/s; with less, a stopping robot brings its leg upright
_SETTLING_GAIN = 0.3


@dataclass(frozen=True, slots=True)
class HopPlan:
    """What one flight and the stance after it aim for. No momentum means: come to stand."""

    momentum: float
    gain: float


def drop_angle(plan: HopPlan) -> float:
    """Return the touchdown angle for a drop from rest, which has no angle of attack."""
    return -_DROP_ANGLE * plan.momentum


class Planner:
    """Asked once for each hop, at liftoff, and at every sample while the robot is held."""

    def __init__(self) -> None:
        self.stop_requested = False

    def stopping(self, config: Config) -> bool:
        """Whether the robot should come to stand. It cannot hop in place."""
        return self.stop_requested or config.setpoint.momentum == 0.0

    def first(self, config: Config) -> HopPlan:
        """Plan the stance that follows a drop."""
        if self.stopping(config):
            return HopPlan(0.0, _SETTLING_GAIN)
        return HopPlan(clamp(config.setpoint.momentum, _FIRST_MOMENTUM), config.setpoint.gain)

    def next(self, config: Config, state: HopState, last: HopPlan) -> HopPlan:
        """Plan the hop that begins with this liftoff."""
        step = config.controller.momentum_step
        if self.stopping(config):
            size = abs(last.momentum) - step
            if size < _SETTLING_MOMENTUM:
                return HopPlan(0.0, _SETTLING_GAIN)
            return HopPlan(math.copysign(size, last.momentum), _BRAKING_GAIN)
        target, gain = config.setpoint.momentum, config.setpoint.gain
        change = target - last.momentum
        momentum = target if abs(change) <= step else last.momentum + math.copysign(step, change)
        if abs(momentum) < _FIRST_MOMENTUM and momentum != target:
            momentum = clamp(target, _FIRST_MOMENTUM)  # slow hops lose height: pass them by
        return HopPlan(momentum, gain)
