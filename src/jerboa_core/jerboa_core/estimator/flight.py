"""Each flight: predicted from the legs at liftoff, and measured when it ends."""

import math

from jerboa_core.config import Config
from jerboa_core.estimator.boom.flights import BoomFlights
from jerboa_core.estimator.leg import SLOWEST_DROP
from jerboa_core.estimator.liftoff_velocity import Liftoff, fit_polynomial
from jerboa_core.estimator.stance_fit import StancePoint
from jerboa_core.physics.kinematics import hip_position

_GENTLE = 0.32  # speed units; a slower flight tells nothing of the loss, and may land unseen
_LANDING = 8  # samples on both legs, from which their touchdown is traced back
_LEARNING = 0.4  # the weight of one flight in the share of the rise that is kept
_MOST_ERROR = 0.3  # of that share; a flight that is further off has hit something


class Flight:
    """The latest flight. What each measurement shows of the legs' error corrects the next."""

    def __init__(self, config: Config) -> None:
        self._rest, self._gravity = config.model.leg_length, config.model.gravity
        self._gentle = _GENTLE * config.units.speed
        self._sure_rise = SLOWEST_DROP * config.units.speed
        self._corrected = config.estimator.velocity_method != "coarse"  # the paper's is left bare
        self._kept_rise = [config.model.velocity_kept] * 2  # together, and apart
        self._landing: list[StancePoint] | None = None  # while the boom is still to be consulted
        self._landed, self._apart = 0.0, False
        self.boom = BoomFlights(config)
        self.liftoff = self._by_legs = Liftoff(0.0, 0.0, 0.0)
        self.apex_speed = self.apex_height = 0.0
        self.liftoff_time = -math.inf
        self.liftoff_angle = 0.0
        self.due = 0.0
        """When the robot should be back at the height of its liftoff."""

    @property
    def gentle(self) -> bool:
        """Whether it is so slow that its landing may not compress a preloaded spring."""
        return max(self.liftoff.vertical_speed, abs(self.liftoff.speed)) < self._gentle

    def surely_airborne(self, vertical_speed: float) -> bool:
        """Whether no toe can be on the ground at this point of the flight.

        With the legs apart, a toe may never leave in a low hop, and lands before its spring shows.
        """
        rise = self.liftoff.vertical_speed
        return not self._apart or (rise >= self._sure_rise and vertical_speed >= -rise / 2)

    def motion(self, time: float) -> tuple[float, float, float]:
        """Return the hip's height, forward speed and vertical speed in free fall."""
        (height, speed, rise), flown = self.liftoff, time - self.liftoff_time
        lost = self._gravity * flown
        return height + (rise - lost / 2) * flown, speed, rise - lost

    def begin(self, time: float, angle: float, by_legs: Liftoff, apart: bool) -> None:
        """Take the legs' estimate of the liftoff, before any loss. Legs `apart` err differently."""
        self.liftoff_time, self.liftoff_angle, self._apart = time, angle, apart
        self.liftoff = self._by_legs = by_legs
        height, speed, rise = by_legs
        if self._corrected:
            self.liftoff = Liftoff(height, self.boom.kept * speed, self._kept_rise[apart] * rise)
        self.apex_speed = self.liftoff.speed
        self.apex_height = height + self._climb(self.liftoff.vertical_speed)
        self.due = time + 2 * max(self.liftoff.vertical_speed, 0.0) / self._gravity
        self._landing = None
        self.boom.lift_off()

    def end(self, time: float, height: float) -> None:
        """Take the touchdown. The duration gives the apex with no model of spring, toe or floor."""
        if (duration := time - self.liftoff_time) <= 0.0:
            return
        start, _, by_legs = self._by_legs
        rise = (height - start) / duration + self._gravity * duration / 2
        self.apex_height = start + self._climb(rise)
        if self._corrected:
            self._landed, self._landing = time, None if self._apart else []
            kept = self._kept_rise[self._apart]
            error = rise / by_legs - kept if by_legs > self._gentle else 0.0
            self._kept_rise[self._apart] += _LEARNING * error if abs(error) < _MOST_ERROR else 0.0

    def stand(self, point: StancePoint) -> None:
        """Take a sample on both legs. Where their mean met the floor is the boom's zero."""
        if (landing := self._landing) is None:
            return
        landing.append(point)
        if len(landing) < _LANDING:
            return
        self._landing = None
        if apex := self.boom.land(self._landed, self._by_legs.speed):
            times = [each.time - self._landed for each in landing]
            length, rate = fit_polynomial(times, [each.length for each in landing], 1)
            angle, angle_rate = fit_polynomial(times, [each.angle for each in landing], 1)
            later = (self._rest - length) / rate if rate < 0.0 else 0.0
            height = hip_position(self._rest, angle + angle_rate * later)[1]
            height += later * math.sqrt(2 * self._gravity * apex.drop)
            self.apex_speed, self.apex_height = apex.speed, height + apex.drop

    def _climb(self, rise: float) -> float:
        return max(rise, 0.0) ** 2 / (2 * self._gravity)
