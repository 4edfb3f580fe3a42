"""Hopping in place, with one leg ahead and one behind."""

import math
from enum import Enum, auto

from jerboa_core.config import Config
from jerboa_core.controller.standing.single_leg import Effort, SingleLeg, hold
from jerboa_core.controller.standing.stand import DAMPING, MOVING_SPLIT, SHARED_LOAD
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import STANCE, HopState

# Angles are of each leg, in rad from their mean. The rest is in the robot's own units.
_HOP_ANGLE = 0.62  # the hips' work in a hop grows as its tangent, and so does the friction
_GRIP = 1.2  # times controller.friction. Keeping to less would undo the work as the legs sink
_CLOSED_ANGLE = 0.48  # from here the robot can settle into a stand that it can start from
# Springs that rest on their stops give nothing to pump until the legs spread and drop the body.
_KICK, _WIDEST_KICK = 0.1, 0.73
_DRAW = 0.1  # for each unit of effort above 1
_EARLY = 0.012  # a damped leg leaves the floor before its full length, and must not be flung back
_SAG = 0.04  # legs that are forced this much wider have landed
# Of two splayed legs the more upright lands first, and pushes the body away from its own toe.
_HOMING, _MOST_HOMING = 0.28, 0.12  # lean for each leg length from home, and at most
_FLIGHT, _LEAST_FLIGHT = 0.7, 0.644  # in the first, the toes rise by a twentieth of a leg
_GROWING = 0.014  # from one flight to the next
_TRIM = 0.86  # effort for each unit of time that a flight falls short
_FORESIGHT = 1.5  # hops, over which the height follows the effort
_EASING = 0.04  # of the effort, in one hop; the first flights are high for other reasons
_LEAST_EFFORT, _MOST_EFFORT = 0.2, 3.2
_COOL = 0.8  # of a motor's peak torque. The last fifth would nearly treble the heat
_BUILDING_FLIGHT = 0.55  # a shorter one needs all the torque, or the hopping may die away
_STILL = 0.03  # a leg's rate
_SHORTEST, _LONGEST = 0.245, 1.26  # times, of each stage
_MOST_CLOSING_HOPS = 6


class _Stage(Enum):
    FALLING = auto()
    SINKING = auto()
    SQUEEZING = auto()


class Scissors:
    """As the springs extend, the legs turn towards the vertical. Squeezing them then does work,
    and the two hips' forward forces cancel.

    The hips time it, since preloaded springs show little of so low a hop. The effort is trimmed
    from flight to flight: up to 1 it sets the torque, and then how far the toes are drawn in.
    """

    split = MOVING_SPLIT

    def __init__(self, state: HopState) -> None:
        self.closing = False
        """Set it to end the hopping, with the legs as narrow as they can be drawn."""
        self.closed = False
        self._left_side = math.copysign(1.0, state.leg_split)
        self._home, self._effort, self._flight = state.distance, 1.0, 0.0
        kick = min(abs(state.leg_split) / 2 + _KICK, _WIDEST_KICK)
        self._spread = max(kick if state.phase in STANCE else 0.0, _HOP_ANGLE)
        self._stage, self._since = _Stage.FALLING, state.stamp
        self._hops = self._closing_hops = 0
        self._drawing = False  # the legs in, from a wide stand or to end the hopping

    def step(self, config: Config, state: HopState) -> list[Effort]:
        """Return the left and the right hip's effort."""
        self._follow(config, state)
        units = config.units
        both = state.left_contact and state.right_contact
        damping = -DAMPING * units.momentum * state.leg_angle_rate if both else 0.0
        squeeze = config.motor.torque_limit / 2
        if steady := self._flight > _BUILDING_FLIGHT and not self._drawing:
            squeeze = min(self._effort, 1.0) * min(squeeze, _COOL * config.motor.peak_torque)
        lean = clamp(_HOMING * (self._home - state.distance) / units.length, _MOST_HOMING)
        efforts, sides = [], (self._left_side, -self._left_side)
        for leg, side in zip(SingleLeg.pair(state), sides, strict=True):
            if self._stage is _Stage.SQUEEZING:
                efforts.append(leg.turn(config, state, damping - side * squeeze))
            elif self._stage is _Stage.SINKING and leg.grounded:
                efforts.append(
                    leg.push(config, state, damping, SHARED_LOAD, _GRIP if steady else 1.0)
                )
            else:
                efforts.append(hold(config, state, lean + side * self._spread))
        return efforts

    @property
    def _asked(self) -> float:
        return _MOST_EFFORT if self._drawing else self._effort

    def _follow(self, config: Config, state: HopState) -> None:
        spread = self._left_side * state.leg_split / 2
        unit = config.units.time
        opening = self._left_side * state.leg_split_rate / 2 * unit
        time, stage = (state.stamp - self._since) * 1e-9 / unit, self._stage
        early, late = time < _SHORTEST, time > _LONGEST
        if stage is _Stage.FALLING:
            landed = state.left_contact or state.right_contact or spread > self._spread + _SAG
            if late or (landed and not early):
                # The springs show a landing late, by as long as the legs have been giving way.
                self._land(time - clamp((spread - self._spread) / max(opening, _STILL), _SHORTEST))
        elif stage is _Stage.SINKING:
            if late or (opening < _STILL and not early):
                self._stage = _Stage.SQUEEZING
        else:
            drawn = self._spread + _EARLY - max(self._asked - 1.0, 0.0) * _DRAW
            soon = spread + opening * (config.model.delay + 2 * config.estimator.smoothing) / unit
            if late or soon < drawn or (opening > -_STILL and not early):
                self._release(spread)
        if self._stage is not stage:
            self._since = state.stamp

    def _land(self, flight: float) -> None:
        self._stage = _Stage.SINKING
        self._drawing = self.closing or self._spread > _HOP_ANGLE
        if self._hops and not self._drawing:
            # Drawing the toes in rubs them, so it waits until the torque alone has done all it can.
            enough = flight > min(self._flight + _GROWING, _LEAST_FLIGHT)
            most = max(self._effort, 1.0) if enough else _MOST_EFFORT
            growth = flight - self._flight if self._flight else 0.0
            effort = self._effort + _TRIM * (_FLIGHT - flight - _FORESIGHT * growth)
            least = max(self._effort - _EASING, _LEAST_EFFORT)
            self._effort, self._flight = min(max(effort, least), most), flight

    def _release(self, spread: float) -> None:
        self._stage = _Stage.FALLING
        self._spread = max(min(spread + _SAG, self._spread), _HOP_ANGLE)
        self._hops += 1
        self._closing_hops = self._closing_hops + 1 if self.closing else 0
        narrow = spread < _CLOSED_ANGLE or self._closing_hops >= _MOST_CLOSING_HOPS
        self.closed = self.closing and narrow
