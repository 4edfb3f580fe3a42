"""The kinematic state estimator: the phase of the hop and the body's motion, from the legs."""

import math
from collections import deque
from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY
from jerboa_core.estimator.contact import ContactDetector, ContactThresholds
from jerboa_core.estimator.liftoff_velocity import LegPoint, Liftoff, coarse_liftoff, fitted_liftoff
from jerboa_core.estimator.rate_tracker import RateTracker
from jerboa_core.physics.kinematics import hip_position, hip_velocity, leg_rates
from jerboa_core.signals import STANCE, Drive, HopState, LegReading, LegSensors, Phase

_LONGEST_FLIGHT = 1.0  # s; any longer and someone is holding the robot
_TOGETHER = 0.003  # s; legs that lift off this close are both fitted
_SHORTEST_LEG = 0.01  # m; a dead sensor must not divide by zero
_HISTORY = 128  # samples: more than the longest estimator.length_window


def contact_thresholds(config: Config) -> ContactThresholds:
    """Return the thresholds, in metres, with which the estimator watches each leg."""
    settings = config.estimator
    return ContactThresholds(
        touchdown=settings.touchdown_compression,
        ringing=settings.ringing_compression,
        ringing_time=settings.ringing_time,
        shortest_stance=settings.shortest_stance,
        lead_time=config.model.damping / config.model.stiffness,
        smoothing=settings.smoothing,
    )


class _Leg:
    """One leg's contact, rates and recent stance."""

    def __init__(self, config: Config) -> None:
        self._rest_length = config.model.leg_length
        self.contact = ContactDetector(contact_thresholds(config))
        # Momentum is the rate of the integral of r^2 d(theta). Filtering that, and not the angle,
        # keeps the filter's lag from biasing the momentum while the leg extends.
        self._sweep = 0.0
        self._tracker = RateTracker(config.estimator.smoothing)
        self.angle = 0.0
        self.length = self._rest_length
        self.path: deque[LegPoint] = deque(maxlen=_HISTORY)

    def step(self, reading: LegReading, time: float, elapsed: float) -> bool:
        """Take a reading. Return whether this leg has just touched down."""
        angle, length = math.remainder(reading.angle, math.tau), max(reading.length, _SHORTEST_LEG)
        if elapsed > 0.0:
            self._sweep += length * self.length * math.remainder(angle - self.angle, math.tau)
            self._tracker.step(self._sweep, elapsed)
        self.angle, self.length = angle, length
        changed = self.contact.step(time, self._rest_length - reading.length)
        if not self.contact.in_contact:
            return False
        if changed:
            self.path.clear()
        self.path.append(LegPoint(time, length, angle))
        return changed

    @property
    def angle_rate(self) -> float:
        return self._tracker.rate / (self.length * self.length)

    def land(self, speed: float, vertical_speed: float) -> None:
        """The toe stops dead, so the leg's rate jumps to what the body's velocity asks."""
        rate = leg_rates(self.length, self.angle, speed, vertical_speed)[1]
        self._tracker.reset(self._sweep, rate * self.length * self.length)


class Estimator:
    """Turns each `LegSensors` sample into a `HopState`.

    It starts afresh when the motors come on, when the source changes and when time jumps back, so
    what it gives after arming does not depend on how long it ran before.
    """

    def __init__(self, config: Config) -> None:
        self._config = config
        self._last: HopState | None = None
        self._reset(0)

    def step(self, sensors: LegSensors) -> HopState:
        """Take the next sample. A repeated sample gets the same answer again."""
        last = self._last
        if (
            last is None
            or sensors.source != last.source
            or sensors.stamp < last.stamp
            or (sensors.drive == Drive.ON and last.drive != Drive.ON)
        ):
            self._reset(sensors.stamp)
        elif sensors.stamp == last.stamp:
            return last
        left, right = sensors.left, sensors.right
        if math.isfinite(left.angle + left.length + right.angle + right.length):
            self._update(sensors)
            state = self._state(sensors)
        else:  # the filters are spared, and the safety layer is told
            state = replace(self._state(sensors), leg_angle=math.nan, leg_length=math.nan)
        self._last = state
        return state

    def _reset(self, stamp: int) -> None:
        self._origin = stamp
        self._time: float | None = None
        self._left, self._right = _Leg(self._config), _Leg(self._config)
        self._phase = Phase.HELD
        self._hop = 0
        self._angle = self._angle_rate = self._length_rate = self._momentum = 0.0
        self._length = self._config.model.leg_length
        self._height = self._speed = self._vertical_speed = 0.0
        self._touchdown = self._bottom = LegPoint(0.0, 0.0, 0.0)
        self._liftoff_angle = self._apex_height = 0.0
        self._liftoff = Liftoff(0.0, 0.0, 0.0)
        self._liftoff_time: float | None = None

    def _update(self, sensors: LegSensors) -> None:
        time = (sensors.stamp - self._origin) * 1e-9
        elapsed = 0.0 if self._time is None else time - self._time
        self._time = time
        left, right = self._left, self._right
        for leg, reading in ((left, sensors.left), (right, sensors.right)):
            if leg.step(reading, time, elapsed):
                leg.land(self._speed, self._vertical_speed)
        if left.contact.in_contact != right.contact.in_contact:
            left = right = left if left.contact.in_contact else right
        self._angle = (left.angle + right.angle) / 2
        self._length = (left.length + right.length) / 2
        self._angle_rate = (left.angle_rate + right.angle_rate) / 2
        self._length_rate = -(left.contact.rate + right.contact.rate) / 2

        was_standing = self._phase in STANCE
        if left.contact.in_contact:
            if not was_standing:
                self._touch_down(
                    time, min(left.contact.touchdown_time, right.contact.touchdown_time)
                )
            self._follow_stance(time)
        else:
            if was_standing:
                self._lift_off(time)
            self._follow_flight(time)

    def _touch_down(self, now: float, time: float) -> None:
        length, angle = self._config.model.leg_length, self._angle - self._angle_rate * (now - time)
        self._touchdown = self._bottom = LegPoint(time, length, angle)
        if (
            self._phase != Phase.HELD
            and self._liftoff_time is not None
            and time > self._liftoff_time
        ):
            # The flight's duration gives the apex with no model of the spring or the toe.
            flight = time - self._liftoff_time
            rise = (
                hip_position(length, angle)[1] - self._liftoff.height
            ) / flight + GRAVITY * flight / 2
            self._apex_height = self._liftoff.height + max(rise, 0.0) ** 2 / (2 * GRAVITY)
        self._phase = Phase.COMPRESSION
        self._hop += 1

    def _follow_stance(self, time: float) -> None:
        length, angle = self._length, self._angle
        _, self._height = hip_position(length, angle)
        self._speed, self._vertical_speed = hip_velocity(
            length, angle, self._length_rate, self._angle_rate
        )
        self._momentum = self._config.model.mass * length * length * self._angle_rate
        if length < self._bottom.length:
            self._bottom = LegPoint(time, length, angle)
        elif self._length_rate > 0.0:
            self._phase = Phase.EXTENSION

    def _lift_off(self, now: float) -> None:
        time = max(self._left.contact.liftoff_time, self._right.contact.liftoff_time)
        estimates = [
            self._liftoff_of(leg, time)
            for leg in (self._left, self._right)
            if time - leg.contact.liftoff_time < _TOGETHER
        ]
        first, last = estimates[0], estimates[-1]
        self._liftoff = Liftoff(*((a + b) / 2 for a, b in zip(first, last, strict=True)))
        self._liftoff_time = time
        self._liftoff_angle = self._angle - self._angle_rate * (now - time)
        rise = max(self._liftoff.vertical_speed, 0.0)
        self._apex_height = self._liftoff.height + rise * rise / (2 * GRAVITY)
        self._momentum = 0.0
        self._phase = Phase.ASCENT

    def _liftoff_of(self, leg: _Leg, time: float) -> Liftoff:
        settings = self._config.estimator
        if settings.velocity_method == "coarse":
            return coarse_liftoff(self._touchdown, self._bottom, leg.path[-1])
        height, speed, vertical_speed = fitted_liftoff(
            leg.path, time, settings.length_window, settings.angle_window
        )
        kept = self._config.model.velocity_kept
        return Liftoff(height, kept * speed, kept * vertical_speed)

    def _follow_flight(self, time: float) -> None:
        if self._liftoff_time is None or time - self._liftoff_time > _LONGEST_FLIGHT:
            self._phase = Phase.HELD
            self._height = self._speed = self._vertical_speed = 0.0
            return
        flight = time - self._liftoff_time
        height, self._speed, rise = self._liftoff
        self._height = height + (rise - GRAVITY * flight / 2) * flight
        self._vertical_speed = rise - GRAVITY * flight
        self._phase = Phase.ASCENT if self._vertical_speed > 0.0 else Phase.DESCENT

    def _state(self, sensors: LegSensors) -> HopState:
        time = (sensors.stamp - self._origin) * 1e-9
        return HopState(
            stamp=sensors.stamp,
            source=sensors.source,
            sample=sensors.sample,
            superseded=sensors.superseded,
            drive=sensors.drive,
            bus_voltage=sensors.bus_voltage,
            winding_temperature=sensors.winding_temperature,
            phase=self._phase,
            hop=self._hop,
            left_contact=self._left.contact.in_contact,
            right_contact=self._right.contact.in_contact,
            leg_angle=self._angle,
            leg_angle_rate=self._angle_rate,
            leg_split=self._left.angle - self._right.angle,
            leg_length=self._length,
            leg_length_rate=self._length_rate,
            momentum=self._momentum,
            height=self._height,
            speed=self._speed,
            vertical_speed=self._vertical_speed,
            since_touchdown=time - self._touchdown.time if self._hop else 0.0,
            since_liftoff=0.0 if self._liftoff_time is None else time - self._liftoff_time,
            touchdown_angle=self._touchdown.angle,
            liftoff_angle=self._liftoff_angle,
            liftoff_vertical_speed=self._liftoff.vertical_speed,
            apex_speed=self._liftoff.speed,
            apex_height=self._apex_height,
        )
