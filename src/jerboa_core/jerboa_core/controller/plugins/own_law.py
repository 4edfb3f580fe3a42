"""A user's class as a control law. Whatever it does wrong becomes a fault."""

import inspect
import reprlib
from collections.abc import Callable
from typing import Any

from jerboa_core.config import Config
from jerboa_core.config.control import Setpoint
from jerboa_core.controller.law import LawFailed, Targets
from jerboa_core.controller.plugins.own_class import (
    Overdue,
    call_within,
    describe,
    load_class,
    place,
)
from jerboa_core.errors import BadInput
from jerboa_core.signals import HipCommand, HopState, MotorCommand


class OwnLaw:
    """The class needs `step(state)`. It may have `reset`, `start`, `stop`, `steer`, `retune`."""

    def __init__(self, config: Config) -> None:
        if config.run.external:
            raise BadInput("run.controller is external, but here no other node can be heard")
        kind = load_class(config.run.controller)
        self._name, self._timeout = kind.__name__, config.run.step_timeout
        self._fresh = False
        try:
            self._own = kind(config) if inspect.signature(kind).parameters else kind()
        except (Exception, SystemExit) as error:
            raise BadInput(f"run.controller: {self._name} raised {describe(error)}") from None

    def begin(self, config: Config, goal: Setpoint) -> None:
        self._fresh = True

    def step(self, config: Config, state: HopState, goal: Setpoint) -> MotorCommand:
        self._reset_if_fresh()
        command: MotorCommand = self._call("step", self._answer, state)
        return command

    def tell(self, request: str, *arguments: object) -> None:
        if not hasattr(self._own, request):
            raise BadInput(f"{self._name} has no `{request}` method")
        self._reset_if_fresh()
        self._call(request, getattr(self._own, request), *arguments)

    def notice(self, config: Config, goal: Setpoint) -> str:
        return ""

    def targets(self, config: Config, goal: Setpoint) -> Targets:
        return Targets()

    def _reset_if_fresh(self) -> None:
        fresh, self._fresh = self._fresh, False
        if fresh and hasattr(self._own, "reset"):
            self._call("reset", self._own.reset)

    def _answer(self, state: HopState) -> MotorCommand:
        """The result has the sample's ids and Python's own floats, whatever the class gave."""
        given = self._own.step(state)
        if not isinstance(given, MotorCommand):
            raise LawFailed(f"{self._name}.step returned {reprlib.repr(given)}, not a MotorCommand")
        hips = _floats(given.left), _floats(given.right)
        ids = state.stamp, state.source, state.sample
        torque, stand, split = float(given.torque), bool(given.stand), float(given.split)
        return MotorCommand(*ids, bool(given.enable), *hips, torque, stand, split)

    def _call(self, method: str, function: Callable[..., Any], *arguments: object) -> Any:
        try:
            return call_within(self._timeout, function, *arguments)
        except LawFailed:
            raise
        except Overdue as error:
            what = f"hung for {self._timeout:g} s{place(error)}"
        except (Exception, SystemExit) as error:
            what = f"raised {describe(error)}"
        raise LawFailed(f"{self._name}.{method} {what}")


def _floats(hip: HipCommand) -> HipCommand:
    return HipCommand(*map(float, (hip.angle, hip.angle_gain, hip.rate_gain, hip.duty)))
