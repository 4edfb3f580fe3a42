"""Tells the floor from a person's hands, so that only a real landing begins a stance."""

import math
from collections import deque
from typing import NamedTuple

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY, PERIOD
from jerboa_core.estimator.boom_height import BoomHeight
from jerboa_core.estimator.leg import Leg

# All lengths are in leg lengths: the estimator trusts no figure of the spring.
_LOWEST_DROP = 0.05  # a robot that lands more slowly than from this height is being set down
_LANDING_DEPTH = 0.025  # so much compression at that speed is no push of a finger, and no noise
_SET_DOWN_DEPTH = 0.02
_ON_FLOOR, _OFF_FLOOR = 0.03, 0.1  # of the toes, by the boom
# In windows, which are the time that the slowest landing takes to reach that depth. The lowest
# drop lasts for four, and legs of uneven length may take two to land.
_FALL, _LANDING = 4, 2


class _Sample(NamedTuple):
    time: float
    depth: float  # m, the legs' mean compression
    boom: float  # m, its reading of the height


class Handling:
    """Watches a robot that is held with its motors on, and where the boom puts its toes."""

    def __init__(self, config: Config, left: Leg, right: Leg) -> None:
        model, self._left, self._right = config.model, left, right
        self._rest = model.leg_length
        slowest = math.sqrt(2 * GRAVITY * _LOWEST_DROP * model.leg_length)
        self._window = math.ceil(_LANDING_DEPTH * self._rest / slowest / PERIOD)
        self._past: deque[_Sample] = deque(maxlen=(_FALL + _LANDING) * self._window)
        self.boom = BoomHeight(config)

    @property
    def off_floor(self) -> bool:
        """Whether the boom shows the toes in the air."""
        return self._clearance(unknown=0.0) > _OFF_FLOOR

    @property
    def on_floor(self) -> bool:
        """Whether the boom shows that they have come back to the floor."""
        return self.boom.left_floor and abs(self._clearance(unknown=math.inf)) < _ON_FLOOR

    def stand(self) -> None:
        """Note that the legs bear the robot."""
        self.boom.stand(self._reach())
        self._past.clear()

    def landing_speed(self, time: float, apart: bool) -> float | None:
        """Take a sample of a held robot. If it has come down on its legs, return how fast.

        With its legs `apart` it may be set down gently. Otherwise it must have been dropped.
        """
        left, right = self._left, self._right
        now = _Sample(time, (left.compression + right.compression) / 2, self.boom.reading)
        self._past.append(now)
        if not (left.bears_its_share(right) and right.bears_its_share(left)):
            return None
        if speed := self._drop_speed(now):
            return speed
        set_down = apart and now.depth > _SET_DOWN_DEPTH * self._rest and not self.off_floor
        return 0.0 if set_down else None

    def _drop_speed(self, now: _Sample) -> float:
        """A drop loads the legs quickly, after a fall in which they were free and the boom sank."""
        past, boom = self._past, self.boom
        before = past[max(len(past) - 1 - self._window, 0)].depth
        if now.depth - before <= _LANDING_DEPTH * self._rest:
            return 0.0
        falling = list(past)[: -_LANDING * self._window]
        if any(each.depth > self._left.contact.threshold for each in falling):
            return 0.0
        if boom.alive and abs(now.boom - past[0].boom) + boom.resolution < now.depth:
            return 0.0
        # The toes may have landed at any time in the window, so the speed is from its end.
        half = next(each for each in reversed(past) if each.depth <= (before + now.depth) / 2)
        return (now.depth - half.depth) / (now.time - half.time)

    def _reach(self) -> float:
        left, right = self._left, self._right
        return max(left.length * math.cos(left.angle), right.length * math.cos(right.angle))

    def _clearance(self, unknown: float) -> float:
        clearance = self.boom.clearance(self._reach())
        return unknown if clearance is None else clearance / self._rest
