"""The random robots of `jerboa trials`: the range of each figure, and the draw for a seed."""

import math
import random
from collections.abc import Mapping

from jerboa_core.config import DECLARATIONS, Config, Value
from jerboa_core.plants.mjcf import rotor_inertia
from jerboa_core.plants.size import Size

Ranges = Mapping[str, tuple[float, float] | list[Value]]

# Of `plant.*`, for a robot of the Jerboa's size. Each is drawn uniformly from its range, or among
# its choices. A seed keeps its robot only while the order stays the same.
ENVELOPE: Ranges = {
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
# Drawn as well, unless a rigid boom is asked for.
REAL_BOOM_AND_MOTORS: Ranges = {
    "boom_bending": (12, 30),
    "boom_torsion": (16, 40),
    "boom_damping": (0.03, 0.1),
    "boom_play": (0, math.radians(0.5)),
    "boom_backlash": (0, math.radians(0.1)),
    "pivot_tilt": (0, math.radians(0.6)),
    "pivot_tilt_direction": (-math.pi, math.pi),
    "resistance_scale": (1.0, 1.2),
    "motor_mismatch": (-0.08, 0.08),
}
_SET_DOWN = {"friction": (0.8, 1.2), "stand_angle": (0.35, 0.6)}  # with run.start `stand`
# These are not drawn, but follow the robot's size.
_FIXED = ("leg_length", "leg_inertia", "body_inertia", "boom_mass", "hip_friction", "length_step")
# How far from an identified figure the truth may lie: a share of it, and an amount.
_DOUBT = {
    "mass": (0.02, 0.0),
    "stiffness": (0.08, 0.0),
    "damping": (0.15, 0.0),
    "preload": (0.0, 5.0),
    "stiffening": (0.0, 0.1),
    "delay": (0.0, 0.001),
}
_TOE_MASSES = 0.02, 0.5  # kg: the least and the most that an identified leg inertia may imply


def random_robot(
    seed: int, given: Mapping[str, Value], rigid_boom: bool = False
) -> dict[str, Value]:
    """Return `plant.*` for this seed, scaled to the mass and leg length that are given.

    A figure that is given for the plant alone is kept. One that is given for both the model and
    the plant, as `jerboa identify` does, is drawn from near that value. With `rigid_boom`, the
    same robot has a flawless boom and the motors of `motor.*`.
    """
    size = Size.of(_given(given, "mass"), _given(given, "leg_length"))
    envelope = {**ENVELOPE, **(_SET_DOWN if given.get("run.start") == "stand" else {})}
    drawn = {"plant.seed": seed, **_draw(envelope, f"robot {seed}", given, size)}
    if not rigid_boom:
        drawn |= _draw(REAL_BOOM_AND_MOTORS, f"boom {seed}", given, size)
    for name in (*_FIXED, "counterweight"):
        key = f"plant.{name}"
        default = float(DECLARATIONS[key].default)
        value = _given(given, name) if name == "counterweight" else _scaled(key, default, size)
        if key not in given and value != default:
            drawn[key] = float(f"{value:.6g}")
    if "model.leg_inertia" in given and "plant.leg_inertia" in given and "plant.toe_mass" in drawn:
        config = Config().with_values({**given, **drawn})
        toe = (config.plant.leg_inertia - rotor_inertia(config)) / config.plant.leg_length**2
        least, most = (_scaled("plant.toe_mass", mass, size) for mass in _TOE_MASSES)
        drawn["plant.toe_mass"] = round(min(max(toe, least), most), 4)
    if "plant.mass" not in given:
        toes = 2 * float({**given, **drawn}["plant.toe_mass"])
        drawn["plant.mass"] = round(_allowed("plant.mass", float(drawn["plant.mass"]) + toes), 4)
    return drawn


def _draw(ranges: Ranges, seed: str, given: Mapping[str, Value], size: Size) -> dict[str, Value]:
    chance = random.Random(seed)
    drawn: dict[str, Value] = {}
    for name, among in ranges.items():
        key, share = f"plant.{name}", chance.random()  # always, so what is given moves no other
        if key in given and name in _DOUBT and f"model.{name}" in given:
            value = float(given[key])
            doubt = _DOUBT[name][0] * value + _DOUBT[name][1] * _ratio(key, size)
            drawn[key] = _between(_allowed(key, value - doubt), _allowed(key, value + doubt), share)
        elif key not in given and isinstance(among, list):
            choice = among[int(share * len(among))]
            drawn[key] = round(_scaled(key, choice, size), 6) if type(choice) is float else choice
        elif key not in given:
            low, high = (_scaled(key, float(end), size) for end in among)
            drawn[key] = _between(low, high, share)
    return drawn


def _given(given: Mapping[str, Value], name: str) -> float:
    """Return the plant's figure if it is given, or else the model's."""
    key = f"plant.{name}" if f"plant.{name}" in given else f"model.{name}"
    return float(DECLARATIONS[key].check(key, given.get(key, DECLARATIONS[key].default)))


def _scaled(key: str, value: float, size: Size) -> float:
    return _allowed(key, value * _ratio(key, size))


def _ratio(key: str, size: Size) -> float:
    # The stiffening is a share for each 50 mm, whatever the leg's length.
    return 1 / size.length if key == "plant.stiffening" else size.ratio(DECLARATIONS[key].unit)


def _allowed(key: str, value: float) -> float:
    low, high = DECLARATIONS[key].limits or (-math.inf, math.inf)
    return min(max(value, low), high)


def _between(low: float, high: float, share: float) -> float:
    return float(f"{low + share * (high - low):.4g}")
