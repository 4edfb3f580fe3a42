"""Tells the floor from a person's hands, so that only a real landing begins a stance."""

import math
from collections import deque

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY, PERIOD
from jerboa_core.estimator.boom_height import BoomHeight
from jerboa_core.estimator.leg import Leg

# All lengths are in leg lengths: the estimator trusts no figure of the spring.
_LOWEST_DROP = 0.05  # a robot that lands more slowly than from this height is being set down
_LANDING_DEPTH = 0.025  # so much compression at that speed is no push of a finger, and no noise
_SET_DOWN_DEPTH = 0.02
_ON_FLOOR, _OFF_FLOOR = 0.03, 0.1  # of the toes, by the boom
_MEMORY = 3  # times the landing's window: the boom is watched for longer, as it may have play


class Handling:
    """Watches a robot that is held with its motors on, and where the boom puts its toes."""

    def __init__(self, config: Config, left: Leg, right: Leg) -> None:
        model, self._left, self._right = config.model, left, right
        self._rest = model.leg_length
        slowest = math.sqrt(2 * GRAVITY * _LOWEST_DROP * model.leg_length)
        self._window = math.ceil(_LANDING_DEPTH * self._rest / slowest / PERIOD)
        # The time, the legs' mean compression and the boom's reading.
        self._past: deque[tuple[float, float, float]] = deque(maxlen=_MEMORY * self._window + 1)
        self.boom = BoomHeight(config)

    @property
    def off_floor(self) -> bool:
        """Whether the boom shows the toes in the air."""
        return self._clearance(unknown=0.0) > _OFF_FLOOR

    @property
    def on_floor(self) -> bool:
        """Whether the boom shows them on the floor."""
        return self._clearance(unknown=math.inf) < _ON_FLOOR

    def stand(self) -> None:
        """Note that the legs bear the robot."""
        self.boom.stand(self._reach())
        self._past.clear()

    def landing_speed(self, time: float, apart: bool) -> float | None:
        """Take a sample of a held robot. If it has come down on its legs, return how fast.

        With its legs `apart` it may be set down gently. Otherwise it must have been dropped.
        """
        left, right, past, boom = self._left, self._right, self._past, self.boom
        depth = (left.compression + right.compression) / 2
        past.append((time, depth, boom.reading))
        if not (left.bears_its_share(right) and right.bears_its_share(left)):
            return None
        before = past[max(len(past) - 1 - self._window, 0)][1]
        fell = abs(boom.reading - past[0][2]) + boom.resolution
        if depth - before > _LANDING_DEPTH * self._rest and (fell > depth or not boom.alive):
            # The toes may have landed at any time in the window, so the speed is from its end.
            since, before, _ = next(
                each for each in reversed(past) if each[1] <= (before + depth) / 2
            )
            return (depth - before) / (time - since)
        set_down = apart and depth > _SET_DOWN_DEPTH * self._rest and not self.off_floor
        return 0.0 if set_down else None

    def _reach(self) -> float:
        left, right = self._left, self._right
        return max(left.length * math.cos(left.angle), right.length * math.cos(right.angle))

    def _clearance(self, unknown: float) -> float:
        clearance = self.boom.clearance(self._reach())
        return unknown if clearance is None else clearance / self._rest
