"""From a stand into the running gait, by a gallop in which no leg passes the vertical."""

import math

from jerboa_core.config import Config
from jerboa_core.controller.standing.single_leg import Effort, SingleLeg, hold
from jerboa_core.controller.standing.stand import MOVING_SPLIT, clear_angle
from jerboa_core.physics.forces import holding_torque
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import STANCE, HopState

# Angles are in rad from the vertical, and the rest in the robot's own units.
_NARROWEST_LEAD, _LEAD_ANGLE, _WIDEST_LEAD = 0.56, 0.6, 0.75
# A spring that sags more under the whole robot also vaults it more slowly, so it lands wider.
_USUAL_SAG, _LEAD_FOR_SAG = 0.055, 2.0
_LEAVING, _LEAD_TRIM = 0.2, 0.25  # where it should leave the ground; the share of a miss corrected
_LONGEST_STEP = 0.2  # ahead of the swinging leg; a further target would fling it past its mark
_NARROWEST_TRAIL, _PROPPING_TRAIL, _WIDEST_TRAIL = 0.35, 0.65, 0.85
_CLEARANCE = 0.06  # under the trailing toe
_MOVING = 0.107  # a slower body would only sink if the trailing leg gave way
_ROCKED = 0.22  # the trailing leg's angle when the body has come back far enough
_SHORTEST_ROCK, _LONGEST_ROCK = 1.4, 3.5
# The momenta to which the grounded legs are driven.
_TRAIL_MOMENTUM = 1.14
_VAULT = 4.28  # times the leading leg's angle, so that it is not driven past the vertical
_LONE_LOAD = 0.8  # of the weight, along a leg that bears the robot slowly
_JOINING_SPEED = 0.18
# It waits for the first apex. With each stride it settles for less, down to the second.
_JOINING_HEIGHT, _LOWEST_JOINING, _PATIENCE = 1.09, 1.035, 0.01
_LONGEST_VAULT = 2.4  # a leading leg that is still on the ground has failed to lift the body
_SUNK = 0.75  # after so low a hop the legs only spread


class Strides:
    """The body falls forward from the trailing leg, and the leading leg vaults it up.

    Each grounded leg follows the paper's stance law by itself, so each stride ends higher than the
    last. First the trailing hip rocks the body back, to have something to fall from.
    """

    split = MOVING_SPLIT

    def __init__(self, state: HopState, heading: int) -> None:
        self.heading, self._began = heading, state.stamp
        self._left_leads = heading * state.leg_split > 0.0
        self._rocking = True
        # From a narrow stand the rock alone would not unload the leading leg, so its hip helps.
        self._narrow = abs(state.leg_split) / 2 < _NARROWEST_TRAIL
        self.first = True
        """Whether the leading leg has yet to land. Until then the other bears the robot."""
        self._reach = _LEAD_ANGLE  # at which the leading leg is to land
        self.vaulting = False
        """Whether the leading leg was on the ground. Only a flight from there ends a stride."""
        self.toppled = False
        """Whether that leg has passed the vertical since it landed."""
        self._vault_began, self._strides = state.stamp, 0

    def step(self, config: Config, state: HopState) -> list[Effort]:
        """Return the left and the right hip's effort."""
        left, right = SingleLeg.pair(state)
        lead, trail = (left, right) if self._left_leads else (right, left)
        if self._rocking:
            self._vault_began = state.stamp
            time = (state.stamp - self._began) * 1e-9 / config.units.time
            spent = time > (_SHORTEST_ROCK if self.heading * trail.rate < 0.0 else _LONGEST_ROCK)
            self._rocking = -self.heading * trail.angle > _ROCKED and not spent
        elif lead.grounded:
            self.first = False
        if self.first:
            sag = 1.0 - trail.length / config.model.leg_length - _USUAL_SAG
            self._reach = max(self._reach, _LEAD_ANGLE + _LEAD_FOR_SAG * sag)
        elif self.vaulting and not lead.grounded:
            self._reach -= _LEAD_TRIM * (self.heading * lead.angle - _LEAVING)
        self._reach = min(max(self._reach, _NARROWEST_LEAD), _WIDEST_LEAD)
        if lead.grounded and not self.vaulting:
            self._vault_began, self._strides = state.stamp, self._strides + (not self._rocking)
        self.vaulting = lead.grounded
        self.toppled = lead.grounded and (self.toppled or self.heading * lead.angle < 0.0)
        ahead, behind = self._lead(config, state, lead), self._trail(config, state, trail)
        return [ahead, behind] if self._left_leads else [behind, ahead]

    def can_join(self, config: Config, state: HopState) -> bool:
        """Whether in this flight the trailing leg can pass under the body."""
        least = max(_JOINING_HEIGHT - _PATIENCE * self._strides, _LOWEST_JOINING)
        high = state.apex_height > least * config.model.leg_length
        return high and self.heading * state.apex_speed > _JOINING_SPEED * config.units.speed

    def has_sunk(self, config: Config, state: HopState) -> bool:
        """Whether this flight is too low to go on from."""
        return state.apex_height < _SUNK * config.model.leg_length

    def has_stalled(self, config: Config, state: HopState) -> bool:
        """Whether the body has stayed on the leading leg, and not been thrown by it."""
        lasted = (state.stamp - self._vault_began) * 1e-9 / config.units.time
        return self.vaulting and not self._rocking and (self.toppled or lasted > _LONGEST_VAULT)

    def _lead(self, config: Config, state: HopState, leg: SingleLeg) -> Effort:
        if not leg.grounded or (self._rocking and self._narrow):
            step = clamp(self.heading * self._reach - leg.angle, _LONGEST_STEP)
            return hold(config, state, leg.angle + step)
        if self._rocking:
            return leg.push(config, state, 0.0)
        return _drive(config, state, leg, -_VAULT * leg.angle)

    def _trail(self, config: Config, state: HopState, leg: SingleLeg) -> Effort:
        if self._rocking:
            return leg.turn(config, state, self.heading * config.motor.torque_limit)
        if leg.grounded or self.first:
            load = _LONE_LOAD if self.first else 0.0
            return _drive(config, state, leg, -self.heading * _TRAIL_MOMENTUM, load)
        falling = state.phase not in STANCE and state.vertical_speed < 0.0
        clear = clear_angle(config, state.apex_height if falling else state.height, _CLEARANCE)
        moving = self.heading * state.speed > _MOVING * config.units.speed
        widest = _WIDEST_TRAIL if moving else _PROPPING_TRAIL
        return hold(config, state, -self.heading * min(max(clear, _NARROWEST_TRAIL), widest))


def _drive(
    config: Config, state: HopState, leg: SingleLeg, momentum: float, load: float = 0.0
) -> Effort:
    model = config.model
    error = momentum * config.units.momentum - model.mass * leg.length**2 * leg.rate
    holding = holding_torque(model.mass, leg.length, math.sin(leg.angle), model.gravity)
    return leg.push(config, state, config.controller.momentum_p * error + holding, load)
