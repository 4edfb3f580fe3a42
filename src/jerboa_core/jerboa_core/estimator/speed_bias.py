"""How far the legs' forward speed at liftoff is from the flight's, as the boom shows it."""

from jerboa_core.config import Config
from jerboa_core.estimator.measured import SURE, Measured
from jerboa_core.physics.numbers import clamp

SLOWEST = 0.14  # speed units: twice the usual bias, so the way of travel is known from here on
# Standard deviations of the bias: at first and of its change in a hop, in speed units, and of its
# change with the speed, as a share. The last is a toe loss that is not the model's.
_FIRST_DOUBT, _DRIFT, _DRIFT_WITH_SPEED = 0.07, 0.007, 0.08


class SpeedBias:
    """A Kalman filter with one state: what is added along the way of travel, beyond the toe loss.

    Weak motors, a twisting mount and the legs' swing each add much the same at any speed.
    """

    def __init__(self, config: Config) -> None:
        self._kept, self._unit = config.model.kept[0], config.units.speed
        self._bias = Measured(0.0, _FIRST_DOUBT * self._unit)
        self._last_speed = 0.0  # its size, when the bias was last learnt

    def corrected(self, by_legs: float) -> float:
        """Return the speed to expect of the flight."""
        return self._kept * by_legs + self._bias.value * clamp(by_legs / self._unit / SLOWEST, 1.0)

    def rescale(self, ratio: float) -> None:
        """Take note that the boom's speeds so far should have been this many times as high."""
        change = (ratio - 1.0) * self.corrected(self._last_speed)
        self._bias = Measured(self._bias.value + change, self._bias.error)

    def learn(self, by_legs: Measured, by_boom: Measured) -> float:
        """Take both speeds of one flight, the legs' over `SLOWEST`. Return their weighted mean."""
        speed, way = abs(by_legs.value), 1.0 if by_legs.value > 0.0 else -1.0
        bias = self._bias.widened(_DRIFT * self._unit)
        bias = bias.widened(_DRIFT_WITH_SPEED * (speed - self._last_speed))
        expected = Measured(self.corrected(by_legs.value), bias.error).widened(by_legs.error)
        surprise = clamp(
            by_boom.value - expected.value, SURE * expected.widened(by_boom.error).error
        )
        shown = Measured(bias.value + way * surprise, by_boom.error).widened(by_legs.error)
        self._bias, self._last_speed = bias.weighed_with(shown), speed
        return expected.weighed_with(by_boom).value
