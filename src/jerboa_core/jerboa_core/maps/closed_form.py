"""The paper's closed-form stance, and the analytical return map built on it.

With constant momentum p, gravity along the leg, and 1/r^2 and 1/r^3 linearised about the
loaded rest length r_g = r0 - m g / k, the leg is a damped oscillator that drives the angle:

    r_ddot + 2 zeta omega r_dot + omega^2 r = Gamma
    theta_dot = p / (m r_g^2) (3 - 2 r / r_g)
"""

from dataclasses import dataclass

import numpy as np

from jerboa_core.config.robot import Body
from jerboa_core.maps.flight import ascent, land, stance_to_flight
from jerboa_core.maps.loads import holding_meter
from jerboa_core.maps.states import Apex, Array, Hop, Loads, Stance

_LOAD_SAMPLES = 100


class StanceFlow:
    """The solution from one touchdown. It is NaN where the leg is too damped to oscillate."""

    def __init__(self, body: Body, touchdown: Stance, momentum: Array) -> None:
        self._body, self._touchdown_angle = body, touchdown.angle
        self._r_g = r_g = body.leg_length - body.mass * body.gravity / body.stiffness
        self._spin = momentum / (body.mass * r_g**2)  # theta_dot at r_g
        self._omega = omega = np.sqrt(body.stiffness / body.mass + 3 * self._spin**2)
        self._centre = r_g + self._spin**2 * r_g / omega**2  # Gamma / omega^2
        self._decay = body.damping / (2 * body.mass)  # zeta omega
        zeta = np.where((self._decay < omega) & (r_g > 0), self._decay / omega, np.nan)
        self.damped_frequency: Array = omega * np.sqrt(1 - zeta**2)  # omega_d, rad/s
        a = touchdown.length - self._centre
        b = (touchdown.length_rate + self._decay * a) / self.damped_frequency
        self._amplitude = np.hypot(a, b)  # M
        self._psi = np.arctan2(-b, a)
        self._psi_2 = -np.arccos(zeta)

    def at(self, time: Array) -> Stance:
        """Return the state `time` seconds after touchdown."""
        envelope = self._amplitude * np.exp(-self._decay * time)
        phase = self.damped_frequency * time + self._psi
        length = envelope * np.cos(phase) + self._centre
        drift = self._spin * (3 - 2 * self._centre / self._r_g)  # X
        swing = envelope * np.cos(phase - self._psi_2)
        swing -= self._amplitude * np.cos(self._psi - self._psi_2)
        swing *= 2 * self._spin / (self._r_g * self._omega)
        return Stance(
            length=length,
            length_rate=-self._omega * envelope * np.cos(phase + self._psi_2),
            angle=self._touchdown_angle + drift * time + swing,
            angle_rate=self._spin * (3 - 2 * length / self._r_g),
        )

    def bottom_time(self) -> Array:
        """Return the time of the deepest compression, in s."""
        time: Array = (np.pi / 2 - self._psi - self._psi_2) / self.damped_frequency
        return time

    def liftoff_time(self) -> Array:
        """Return when the leg force is zero, with the decay taken at twice the bottom time."""
        k, b_omega = self._body.stiffness, self._body.damping * self._omega
        in_phase, quadrature = k - b_omega * np.cos(self._psi_2), -b_omega * np.sin(self._psi_2)
        m_2, psi_4 = np.hypot(in_phase, quadrature), np.arctan2(quadrature, in_phase)
        envelope = self._amplitude * np.exp(-2 * self._decay * self.bottom_time())
        cosine = k * (self._body.leg_length - self._centre) / (m_2 * envelope)
        phase = 2 * np.pi - np.arccos(np.where(np.abs(cosine) <= 1, cosine, np.nan))
        time: Array = (phase - self._psi - psi_4) / self.damped_frequency
        return time


@dataclass(frozen=True)
class AnalyticalMap:
    """The paper's return map: its approximate angle of attack, flow and liftoff time."""

    body: Body

    def hop(self, apex: Apex, momentum: Array, gain: Array) -> Hop:
        """Return the hop that follows `apex`."""
        touchdown = land(
            apex, gain, self.body.leg_length, approximate=True, gravity=self.body.gravity
        )
        flow = StanceFlow(self.body, touchdown, momentum)
        time = flow.liftoff_time()
        liftoff = flow.at(time)
        return Hop(touchdown, liftoff, time, ascent(stance_to_flight(liftoff), self.body.gravity))

    def loads(self, touchdown: Stance, momentum: Array) -> Loads:
        """Return the loads along the flow, under the torque that would hold the momentum."""
        flow = StanceFlow(self.body, touchdown, momentum)
        meter = holding_meter(self.body, len(momentum))
        for time in np.outer(np.linspace(0, 1, _LOAD_SAMPLES), flow.liftoff_time()):
            now = flow.at(time)
            meter(np.array([now.length, now.length_rate, np.cos(now.angle), np.sin(now.angle)]))
        return meter.loads
