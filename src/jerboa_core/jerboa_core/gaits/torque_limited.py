"""Return maps under the controller's momentum loop, in continuous time, with limited torque."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from jerboa_core.config import Config
from jerboa_core.config.robot import Body
from jerboa_core.constants import PERIOD
from jerboa_core.gaits.flight import ascent, land, stance_to_flight
from jerboa_core.gaits.forces import holding_torque
from jerboa_core.gaits.integration import Resolution, integrate
from jerboa_core.gaits.numerical import LoadMeter, spring_rates, spring_state, stance_of
from jerboa_core.gaits.states import Apex, Array, Hop, Loads, Stance
from jerboa_core.motor import CURRENTS, motor_torque

# Rows of the state, after the spring's four.
_MOMENTUM, _INTEGRAL, _TIME, _SEEN_RATE, _TORQUE = range(4, 9)

_STEP = 0.0015  # s; no lag is taken as shorter
_WINDUP_BAND = 1.0  # N m past the limit over which integration fades out: roots need continuity


@dataclass(frozen=True)
class TorqueLimitedMap:
    """The `ideal` plant: `body` under the controller of `config`, with a perfect torque source."""

    config: Config
    body: Body
    order: int = 4

    def hop(self, apex: Apex, momentum: Array, gain: Array) -> Hop:
        """Return the hop that follows `apex`."""
        approximate = self.config.controller.angle_of_attack == "approximate"
        touchdown = land(apex, gain, self.body.leg_length, approximate=approximate)
        state, time = self._integrate(touchdown, momentum)
        liftoff = stance_of(self.body, state, state[_MOMENTUM])
        return Hop(touchdown, liftoff, time, ascent(stance_to_flight(liftoff, self._velocity_kept)))

    def loads(self, touchdown: Stance, momentum: Array) -> Loads:
        """Return the loads of the stance that starts at `touchdown`."""
        meter = LoadMeter(self.body, lambda now: self._torque(now, momentum), len(momentum))
        self._integrate(touchdown, momentum, meter)
        return meter.loads

    @property
    def _velocity_kept(self) -> float:
        return 1.0

    @property
    def _torque_limit(self) -> float:
        return self.config.motor.torque_limit

    def _start(self, touchdown: Stance, target: Array) -> Array:
        momentum = self.body.mass * touchdown.length**2 * touchdown.angle_rate
        return spring_state(touchdown, momentum, np.zeros_like(momentum))

    def _torque(self, state: Array, target: Array) -> Array:
        return self._loop(state, self._true_rate(state), target)[0]

    def _rates(self, state: Array, target: Array) -> Array:
        return self._body_rates(state, *self._loop(state, self._true_rate(state), target))

    def _true_rate(self, state: Array) -> Array:
        rate: Array = state[_MOMENTUM] / (self.body.mass * state[0] ** 2)
        return rate

    def _loop(self, state: Array, angle_rate: Array, target: Array) -> tuple[Array, Array]:
        """Return the torque that the controller asks for, and the rate of its integral."""
        gains, mass, limit = self.config.controller, self.config.model.mass, self._torque_limit
        error = target - mass * state[0] ** 2 * angle_rate
        holding = holding_torque(mass, state[0], state[3])
        # The derivative term sees p_dot = torque - holding, so the torque is on both sides.
        wanted = (
            gains.momentum_p * error
            + gains.momentum_i * state[_INTEGRAL]
            + (gains.gravity_feedforward + gains.momentum_d) * holding
        ) / (1 + gains.momentum_d)
        torque = np.maximum(np.minimum(wanted, limit), -limit)
        return torque, error * np.maximum(1 - np.abs(wanted - torque) / _WINDUP_BAND, 0)

    def _body_rates(self, state: Array, torque: Array, integral_rate: Array) -> Array:
        rates = spring_rates(self.body, state, state[_MOMENTUM])
        rates[_MOMENTUM] = torque - holding_torque(self.body.mass, state[0], state[3])
        rates[_INTEGRAL] = integral_rate
        return rates

    def _integrate(
        self, touchdown: Stance, target: Array, watch: Callable[[Array], None] | None = None
    ) -> tuple[Array, Array]:
        body = self.body
        steps = math.ceil(math.pi * math.sqrt(body.mass / body.stiffness) / _STEP)
        return integrate(
            body,
            lambda now: self._rates(now, target),
            self._start(touchdown, target),
            np.zeros_like(target),
            Resolution(steps, self.order),
            watch,
        )


@dataclass(frozen=True)
class ReducedRobotMap(TorqueLimitedMap):
    """The `robot` plant, reduced to what shapes its gaits and smooth enough for root finding.

    It adds the loss at the toe, the time to notice a touchdown, and two first-order lags: the
    estimator's filter and the link's delay. It has no leg swing, no sliding and no noise.
    """

    order: int = 2

    @property
    def _velocity_kept(self) -> float:
        return 1.0 - self.body.toe_loss

    @property
    def _torque_limit(self) -> float:
        return min(
            self.config.motor.torque_limit, 2 * motor_torque(self.config.motor, CURRENTS[-1])
        )

    def _start(self, touchdown: Stance, target: Array) -> Array:
        state, rate = super()._start(touchdown, target), touchdown.angle_rate
        # The clock reads zero when the first torque arrives.
        noticed = self.config.estimator.touchdown_compression / -touchdown.length_rate
        time = -(noticed + self.body.delay)
        return np.vstack([state, time, rate, self._loop(state, rate, target)[0]])

    def _torque(self, state: Array, target: Array) -> Array:
        torque: Array = state[_TORQUE] * np.minimum(np.maximum(state[_TIME] / _STEP, 0), 1)
        return torque

    def _rates(self, state: Array, target: Array) -> Array:
        asked, integral_rate = self._loop(state, state[_SEEN_RATE], target)
        rates = self._body_rates(state, self._torque(state, target), integral_rate)
        filter_lag = max(2 * self.config.estimator.smoothing, _STEP)
        rates[_TIME] = 1.0
        rates[_SEEN_RATE] = (self._true_rate(state) - state[_SEEN_RATE]) / filter_lag
        rates[_TORQUE] = (asked - state[_TORQUE]) / max(self.body.delay + PERIOD / 2, _STEP)
        return rates
