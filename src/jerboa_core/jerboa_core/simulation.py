"""The closed loop without ROS: the same objects, in the same order, as the nodes in lock-step."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from jerboa_core.config import Config
from jerboa_core.controller import Controller
from jerboa_core.estimator import Estimator
from jerboa_core.plants import make_plant
from jerboa_core.safety.guard import HELD
from jerboa_core.signals import Mode, RequestKind, TrueHop

STEADY_HOPS = 5


class Simulation:
    """A plant under the estimator and the controller, armed and started at once."""

    def __init__(self, config: Config) -> None:
        self.plant = make_plant(config)
        self.estimator = Estimator(config)
        self.controller = Controller(config)
        self.hops: list[TrueHop] = []
        self.step()
        self.controller.handle(RequestKind.DEADMAN, HELD)  # there is no joystick here
        armed = self.controller.handle(RequestKind.ARM)
        self._refusal = "" if armed.accepted else armed.message
        if config.run.start == "stand":
            self.controller.handle(RequestKind.START)

    @property
    def failure(self) -> str:
        """The fall or fault that ended the run, or empty."""
        return self.plant.fall or self.controller.status().fault or self._refusal

    def step(self) -> None:
        """Run one period. `sensors`, `state` and `command` then hold its signals."""
        self.sensors = self.plant.sense()
        self.state = self.estimator.step(self.sensors)
        self.command = self.controller.step(self.state)
        if hop := self.plant.step(self.command):
            self.hops.append(hop)

    def run(self, hops: int) -> list[TrueHop]:
        """Run for this many more hops, or until the robot falls, stands or is disarmed."""
        start = len(self.hops)
        while len(self.hops) < start + hops:
            self.step()
            command = self.command
            may_stand = command.stand or command.split
            standing = may_stand and self.controller.mode == Mode.STANDING
            if self.plant.fall or not command.enable or standing:
                break
        return self.hops[start:]


@dataclass(frozen=True)
class MeanHop:
    """The means of a run's last five hops."""

    speed: float
    height: float
    touchdown_angle: float
    liftoff_angle: float

    @classmethod
    def of(cls, hops: Sequence[TrueHop]) -> "MeanHop":
        """Average the end of a run of at least one hop."""
        last = hops[-STEADY_HOPS:]
        return cls(
            fmean(hop.speed for hop in last),
            fmean(hop.height for hop in last),
            fmean(hop.touchdown_angle for hop in last),
            fmean(hop.liftoff_angle for hop in last),
        )
