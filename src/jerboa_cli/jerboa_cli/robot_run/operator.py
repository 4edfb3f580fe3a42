"""The `operator` node of `jerboa robot`: arms once, counts hops, and prints a line a second."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click
from diagnostic_msgs.msg import DiagnosticArray
from std_srvs.srv import Trigger

from jerboa_core.signals import ControllerStatus, Drive, Mode, RequestKind
from jerboa_nodes.aoa_controller import SERVICES, AoaController
from jerboa_nodes.motor_bridge import MotorBridge
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.link_diagnostics import STATUS_NAME
from jerboa_nodes.runtime.node import IDLE_WAIT, JerboaNode

_START_TIME = 60.0  # s for the nodes to find each other; after that, --arm is given up
_TRIES, _RETRY = 5, 0.1  # s apart: the controller may not yet have seen that the board is ready
_SETTLING = 0.5  # s of unbroken answers: nodes that are still starting stall the others
_STOP_HOPS = 30  # a robot that has not come to a stand by then is switched off
_SERVICE_NAMES = {kind: name for name, (kind, _) in SERVICES.items()}


@dataclass(frozen=True)
class Orders:
    """What the command line asks for."""

    arm: bool
    hops: int  # 0: no limit
    may_arm: Callable[[], bool]


class Operator(JerboaNode):
    """With a `controller` in this process it asks that one; otherwise it calls the services."""

    NAME = "operator"
    GROUPS = ("run",)

    def __init__(
        self, *arguments: Any, orders: Orders, bridge: MotorBridge, controller: AoaController | None
    ) -> None:
        super().__init__(*arguments)
        self._orders, self._board, self._controller = orders, bridge.board, controller
        self._arm_by = time.monotonic() + _START_TIME if orders.arm else math.inf
        self._was_armed = self._stopping = self._asking = False
        self.status: ControllerStatus | None = None
        self.hops = self._tries = 0
        self._next_try, self._on_since = time.monotonic() + _SETTLING, math.inf
        self.done = False
        self.failure = ""
        kinds = () if controller else (RequestKind.ARM, RequestKind.STOP)
        self._callers = {kind: self.create_client(Trigger, _SERVICE_NAMES[kind]) for kind in kinds}
        self.subscribe(topics.CONTROLLER_STATUS, self._on_status)
        self.subscribe(topics.DIAGNOSTICS, self._on_diagnostics)

    def poll(self) -> float:
        if self._arm_by < math.inf and not self._asking and not self.done:
            self._try_to_arm()
        return IDLE_WAIT

    def wind_down(self) -> None:
        self.done = True

    def _try_to_arm(self) -> None:
        latest, now = self._board.latest, time.monotonic()
        drive = latest.drive if latest else None
        if drive not in (Drive.OFF, Drive.DRY_RUN):
            self._next_try = now + _SETTLING
        if drive is Drive.UNCALIBRATED:
            self._end("cannot arm: not calibrated; run `jerboa calibrate`, then use --config")
        elif now > self._arm_by:
            self._end("cannot arm: the board gets no commands from the controller")
        elif (
            now > self._next_try
            and self.status is not None
            and self._orders.may_arm()
            and self.count_publishers(topics.BOOM_STATE.name)
            and all(caller.service_is_ready() for caller in self._callers.values())
        ):
            self._next_try, self._tries = now + _RETRY, self._tries + 1
            self._ask(RequestKind.ARM, self._on_arm_answer)

    def _on_arm_answer(self, accepted: bool, message: str) -> None:
        if accepted:
            self._arm_by = math.inf
        elif self._tries >= _TRIES:
            self._end(message)

    def _ask(self, kind: RequestKind, then: Callable[[bool, str], None]) -> None:
        def answered(future: Any) -> None:
            self._asking = False
            then(future.result().success, future.result().message)

        if self._controller is not None:
            outcome = self._controller.request(kind)
            then(outcome.accepted, outcome.message)
        elif self.count_services(self.resolve_service_name(_SERVICE_NAMES[kind])) > 1:
            self._end("another controller runs in this namespace; end it, or use --namespace")
        else:
            self._asking = True
            self._callers[kind].call_async(Trigger.Request()).add_done_callback(answered)

    def _on_status(self, status: ControllerStatus) -> None:
        if self.done:
            return
        self.status = status
        armed, wanted = status.mode not in (Mode.DISARMED, Mode.FAULT), self._orders.hops
        if armed:
            self._was_armed, self._arm_by = True, math.inf
        # The estimator starts its count afresh when the motors come on.
        latest = self._board.latest
        powered = armed and latest is not None and latest.drive is Drive.ON
        self._on_since = min(self._on_since, latest.stamp) if latest and powered else math.inf
        counting = status.stamp >= self._on_since
        if counting:
            self.hops = max(status.hop - 1, 0)
        if not wanted:
            return
        if status.mode == Mode.FAULT:
            self._end("")
        elif (counting and status.mode == Mode.STANDING) or (self._was_armed and not armed):
            self._end("" if self.hops >= wanted else f"stopped after {self.hops} of {wanted} hops")
        elif counting and status.mode == Mode.READY and status.hop:
            self._end("the robot never landed: it fell, or was caught")
        elif self.hops >= wanted + _STOP_HOPS:
            self._end("the robot did not come to a stand")
        elif self.hops >= wanted and not self._stopping:
            self._stopping = True
            self._ask(RequestKind.STOP, lambda *_: None)

    def _on_diagnostics(self, diagnostics: DiagnosticArray) -> None:
        sensors, status = self._board.latest, self.status
        for link in diagnostics.status:
            if link.name != STATUS_NAME or self.done:
                continue
            parts = [status.mode.name.lower() if status else "starting"]
            if status and status.fault:
                parts = [f"FAULT ({status.fault})"]
            if sensors is not None:
                left, right = sensors.left, sensors.right
                parts += [
                    f"hop {self.hops}",
                    f"hips {left.angle:+.2f} {right.angle:+.2f} rad",
                    f"legs {left.length:.3f} {right.length:.3f} m",
                    f"{sensors.bus_voltage:.1f} V",
                    f"{sensors.winding_temperature:.0f} degC",
                ]
            click.echo("  ".join([*parts, f"link: {link.message}"]), err=True)

    def _end(self, failure: str) -> None:
        self.done, self.failure = True, failure
