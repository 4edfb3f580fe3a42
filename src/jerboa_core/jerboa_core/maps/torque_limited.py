"""Return maps under the controller's stance laws, in continuous time, with limited torque."""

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
from jerboa_core.maps.numerical import ConstantMomentumMap, spring_rates, spring_state, stance_of
from jerboa_core.maps.states import Apex, Array, Flight, Hop, Loads, Stance
from jerboa_core.physics.forces import (
    gripping_torque,
    holding_torque,
    least_heat_torque,
    leg_force,
    pid_torque,
    slide_angle,
    smoothed_momentum_rate,
)
from jerboa_core.physics.kinematics import Number

# Rows of the state, after the spring's.
_MOMENTUM, _INTEGRAL, _TIME, _STANCE_TIME, _SMOOTHED, _DRIVEN_FOR, _SEEN_MOMENTUM = range(4, 11)

_STEP = 0.014  # in the robot's unit of time: 2 ms on the Jerboa
# In its unit of torque: the integration fades out over this past the limit. Roots need continuity.
_WINDUP_BAND = 0.15
_ROUGH = Resolution(steps=4, order=4)  # enough to tell the least-heat law how long a stance lasts


@dataclass(frozen=True)
class TorqueLimitedMap:
    """The `ideal` plant: `body` under the controller of `config`, with a perfect torque source."""

    config: Config
    body: Body
    limited: bool = True  # False lifts every limit on the torque, to learn whether one binds
    least_heat: bool = False  # the stance law of speed mode, in place of the paper's PID

    _ORDER: ClassVar[int] = 4

    def hop(self, apex: Apex, momentum: Array, gain: Array) -> Hop:
        """Return the hop that follows `apex`."""
        approximate = self.config.controller.angle_of_attack == "approximate"
        slide = self._slide(apex.speed)
        rest, gravity = self.body.leg_length, self.body.gravity
        touchdown = land(apex, gain, rest, approximate=approximate, slide=slide, gravity=gravity)
        state, time = self._integrate(touchdown, momentum)
        liftoff = stance_of(self.body, state, state[_MOMENTUM])
        (forward, upward), flight = self._kept, stance_to_flight(liftoff)
        flight = Flight(forward * flight.speed, flight.height, upward * flight.vertical_speed)
        return Hop(touchdown, liftoff, time, ascent(flight, gravity))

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

    @property
    def _step(self) -> float:
        return _STEP * self.config.units.time

    def _start(self, touchdown: Stance, target: Array) -> Array:
        momentum = self.body.mass * touchdown.length**2 * touchdown.angle_rate
        stance_time = zero = np.zeros_like(momentum)
        if self.least_heat:  # the controller knows it from the hops before
            middle = (momentum + target / self._believed(1.0)) / 2
            stance_time = ConstantMomentumMap(self.body, _ROUGH).stance(touchdown, middle)[1]
        return spring_state(touchdown, momentum, zero, zero, stance_time, self._believed(momentum))

    def _believed(self, momentum: Number) -> Number:
        return self.config.model.mass / self.body.mass * momentum

    def _seen_momentum(self, state: Array) -> Array:
        momentum: Array = state[_MOMENTUM]
        return momentum

    def _limit(self, state: Array, wanted: Array) -> Array | float:
        return self.config.motor.torque_limit

    def _loop(self, state: Array, target: Array) -> tuple[Array, Array]:
        """Return the torque, and the rate of the controller's integral."""
        gains, model = self.config.controller, self.config.model
        error = target - self._believed(self._seen_momentum(state))
        if self.least_heat:
            leg, times = (state[0], state[2], state[3]), (state[_TIME], state[_STANCE_TIME])
            wanted = least_heat_torque(model, target, state[_SMOOTHED], leg, *times)
        else:
            holding = holding_torque(model.mass, state[0], state[3], model.gravity)
            # The derivative term sees p_dot = torque - holding, so the torque is on both sides.
            wanted = pid_torque(gains, error, state[_INTEGRAL], -holding, holding)
            wanted /= 1 + gains.momentum_d
        limit = self._limit(state, wanted) if self.limited else np.inf
        torque = np.maximum(np.minimum(wanted, limit), -limit)
        band = _WINDUP_BAND * self.config.units.torque
        return torque, error * np.maximum(1 - np.abs(wanted - torque) / band, 0)

    def _rates(self, state: Array, target: Array, rates: Array) -> None:
        spring_rates(self.body, state, state[_MOMENTUM], rates)
        torque, rates[_INTEGRAL] = self._loop(state, target)
        holding = holding_torque(self.body.mass, state[0], state[3], self.body.gravity)
        rates[_MOMENTUM] = self._torque_share * torque - holding
        rates[_TIME], rates[_STANCE_TIME], rates[_SMOOTHED] = 1.0, 0.0, 0.0
        if self.least_heat:
            surprise = self._believed(self._seen_momentum(state)) - state[_SMOOTHED]
            rates[_SMOOTHED] = smoothed_momentum_rate(
                self.config.model, torque, self._believed(holding), surprise, state[_STANCE_TIME]
            )

    def _integrate(
        self, touchdown: Stance, target: Array, meter: LoadMeter | None = None
    ) -> tuple[Array, Array]:
        body = self.body
        steps = math.ceil(math.pi * math.sqrt(body.mass / body.stiffness) / self._step)
        return integrate(
            body,
            lambda now, out: self._rates(now, target, out),
            self._start(touchdown, target),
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

    def _start(self, touchdown: Stance, target: Array) -> Array:
        state = super()._start(touchdown, target)
        noticed = self.config.estimator.touchdown_compression / -touchdown.length_rate
        driven_for = (self._step - PERIOD) / 2 - noticed - self.body.delay
        state[_TIME] -= self.body.delay  # of the sample that the torque answers
        return np.vstack([state, driven_for, state[_MOMENTUM]])

    def _seen_momentum(self, state: Array) -> Array:
        momentum: Array = state[_SEEN_MOMENTUM]
        return momentum

    def _limit(self, state: Array, wanted: Array) -> Array | float:
        motor = self.config.motor
        strongest = min(motor.torque_limit, 2 * motor.peak_torque)
        rising = strongest * np.minimum(np.maximum(state[_DRIVEN_FOR] / self._step, 0), 1)
        earlier = state[0] - state[1] * self.body.delay  # the length that the controller saw
        force = leg_force(self.body, earlier, state[1]) * self.config.model.mass / self.body.mass
        sin = state[3] * np.sign(wanted)
        grip = gripping_torque(self.config, earlier, state[1], state[2], sin, force)
        limit: Array = np.minimum(rising, np.where(state[1] > 0, grip, np.inf))
        return limit

    def _rates(self, state: Array, target: Array, rates: Array) -> None:
        super()._rates(state, target, rates)
        lag = max(2 * self.config.estimator.smoothing + self.body.delay + PERIOD / 2, self._step)
        rates[_DRIVEN_FOR] = 1.0
        rates[_SEEN_MOMENTUM] = (state[_MOMENTUM] - state[_SEEN_MOMENTUM]) / lag
