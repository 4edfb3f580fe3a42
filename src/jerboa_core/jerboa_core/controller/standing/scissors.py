"""Hopping in place, with one leg ahead and one behind."""

import math
from enum import Enum, auto

from jerboa_core.config import Config
from jerboa_core.controller.standing.single_leg import Effort, SingleLeg, hold
from jerboa_core.controller.standing.stand import DAMPING, MOVING_SPLIT, SHARED_LOAD
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import STANCE, HopState

# Angles are of each leg, in rad from their mean.
_HOP_ANGLE = 0.62  # the hips' work in a hop grows as its tangent, and so does the friction
_CLOSED_ANGLE = 0.48  # from here the robot can settle into a stand that it can start from
# Springs that rest on their stops give nothing to pump until the legs spread and drop the body.
_KICK, _WIDEST_KICK = 0.1, 0.73
_DRAW = 0.1  # for each unit of effort above 1
_EARLY = 0.012  # a damped leg leaves the floor before its full length, and must not be flung back
_SAG = 0.04  # legs that are forced this much wider have landed
# Of two splayed legs the more upright lands first, and pushes the body away from its own toe.
_HOMING, _MOST_HOMING = 1.4, 0.12  # rad of lean for each metre from home; rad
_FLIGHT, _LEAST_FLIGHT = 0.1, 0.092  # s; in the first the toes rise about a centimetre
_GROWING = 0.002  # s, from one flight to the next
_TRIM = 6.0  # effort for each second that a flight falls short
_FORESIGHT = 1.5  # hops, over which the height follows the effort
_EASING = 0.04  # of the effort, in one hop; the first flights are high for other reasons
_LEAST_EFFORT, _MOST_EFFORT = 0.2, 3.2
_STILL = 0.2  # rad/s
_RATE_LAG = 0.003  # s, of the estimator's rates
_SHORTEST, _LONGEST = 0.035, 0.18  # s, of each stage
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
        both = state.left_contact and state.right_contact
        damping = -DAMPING * state.leg_angle_rate if both else 0.0
        squeeze = min(self._asked, 1.0) * config.motor.torque_limit / 2
        lean = clamp(_HOMING * (self._home - state.distance), _MOST_HOMING)
        efforts, sides = [], (self._left_side, -self._left_side)
        for leg, side in zip(SingleLeg.pair(state), sides, strict=True):
            if self._stage is _Stage.SQUEEZING:
                efforts.append(leg.turn(config, state, damping - side * squeeze))
            elif self._stage is _Stage.SINKING and leg.grounded:
                efforts.append(leg.push(config, state, damping, SHARED_LOAD))
            else:
                efforts.append(hold(config, state, lean + side * self._spread))
        return efforts

    @property
    def _asked(self) -> float:
        return _MOST_EFFORT if self._drawing else self._effort

    def _follow(self, config: Config, state: HopState) -> None:
        spread = self._left_side * state.leg_split / 2
        opening = self._left_side * state.leg_split_rate / 2
        time, stage = (state.stamp - self._since) * 1e-9, self._stage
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
            soon = spread + opening * (config.model.delay + _RATE_LAG)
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
