"""One leg as the estimator follows it: its rest length, contact and rates."""

import math

from jerboa_core.config import Config
from jerboa_core.estimator.contact import ContactDetector, ContactThresholds
from jerboa_core.estimator.gauge import Gauge
from jerboa_core.estimator.rate_tracker import RateTracker
from jerboa_core.estimator.sizes import MOST_DRIFT, SLOWEST_DROP, USUAL_STANCE
from jerboa_core.physics.kinematics import leg_rates
from jerboa_core.signals import LegReading

_CLEAR = 0.06  # leg lengths: more than a sensor errs, or than the floor rises between the toes
# In stances.
_USUAL_LEAD = 0.05  # damping over stiffness, until a stance has been fitted
_LONGEST_CHORD = 0.2  # any longer, and the compression is no straight line
_WILD_RATE = 1.0  # rad in each: a grounded leg's rate does not change by so much in one sample
# In `estimator.ringing_time`: from liftoff until the spring is still. A robot that was set down
# waits less at first, since its first flights are short and gentle.
_STILL_AFTER, _FIRST_STILL_AFTER = 2.0, 0.5


def contact_thresholds(config: Config) -> ContactThresholds:
    """Return the thresholds, in metres, with which the estimator starts to watch each leg."""
    settings, stance = config.estimator, USUAL_STANCE * config.units.time
    return ContactThresholds(
        touchdown=settings.touchdown_compression,
        ringing=settings.ringing_compression,
        ringing_time=settings.ringing_time,
        shortest_stance=settings.shortest_stance,
        lead_time=_USUAL_LEAD * stance,
        smoothing=settings.smoothing,
        longest_chord=_LONGEST_CHORD * stance,
    )


class Leg:
    """Its length is `model.leg_length` less the compression from the measured rest reading."""

    def __init__(self, config: Config) -> None:
        units = config.units
        self._rest, self._ringing_time = units.length, config.estimator.ringing_time
        self._most_drift, self._clear = MOST_DRIFT * units.length, _CLEAR * units.length
        self._slowest_drop = SLOWEST_DROP * units.speed
        self._wild_rate = _WILD_RATE / (USUAL_STANCE * units.time)
        self._gauge = Gauge(units)
        self.contact = ContactDetector(contact_thresholds(config))
        self.contact.set_noise(self._gauge.noise)
        # Until a leg that was set down has hung free, its sensor's drift must not pass for a load.
        set_down = config.run.start == "stand"
        self._drift_margin = self._most_drift / 2 if set_down else 0.0
        self._still_after = (_FIRST_STILL_AFTER if set_down else _STILL_AFTER) * self._ringing_time
        self._has_landed = False  # until it has, a slow and slight load is a finger's
        self._skipped = False  # whether the last angle was taken for an outlier
        self._shortening = 0.0  # m/s, over the last sample; only needed until then
        # Momentum is the rate of the integral of r^2 d(theta). Filtering that, and not the angle,
        # keeps the filter's lag from biasing the momentum while the leg extends.
        self._sweep, self._tracker = 0.0, RateTracker(config.estimator.smoothing)
        self.angle = self.angle_rate = self.compression = 0.0
        self.length = units.length

    @property
    def reach(self) -> float:
        """How far the toe is below the hip, in m."""
        return self.length * math.cos(self.angle)

    def read(self, reading: LegReading, elapsed: float) -> None:
        """Take the next reading. `elapsed` is 0 for the first."""
        gauge, angle = self._gauge, math.remainder(reading.angle, math.tau)
        compression = gauge.rest - reading.length
        # At the first sample a leg hangs free, unless it is shorter than drift can explain.
        if not (elapsed or self._drift_margin) and -self._clear < compression < self._most_drift:
            gauge.rest, compression = reading.length, 0.0
        length = self._rest - compression
        if length < self._clear:  # a dead sensor must not divide by zero
            length = self._clear
        if elapsed:
            if not self._has_landed:
                self._shortening = (compression - self.compression) / elapsed
            turn = math.remainder(angle - self.angle, math.tau)
            if self.contact.in_contact:  # one wild angle is skipped, but a second is believed
                wild = abs(turn / elapsed - self.angle_rate) > self._wild_rate
                self._skipped = wild and not self._skipped
                if self._skipped:
                    turn = self.angle_rate * elapsed
                    angle = self.angle + turn
            self._sweep += length * self.length * turn
            self.angle_rate = self._tracker.step(self._sweep, elapsed) / (length * length)
        self.angle, self.length, self.compression = angle, length, compression

    def watch(
        self, time: float, elapsed: float, other: "Leg", airborne: bool, in_hands: bool
    ) -> bool:
        """Judge the contact, once both legs are read. Return whether it has just touched down.

        A leg is measured while the robot is surely `airborne`. `in_hands`, no load is a contact.
        """
        contact, compression = self.contact, self.compression
        slight = compression < self._most_drift
        pushed = not self._has_landed and slight and self._shortening < self._slowest_drop
        load = 0.0 if pushed or in_hands else compression - self._drift_margin
        changed = contact.step(time, elapsed, load, other.compression > other.contact.stirring)
        if contact.in_contact:
            if changed:
                self._has_landed = True
                self._gauge.loaded()
            return changed
        still = time - contact.liftoff_time > self._still_after
        if still and slight and compression > -self._clear and (airborne or self._raised(other)):
            gauge = self._gauge
            if gauge.unloaded(gauge.rest - compression):
                contact.set_noise(gauge.noise)
                self._drift_margin, self._still_after = 0.0, _STILL_AFTER * self._ringing_time
        return False

    def bears_its_share(self, other: "Leg") -> bool:
        """Whether it is loaded, as it must be if it reaches the floor that the other stands on."""
        return self.compression > self.contact.threshold or self.reach < other.reach - self._clear

    def land(self, time: float, speed: float, vertical_speed: float) -> None:
        """The toe stops dead, so the leg's rates jump to what the body's velocity asks."""
        length_rate, self.angle_rate = leg_rates(self.length, self.angle, speed, vertical_speed)
        if -length_rate > self._slowest_drop:
            self.contact.retrace(time, -length_rate)
        self._tracker.reset(self._sweep, self.angle_rate * self.length * self.length)

    def _raised(self, other: "Leg") -> bool:
        """Whether the other leg holds the hip too high for this toe to reach the floor."""
        return other.contact.in_contact and other.reach > self.reach + self._clear
