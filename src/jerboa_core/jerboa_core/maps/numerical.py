"""Return maps on the full stance dynamics, with p = m r^2 theta_dot:

r_ddot = r theta_dot^2 + (k (r0 - r) - b r_dot) / m - g cos(theta)
p_dot = torque + m g r sin(theta)
"""

from dataclasses import dataclass

import numpy as np

from jerboa_core.config.robot import Body
from jerboa_core.maps.flight import ascent, land, stance_to_flight
from jerboa_core.maps.integration import Resolution, integrate
from jerboa_core.maps.loads import LoadMeter, holding_meter
from jerboa_core.maps.states import Apex, Array, Hop, Loads, Stance
from jerboa_core.physics.forces import leg_force

_BLOCK = 3500  # stances at a time, so that the work stays in the processor's cache
_TO_1E_6 = Resolution(steps=6, order=8)
_FOR_LOADS = Resolution(steps=100, order=2)


def spring_rates(body: Body, state: Array, momentum: Array, rates: Array) -> None:
    """Write the rates of r, r_dot, cos(theta) and sin(theta) into the first rows of `rates`."""
    length, length_rate, cos, sin = state[:4]
    across = momentum / (body.mass * length)
    angle_rate = across / length
    rates[0] = length_rate
    radial = np.multiply(leg_force(body, length, length_rate), 1 / body.mass, out=rates[1])
    radial += across * angle_rate
    radial -= body.gravity * cos
    np.multiply(-angle_rate, sin, out=rates[2])
    np.multiply(angle_rate, cos, out=rates[3])


def spring_state(touchdown: Stance, *more: Array) -> Array:
    """Return the matrix that `integrate` starts from, with any further rows."""
    angle = touchdown.angle
    return np.array([touchdown.length, touchdown.length_rate, np.cos(angle), np.sin(angle), *more])


def stance_of(body: Body, state: Array, momentum: Array) -> Stance:
    """The inverse of `spring_state`."""
    angle = np.arctan2(state[3], state[2])
    return Stance(state[0], state[1], angle, momentum / (body.mass * state[0] ** 2))


@dataclass(frozen=True)
class ConstantMomentumMap:
    """The momentum jumps to its target at touchdown and stays there. Accurate to 1e-6."""

    body: Body
    resolution: Resolution = _TO_1E_6

    def hop(self, apex: Apex, momentum: Array, gain: Array) -> Hop:
        """Return the hop that follows `apex`, with the exact angle of attack."""
        touchdown = land(apex, gain, self.body.leg_length, gravity=self.body.gravity)
        liftoff, time = self.stance(touchdown, momentum)
        return Hop(touchdown, liftoff, time, ascent(stance_to_flight(liftoff), self.body.gravity))

    def stance(self, touchdown: Stance, momentum: Array) -> tuple[Stance, Array]:
        """The stance map: return the state at liftoff, and the time to it."""
        state, time = spring_state(touchdown), np.empty_like(momentum)
        for start in range(0, len(momentum), _BLOCK):
            block = slice(start, start + _BLOCK)
            state[:, block], time[block] = self._integrate(
                state[:, block], momentum[block], self.resolution
            )
        return stance_of(self.body, state, momentum), time

    def loads(self, touchdown: Stance, momentum: Array) -> Loads:
        """Return the loads of holding the momentum. Its jump at touchdown is left out."""
        meter = holding_meter(self.body, len(momentum))
        self._integrate(spring_state(touchdown), momentum, _FOR_LOADS, meter)
        return meter.loads

    def _integrate(
        self, state: Array, momentum: Array, resolution: Resolution, meter: LoadMeter | None = None
    ) -> tuple[Array, Array]:
        body = self.body
        spin = momentum / (body.mass * body.leg_length**2)
        return integrate(
            body,
            lambda now, out: spring_rates(body, now, momentum, out),
            state,
            spin,
            resolution,
            meter,
        )
