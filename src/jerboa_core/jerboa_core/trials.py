"""One setpoint on a random robot: drop it or start it, hop, and come to a stand."""

import json
import math
import random
import re
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

from jerboa_core.config import DECLARATIONS, Config, Value
from jerboa_core.config.robot import Plant
from jerboa_core.constants import PERIOD
from jerboa_core.plants.mjcf import ROTOR_INERTIA
from jerboa_core.signals import Mode, RequestKind
from jerboa_core.simulation import Simulation

MEAN_HOPS = 10
CLOSE_SPEED, CLOSE_HEIGHT = 0.01, 0.004  # to a request: a share of the speed, and m
CLOSE = f"{100 * CLOSE_SPEED:g} % and {1000 * CLOSE_HEIGHT:g} mm"

# Of `plant.*`. Each is drawn uniformly from its range, or among its choices.
ENVELOPE: Mapping[str, tuple[float, float] | list[Value]] = {
    "mass": (3.0, 3.8),  # of the body: the toes are added
    "toe_mass": (0.04, 0.1),
    "stiffness": (3000, 5500),
    "damping": (12, 28),
    "preload": (0, 40),
    "stiffening": (-0.3, 0.3),
    "leg_mismatch": (-0.003, 0.003),
    "leg": ["sliding", "four-bar"],
    "length_noise": (0, 0.0007),
    "left_length_drift": (-0.002, 0.002),
    "right_length_drift": (-0.002, 0.002),
    "left_length_scale": (0.95, 1.05),
    "right_length_scale": (0.95, 1.05),
    "hip_counts": [4096, 16384],
    "delay": [0.001, 0.002, 0.003, 0.004, 0.005],
    "bus_voltage": (15.6, 16.8),
    "supply_resistance": (0, 0.04),
    "friction": (0.6, 1.2),
    "floor_stiffness": (15000, 100000),
    "floor_waves": (0, 0.015),
    "floor_wavelength": (0.8, 3.0),
}
_SET_DOWN = {"friction": (0.8, 1.2), "stand_angle": (0.35, 0.6)}  # with run.start `stand`
# How far from an identified figure the truth may lie: a share of it, and an amount.
_DOUBT = {
    "mass": (0.02, 0.0),
    "stiffness": (0.08, 0.0),
    "damping": (0.15, 0.0),
    "preload": (0.0, 5.0),
    "stiffening": (0.0, 0.1),
    "delay": (0.0, 0.001),
}
_LONGEST_HOP, _LONGEST_START, _LONGEST_STOP, _STAND = 1.0, 20.0, 15.0, 1.5  # s


@dataclass(frozen=True)
class Trial:
    """How one robot did. Speed and height are true means of the last hops before the stop."""

    seed: int
    failure: str  # empty if it made its hops and stood
    hops: int
    speed: float | None
    height: float | None
    notice: str

    @property
    def cause(self) -> str:
        """The failure without its figures, so that like ones can be counted."""
        return re.sub(r": -?\d[^,]*", "", self.failure)


def random_robot(seed: int, given: Mapping[str, Value]) -> dict[str, Value]:
    """Return `plant.*` for this seed.

    A figure that is given for the plant alone is kept. One that is given for both the model and
    the plant, as `jerboa identify` does, is drawn from near that value.
    """
    chance = random.Random(f"robot {seed}")
    envelope = {**ENVELOPE, **(_SET_DOWN if given.get("run.start") == "stand" else {})}
    shares = {name: chance.random() for name in envelope}  # so that what is given moves no other
    drawn: dict[str, Value] = {"plant.seed": seed}
    for name, among in envelope.items():
        key, share = f"plant.{name}", shares[name]
        if key in given and name in _DOUBT and f"model.{name}" in given:
            value, (low, high) = float(given[key]), DECLARATIONS[key].limits or (0, math.inf)
            doubt = _DOUBT[name][0] * value + _DOUBT[name][1]
            drawn[key] = _between(max(value - doubt, low), min(value + doubt, high), share)
        elif key not in given and isinstance(among, list):
            drawn[key] = among[int(share * len(among))]
        elif key not in given:
            drawn[key] = _between(float(among[0]), float(among[1]), share)
    if "model.leg_inertia" in given and "plant.leg_inertia" in given and "plant.toe_mass" in drawn:
        length = float(given.get("plant.leg_length", Plant.leg_length))
        toe = (float(given["plant.leg_inertia"]) - ROTOR_INERTIA) / length**2
        drawn["plant.toe_mass"] = round(min(max(toe, 0.02), 0.5), 4)
    if "plant.mass" not in given:
        toes = 2 * float({**given, **drawn}["plant.toe_mass"])
        drawn["plant.mass"] = round(float(drawn["plant.mass"]) + toes, 4)
    return drawn


def run_trial(seed: int, values: Mapping[str, Value], hops: int, reverse: bool = False) -> Trial:
    """Make `hops` hops, then with `reverse` as many the other way, and stand.

    A robot that starts from a stand also stands in between, and its strides count as no hops.
    """
    config = Config().with_values({**values, **random_robot(seed, values)})
    simulation = Simulation(config)
    controller, setpoint = simulation.controller, config.setpoint

    set_down = config.run.start == "stand"

    def hop() -> str:
        goal = len(simulation.hops) + hops
        for _ in range(round((hops * _LONGEST_HOP + set_down * _LONGEST_START) / PERIOD)):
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
    return Trial(seed, _stand(simulation), made, speed, height, notice)


def _stand(simulation: Simulation) -> str:
    if not simulation.controller.handle(RequestKind.STOP).accepted:
        return ""  # a user's controller need have no way to stand
    stood = 0.0
    for _ in range(round(_LONGEST_STOP / PERIOD)):
        simulation.step()
        if simulation.plant.fall or not simulation.command.enable:
            return f"{simulation.failure or 'motors off'}, while stopping"
        stood = stood + PERIOD if simulation.controller.mode == Mode.STANDING else 0.0
        if stood > _STAND and simulation.plant.truth().contact:
            together = (
                simulation.controller.config.run.start == "stand" and not simulation.command.split
            )
            return "it stood with its legs together" if together else ""
    return "it did not come to a stand"


def _between(low: float, high: float, share: float) -> float:
    return float(f"{low + share * (high - low):.4g}")
