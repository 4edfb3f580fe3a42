"""The latest stance: the body's motion on its legs, and how it leaves them."""

import math
from collections import deque

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD
from jerboa_core.estimator.legs import Legs
from jerboa_core.estimator.liftoff_velocity import LegPoint, Liftoff, coarse_liftoff, fitted_liftoff
from jerboa_core.estimator.sizes import LONGEST_HOP, LONGEST_STANCE
from jerboa_core.estimator.stance_fit import StanceFit, StancePoint, Stride
from jerboa_core.estimator.straddle import Straddle
from jerboa_core.physics.forces import leg_force
from jerboa_core.physics.kinematics import hip_position, to_world
from jerboa_core.signals import LegSensors

_SLIGHT = 0.03  # leg lengths of compression: less than the robot's own weight would give


class Stance:
    """Follows the legs from a touchdown to the liftoff, and keeps its figures until the next."""

    def __init__(self, config: Config, legs: Legs) -> None:
        self._config, self._legs = config, legs
        self._time_unit, self._slight = config.units.time, _SLIGHT * config.units.length
        self._fit = StanceFit(config)
        self._straddle = Straddle(config, legs.left, legs.right)
        self._driven = False  # whether any duty was reported: a log may lack it, and so the torque
        # Only the end of a stand is kept, which bounds the work at liftoff.
        self._path = deque[StancePoint](maxlen=round(LONGEST_STANCE * self._time_unit / PERIOD))
        self.count = 0
        """How many touchdowns there have been."""
        self.touchdown = LegPoint(0.0, 0.0, 0.0)
        self._bottom: LegPoint | StancePoint = self.touchdown  # the shortest leg so far
        self.extending = False
        """Whether the hip has passed its lowest point."""
        self.apart = False
        """Whether the legs have been apart at any time in it."""
        self.settled = False
        """Whether the robot has stood still on its springs. Legs that then unload were lifted."""
        self.momentum = self.force = 0.0
        """As `HopState.momentum` and `leg_force`."""
        self.stride: Stride | None = None
        """Its fit, once it has ended. None if it was no hop, or one with the legs apart."""

    @property
    def slight(self) -> bool:
        """Whether the springs were hardly compressed, so that they can have thrown nothing."""
        return self._config.model.leg_length - self._bottom.length < self._slight

    def begin(self, now: float, time: float, settled: bool) -> float:
        """Take a touchdown at `time` that is seen `now`. Return the hip's height at it."""
        legs, rest = self._legs, self._config.model.leg_length
        angle = legs.angle - legs.angle_rate * (now - time)
        self.touchdown = self._bottom = LegPoint(time, rest, angle)
        self.count += 1
        self._path.clear()
        self.apart, self.settled = legs.apart, settled
        self.extending = self._driven = False
        return hip_position(rest, self._straddle.landing_angle() if self.apart else angle)[1]

    def resume(self, time: float) -> None:
        """Go on with the last stance: the robot came down at `time`, too gently to show it."""
        self.touchdown = self._bottom = LegPoint(time, self._legs.length, self._legs.angle)
        self.extending = True

    def follow(self, time: float, sensors: LegSensors) -> tuple[float, float, float]:
        """Take a sample. Return the hip's height, forward speed and vertical speed."""
        model, legs = self._config.model, self._legs
        length, angle = legs.length, legs.angle
        self.momentum = model.mass * length * length * legs.angle_rate
        if spring := self._fit.spring:
            self.force = model.mass * spring.push(model.leg_length - length, -legs.length_rate)
        else:
            self.force = leg_force(model, length, legs.length_rate)
        self._path.append(StancePoint(time, length, angle, legs.angle_rate, legs.torque(sensors)))
        if legs.loaded and (sensors.left.duty or sensors.right.duty):
            self._driven = True
        if time - self.touchdown.time > LONGEST_HOP * self._time_unit:
            self.settled = self.settled or legs.sagging
        if length < self._bottom.length:
            self._bottom = self._path[-1]
        elif legs.length_rate > 0.0:
            self.extending = True
        self.apart = self.apart or legs.apart
        if self.apart:
            return self._straddle.follow(time)
        cos, sin = math.cos(angle), math.sin(angle)
        speed, vertical_speed = to_world(legs.length_rate, length * legs.angle_rate, cos, sin)
        return length * cos, speed, vertical_speed

    def rests_on_end_stops(self) -> bool:
        """Whether legs that show no load still bear the robot, as preloaded springs can."""
        legs, now = self._legs, self._path[-1].time
        if not legs.was_loaded:
            return True
        if self.settled:
            return False
        if self.apart:
            return self._straddle.deepest(now) < self._slight
        if now - self.touchdown.time < LONGEST_STANCE * self._time_unit:
            return False
        deepest = self._config.model.leg_length - min(point.length for point in self._path)
        return deepest < self._slight + legs.left.contact.threshold + legs.right.contact.threshold

    def end(self, time: float, lifted: bool) -> Liftoff:
        """Return the motion at a liftoff at `time`, before any loss.

        A robot that was `lifted` off its end stops made no hop, so the spring is not fitted.
        """
        self.settled = self.settled or lifted
        self.momentum, self.force, self.stride = 0.0, 0.0, None
        if self.apart:
            return self._straddle.liftoff(time)
        settings, path = self._config.estimator, list(self._path)
        self.stride = None if self.settled else self._fit.stride(path, time)
        if spring := self._fit.spring:
            for leg in (self._legs.left, self._legs.right):
                leg.contact.set_spring(spring.stiffness, spring.damping, spring.preload)
        if settings.velocity_method == "coarse":
            bottom, last = LegPoint(*self._bottom[:3]), LegPoint(*path[-1][:3])
            return coarse_liftoff(self.touchdown, bottom, last)
        if self.stride and self._driven:
            return self.stride.liftoff
        points = [LegPoint(*point[:3]) for point in path]
        liftoff = fitted_liftoff(points, time, settings.length_window, settings.angle_window)
        self.stride = self.stride._replace(liftoff=liftoff) if self.stride else None
        return liftoff
