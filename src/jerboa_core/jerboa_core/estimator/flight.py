"""Each flight: predicted from the legs at liftoff, and measured when it ends."""

import math

from jerboa_core.config import Config
from jerboa_core.estimator.boom.flights import BoomFlights
from jerboa_core.estimator.liftoff_velocity import Liftoff
from jerboa_core.estimator.measured import SURE, Measured
from jerboa_core.estimator.sizes import SLOWEST_DROP
from jerboa_core.estimator.stance_fit import Stride

_GENTLE = 0.32  # speed units; a slower flight tells nothing of the loss, and may land unseen
# Standard deviations of the share of the legs' upward speed that is kept: at first, of its change
# in a hop, and of what one flight shows of it on an uneven floor.
_FIRST_DOUBT, _DRIFT, _NOISE = 0.14, 0.04, 0.08


class Flight:
    """The latest flight. What each measurement shows of the legs' error corrects the next."""

    def __init__(self, config: Config, boom: BoomFlights) -> None:
        self._boom, self._uses_boom = boom, config.estimator.use_boom
        self._gentle = _GENTLE * config.units.speed
        self._sure_rise = SLOWEST_DROP * config.units.speed
        self._corrected = config.estimator.velocity_method != "coarse"  # the paper's is left bare
        self._gravity = config.model.gravity  # as the boom had shown it by the liftoff
        # The true upward speed over the legs', with them together and apart.
        self._kept_rise = [Measured(config.model.velocity_kept, _FIRST_DOUBT)] * 2
        self._apart, self._rise_by_legs = False, 0.0  # at the liftoff
        self._stride: Stride | None = None  # before it, until it has been weighed against the boom
        self._landing = math.inf
        self.liftoff = Liftoff(0.0, 0.0, 0.0)
        self.liftoff_time, self.liftoff_angle = -math.inf, 0.0
        self.apex_speed = self.apex_height = 0.0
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
        if not self._apart:
            return True
        rise = self.liftoff.vertical_speed
        return rise >= self._sure_rise and vertical_speed >= -rise / 2

    def begin(
        self, time: float, angle: float, by_legs: Liftoff, apart: bool, stride: Stride | None
    ) -> None:
        """Take the legs' estimate of the liftoff, before any loss. Legs `apart` err differently."""
        self.liftoff_time, self.liftoff_angle, self._apart = time, angle, apart
        self._stride = stride if self._corrected and self._uses_boom else None
        self._gravity, self._landing = self._boom.flaws.gravity, math.inf
        height, speed, rise = by_legs
        self._rise_by_legs = rise
        if self._corrected:
            speed, rise = self._boom.bias.corrected(speed), self._kept_rise[apart].value * rise
        self.liftoff = Liftoff(height, speed, rise)
        self.apex_speed, self.apex_height = speed, self._apex(rise)
        self.due = time + 2 * max(rise, 0.0) / self._gravity

    def motion(self, time: float) -> tuple[float, float, float]:
        """Return the hip's height, forward speed and vertical speed in free fall."""
        (height, speed, rise), flown = self.liftoff, time - self.liftoff_time
        lost = self._gravity * flown
        return height + (rise - lost / 2) * flown, speed, rise - lost

    def end(self, time: float, height: float) -> None:
        """Take the touchdown. The duration gives the apex with no model of spring, toe or floor.

        A boom's pitch would do worse: it bends, has backlash, and does not know the floor's slope.
        """
        if (duration := time - self.liftoff_time) <= 0.0:
            return
        rise = (height - self.liftoff.height) / duration + self._gravity * duration / 2
        self.apex_height, self._landing = self._apex(rise), time
        if self._rise_by_legs > self._gentle:
            kept = self._kept_rise[self._apart].widened(_DRIFT)
            shown = Measured(rise / self._rise_by_legs, _NOISE)
            free = kept.misfit(shown) < SURE**2  # or else the robot has hit something
            self._kept_rise[self._apart] = kept.weighed_with(shown) if free else kept

    def look_back(self, time: float) -> None:
        """Take the time in the next stance. Soon the boom has seen enough to correct the speed."""
        if self._stride and time > self._landing + self._boom.wait:
            speed = self._boom.weigh(self._stride, self._landing, self.apex_height)
            self._stride, self.apex_speed = None, self.apex_speed if speed is None else speed

    def _apex(self, rise: float) -> float:
        return self.liftoff.height + max(rise, 0.0) ** 2 / (2 * self._gravity)
