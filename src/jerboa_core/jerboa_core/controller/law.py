"""What a pilot asks of a control law, and the angle-of-attack law in that shape."""

from typing import NamedTuple, Protocol

from jerboa_core.config import Config
from jerboa_core.controller.manoeuvres import Manoeuvres
from jerboa_core.errors import BadInput
from jerboa_core.maps.reach import believed_table
from jerboa_core.signals import HopState, Mode, MotorCommand


class LawFailed(Exception):
    """The law cannot go on. The message is the fault."""


class Targets(NamedTuple):
    """What a law aims at: the last fields of `ControllerStatus`."""

    momentum: float = 0.0
    gain: float = 0.0
    touchdown_angle: float = 0.0
    speed: float = 0.0
    height: float = 0.0


class Law(Protocol):
    """`stamp` is the latest state's. A request that cannot be followed raises `BadInput`."""

    def begin(self, config: Config, stamp: int) -> None:
        """The robot has been armed."""

    def step(self, config: Config, state: HopState) -> MotorCommand:
        """Answer a state of the armed robot."""

    def start(self) -> None:
        """Follow the setpoint, from a stand or after a stop."""

    def stop(self) -> None:
        """Come to a stand."""

    def steer(self, config: Config, speed: str, stamp: int) -> None:
        """Follow a speed from cmd_vel."""

    def retune(self, config: Config, names: list[str]) -> None:
        """These parameters are changing."""

    def mode(self, config: Config, state: HopState) -> Mode:
        """Return what the armed robot is doing."""

    def notice(self, config: Config, stamp: int, mode: Mode) -> str:
        """Say why the request is not followed as given, or nothing."""

    def targets(self, config: Config, stamp: int) -> Targets:
        """Return what it aims at."""


class AngleOfAttackLaw:
    """The stack's own law."""

    def __init__(self, config: Config) -> None:
        # The table is built now in either mode: a switch to speed mode could not wait for it.
        self._manoeuvres = Manoeuvres(config, believed_table(config))

    def begin(self, config: Config, stamp: int) -> None:
        self._manoeuvres.begin(config, stamp)

    def step(self, config: Config, state: HopState) -> MotorCommand:
        return self._manoeuvres.step(config, state)

    def start(self) -> None:
        self._manoeuvres.start()

    def stop(self) -> None:
        self._manoeuvres.stop()

    def steer(self, config: Config, speed: str, stamp: int) -> None:
        if config.setpoint.mode != "speed":
            raise BadInput("cmd_vel is followed only when setpoint.mode is speed")
        self._manoeuvres.steer(config, speed, stamp)

    def retune(self, config: Config, names: list[str]) -> None:
        self._manoeuvres.retune(config, names)

    def mode(self, config: Config, state: HopState) -> Mode:
        return self._manoeuvres.mode(config, state)

    def notice(self, config: Config, stamp: int, mode: Mode) -> str:
        return self._manoeuvres.notice(config, stamp, mode)

    def targets(self, config: Config, stamp: int) -> Targets:
        hopping = self._manoeuvres.hopping
        target = hopping.planner.target(config, stamp)
        gait = () if target is None else (target.speed, target.height)
        return Targets(hopping.plan.momentum, hopping.plan.gain, hopping.touchdown_angle, *gait)
