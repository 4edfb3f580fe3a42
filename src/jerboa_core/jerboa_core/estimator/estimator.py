"""The kinematic state estimator: the phase of the hop and the body's motion."""

import math
from collections import deque
from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY
from jerboa_core.estimator.flight import Flight
from jerboa_core.estimator.handling import Handling
from jerboa_core.estimator.leg import Leg
from jerboa_core.estimator.liftoff_velocity import (
    LegPoint,
    Liftoff,
    coarse_liftoff,
    fitted_liftoff,
)
from jerboa_core.estimator.stance_fit import StanceFit, StancePoint
from jerboa_core.estimator.straddle import APART, Straddle
from jerboa_core.estimator.travel import Travel
from jerboa_core.physics.forces import leg_force
from jerboa_core.physics.kinematics import hip_position, hip_velocity
from jerboa_core.signals import STANCE, Drive, HopState, LegSensors, Phase

_LONGEST_FLIGHT = 1.0  # s; any longer and someone is holding the robot
_HISTORY = 250  # samples of a stance
_LONGEST_BOUNCE, _SLIGHT = 0.2, 0.006  # s, and m; a longer and slighter stance is a stand
_LONGEST_LEAD = 0.02  # s, damping over stiffness; more is a bad fit
_GENTLE = 0.45  # m/s, upward at liftoff; a landing this slow may not compress a preloaded spring
_SURE_RISE = 0.2  # m/s, at liftoff
_OVERDUE = 0.1  # s after such a landing was due
_LATE = 0.03  # s after any landing was due: from then on the boom may say that it is none
_CAUGHT = (
    0.25  # s after any landing was due: a robot whose motors are on is then in someone's hands
)
_ON, _HELD = Drive.ON, Phase.HELD  # looking a member up is slow at 1 kHz


class Estimator:
    """Turns each `LegSensors` sample into a `HopState`.

    It starts afresh when the motors come on, when the source changes and when time jumps back, so
    what it gives after arming does not depend on how long it ran before.
    """

    def __init__(self, config: Config) -> None:
        self._config = config
        self._last: HopState | None = None
        self._was_on = False
        self._reset(0)

    def step(self, sensors: LegSensors) -> HopState:
        """Take the next sample. A repeated sample gets the same answer again."""
        last = self._last
        if (
            last is None
            or sensors.source != last.source
            or sensors.stamp < last.stamp
            or (sensors.drive == _ON and last.drive != _ON)
        ):
            self._reset(sensors.stamp)
            self._was_on = sensors.drive == _ON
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
        self._left, self._right = Leg(self._config), Leg(self._config)
        self._path: deque[StancePoint] = deque(maxlen=_HISTORY)
        self._fit, self._flight = StanceFit(self._config), Flight(self._config)
        self._straddle = Straddle(self._config, self._left, self._right)
        self._travel = Travel(self._config)
        self._handling = Handling(self._config, self._left, self._right)
        self._driven = self._stood = self._apart = False
        self._phase = Phase.HELD
        self._hop = 0
        self._angle = self._angle_rate = self._length_rate = self._momentum = self._force = 0.0
        self._length = self._config.model.leg_length
        self._height = self._speed = self._vertical_speed = 0.0
        self._touchdown = self._bottom = LegPoint(0.0, 0.0, 0.0)
        self._liftoff_angle = 0.0
        self._liftoff_time: float | None = None

    def _update(self, sensors: LegSensors) -> None:
        time = (sensors.stamp - self._origin) * 1e-9
        elapsed = 0.0 if self._time is None else time - self._time
        self._time = time
        left, right = self._left, self._right
        left.read(sensors.left, elapsed)
        right.read(sensors.right, elapsed)
        handling, powered = self._handling, sensors.drive == _ON
        handling.boom.read(sensors.boom_pitch)
        was_standing, held = self._phase in STANCE, powered and self._phase == _HELD
        # Preloaded springs may show nothing of a stand: `run.start` or the boom must tell of it.
        declared = not elapsed and self._config.run.start == "stand"
        set_down = held and self._spread() and (declared or handling.on_floor)
        landing = handling.landing_speed(time, self._spread()) if held else None
        if landing is not None:
            self._vertical_speed = -landing
        falling = powered and not was_standing and self._vertical_speed < 0.0
        caught = falling and self._late_by(time) > _LATE and not handling.boom.sinking
        handled = (held and landing is None and not set_down) or (caught and handling.off_floor)
        was_loaded = left.contact.in_contact or right.contact.in_contact
        # In a hop this low, a toe may never leave, and lands long before the spring shows it.
        rise = self._flight.liftoff.vertical_speed
        unsure = self._apart and (rise < _SURE_RISE or self._vertical_speed < -rise / 2)
        for leg, other in ((left, right), (right, left)):
            if leg.watch(time, other, not (was_standing or unsure), handled):
                leg.land(time, self._speed, self._vertical_speed)
        if left.contact.in_contact != right.contact.in_contact:
            left = right = left if left.contact.in_contact else right
        self._angle = (left.angle + right.angle) / 2
        self._length = (left.length + right.length) / 2
        self._angle_rate = (left.angle_rate + right.angle_rate) / 2
        self._length_rate = -(left.contact.rate + right.contact.rate) / 2

        if set_down or left.contact.in_contact:
            if not was_standing:
                landed = min(left.contact.touchdown_time, right.contact.touchdown_time)
                self._touch_down(time, time if set_down or landing == 0.0 else landed)
                # Once it has been set down on its springs, a lift will show in them.
                self._stood = self._sagging() if set_down else landing == 0.0
            if powered and (declared or left.contact.in_contact):
                handling.stand()
            self._follow_stance(time, sensors)
        elif was_standing and self._on_stops(sensors, was_loaded):
            self._follow_stance(time, sensors)
        else:
            if was_standing:
                self._lift_off(time)
            self._follow_flight(time, sensors)
        self._travel.step(sensors.boom_yaw, self._speed * elapsed)

    def _late_by(self, time: float) -> float:
        """Return how long ago the latest flight should have ended, in s."""
        due = 2 * max(self._flight.liftoff.vertical_speed, 0.0) / GRAVITY
        return time - (self._liftoff_time or 0.0) - due

    def _sagging(self) -> bool:
        legs = self._left, self._right
        return all(leg.compression > 2 * leg.contact.threshold for leg in legs)

    def _spread(self) -> bool:
        return abs(self._left.angle - self._right.angle) > APART

    def _touch_down(self, now: float, time: float) -> None:
        length, angle = self._config.model.leg_length, self._angle - self._angle_rate * (now - time)
        self._touchdown = self._bottom = LegPoint(time, length, angle)
        self._apart = self._spread()
        if self._apart:
            angle = self._straddle.landing_angle()
        if (
            self._phase != Phase.HELD
            and self._liftoff_time is not None
            and time > self._liftoff_time
        ):
            self._flight.end(time, time - self._liftoff_time, hip_position(length, angle)[1])
        self._phase = Phase.COMPRESSION
        self._hop += 1
        self._path.clear()
        self._driven = self._stood = False

    def _follow_stance(self, time: float, sensors: LegSensors) -> None:
        model, length, angle = self._config.model, self._length, self._angle
        self._apart = self._apart or self._spread()
        if self._apart:
            self._height, self._speed, self._vertical_speed = self._straddle.follow(time)
        else:
            _, self._height = hip_position(length, angle)
            self._speed, self._vertical_speed = hip_velocity(
                length, angle, self._length_rate, self._angle_rate
            )
        self._momentum = model.mass * length * length * self._angle_rate
        if spring := self._fit.spring:
            self._force = model.mass * spring.push(model.leg_length - length, -self._length_rate)
        else:
            self._force = leg_force(model, length, self._length_rate)
        torque = 0.0
        for leg, reading in ((self._left, sensors.left), (self._right, sensors.right)):
            if leg.contact.in_contact:
                torque += leg.torque(reading.duty, sensors.bus_voltage)
                self._driven |= reading.duty != 0.0
        if time - self._touchdown.time > _LONGEST_FLIGHT:  # on its springs, so a lift will show
            self._stood |= self._sagging()
        self._path.append(StancePoint(time, length, angle, self._angle_rate, torque))
        if self._left.contact.in_contact and self._right.contact.in_contact and not self._apart:
            self._flight.stand(self._path[-1])
        if length < self._bottom.length:
            self._bottom = LegPoint(time, length, angle)
        elif self._length_rate > 0.0:
            self._phase = Phase.EXTENSION

    def _on_stops(self, sensors: LegSensors, was_loaded: bool) -> bool:
        """Whether legs at their full length still bear the robot, as preloaded ones can.

        They cannot tell that from being lifted, so with the motors off they count as lifted.
        """
        if sensors.drive != _ON or self._handling.off_floor:
            return False
        if not was_loaded:
            return True
        if self._apart and not self._stood:
            return self._straddle.deepest(self._path[-1].time) < _SLIGHT
        if self._stood or self._path[-1].time - self._touchdown.time < _LONGEST_BOUNCE:
            return False
        deepest = self._config.model.leg_length - min(point.length for point in self._path)
        return deepest < _SLIGHT + self._left.contact.threshold + self._right.contact.threshold

    def _lift_off(self, now: float) -> None:
        time = max(self._left.contact.liftoff_time, self._right.contact.liftoff_time)
        if now - time > _OVERDUE:  # from the stops, at a time that is not known
            time, self._stood = now, True
        by_legs = self._straddle.liftoff(time) if self._apart else self._liftoff_at(time)
        self._flight.begin(by_legs, self._apart)
        self._liftoff_time = time
        self._liftoff_angle = self._angle - self._angle_rate * (now - time)
        self._momentum = self._force = 0.0
        self._phase = Phase.ASCENT

    def _liftoff_at(self, time: float) -> Liftoff:
        settings, path = self._config.estimator, list(self._path)
        whole = None if self._stood else self._fit.liftoff(path, time)
        if spring := self._fit.spring:
            for leg in (self._left, self._right):
                leg.contact.lead_time = min(
                    max(spring.damping / spring.stiffness, 0.0), _LONGEST_LEAD
                )
                leg.contact.preload = max(spring.preload / spring.stiffness, 0.0)
        if settings.velocity_method == "coarse":
            return coarse_liftoff(self._touchdown, self._bottom, LegPoint(*path[-1][:3]))
        if whole and self._driven:  # a log may lack the duty, and so the torque
            return whole
        points = [LegPoint(*point[:3]) for point in path]
        return fitted_liftoff(points, time, settings.length_window, settings.angle_window)

    def _follow_flight(self, time: float, sensors: LegSensors) -> None:
        caught = self._was_on and sensors.drive != _ON  # whoever arms next is holding it
        height, speed, rise = self._flight.liftoff
        flight = math.inf if self._liftoff_time is None else time - self._liftoff_time
        if (
            caught
            or flight > _LONGEST_FLIGHT
            or (sensors.drive == _ON and self._late_by(time) > _CAUGHT)
        ):
            self._phase = Phase.HELD
            self._height = self._speed = self._vertical_speed = 0.0
            return
        self._speed = speed
        self._height = height + (rise - GRAVITY * flight / 2) * flight
        self._vertical_speed = rise - GRAVITY * flight
        self._phase = Phase.ASCENT if self._vertical_speed > 0.0 else Phase.DESCENT
        if self._config.estimator.use_boom:
            self._flight.boom.follow(time, sensors)
        # A stance that hardly compressed the springs threw nothing, whatever its noise suggests.
        slight = self._config.model.leg_length - self._bottom.length < _SLIGHT
        gentle = (slight or max(rise, abs(speed)) < _GENTLE) and not self._stood
        overdue = sensors.drive == _ON and flight > 2 * rise / GRAVITY + _OVERDUE
        if gentle and overdue and not self._handling.off_floor:
            self._touchdown = self._bottom = LegPoint(time - _OVERDUE, self._length, self._angle)
            self._phase = Phase.EXTENSION  # it has landed on its stops

    def _state(self, sensors: LegSensors) -> HopState:
        time = (sensors.stamp - self._origin) * 1e-9
        left, right, flight = self._left, self._right, self._flight
        return HopState(  # by place, which is three times as quick as by name
            sensors.stamp,
            sensors.source,
            sensors.sample,
            sensors.superseded,
            sensors.drive,
            sensors.bus_voltage,
            sensors.winding_temperature,
            self._phase,
            self._hop,
            left.contact.in_contact,  # left_contact
            right.contact.in_contact,  # right_contact
            self._angle,
            self._angle_rate,
            left.angle - right.angle,  # leg_split
            self._length,
            self._length_rate,
            self._momentum,
            self._height,
            self._speed,
            self._vertical_speed,
            time - self._touchdown.time if self._hop else 0.0,  # since_touchdown
            0.0 if self._liftoff_time is None else time - self._liftoff_time,  # since_liftoff
            self._touchdown.angle,
            self._liftoff_angle,
            flight.liftoff.vertical_speed,
            flight.apex_speed,
            flight.apex_height,
            self._force,
            flight.boom.use,  # boom
            sensors.arming,
            left.angle_rate - right.angle_rate,  # leg_split_rate
            left.length - right.length,  # length_split
            self._travel.distance,
            sensors.guard_state,
            min(max(abs(sensors.left.duty), abs(sensors.right.duty)), 1.0),  # duty
            self._handling.boom.height,  # boom_height
        )
