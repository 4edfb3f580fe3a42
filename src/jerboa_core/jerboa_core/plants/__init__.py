"""The simulated robots: the paper's `ideal` SLIP, a `robot` with motors, and a `multibody`."""

import importlib.util

from jerboa_core.config import Config
from jerboa_core.errors import BadInput
from jerboa_core.plants.hand import Hand
from jerboa_core.plants.ideal import IdealPlant
from jerboa_core.plants.plant import Plant
from jerboa_core.plants.robot import RobotPlant
from jerboa_core.plants.simulated_robot import SimulatedRobot

__all__ = ["Hand", "Plant", "SimulatedRobot", "make_plant"]


def make_plant(config: Config) -> SimulatedRobot:
    """Return the plant that `model.kind` names, at rest with its motors off."""
    if config.model.kind == "ideal" and config.run.start == "stand":
        raise BadInput("the ideal plant has one leg, so run.start cannot be `stand`")
    if config.model.kind != "multibody":
        return IdealPlant(config) if config.model.kind == "ideal" else RobotPlant(config)
    if not importlib.util.find_spec("mujoco"):
        raise BadInput('the multibody plant needs MuJoCo: in the clone, pip install ".[multibody]"')
    from jerboa_core.plants.multibody import MultibodyPlant

    return MultibodyPlant(config)
