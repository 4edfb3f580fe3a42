"""Tells the floor from a person's hands, so that only a real landing begins a stance."""

import math
from collections import deque

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD
from jerboa_core.estimator.boom.height import BoomHeight
from jerboa_core.estimator.legs import Legs
from jerboa_core.estimator.sizes import MOST_DRIFT

# All lengths are in leg lengths: the estimator trusts no figure of the spring.
_LOWEST_DROP = 0.05  # a robot that lands more slowly than from this height is being set down
_LANDING_DEPTH = 0.025  # so much compression at that speed is no push of a finger, and no noise
_ON_FLOOR, _OFF_FLOOR = 0.03, 0.1  # of the toes, by the boom
# In windows, which are the time that the slowest landing takes to reach that depth. The lowest
# drop lasts for four, and legs of uneven length may take two to land.
_FALL, _LANDING = 4, 2
_LATE = 0.2  # time units after a landing was due: from then on the boom may say that it is none


class Handling:
    """Decides at each sample whether a load on the legs can be the floor's."""

    def __init__(self, config: Config, legs: Legs, boom: BoomHeight) -> None:
        self._legs, self._boom = legs, boom
        self._rest = rest = config.model.leg_length
        self._late = _LATE * config.units.time
        self._starts_standing = config.run.start == "stand"
        slowest = math.sqrt(2 * config.model.gravity * _LOWEST_DROP * rest)
        self._window = math.ceil(_LANDING_DEPTH * rest / slowest / PERIOD)
        # While it is held: the time, the legs' mean compression, and the boom's reading.
        self._past = deque[tuple[float, float, float]](maxlen=(_FALL + _LANDING) * self._window)
        self.in_hands = False
        """Whether someone holds the robot, so that no load on a leg is a contact."""
        self.placed = False
        """Whether it has been put into its stand, which preloaded springs may not show."""
        self.landing_speed: float | None = None
        """How fast a held robot has just come down on its legs, in m/s: 0 if it was set down."""

    @property
    def off_floor(self) -> bool:
        """Whether the boom shows the toes in the air."""
        return self._clearance(unknown=0.0) > _OFF_FLOOR

    def watch(self, time: float, held: bool, overdue: float) -> None:
        """Take a sample. Until now the robot was `held`, or its landing is `overdue` by so long.

        Neither applies with the motors off: a load then starts no torque, and is believed.
        """
        self.in_hands = self.placed = False
        self.landing_speed = None
        if held:
            self.placed = self._legs.apart and (self._declared(time) or self._back_on_floor())
            self.landing_speed = speed = self._landing_speed(time)
            self.in_hands = speed is None and not self.placed
            if not speed:
                return
        # A robot that was caught in flight may have its toes pushed, or slapped.
        if overdue > self._late and not self._boom.sinking and self.off_floor:
            self.in_hands = True

    def stand(self, time: float) -> None:
        """Note a sample in stance with the motors on. Loaded legs show where the floor is."""
        if self._legs.loaded or self._declared(time):
            self._boom.stand(self._legs.reach)
            self._past.clear()

    def _declared(self, time: float) -> bool:
        """Whether `run.start` says that the robot stands: it does so of the first sample."""
        return self._starts_standing and time == 0.0

    def _back_on_floor(self) -> bool:
        return self._boom.left_floor and abs(self._clearance(unknown=math.inf)) < _ON_FLOOR

    def _landing_speed(self, time: float) -> float | None:
        """With its legs apart a robot may be set down gently. Otherwise it must be dropped."""
        left, right = self._legs.left, self._legs.right
        depth = (left.compression + right.compression) / 2
        self._past.append((time, depth, self._boom.reading))
        if depth <= MOST_DRIFT * self._rest and depth <= self._least_landing():
            return None
        if not (left.bears_its_share(right) and right.bears_its_share(left)):
            return None
        if speed := self._drop_speed(time, depth):
            return speed
        set_down = self._legs.apart and depth > MOST_DRIFT * self._rest
        return 0.0 if set_down and not self.off_floor else None

    def _least_landing(self) -> float:
        """Return the compression that a landing would have passed by now."""
        past, window = self._past, self._window
        return past[-1 - window if len(past) > window else 0][1] + _LANDING_DEPTH * self._rest

    def _drop_speed(self, time: float, depth: float) -> float:
        """A drop loads the legs quickly, after a fall in which they were free and the boom sank."""
        if depth <= self._least_landing():
            return 0.0
        times, depths, readings = zip(*self._past, strict=True)
        if max(depths[: -_LANDING * self._window], default=0.0) > self._legs.left.contact.threshold:
            return 0.0
        if self._boom.alive and abs(readings[-1] - readings[0]) + self._boom.resolution < depth:
            return 0.0
        # The toes may have landed at any time in the window, so the speed is from its second half.
        halfway = (depths[-1 - self._window :][0] + depth) / 2
        half = max(i for i, each in enumerate(depths) if each <= halfway)
        return float((depth - depths[half]) / (time - times[half]))

    def _clearance(self, unknown: float) -> float:
        clearance = self._boom.clearance(self._legs.reach)
        return unknown if clearance is None else clearance / self._rest
