"""Finds what is wrong with a boom that works: its radius, a counterweight, a tilt or backlash.

Two ratios are 1 on a sound boom: its travel in a stance over the legs', and its free fall over
the model's. A wrong radius changes both alike. A wrong counterweight changes only the second.
"""

import math

from jerboa_core.config import DECLARATIONS, Config
from jerboa_core.estimator.boom.tilt import Tilt
from jerboa_core.estimator.measured import SURE, Measured
from jerboa_core.signals import BoomFlaw

# The ratios on sound booms, over the envelope of `jerboa trials`. Toes roll and creep. A boom's
# own mass adds more to the weight at the hip than to the inertia, so the robot falls faster than g.
_USUAL_TRAVEL, _USUAL_FALL = Measured(1.0, 0.02), Measured(1.025, 0.02)
_MEMORY = 0.97  # the share of the evidence that is kept from hop to hop
_FIRST_HOPS = 3  # are less regular, so until then a flaw must explain twice as much or more
_LEAST_BACKLASH = 0.03  # leg lengths at the hip; less hardly changes what the boom shows


class Average:
    """A weighted mean that forgets. A steady gait repeats its errors, so they do not shrink."""

    def __init__(self) -> None:
        self._count = self._weight = self._sum = 0.0

    def add(self, measured: Measured) -> Measured:
        """Take one more, and return the mean."""
        weight = measured.error**-2
        self._count = _MEMORY * self._count + 1.0
        self._weight = _MEMORY * self._weight + weight
        self._sum = _MEMORY * self._sum + weight * measured.value
        return Measured(self._sum / self._weight, math.sqrt(self._count / self._weight))


class BoomFlaws:
    """Gathers the evidence of many hops, names the worst flaw, and corrects what it can."""

    def __init__(self, config: Config) -> None:
        self._model, self._radius = config.model, config.boom.radius
        self._travel, self._fall, self._backlash = Average(), Average(), Average()
        self._tilt = Tilt()
        self._hops = 0
        # The ratios of the fall with the largest counterweight that may be declared, and with none.
        least, most = DECLARATIONS["model.counterweight"].limits or (0.0, 0.0)
        self._falls = [(1.0 - each) / (1.0 - config.model.counterweight) for each in (most, least)]
        self.flaw, self.size = BoomFlaw.NONE, 0.0
        """As in `HopState.boom_flaw` and `boom_flaw_size`."""
        self.scale = 1.0
        """True distance over the boom's: 1 unless its radius is named as wrong."""
        self.gravity = config.model.gravity
        """The robot's free fall, in m/s^2."""

    def misfits(self, travel: Measured, fall: Measured) -> dict[BoomFlaw, float]:
        """Return what each flaw leaves unexplained of the ratios, in squared deviations."""
        travel_misfit, fall = travel.misfit(_USUAL_TRAVEL), _without_usual(fall, _USUAL_FALL)
        slowest, fastest = self._falls
        nearest = Measured(min(max(fall.value, slowest), fastest), 0.0)
        return {
            BoomFlaw.NONE: travel_misfit + fall.misfit(Measured(1.0, 0.0)),
            BoomFlaw.RADIUS: fall.misfit(_without_usual(travel, _USUAL_TRAVEL)),
            BoomFlaw.GRAVITY: travel_misfit + fall.misfit(nearest),
        }

    def learn(self, travel: Measured, fall: Measured, backlash: Measured) -> None:
        """Take one hop's two ratios, and its backlash in m."""
        self._hops += 1
        travel, fall = self._travel.add(travel), self._fall.add(fall)
        backlash, misfits = self._backlash.add(backlash), self.misfits(travel, fall)
        for flaw in (BoomFlaw.RADIUS, BoomFlaw.GRAVITY):
            needed = (SURE - 1 if flaw == self.flaw else SURE) ** 2  # so that it does not flicker
            misfits[flaw] += needed * (1 + _FIRST_HOPS / self._hops)
        self.flaw, self.size, self.scale = min(misfits, key=misfits.__getitem__), 0.0, 1.0
        unusual_fall, model = _without_usual(fall, _USUAL_FALL), self._model
        if self.flaw == BoomFlaw.RADIUS:
            self.scale = 1 / unusual_fall.weighed_with(_without_usual(travel, _USUAL_TRAVEL)).value
            self.size = self._radius * self.scale
        elif self.flaw == BoomFlaw.GRAVITY:
            self.size = max(1.0 - (1.0 - model.counterweight) * unusual_fall.value, 0.0)
            self.gravity = model.gravity * fall.value
            return
        elif self._tilt.angle:
            self.flaw, self.size = BoomFlaw.TILT, self._tilt.angle
        elif backlash.value - backlash.error > _LEAST_BACKLASH * model.leg_length:
            self.flaw, self.size = BoomFlaw.BACKLASH, backlash.value / self._radius
        self.gravity = model.gravity * _USUAL_FALL.weighed_with(fall.times(self.scale)).value

    def see_floor(self, yaw: float, top: float, apex_height: float) -> None:
        """Take the boom's yaw and pitch at an apex, in rad, and the height by the legs."""
        self._tilt.add(yaw, top - apex_height / (self._radius * self.scale))


def _without_usual(ratio: Measured, usual: Measured) -> Measured:
    return ratio.times(1 / usual.value).widened(usual.error)
