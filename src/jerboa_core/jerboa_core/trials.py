"""One setpoint on a random robot: drop it or start it, hop, and come to a stand."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from statistics import fmean

from jerboa_core.config import Config, Value
from jerboa_core.constants import PERIOD
from jerboa_core.envelope import ENVELOPE, random_robot
from jerboa_core.power import GaitCost
from jerboa_core.signals import Mode, RequestKind
from jerboa_core.simulation import Simulation

__all__ = ["ENVELOPE", "MEAN_HOPS", "Tolerance", "Trial", "random_robot", "run_trial"]

MEAN_HOPS = 10

# In units of sqrt(r0 / g). On the Jerboa they are 1, 20, 15 and 1.5 s.
_LONGEST_HOP, _LONGEST_START, _LONGEST_STOP, _STAND = 7.0, 140.0, 105.0, 10.5


@dataclass(frozen=True)
class Tolerance:
    """How near to a request a robot's gait must be, to be counted."""

    speed: float  # share of the request
    height: float  # m

    @classmethod
    def close(cls, config: Config) -> "Tolerance":
        """Return what a rigid boom allows: 1 %, and 4 mm on the Jerboa."""
        return cls(0.01, 0.02 * config.plant.leg_length)

    @classmethod
    def near(cls, config: Config) -> "Tolerance":
        """Return what a real boom allows: 3 %, and 8 mm on the Jerboa."""
        return cls(0.03, 0.04 * config.plant.leg_length)

    def __str__(self) -> str:
        return f"{100 * self.speed:g} % and {1000 * self.height:.3g} mm"


@dataclass(frozen=True)
class Trial:
    """How one robot did. The figures are true means of the last hops before the stop."""

    seed: int
    failure: str  # empty if it made its hops and stood
    hops: int
    speed: float | None
    height: float | None
    notice: str
    # As in `GaitCost`. All are None if the robot did not make its hops.
    winding_loss: float | None = None
    power: float | None = None
    cost_of_transport: float | None = None
    endurance: float | None = None

    @property
    def cause(self) -> str:
        """The failure without its figures, so that like ones can be counted."""
        return re.sub(r": -?\d[^,]*", "", self.failure)


def run_trial(
    seed: int,
    values: Mapping[str, Value],
    hops: int,
    reverse: bool = False,
    rigid_boom: bool = False,
) -> Trial:
    """Make `hops` hops, then with `reverse` as many the other way, and stand.

    A robot that starts from a stand also stands in between, and its strides count as no hops.
    """
    config = Config().with_values({**values, **random_robot(seed, values, rigid_boom)})
    simulation = Simulation(config)
    controller, setpoint = simulation.controller, config.setpoint
    set_down = config.run.start == "stand"
    longest = (hops * _LONGEST_HOP + set_down * _LONGEST_START) * config.units.time

    def hop() -> str:
        goal = len(simulation.hops) + hops
        for _ in range(round(longest / PERIOD)):
            simulation.step()
            if simulation.command.split and (setpoint.at_zero != "hop" or asked):
                goal = len(simulation.hops) + hops
            if len(simulation.hops) >= goal:
                return ""
            if simulation.plant.fall or not simulation.command.enable:
                break
            if simulation.command.split and controller.mode == Mode.STANDING:
                return "it stayed in its stand"
        return simulation.failure or "it stopped hopping"

    asked = getattr(setpoint, setpoint.mode)
    failure = hop()
    before = simulation.hops[-1].speed if simulation.hops else 0.0
    if reverse and set_down and not failure:
        failure = _stand(simulation)
    if reverse and not failure:
        back = {"setpoint.speed": -setpoint.speed, "setpoint.momentum": -setpoint.momentum}
        if not config.run.controller:  # a class of the user's may read either
            back = {f"setpoint.{setpoint.mode}": -asked}
        controller.handle(RequestKind.SET_PARAMETERS, json.dumps(back))
        failure = hop()
        if not failure and asked and before * simulation.hops[-1].speed > 0.0:
            failure = "it did not turn round"
    made, last, notice = (
        len(simulation.hops),
        simulation.hops[-MEAN_HOPS:],
        controller.status().notice,
    )
    if failure:
        return Trial(seed, failure, made, None, None, notice)
    speed, height = fmean(hop.speed for hop in last), fmean(hop.height for hop in last)
    cost = asdict(GaitCost.of_hops(config, last))
    return Trial(seed, _stand(simulation), made, speed, height, notice, **cost)


def _stand(simulation: Simulation) -> str:
    if not simulation.controller.handle(RequestKind.STOP).accepted:
        return ""  # a user's controller need have no way to stand
    stood, time_unit = 0.0, simulation.controller.config.units.time
    for _ in range(round(_LONGEST_STOP * time_unit / PERIOD)):
        simulation.step()
        if simulation.plant.fall or not simulation.command.enable:
            return f"{simulation.failure or 'motors off'}, while stopping"
        stood = stood + PERIOD if simulation.controller.mode == Mode.STANDING else 0.0
        if stood > _STAND * time_unit and simulation.plant.truth().contact:
            together = (
                simulation.controller.config.run.start == "stand" and not simulation.command.split
            )
            return "it stood with its legs together" if together else ""
    return "it did not come to a stand"
