"""How far the robot has gone, which is what keeps a hop in its place."""

import math

from jerboa_core.config import Config


class Travel:
    """Adds up the boom's steps while they go the legs' way on the whole, and else the legs'."""

    def __init__(self, config: Config) -> None:
        boom = config.boom
        self._turn = boom.counts_per_turn
        self._unit = boom.radius * (-math.tau if boom.yaw_reversed else math.tau) / self._turn
        self._unit *= config.estimator.use_boom
        self._yaw: int | None = None
        self._agreement = self.distance = 0.0

    def step(self, yaw: int, by_legs: float) -> None:
        """Take the boom's count, and the legs' estimate of the step since the last, in m."""
        by_boom = 0.0
        if yaw != self._yaw:
            if self._yaw is not None:
                by_boom = self._unit * math.remainder(yaw - self._yaw, self._turn)
                self._agreement += by_boom * by_legs
            self._yaw = yaw
        self.distance += by_boom if self._agreement > 0.0 else by_legs
