"""Weighs the legs against the boom after each flight, and finds an encoder that has failed."""

from jerboa_core.config import Config
from jerboa_core.estimator.boom.flaws import BoomFlaws
from jerboa_core.estimator.boom.track import SMOOTHING, BoomTrack, SeenHop
from jerboa_core.estimator.measured import SURE, Measured
from jerboa_core.estimator.speed_bias import SLOWEST, SpeedBias
from jerboa_core.estimator.stance_fit import Stride
from jerboa_core.signals import BoomUse

_SHORTEST = 0.56  # time units; a shorter flight rises by too few counts
_WILD = 0.15  # leg lengths of misfit to a free fall; no boom that holds a robot rings so much
_IMPOSSIBLE = 7.0  # standard deviations; a hop that no flaw explains better is not the robot's
# The error of the legs' travel in a stance: a multiple of their misfit, which is the most that
# ringing gives, and the toes' creep in speed units.
_RINGING_IN_TRAVEL, _CREEP = 2.5, 0.007
_UNKNOWN = Measured(1.0, 1.0)  # a ratio


class BoomFlights:
    """Only the legs know the speed at liftoff, but with a bias. The boom knows it a flight later.

    The error of each is its misfit in this very hop: the legs' to the equation of a stance, and
    the boom's to free fall.
    """

    def __init__(self, config: Config) -> None:
        self._units, self._gravity = config.units, config.model.gravity
        self._doubts = 0  # flights in a row that the boom could not be used for
        self.track = BoomTrack(config)
        self.flaws = BoomFlaws(config)
        self.bias = SpeedBias(config)
        self.wait = SMOOTHING * config.units.time
        """How long after its landing a flight can be weighed, in s."""
        self.use = BoomUse.UNUSED

    def weigh(self, stride: Stride, landing: float, apex_height: float) -> float | None:
        """Return the speed of the flight after this stride, or None if the boom adds nothing."""
        units, flaws = self._units, self.flaws
        by_legs = Measured(stride.liftoff.speed, stride.misfit / (stride.end - stride.start))
        if (
            abs(by_legs.value) < SLOWEST * units.speed
            or landing - stride.end < _SHORTEST * units.time
        ):
            return None
        if not (stride.mean_speed and (seen := self.track.hop(stride.start, stride.end, landing))):
            return None
        travel = seen.stance_speed.widened(_RINGING_IN_TRAVEL * by_legs.error)
        travel = travel.widened(_CREEP * units.speed).times(1 / stride.mean_speed)
        fall = seen.fall.acceleration.times(1 / self._gravity) if seen.fall else _UNKNOWN
        found = self._judge(seen, by_legs.value, travel, fall)
        self._doubts = 0 if found == BoomUse.USED else self._doubts + 1
        if self._doubts != 1:  # one odd flight may be the legs' fault
            self.use = found
        if self._doubts:
            return None
        if seen.fall and fall.value > fall.error and travel.value > travel.error:
            flaws.see_floor(seen.yaw, seen.fall.top, apex_height)
            scale = flaws.scale
            flaws.learn(travel, fall, seen.fall.backlash)
            self.bias.rescale(flaws.scale / scale)
        return self.bias.learn(by_legs, seen.flight_speed.times(flaws.scale))

    def _judge(self, seen: SeenHop, by_legs: float, travel: Measured, fall: Measured) -> BoomUse:
        if not seen.moved:
            return BoomUse.STILL
        if seen.fall and seen.fall.backlash.error > _WILD * self._units.length:
            return BoomUse.DISAGREES
        if any(
            each.value < -SURE * each.error for each in (seen.flight_speed.times(by_legs), fall)
        ):
            return BoomUse.REVERSED
        unexplained = min(self.flaws.misfits(travel, fall).values())
        return BoomUse.USED if unexplained < _IMPOSSIBLE**2 else BoomUse.DISAGREES
