"""A law behind the guard, as one object."""

from jerboa_core.config import Config
from jerboa_core.controller.pilot import Pilot
from jerboa_core.safety import Guard
from jerboa_core.signals import (
    ControllerRequest,
    ControllerStatus,
    HopState,
    Mode,
    MotorCommand,
    RequestKind,
)


class Controller:
    """Turns each `HopState` into a `MotorCommand`. It starts disarmed.

    Its output depends only on its parameters, the states and the requests between them. The nodes
    hold the same two parts: the guard beside the motors, and the pilot in `aoa_controller`.
    """

    def __init__(self, config: Config) -> None:
        self.guard = Guard.of(config)
        self.pilot = Pilot(config)
        self._duty = 0.0

    @property
    def config(self) -> Config:
        """The parameters in force, with every accepted change."""
        return self.pilot.config

    @config.setter
    def config(self, config: Config) -> None:
        self.pilot.config = config

    @property
    def mode(self) -> Mode:
        """What the controller is doing."""
        return Mode.FAULT if self.guard.fault else self.pilot.mode

    def step(self, state: HopState) -> MotorCommand:
        """Answer the next state. A simulator that repeats a state gets the same answer again."""
        guard, pilot = self.guard, self.pilot
        guard.step(state, self._duty)
        command = pilot.step(state, guard.armed)
        if fault := pilot.take_fault():
            self.handle(RequestKind.TRIP, fault)
        elif request := guard.review(command):
            self.handle(*request)
        self._duty = commanded_duty(command, state)
        return command

    def handle(self, kind: RequestKind, value: str = "") -> ControllerRequest:
        """Take a request between two steps. Return it with its outcome, as replay needs it."""
        if kind not in Guard.KINDS:
            return self.pilot.handle(kind, value)
        outcome = self.guard.handle(kind, value)
        self.pilot.follow(self.guard.armed)
        return outcome

    def status(self) -> ControllerStatus:
        """Return the mode and the targets."""
        return self.guard.status(self.pilot.report())


def commanded_duty(command: MotorCommand, state: HopState) -> float:
    """Return the larger duty, 0 to 1, that a board makes of a command: a state holds none."""
    largest = 0.0
    angles = state.each_leg(state.leg_angle, state.leg_split)
    rates = state.each_leg(state.leg_angle_rate, state.leg_split_rate)
    for hip, angle, rate in zip((command.left, command.right), angles, rates, strict=True):
        loop = hip.angle_gain * (hip.angle - angle) - hip.rate_gain * rate
        largest = max(largest, abs(hip.duty + loop))
    return min(largest, 1.0)
