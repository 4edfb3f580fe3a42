"""One leg as the estimator follows it: its rest length, contact, rates and torque."""

import math

from jerboa_core.config import Config
from jerboa_core.estimator.contact import ContactDetector, ContactThresholds
from jerboa_core.estimator.gauge import Gauge
from jerboa_core.estimator.rate_tracker import RateTracker
from jerboa_core.physics.kinematics import leg_rates
from jerboa_core.physics.motor import motor_current, motor_torque
from jerboa_core.signals import LegReading

_SHORTEST = 0.01  # m; a dead sensor must not divide by zero
_USUAL_LEAD = 0.005  # s, damping over stiffness, until a stance has been fitted
_STILL_AFTER = 2.0  # times estimator.ringing_time from liftoff
_HASTE = 0.25  # of that, for a robot that was set down: its first flights are short and gentle
_SLOWEST_DROP = 0.2  # m/s; before the drop, a leg that gives less quickly is being handled
_WILD = 0.012  # m; a reading that is longer than the rest by more is a glitch
_CLEAR = 0.012  # m; more than the floor rises between the toes
_MOST_DRIFT = 0.004  # m since calibration; a leg that starts shorter is standing on the ground


def contact_thresholds(config: Config) -> ContactThresholds:
    """Return the thresholds, in metres, with which the estimator starts to watch each leg."""
    settings = config.estimator
    return ContactThresholds(
        touchdown=settings.touchdown_compression,
        ringing=settings.ringing_compression,
        ringing_time=settings.ringing_time,
        shortest_stance=settings.shortest_stance,
        lead_time=_USUAL_LEAD,
        smoothing=settings.smoothing,
    )


class Leg:
    """Its length is `model.leg_length` less the compression from the measured rest reading."""

    def __init__(self, config: Config) -> None:
        self._config, self._set_down = config, config.run.start == "stand"
        self.gauge = Gauge(config.model.leg_length)
        self.contact = ContactDetector(contact_thresholds(config))
        # Momentum is the rate of the integral of r^2 d(theta). Filtering that, and not the angle,
        # keeps the filter's lag from biasing the momentum while the leg extends.
        self._sweep = self._shortening = 0.0
        self._tracker = RateTracker(config.estimator.smoothing)
        self.angle = self.compression = 0.0
        self.length = config.model.leg_length

    @property
    def angle_rate(self) -> float:
        """In rad/s."""
        return self._tracker.rate / (self.length * self.length)

    def read(self, reading: LegReading, elapsed: float) -> None:
        """Take the next reading. `elapsed` is 0 for the first."""
        hanging = not (elapsed or self._set_down)
        if hanging and -_WILD < self.gauge.rest - reading.length < _MOST_DRIFT:
            self.gauge.rest = reading.length
        before, self.compression = self.compression, self.gauge.rest - reading.length
        angle = math.remainder(reading.angle, math.tau)
        length = max(self._config.model.leg_length - self.compression, _SHORTEST)
        if elapsed:
            self._shortening = (self.compression - before) / elapsed
            self._sweep += length * self.length * math.remainder(angle - self.angle, math.tau)
            self._tracker.step(self._sweep, elapsed)
        self.angle, self.length = angle, length

    def watch(self, time: float, other: "Leg", airborne: bool, handled: bool = False) -> bool:
        """Judge the contact, once both legs are read. Return whether it has just touched down.

        While the robot is known to be `handled`, no load is a contact.
        """
        contact, gauge = self.contact, self.gauge
        contact.noise = gauge.noise
        held = contact.liftoff_time == -math.inf and not contact.in_contact
        pushed = held and self.compression < _MOST_DRIFT and self._shortening < _SLOWEST_DROP
        witness = other.contact.stirred(other.compression)
        # Until a leg that was set down has hung free, its drift must not pass for a load.
        doubt = _MOST_DRIFT / 2 if self._set_down and not gauge.measured else 0.0
        changed = contact.step(
            time, 0.0 if pushed or handled else self.compression - doubt, witness
        )
        if contact.in_contact:
            gauge.loaded()
            return changed
        wait = _STILL_AFTER * self._config.estimator.ringing_time
        still = time - contact.liftoff_time > (wait * _HASTE if doubt else wait)
        if still and (airborne or self._raised(other)) and -_WILD < self.compression < _MOST_DRIFT:
            gauge.unloaded(gauge.rest - self.compression)
        return False

    def bears_its_share(self, other: "Leg") -> bool:
        """Whether it is loaded, as it must be if it reaches the floor that the other stands on."""
        short = self.length * math.cos(self.angle) < other.length * math.cos(other.angle) - _CLEAR
        return short or self.compression > self.contact.threshold

    def _raised(self, other: "Leg") -> bool:
        """Whether the other leg holds the hip too high for this toe to reach the floor."""
        reach = self.length * math.cos(self.angle)
        return other.contact.in_contact and other.length * math.cos(other.angle) > reach + _CLEAR

    def land(self, time: float, speed: float, vertical_speed: float) -> None:
        """The toe stops dead, so the leg's rates jump to what the body's velocity asks."""
        length_rate, rate = leg_rates(self.length, self.angle, speed, vertical_speed)
        if -length_rate > _SLOWEST_DROP:
            self.contact.retrace(time, -length_rate)
        self._tracker.reset(self._sweep, rate * self.length * self.length)

    def torque(self, duty: float, bus_voltage: float) -> float:
        """Return the hip's torque at the duty that the board reports, in N m."""
        motor = self._config.motor
        return motor_torque(motor, motor_current(motor, duty, self.angle_rate, bus_voltage))
