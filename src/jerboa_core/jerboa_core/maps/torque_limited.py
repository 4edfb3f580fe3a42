"""Return maps under the controller's momentum loop, in continuous time, with limited torque."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from jerboa_core.config import Config
from jerboa_core.config.robot import Body
from jerboa_core.constants import PERIOD
from jerboa_core.maps.flight import ascent, land, stance_to_flight
from jerboa_core.maps.integration import Resolution, integrate
from jerboa_core.maps.loads import LoadMeter
from jerboa_core.maps.numerical import spring_rates, spring_state, stance_of
from jerboa_core.maps.states import Apex, Array, Flight, Hop, Loads, Stance
from jerboa_core.physics.forces import (
    gripping_torque,
    holding_torque,
    leg_force,
    pid_torque,
    slide_angle,
)

_MOMENTUM, _INTEGRAL, _TIME, _SEEN_MOMENTUM = range(4, 8)  # rows of the state, after the spring's

_STEP = 0.002  # s
_WINDUP_BAND = 1.0  # N m past the limit over which integration fades out: roots need continuity


@dataclass(frozen=True)
class TorqueLimitedMap:
    """The `ideal` plant: `body` under the controller of `config`, with a perfect torque source."""

    config: Config
    body: Body
    limited: bool = True  # False lifts every limit on the torque, to learn whether one binds

    _ORDER: ClassVar[int] = 4

    def hop(self, apex: Apex, momentum: Array, gain: Array) -> Hop:
        """Return the hop that follows `apex`."""
        approximate = self.config.controller.angle_of_attack == "approximate"
        slide = self._slide(apex.speed)
        touchdown = land(apex, gain, self.body.leg_length, approximate=approximate, slide=slide)
        state, time = self._integrate(touchdown, momentum)
        liftoff = stance_of(self.body, state, state[_MOMENTUM])
        (forward, upward), flight = self._kept, stance_to_flight(liftoff)
        flight = Flight(forward * flight.speed, flight.height, upward * flight.vertical_speed)
        return Hop(touchdown, liftoff, time, ascent(flight))

    def loads(self, touchdown: Stance, momentum: Array) -> Loads:
        """Return the loads of the stance that starts at `touchdown`."""
        meter = LoadMeter(self.body, lambda now: self._loop(now, momentum)[0], len(momentum))
        self._integrate(touchdown, momentum, meter)
        return meter.loads

    @property
    def _kept(self) -> tuple[float, float]:
        return 1.0, 1.0

    @property
    def _torque_share(self) -> float:
        return 1.0

    def _slide(self, speed: Array) -> Array | float:
        return 0.0

    def _start(self, touchdown: Stance) -> Array:
        momentum = self.body.mass * touchdown.length**2 * touchdown.angle_rate
        return spring_state(touchdown, momentum, np.zeros_like(momentum))

    def _seen_momentum(self, state: Array) -> Array:
        momentum: Array = state[_MOMENTUM]
        return momentum

    def _limit(self, state: Array, wanted: Array) -> Array | float:
        return self.config.motor.torque_limit

    def _loop(self, state: Array, target: Array) -> tuple[Array, Array]:
        """Return the torque, and the rate of the controller's integral."""
        gains, believed_mass = self.config.controller, self.config.model.mass
        error = target - believed_mass / self.body.mass * self._seen_momentum(state)
        holding = holding_torque(believed_mass, state[0], state[3])
        # The derivative term sees p_dot = torque - holding, so the torque is on both sides.
        wanted = pid_torque(gains, error, state[_INTEGRAL], -holding, holding)
        wanted /= 1 + gains.momentum_d
        limit = self._limit(state, wanted) if self.limited else np.inf
        torque = np.maximum(np.minimum(wanted, limit), -limit)
        return torque, error * np.maximum(1 - np.abs(wanted - torque) / _WINDUP_BAND, 0)

    def _rates(self, state: Array, target: Array, rates: Array) -> None:
        spring_rates(self.body, state, state[_MOMENTUM], rates)
        torque, rates[_INTEGRAL] = self._loop(state, target)
        rates[_MOMENTUM] = self._torque_share * torque - holding_torque(
            self.body.mass, state[0], state[3]
        )

    def _integrate(
        self, touchdown: Stance, target: Array, meter: LoadMeter | None = None
    ) -> tuple[Array, Array]:
        body = self.body
        steps = math.ceil(math.pi * math.sqrt(body.mass / body.stiffness) / _STEP)
        return integrate(
            body,
            lambda now, out: self._rates(now, target, out),
            self._start(touchdown),
            np.zeros_like(target),
            Resolution(steps, self._ORDER),
            meter,
        )


@dataclass(frozen=True)
class ReducedRobotMap(TorqueLimitedMap):
    """The `robot` plant, reduced to what shapes its gaits and smooth enough for root finding.

    It adds the loss at the toe, the wait for the first torque, the taper that keeps the toe's grip,
    and one lag for the estimator's filter and the link. It has no swing, no sliding and no noise.
    """

    _ORDER: ClassVar[int] = 2

    @property
    def _kept(self) -> tuple[float, float]:
        return self.body.kept

    @property
    def _torque_share(self) -> float:
        return self.body.torque_share

    def _slide(self, speed: Array) -> Array | float:
        return slide_angle(self.body, speed)

    def _start(self, touchdown: Stance) -> Array:
        state = super()._start(touchdown)
        noticed = self.config.estimator.touchdown_compression / -touchdown.length_rate
        time = (_STEP - PERIOD) / 2 - noticed - self.body.delay  # zero as the torque starts to rise
        return np.vstack([state, time, state[_MOMENTUM]])

    def _seen_momentum(self, state: Array) -> Array:
        momentum: Array = state[_SEEN_MOMENTUM]
        return momentum

    def _limit(self, state: Array, wanted: Array) -> Array | float:
        motor = self.config.motor
        strongest = min(motor.torque_limit, 2 * motor.peak_torque)
        rising = strongest * np.minimum(np.maximum(state[_TIME] / _STEP, 0), 1)
        earlier = state[0] - state[1] * self.body.delay  # the length that the controller saw
        force = leg_force(self.body, earlier, state[1]) * self.config.model.mass / self.body.mass
        sin = state[3] * np.sign(wanted)
        grip = gripping_torque(self.config, earlier, state[1], state[2], sin, force)
        limit: Array = np.minimum(rising, np.where(state[1] > 0, grip, np.inf))
        return limit

    def _rates(self, state: Array, target: Array, rates: Array) -> None:
        super()._rates(state, target, rates)
        lag = max(2 * self.config.estimator.smoothing + self.body.delay + PERIOD / 2, _STEP)
        rates[_TIME] = 1.0
        rates[_SEEN_MOMENTUM] = (state[_MOMENTUM] - state[_SEEN_MOMENTUM]) / lag
