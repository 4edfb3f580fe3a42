"""What one hop aims for, and the fixed manoeuvres: starting, turning round and stopping."""

import math
from dataclasses import dataclass

from jerboa_core.config import Config
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import HopState

# Momenta, speeds and heights are in the robot's own units.
_FIRST_MOMENTUM = 0.54  # the most that a robot dropped from rest can take
_DROP_ANGLE = 0.277  # rad for each unit: the toe lands ahead, so the body vaults up and not down
_BRAKING_GAIN = 0.6
_SETTLING_MOMENTUM = 0.325  # with less, a stopping robot brings its leg upright
_SETTLING_GAIN = 0.3

_RUN_UP_MOMENTUM, _RUN_UP_GAIN = 0.67, 0.65  # a gait that is high for its speed
_FASTEST_TURN = 0.82  # faster, a leg along the velocity would leave the friction cone
_FAST, _FAST_BRAKING_GAIN = 1.2, 0.54  # faster, the run-up's gain would throw it too high
_TURN_ENERGY = 0.375  # above the leg's length, were all the energy height
_LONGEST_RUN_UP = 8  # hops
_EASING = 0.85  # of the momentum, in each hop of the run-up that stays too fast
_TURN_MOMENTUM = 0.184
_AFTER_TURN_MOMENTUM, _AFTER_TURN_GAIN = 0.39, 0.8
_AT_REST = 0.14  # slower, the angle of attack is too small to land by


@dataclass(frozen=True, slots=True)
class HopPlan:
    """What one flight and the stance after it aim for. No momentum means: come to stand."""

    momentum: float
    gain: float
    angle: float | None = None  # rad, at touchdown, where the angle of attack cannot give one
    stance_time: float | None = None  # s, if the gait is known
    expected_speed: float | None = None  # m/s, of this flight, if the gait is known


STAND = HopPlan(0.0, _SETTLING_GAIN)


def from_rest(config: Config, momentum: float, gain: float) -> HopPlan:
    """Plan the stance after a drop."""
    unit = config.units.momentum
    momentum = clamp(momentum, _FIRST_MOMENTUM * unit)
    return HopPlan(momentum, gain, -_DROP_ANGLE * momentum / unit)


def towards(config: Config, last: HopPlan, momentum: float, gain: float) -> HopPlan:
    """Move the momentum by at most `controller.momentum_step`, in the same direction of travel."""
    step, change = config.controller.momentum_step, momentum - last.momentum
    if abs(change) <= step:
        return HopPlan(momentum, gain)
    stepped = last.momentum + math.copysign(step, change)
    if abs(stepped) < (first := _FIRST_MOMENTUM * config.units.momentum):
        stepped = clamp(momentum, first)  # slow hops lose height: pass them by
    return HopPlan(stepped, gain)


def braking(config: Config, last: HopPlan) -> HopPlan:
    """Plan the next hop on the way to a stand."""
    size = abs(last.momentum) - config.controller.momentum_step
    if size < _SETTLING_MOMENTUM * config.units.momentum:
        return STAND
    return HopPlan(math.copysign(size, last.momentum), _BRAKING_GAIN)


class Turn:
    """Reverses the direction of travel without stopping.

    Hip torque against the motion would throw the body back low, and the leg could not swing. So
    the robot brakes or runs up to a high hop, lands with the leg along its velocity, and lets the
    spring send it back the way it came with the hips almost idle.
    """

    def __init__(self, last: HopPlan) -> None:
        self._sign = math.copysign(1.0, last.momentum)
        self._run_up, self._momentum = 0, _RUN_UP_MOMENTUM
        self.committed = False
        """True from the hop that bounces back; the turn must then be finished."""
        self.finished = False

    def next(self, config: Config, state: HopState, last: HopPlan) -> HopPlan:
        """Plan the hop that begins with this liftoff."""
        units, model = config.units, config.model
        speed = -self._sign * state.apex_speed / units.speed  # in the old direction
        onward = self._sign * units.momentum  # one unit of momentum, likewise
        if self.committed:
            self.finished = True
            momentum = -_AFTER_TURN_MOMENTUM * onward
            if speed > -_AT_REST:
                return from_rest(config, momentum, _AFTER_TURN_GAIN)
            return HopPlan(momentum, _AFTER_TURN_GAIN)
        energy = (state.apex_height + state.apex_speed**2 / (2 * model.gravity)) / units.length - 1
        if speed <= _FASTEST_TURN:
            self._run_up += 1
        elif last.momentum / onward <= self._momentum + 1e-9:  # with few losses, still too fast
            self._momentum = max(_EASING * self._momentum, _AFTER_TURN_MOMENTUM)
        if speed <= _FASTEST_TURN and (energy >= _TURN_ENERGY or self._run_up > _LONGEST_RUN_UP):
            self.committed = True
            return HopPlan(_TURN_MOMENTUM * onward, 1.0)
        gain = _RUN_UP_GAIN if speed < _FAST else _FAST_BRAKING_GAIN
        return towards(config, last, self._momentum * onward, gain)
