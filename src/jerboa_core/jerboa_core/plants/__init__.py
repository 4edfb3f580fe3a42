"""The simulated robots: the paper's `ideal` SLIP, and a `robot` with motors and sensors."""

from jerboa_core.config import Config
from jerboa_core.plants.ideal import IdealPlant
from jerboa_core.plants.plant import Plant
from jerboa_core.plants.robot import RobotPlant

__all__ = ["Plant", "make_plant"]


def make_plant(config: Config) -> Plant:
    """Return the plant that `model.kind` names, held in the air with its motors off."""
    return IdealPlant(config) if config.model.kind == "ideal" else RobotPlant(config)
