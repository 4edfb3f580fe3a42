"""Weighs the legs against the boom after each flight, and learns how far the legs are off."""

import math

from jerboa_core.config import Config
from jerboa_core.estimator.boom.flaws import BoomFlaws
from jerboa_core.estimator.boom.track import SMOOTHING, BoomTrack, SeenHop
from jerboa_core.estimator.measured import Measured
from jerboa_core.estimator.stance_fit import Stride
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import BoomUse

_SHORTEST, _SLOWEST = 0.56, 0.18  # time and speed units; a lesser flight shows too few counts
_WILD = 0.15  # leg lengths of misfit to a free fall; no boom that holds a robot rings so much
# In standard deviations.
_SURE = 3.0  # a sign is known beyond this, and a surprise is cut off at it
_IMPOSSIBLE = 7.0  # a hop that no flaw explains better is not the robot's
# Of the share of the legs' speed that is kept: the doubt at first, and the change in a hop.
_FIRST_DOUBT, _DRIFT = 0.08, 0.007
_SCATTER_IN_TRAVEL = 2.5  # the most that ringing falsifies the legs' travel, over their misfit


class BoomFlights:
    """Only the legs know the speed at liftoff, but with a bias. The boom knows it a flight later.

    A Kalman filter follows that bias. The noise that it assumes for each is the misfit of this
    very hop: the legs' to the equation of a stance, and the boom's to free fall.
    """

    def __init__(self, config: Config) -> None:
        self._units, self._gravity = config.units, config.model.gravity
        self._doubts = 0  # flights in a row that the boom could not be used for
        self.track = BoomTrack(config)
        self.flaws = BoomFlaws(config)
        self.wait = SMOOTHING * config.units.time
        """How long after its landing a flight can be weighed, in s."""
        self.kept = Measured(config.model.kept[0], _FIRST_DOUBT)
        """The true speed over the legs' at liftoff."""
        self.use = BoomUse.UNUSED

    def weigh(self, stride: Stride, landing: float, apex_height: float) -> float | None:
        """Return the speed of the flight after this stride, or None if the boom adds nothing."""
        units, flaws = self._units, self.flaws
        slow = min(abs(stride.mean_speed), abs(stride.liftoff.speed)) < _SLOWEST * units.speed
        if slow or landing - stride.end < _SHORTEST * units.time:
            return None
        if not (seen := self.track.hop(stride.start, stride.end, landing)):
            return None
        legs_error = stride.misfit / (stride.end - stride.start)  # m/s
        travel = seen.stance_speed.widened(_SCATTER_IN_TRAVEL * legs_error)
        travel = travel.times(1 / stride.mean_speed)
        fall = seen.fall.acceleration.times(1 / self._gravity) if seen.fall else Measured(1.0, 1.0)
        found = self._judge(seen, travel, fall)
        self._doubts = 0 if found == BoomUse.USED else self._doubts + 1
        if self._doubts != 1:  # one odd flight may be the legs' fault
            self.use = found
        if self._doubts:
            return None
        scale = flaws.scale
        if seen.fall:
            flaws.see_floor(seen.yaw, seen.fall.top, apex_height)
            flaws.learn(travel, fall, seen.fall.backlash)
        self.kept = self.kept.widened(_DRIFT).widened(flaws.scale / scale - 1.0)
        by_boom, by_legs = seen.flight_speed.times(flaws.scale), stride.liftoff.speed
        expected = self.kept.times(by_legs).widened(legs_error)
        self._learn(by_boom.widened(legs_error).times(1 / by_legs))
        return expected.weighed_with(by_boom).value

    def _judge(self, seen: SeenHop, travel: Measured, fall: Measured) -> BoomUse:
        if not seen.moved:
            return BoomUse.STILL
        if seen.fall and seen.fall.backlash.error > _WILD * self._units.length:
            return BoomUse.DISAGREES
        if min(travel.value / travel.error, fall.value / fall.error) < -_SURE:
            return BoomUse.REVERSED
        unexplained = min(self.flaws.misfits(travel, fall).values())
        possible = travel.value > 0.0 and unexplained < _IMPOSSIBLE**2
        return BoomUse.USED if possible else BoomUse.DISAGREES

    def _learn(self, shown: Measured) -> None:
        kept = self.kept
        surprise = clamp(
            shown.value - kept.value, _SURE * math.sqrt(kept.error**2 + shown.error**2)
        )
        self.kept = kept.weighed_with(Measured(kept.value + surprise, shown.error))
