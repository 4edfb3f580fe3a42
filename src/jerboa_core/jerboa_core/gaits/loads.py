"""What a stance asks of the motors and of the ground."""

from collections.abc import Callable

import numpy as np

from jerboa_core.config.robot import Body
from jerboa_core.constants import GRAVITY
from jerboa_core.gaits.states import Array, Loads
from jerboa_core.torque_law import holding_torque, leg_force


class LoadMeter:
    """Keeps the largest loads among the states that it is shown.

    Friction is not counted under half the weight: the ratio has no bound at the two ends of a
    stance, where the toe bears almost nothing.
    """

    def __init__(self, body: Body, torque: Callable[[Array], Array], count: int) -> None:
        self._body, self._torque = body, torque
        self.loads = Loads(np.zeros(count), np.zeros(count))

    def __call__(self, state: Array) -> None:
        """Take a state whose first rows are r, r_dot, cos(theta) and sin(theta)."""
        length, length_rate, cos, sin = state[:4]
        torque = self._torque(state)
        along, across = leg_force(self._body, length, length_rate), torque / length
        vertical = along * cos - across * sin
        loaded = np.where(vertical >= self._body.mass * GRAVITY / 2, vertical, np.inf)
        self.loads = Loads(
            np.maximum(self.loads.peak_torque, np.abs(torque)),
            np.maximum(self.loads.friction, np.abs(along * sin + across * cos) / loaded),
        )


def holding_meter(body: Body, count: int) -> LoadMeter:
    """Return a meter for stances whose torque only holds the momentum against gravity."""
    return LoadMeter(body, lambda state: holding_torque(body.mass, state[0], state[3]), count)
