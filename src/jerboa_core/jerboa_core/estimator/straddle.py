"""The body's motion in a stance with the legs apart, where their mean is no leg at all."""

import math
from collections import deque
from statistics import fmean

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD
from jerboa_core.estimator.leg import Leg
from jerboa_core.estimator.legs import APART as APART  # where 0.2.0 had it
from jerboa_core.estimator.liftoff_velocity import LegPoint, Liftoff, fitted_liftoff
from jerboa_core.estimator.sizes import USUAL_STANCE
from jerboa_core.physics.kinematics import hip_velocity

# One spring swings more slowly than two, so the length is fitted over this many times the usual
# window. So is the angle: that spans a cycle of the body's ringing on its mount.
_SLOWER = 2
_TOGETHER = 0.07  # time units; toes that leave within this time both tell of the liftoff


class Straddle:
    """Follows each grounded leg by itself."""

    def __init__(self, config: Config, left: Leg, right: Leg) -> None:
        self._units, self._window = config.units, _SLOWER * config.estimator.length_window
        kept = math.ceil(max(self._window, USUAL_STANCE * self._units.time) / PERIOD) + 1
        self._paths = {leg: deque[LegPoint](maxlen=kept) for leg in (left, right)}
        self._height = 0.0  # of the hip, at the last sample

    def landing_angle(self) -> float:
        """Return the angle of the grounded leg that is nearest the vertical."""
        return min((leg.angle for leg in self._grounded()), key=abs)

    def follow(self, time: float) -> tuple[float, float, float]:
        """Take a sample. Return the hip's height, forward speed and vertical speed."""
        for leg, path in self._paths.items():
            if leg.contact.in_contact:
                path.append(LegPoint(time, leg.length, leg.angle))
        legs = self._grounded()
        one, other = legs[0], legs[-1]
        self._height = (one.reach + other.reach) / 2
        if abs(one.angle - other.angle) < APART / 2:
            velocity = hip_velocity(one.length, one.angle, -one.contact.rate, one.angle_rate)
            return self._height, *velocity
        # Each hip gives the velocity across its leg, and far less noisily than the lengths do.
        first, second = one.length * one.angle_rate, other.length * other.angle_rate
        apart = math.sin(other.angle - one.angle)
        speed = (second * math.sin(one.angle) - first * math.sin(other.angle)) / apart
        rise = (first * math.cos(other.angle) - second * math.cos(one.angle)) / apart
        return self._height, speed, rise

    def deepest(self, time: float) -> float:
        """Return the most that a leg has lately been compressed, beyond its threshold, in m."""
        depths = [
            self._units.length - point.length - leg.contact.threshold
            for leg, path in self._paths.items()
            for point in path
            if point.time > time - USUAL_STANCE * self._units.time
        ]
        return max(depths, default=0.0)

    def liftoff(self, time: float) -> Liftoff:
        """Return the motion as the last toe left the ground, at `time`, before any loss."""
        found = []
        for leg, path in self._paths.items():
            landed, left = leg.contact.touchdown_time, leg.contact.liftoff_time
            points = [point for point in path if point.time >= landed]
            if left > time - _TOGETHER * self._units.time and len(points) > 1:
                found.append(fitted_liftoff(points, left, self._window, self._window))
        if not found:
            return Liftoff(self._height, 0.0, 0.0)
        return Liftoff(*map(fmean, zip(*found, strict=True)))

    def _grounded(self) -> list[Leg]:
        """On their stops, both legs bear the robot and neither shows it."""
        return [leg for leg in self._paths if leg.contact.in_contact] or list(self._paths)
