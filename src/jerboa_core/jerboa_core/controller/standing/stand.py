"""With one leg ahead and one behind: coming to rest, and standing."""

import math

from jerboa_core.config import Config
from jerboa_core.controller.standing.single_leg import Effort, SingleLeg, hold
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import STANCE, HopState

# Angles are in rad, and the rest in the robot's own units.
DAMPING = 1.62  # of a grounded hip: torque for each unit of rate
SHARED_LOAD = 0.7  # of the weight, along each leg of a robot that sinks on both
MOVING_SPLIT = 1.5  # between the legs; they are not meant to be wider while the robot moves
_STAND_ANGLE = 0.35  # of each leg. The friction or the torque that a stand needs grows with it
PROPPING = 0.2  # a leg that is nearer the vertical is no prop
_RIGHTING = 2.0  # torque for each rad that it lacks
_CLEARANCE = 0.02  # under the toes at the apex
_BRAKING = 0.14  # lean for each unit of speed
# Against creep the angle loop is stiffened, slowly enough not to shake legs that are lifted.
_STIFFENING, _DRAW_TIME = 3.0, 0.7  # times the board's gain; a time
_PLAY, _MOST_DRAW = 0.01, 0.1
_BORNE = 0.035  # springs that are compressed by this much have the floor under them
_FEEL, FEEL_TIME = (
    0.05,
    0.84,
)  # by how much each leg is drawn in to feel for the floor, and how long


class Settling:
    """Lands on both legs, whose hips damp the bounce.

    A grounded leg that is too upright to prop the body tips it over on to the other.
    """

    split = MOVING_SPLIT

    def __init__(self, state: HopState) -> None:
        self._left_side = math.copysign(1.0, state.leg_split)
        self._spread = self._widest = max(abs(state.leg_split) / 2, _STAND_ANGLE)

    def step(self, config: Config, state: HopState) -> list[Effort]:
        """Return the left and the right hip's effort."""
        if state.phase not in STANCE:
            clear = clear_angle(config, state.apex_height, _CLEARANCE)
            self._spread = min(max(clear, _STAND_ANGLE), self._widest)
        units = config.units
        lean = _BRAKING * state.apex_speed / units.speed
        efforts, sides = [], (self._left_side, -self._left_side)
        legs = SingleLeg.pair(state)
        for leg, other, side in zip(legs, legs[::-1], sides, strict=True):
            if leg.grounded:
                righting = side * _RIGHTING * units.torque * max(PROPPING - side * leg.angle, 0.0)
                torque = righting - DAMPING * units.momentum * leg.rate
                efforts.append(leg.push(config, state, torque, SHARED_LOAD))
            else:
                # Far enough from a leg that is too upright, or the stand would be narrow.
                lacking = self._spread + side * other.angle if other.grounded else 0.0
                spread = self._spread + min(max(lacking, 0.0), _STAND_ANGLE)
                efforts.append(hold(config, state, lean + side * spread))
        return efforts


class Stand:
    """Holds the legs as they were found. Toes that grip make a truss of them, with no torque.

    If they creep apart, the hips bear what friction does not.

    Preloaded springs look the same on the floor as in the air. So before a start the legs are
    gently drawn in: free legs follow, and planted ones cannot.
    """

    def __init__(self, state: HopState) -> None:
        self._angles = state.each_leg(state.leg_angle, state.leg_split)
        self._stamp, self._draw = state.stamp, 0.0
        self._felt, self._split_before = 0.0, 0.0  # a share of FEEL_TIME; rad
        self.split = abs(state.leg_split)
        self.feeling = False
        """Set it to find out `on_floor`."""
        self.on_floor: bool | None = None

    def step(self, config: Config, state: HopState) -> list[Effort]:
        """Return the left and the right hip's effort."""
        elapsed = (state.stamp - self._stamp) * 1e-9 / config.units.time
        self._stamp = state.stamp
        creep = (abs(state.leg_split) - self.split) / 2 - _PLAY
        wanted = min(max(_STIFFENING * creep, 0.0), _MOST_DRAW)
        self._draw += (wanted - self._draw) * min(elapsed / _DRAW_TIME, 1.0)
        self._feel(config, state, elapsed)
        left, right = self._angles
        draw = math.copysign(self._draw + _FEEL * self._felt, left - right)
        return [hold(config, state, left - draw), hold(config, state, right + draw)]

    def _feel(self, config: Config, state: HopState, elapsed: float) -> None:
        if not self._felt:
            self._split_before = abs(state.leg_split)
        both = state.left_contact and state.right_contact
        borne = both and state.leg_length < (1.0 - _BORNE) * config.model.leg_length
        change = elapsed / FEEL_TIME if self.feeling and not borne else -elapsed / FEEL_TIME
        self._felt = min(max(self._felt + change, 0.0), 1.0)
        self.on_floor = None
        if self.feeling and (borne or self._felt == 1.0):
            self.on_floor = borne or self._split_before - abs(state.leg_split) < _FEEL


def clear_angle(config: Config, height: float, clearance: float) -> float:
    """Return the angle that leaves a toe `clearance` leg lengths up, under a hip at this height."""
    return math.acos(clamp(height / config.model.leg_length - clearance, 1.0))
