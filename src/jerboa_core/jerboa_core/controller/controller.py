"""A law behind the guard, as one object."""

from jerboa_core.config import Config
from jerboa_core.controller.pilot import Pilot
from jerboa_core.safety import Guard
from jerboa_core.signals import (
    ControllerRequest,
    ControllerStatus,
    HopState,
    Intent,
    Mode,
    MotorCommand,
    RequestKind,
)


class Controller:
    """Turns each `HopState` into the `MotorCommand` that may go to the motors. It starts disarmed.

    Its output depends only on its parameters, the states and the requests between them. The nodes
    hold the same two parts: the guard beside the motors, and the pilot in `aoa_controller`.
    """

    def __init__(self, config: Config) -> None:
        self.guard = Guard(config)
        self.pilot = Pilot(config)

    @property
    def config(self) -> Config:
        """The parameters in force, with every accepted change."""
        return self.pilot.config

    @config.setter
    def config(self, config: Config) -> None:
        self.pilot.config = config

    @property
    def mode(self) -> Mode:
        """What the robot is doing."""
        return self.guard.mode

    def step(self, state: HopState) -> MotorCommand:
        """Answer the next state. A simulator that repeats a state gets the same answer again."""
        guard, pilot = self.guard, self.pilot
        guard.step(state)
        command = pilot.step(state, guard.current)
        if fault := pilot.take_fault():
            self.handle(RequestKind.TRIP, fault)
        while request := guard.review(command):
            guard.handle(*request)
            pilot.follow(guard.current)
        return guard.bound(command)

    def handle(self, kind: RequestKind, value: str = "") -> ControllerRequest:
        """Take a request between two steps. Return it with its outcome, as replay needs it."""
        guard, pilot = self.guard, self.pilot
        outcome = (guard if kind in Guard.KINDS else pilot).handle(kind, value)
        if pilot.intent:  # here the guard need not wait for the next command
            guard.handle(RequestKind.INTENT, pilot.intent.name.lower())
        pilot.follow(guard.current)
        pilot.intent = Intent.UNSAID
        return outcome

    def status(self) -> ControllerStatus:
        """Return the mode and the targets."""
        return self.guard.status(self.pilot.report())
