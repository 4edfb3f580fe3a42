"""What a pilot asks of a control law."""

from typing import NamedTuple, Protocol

from jerboa_core.config import Config
from jerboa_core.config.control import Setpoint
from jerboa_core.signals import HopState, MotorCommand


class LawFailed(Exception):
    """The law cannot go on. The message is the fault."""


class Targets(NamedTuple):
    """What a law aims at: fields of `ControllerStatus`."""

    momentum: float = 0.0
    gain: float = 0.0
    touchdown_angle: float = 0.0
    speed: float = 0.0
    height: float = 0.0


class Law(Protocol):
    """`goal` is the setpoint as it holds now: with cmd_vel's speed, or none while it may not go."""

    def begin(self, config: Config, goal: Setpoint) -> None:
        """The robot has been armed."""

    def step(self, config: Config, state: HopState, goal: Setpoint) -> MotorCommand:
        """Answer a state of the armed robot."""

    def tell(self, request: str, *arguments: object) -> None:
        """Hear of `start`, `stop`, `steer` or `retune`. Raise `BadInput` to refuse it."""

    def notice(self, config: Config, goal: Setpoint) -> str:
        """Say why the goal is not followed as given, or nothing."""

    def targets(self, config: Config, goal: Setpoint) -> Targets:
        """Return what it aims at."""
