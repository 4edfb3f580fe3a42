"""The kinematic state estimator: the phase of the hop and the body's motion."""

import math
from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.estimator.boom.flights import BoomFlights
from jerboa_core.estimator.boom.height import BoomHeight
from jerboa_core.estimator.boom.travel import Travel
from jerboa_core.estimator.flight import Flight
from jerboa_core.estimator.handling import Handling
from jerboa_core.estimator.legs import Legs
from jerboa_core.estimator.sizes import LONGEST_HOP, USUAL_STANCE
from jerboa_core.estimator.stance import Stance
from jerboa_core.signals import Drive, HopState, LegSensors, Phase

_CAUGHT = 1.75  # time units after its landing was due, a powered robot is in someone's hands
_AT_REST = (0.0, 0.0, 0.0)
# Looking a member up is slow at 1 kHz.
_ON, (_HELD, _COMPRESSION, _EXTENSION, _ASCENT, _DESCENT) = Drive.ON, tuple(Phase)


class Estimator:
    """Turns each `LegSensors` sample into a `HopState`.

    It starts afresh when the motors come on, when the source changes and when time jumps back, so
    what it gives after arming does not depend on how long it ran before.
    """

    def __init__(self, config: Config) -> None:
        self._config, self._time_unit = config, config.units.time
        self._last: HopState | None = None
        self._powered = False  # whether the motors were on at the latest sample
        self._reset(0, False)

    def step(self, sensors: LegSensors) -> HopState:
        """Take the next sample. A repeated sample gets the same answer again."""
        last, stamp, powered = self._last, sensors.stamp, sensors.drive == _ON
        armed = powered and not self._powered
        if last is None or armed or sensors.source != last.source or stamp < last.stamp:
            self._reset(stamp, powered)
        elif stamp == last.stamp:
            return last
        self._powered = powered
        time, left, right = (stamp - self._origin) * 1e-9, sensors.left, sensors.right
        if math.isfinite(left.angle + left.length + right.angle + right.length):
            self._update(time, sensors)
            state = self._state(time, sensors)
        else:  # the filters are spared, and the safety layer is told
            state = replace(self._state(time, sensors), leg_angle=math.nan, leg_length=math.nan)
        self._last = state
        return state

    def _reset(self, stamp: int, powered: bool) -> None:
        config = self._config
        self._origin = stamp  # all times are in seconds from this
        self._stamp: int | None = None  # of the last finite sample
        self._began_powered = powered  # whether the motors were on at the first sample
        self._phase = _HELD
        self._motion = _AT_REST  # the hip's height, forward speed and vertical speed
        self._legs = Legs(config)
        self._stance = Stance(config, self._legs)
        self._boom = BoomFlights(config)
        self._flight = Flight(config, self._boom)
        self._boom_height = BoomHeight(config)
        self._travel = Travel(config)
        self._handling = Handling(config, self._legs, self._boom_height)

    def _update(self, time: float, sensors: LegSensors) -> None:
        elapsed = 0.0 if self._stamp is None else (sensors.stamp - self._stamp) * 1e-9
        self._stamp = sensors.stamp
        legs, handling, powered = self._legs, self._handling, self._powered
        standing = self._phase is _COMPRESSION or self._phase is _EXTENSION
        legs.read(sensors, elapsed)
        self._boom_height.read(sensors.boom_pitch)
        self._boom.track.samples.append((time, sensors.boom_yaw, sensors.boom_pitch))
        self._watch_contact(time, standing)
        if legs.loaded or handling.placed:
            if not standing:
                self._touch_down(time)
            self._follow_stance(time, sensors)
        elif standing and powered and not handling.off_floor and self._stance.rests_on_end_stops():
            self._follow_stance(time, sensors)
        else:
            if standing:
                self._lift_off(time)
            self._follow_flight(time)
        self._travel.step(sensors.boom_yaw, self._motion[1] * elapsed, self._boom.flaws.scale)

    def _watch_contact(self, time: float, standing: bool) -> None:
        handling, flight, (_, speed, rise) = self._handling, self._flight, self._motion
        aloft = self._powered and not standing
        handling.watch(time, aloft and self._phase is _HELD, time - flight.due if aloft else 0.0)
        if handling.landing_speed is not None:
            rise = -handling.landing_speed
        airborne = not standing and flight.surely_airborne(rise)
        self._legs.watch(time, airborne, handling.in_hands, speed, rise)

    def _touch_down(self, now: float) -> None:
        legs, handling = self._legs, self._handling
        lowered = handling.landing_speed == 0.0
        time = now if handling.placed or lowered else legs.touchdown_time
        height = self._stance.begin(now, time, settled=legs.sagging if handling.placed else lowered)
        if self._phase is not _HELD:
            self._flight.end(time, height)

    def _follow_stance(self, time: float, sensors: LegSensors) -> None:
        stance = self._stance
        if self._powered:
            self._handling.stand(time)
        self._motion = stance.follow(time, sensors)
        self._phase = _EXTENSION if stance.extending else _COMPRESSION
        self._flight.look_back(time)

    def _lift_off(self, now: float) -> None:
        legs, stance = self._legs, self._stance
        # Legs that unloaded long ago were on their end stops, and left them at an unknown time.
        lifted = now - legs.liftoff_time > USUAL_STANCE * self._time_unit
        time = now if lifted else legs.liftoff_time
        angle = legs.angle - legs.angle_rate * (now - time)
        liftoff = stance.end(time, lifted)
        self._flight.begin(time, angle, liftoff, stance.apart, stance.stride)

    def _follow_flight(self, time: float) -> None:
        flight, stance, powered = self._flight, self._stance, self._powered
        overdue = (time - flight.due) / self._time_unit
        # Once the motors have gone off, whoever arms next is holding the robot.
        caught = overdue > _CAUGHT if powered else self._began_powered
        if caught or time - flight.liftoff_time > LONGEST_HOP * self._time_unit:
            self._phase, self._motion = _HELD, _AT_REST
            return
        self._motion = flight.motion(time)
        self._phase = _ASCENT if self._motion[2] > 0.0 else _DESCENT
        # A gentle landing need not compress preloaded springs.
        unseen = overdue > USUAL_STANCE and powered and (stance.slight or flight.gentle)
        if unseen and not (stance.settled or self._handling.off_floor):
            stance.resume(flight.due)
            self._phase = _EXTENSION

    def _state(self, time: float, sensors: LegSensors) -> HopState:
        legs, stance, flight, boom = self._legs, self._stance, self._flight, self._boom
        left, right, (height, speed, vertical_speed) = legs.left, legs.right, self._motion
        duty, other_duty = abs(sensors.left.duty), abs(sensors.right.duty)
        if other_duty > duty:
            duty = other_duty
        return HopState(  # by place, which is three times as quick as by name
            sensors.stamp,
            sensors.source,
            sensors.sample,
            sensors.superseded,
            sensors.drive,
            sensors.bus_voltage,
            sensors.winding_temperature,
            self._phase,
            stance.count,  # hop
            left.contact.in_contact,  # left_contact
            right.contact.in_contact,  # right_contact
            legs.angle,
            legs.angle_rate,
            left.angle - right.angle,  # leg_split
            legs.length,
            legs.length_rate,
            stance.momentum,
            height,
            speed,
            vertical_speed,
            time - stance.touchdown.time if stance.count else 0.0,  # since_touchdown
            time - flight.liftoff_time if flight.liftoff_time > -math.inf else 0.0,  # since_liftoff
            stance.touchdown.angle,
            flight.liftoff_angle,
            flight.liftoff.vertical_speed,
            flight.apex_speed,
            flight.apex_height,
            stance.force,
            boom.use,
            sensors.arming,
            left.angle_rate - right.angle_rate,  # leg_split_rate
            left.length - right.length,  # length_split
            self._travel.distance,
            sensors.guard_state,
            1.0 if duty > 1.0 else duty,
            self._boom_height.height,
            boom.flaws.flaw,
            boom.flaws.size,
        )
