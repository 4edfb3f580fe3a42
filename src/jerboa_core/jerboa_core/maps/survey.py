"""Many gaits of one model at once, from inputs or from apexes, each with what limits it."""

from dataclasses import astuple, dataclass, replace

import numpy as np
from numpy.typing import NDArray

from jerboa_core.config import Config
from jerboa_core.errors import BadInput
from jerboa_core.maps import closed_form_fixed_point as closed_form
from jerboa_core.maps.closed_form import AnalyticalMap
from jerboa_core.maps.fixed_points import spectral_radius, steady_apex, steady_inputs
from jerboa_core.maps.gait import MODELS, PLANTS, Gait, Limit
from jerboa_core.maps.numerical import ConstantMomentumMap
from jerboa_core.maps.states import Apex, Array, Hop, Loads, ReturnMap
from jerboa_core.maps.torque_limited import ReducedRobotMap, TorqueLimitedMap
from jerboa_core.physics.angle_of_attack import largest_touchdown_angle

# A stance that ends with less of its target momentum has no torque to spare: under the PID, and
# under the least-heat law, which always leaves a little of it unreached.
_SATURATED = 0.95, 0.83
_CLEARANCE_MARGIN = 0.01  # leg lengths over controller.swing_clearance, as hops scatter
_LOW_HOP = 1.03  # leg lengths; a missing gait below this is too low, and above it too high


@dataclass(frozen=True)
class Gaits:
    """A batch of gaits. Where there is no fixed point the figures are NaN, and `limit` says why."""

    momentum: Array
    gain: Array
    hop: Hop
    spectral_radius: Array
    loads: Loads
    limit: NDArray[np.int_]  # values of `Limit`

    def gait(self, index: int) -> Gait | None:
        """Return one of them, or None if it has no fixed point."""
        hop = self.hop
        columns = (self.momentum, self.gain, hop.apex.speed, hop.apex.height, hop.touchdown.angle)
        more = (hop.liftoff.angle, hop.stance_time, self.spectral_radius)
        loads = (self.loads.peak_torque, self.loads.friction)
        gait = Gait(*(float(column[index]) for column in (*columns, *more, *loads)))
        return gait if np.isfinite(astuple(gait)).all() else None


class Survey:
    """One of `MODELS`. The paper's two read `model.*`.

    The plants are `plant.*` under a controller that believes `model.*`, as in a simulation. Here
    `robot` is its reduced map: `search` goes on to run the closed loop. Their stance law is
    the paper's PID, or with `least_heat` that of speed mode.
    """

    def __init__(self, model: str, config: Config, *, least_heat: bool = False) -> None:
        if model not in MODELS:
            raise BadInput(f"the model must be one of {', '.join(MODELS)}, not {model[:100]!r}")
        self.model, self.config = model, config
        self.least_heat = least_heat and model in PLANTS
        self.body = config.plant if model in PLANTS else config.model
        self.return_map: ReturnMap = ConstantMomentumMap(self.body)
        if model == "closed-form":
            self.return_map = AnalyticalMap(self.body)
        elif model in PLANTS:
            kind = ReducedRobotMap if model == "robot" else TorqueLimitedMap
            self.return_map = kind(config, self.body, least_heat=least_heat)

    def from_inputs(self, momentum: Array, gain: Array) -> Gaits:
        """Return the gait of each momentum and gain."""
        if self.model == "closed-form":
            hop = closed_form.closed_form_fixed_point(self.body, momentum, gain)
            return self._assess(momentum, gain, hop, Limit.APPROXIMATION)
        apex = steady_apex(self.return_map, self.body, momentum, gain)
        return self._assess(
            momentum, gain, self.return_map.hop(apex, momentum, gain), Limit.LIFTOFF
        )

    def from_apex(self, apex: Apex, *, quick: bool = False) -> Gaits:
        """Return the gait with each speed and height.

        `quick` takes a fifth of the time: it tells which gaits are reachable, but not why not.
        """
        if self.model == "closed-form":
            return self.from_inputs(*closed_form.closed_form_inputs(self.body, apex))
        gaits = self._inverse(apex, quick)
        limit = gaits.limit.copy()
        missing = np.isnan(gaits.momentum)
        if not quick and isinstance(self.return_map, TorqueLimitedMap):
            doubtful = np.flatnonzero(missing | (limit == Limit.TORQUE))
            some = Apex(apex.speed[doubtful], apex.height[doubtful])
            limit[doubtful] = self._binding_limit(self.return_map, some)
        low = apex.height < _LOW_HOP * self.body.leg_length
        limit[missing & low & (limit == Limit.GAIN)] = Limit.LIFTOFF
        limit[apex.height < self._lowest_apex] = Limit.CLEARANCE
        return replace(gaits, limit=limit)

    def from_near(self, apex: Apex, momentum: Array, gain: Array) -> Gaits:
        """Return the gait with each speed and height, searching from the inputs of a neighbour."""
        inputs = steady_inputs(self.return_map, self.body, apex, near=(momentum, gain))
        return self._assess(*inputs, self.return_map.hop(apex, *inputs), Limit.GAIN)

    @property
    def _lowest_apex(self) -> float:
        clearance = (
            self.config.controller.swing_clearance + _CLEARANCE_MARGIN * self.body.leg_length
        )
        return self.body.leg_length + clearance if self.model == "robot" else 0.0

    def _inverse(self, apex: Apex, quick: bool) -> Gaits:
        momentum, gain = steady_inputs(self.return_map, self.body, apex, quick=quick)
        return self._assess(momentum, gain, self.return_map.hop(apex, momentum, gain), Limit.GAIN)

    def _assess(self, momentum: Array, gain: Array, hop: Hop, if_missing: Limit) -> Gaits:
        radius = spectral_radius(self.return_map, hop.apex, momentum, gain)
        loads = self.return_map.loads(hop.touchdown, momentum)
        tests = {
            if_missing: np.isnan(radius + loads.friction),
            Limit.CLEARANCE: hop.apex.height < self._lowest_apex - 1e-6,
        }
        tests[Limit.GAIN] = tests.get(Limit.GAIN, False) | (gain < 0) | (gain > 1)
        if self.model in PLANTS:
            reached = self.config.model.mass * hop.liftoff.length**2 * hop.liftoff.angle_rate
            tests[Limit.TORQUE] = np.abs(reached) < _SATURATED[self.least_heat] * np.abs(momentum)
            tests[Limit.LEG_ANGLE] = np.abs(hop.touchdown.angle) > largest_touchdown_angle(
                self.config
            )
        if self.model == "robot":
            tests[Limit.FRICTION] = loads.friction > self.config.plant.friction
        tests[Limit.MOMENTUM] = np.abs(momentum) > self.config.largest_momentum
        tests[Limit.STABILITY] = radius >= 1
        limit = np.select(list(tests.values()), list(tests), Limit.NONE)
        return Gaits(momentum, gain, hop, radius, loads, limit)

    def _binding_limit(self, model: TorqueLimitedMap, apex: Apex) -> NDArray[np.int_]:
        """Lift the limits on the torque one at a time, and see which brings the gait back."""
        _, gain = steady_inputs(replace(model, limited=False), self.body, apex, quick=True)
        limit = np.where((gain >= 0) & (gain <= 1), Limit.TORQUE, Limit.GAIN)
        if self.model == "robot":
            rough = self.config.with_values({"controller.friction": 100, "plant.friction": 5})
            gripping = Survey("robot", rough, least_heat=self.least_heat)._inverse(
                apex, quick=False
            )
            limit[gripping.limit == Limit.NONE] = Limit.FRICTION
        return limit
