"""What a stance asks of the motors and of the ground."""

from collections.abc import Callable

import numpy as np

from jerboa_core.config.robot import Body
from jerboa_core.maps.states import Array, Loads
from jerboa_core.physics.forces import friction_used, holding_torque, leg_force
from jerboa_core.physics.kinematics import to_world


class LoadMeter:
    """Keeps the largest loads among the states that it is shown."""

    def __init__(self, body: Body, torque: Callable[[Array], Array], count: int) -> None:
        self._body, self._torque = body, torque
        self.loads = Loads(np.zeros(count), np.zeros(count))

    def __call__(self, state: Array) -> None:
        """Take a state whose first rows are r, r_dot, cos(theta) and sin(theta)."""
        length, length_rate, cos, sin = state[:4]
        torque = self._torque(state)
        force = to_world(leg_force(self._body, length, length_rate), torque / length, cos, sin)
        self.loads = Loads(
            np.maximum(self.loads.peak_torque, np.abs(torque)),
            np.maximum(self.loads.friction, friction_used(self._body.mass, *force)),
        )


def holding_meter(body: Body, count: int) -> LoadMeter:
    """Return a meter for stances whose torque only holds the momentum against gravity."""
    return LoadMeter(
        body, lambda state: holding_torque(body.mass, state[0], state[3], body.gravity), count
    )
