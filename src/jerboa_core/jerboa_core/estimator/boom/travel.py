"""How far the robot has gone, which is what keeps a hop in its place."""

import math

from jerboa_core.config import Config
from jerboa_core.estimator.odometry import radians_per_count


class Travel:
    """Adds up the boom's steps while they go the legs' way on the whole, and else the legs'."""

    def __init__(self, config: Config) -> None:
        boom = config.boom
        self._turn = boom.counts_per_turn
        self._unit = boom.radius * radians_per_count(boom, boom.yaw_reversed)  # m
        self._unit *= config.estimator.use_boom
        self._yaw: int | None = None  # the last count
        self._agreement = 0.0  # positive if the boom's steps go the legs' way
        self.distance = 0.0

    def step(self, yaw: int, by_legs: float, scale: float) -> None:
        """Take the boom's count, the legs' step since the last in m, and the boom's true scale."""
        by_boom = 0.0
        if yaw != self._yaw:
            if self._yaw is not None:
                by_boom = scale * self._unit * math.remainder(yaw - self._yaw, self._turn)
                self._agreement += by_boom * by_legs
            self._yaw = yaw
        self.distance += by_boom if self._agreement > 0.0 else by_legs
