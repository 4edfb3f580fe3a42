"""An exact scale model moves as the Jerboa does, in its own units."""

import math

import pytest

from jerboa_core.config import DECLARATIONS, Config
from jerboa_core.constants import PERIOD
from jerboa_core.plants import make_plant
from jerboa_core.signals import HipCommand, MotorCommand

# The powers of the ratios of mass and of length. Time goes with the root of length.
POWERS = {"kg": (1, 0), "m": (0, 1), "N": (1, 0), "N/m": (1, -1), "N s/m": (1, -0.5)}
POWERS |= {"N m": (1, 1), "kg m^2": (1, 2), "Hz": (0, -0.5), "N m/A": (0, 0.5), "ohm": (-1, -0.5)}
JERBOA = {"plant.delay": 0, "plant.angle_noise": 0, "plant.preload": 10.0}
JERBOA |= {"plant.boom_bending": 15, "plant.boom_torsion": 20, "plant.boom_play": 0.005}


def drop_and_lift(kind, mass, length):
    """Return a hop from a drop on leaning legs, and how far the hand then lifts the robot."""
    values = Config().with_values(JERBOA | {"model.kind": kind}).values()
    for name, value in values.items():
        powers = POWERS.get(DECLARATIONS[name].unit)
        if powers and name.startswith(("plant.", "motor.", "boom.")):
            values[name] = value * mass ** powers[0] * length ** powers[1]
    plant, time, hop = make_plant(Config().with_values(values)), math.sqrt(length), None
    hip = HipCommand(-0.1, 0.5, 0.005 * time, 0.0)
    command = MotorCommand(0, 0, 0, True, hip, hip, 0.0)
    while hop is None:
        hop = plant.step(command)
    plant.hand.hold(0.4 * length)
    start = plant.truth().height
    for _ in range(round(0.3 * time / PERIOD)):
        plant.step(command)
    stance, lift = hop.liftoff_time - hop.touchdown_time, plant.truth().height - start
    loss = hop.winding_loss / (mass * time)
    return hop.speed / time, hop.height / length, stance / time, lift / length, loss


@pytest.mark.parametrize("kind", ["robot", "multibody"])
def test_scale_models_hop_and_are_handled_alike(kind):
    if kind == "multibody":
        pytest.importorskip("mujoco", reason='needs the extra: pip install ".[multibody]"')
    *motion, loss = drop_and_lift(kind, 1.0, 1.0)
    for mass, length in ((1.5, 0.13), (12.0, 0.45)):
        *scaled, scaled_loss = drop_and_lift(kind, mass / 3.3, length / 0.2)
        assert scaled == pytest.approx(motion, rel=0.02)
        assert scaled_loss == pytest.approx(loss, rel=0.1)  # the board's period does not scale
