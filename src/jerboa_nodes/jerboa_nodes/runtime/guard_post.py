"""A guard's place in the graph: its services, its status and the dead-man."""

import functools
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from rclpy.logging import LoggingSeverity
from std_srvs.srv import Trigger

from jerboa_core.config import Config
from jerboa_core.errors import BadInput
from jerboa_core.safety import Guard
from jerboa_core.safety.guard import HELD
from jerboa_core.signals import (
    ControllerRequest,
    ControllerStatus,
    GuardState,
    HopState,
    Intent,
    LegSensors,
    Mode,
    MotorCommand,
    RequestKind,
)
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.inputs import DeadmanInput
from jerboa_nodes.runtime.node import JerboaNode
from jerboa_nodes.runtime.peers import SECOND_CONTROLLER, Peers

SERVICES = {
    "arm": (
        RequestKind.ARM,
        "Let the controller turn the motors on, and wait to be dropped or started.",
    ),
    "disarm": (RequestKind.DISARM, "Turn the motors off."),
    "emergency_stop": (RequestKind.EMERGENCY_STOP, "Turn the motors off, and latch a fault."),
    "clear_fault": (RequestKind.CLEAR_FAULT, "Clear the latched fault. This does not arm."),
}
STATUS_PERIOD_NS = 20_000_000

_REPORT_LIFE_NS = 500_000_000  # a controller's report that is older speaks for one that has gone
_STARTABLE = (GuardState.GOING, GuardState.STOPPED)
_STOPS = (RequestKind.DISARM, RequestKind.EMERGENCY_STOP, RequestKind.TRIP)
_NOTICE_PERIOD = 1.0  # s between logged notices


def refuse_arming_on_start(config: Config) -> None:
    """Raise `BadInput` if a robot is told to arm by itself."""
    if config.run.hardware and config.run.arm_on_start:
        raise BadInput("run.arm_on_start is for simulations: arm a robot with its service")


class GuardPost:
    """The same in `motor_bridge` and `slip_sim`. It publishes every request with its outcome."""

    def __init__(
        self, node: JerboaNode, guard: Guard, on_change: Callable[[], None] = lambda: None
    ) -> None:
        """`on_change` is called as soon as the guard has armed or disarmed."""
        self.guard, self._node, self._on_change = guard, node, on_change
        self.status = guard.status()
        """The latest that was published."""
        self.listeners: list[Callable[[ControllerStatus], None]] = []
        self._report: ControllerStatus | None = None
        self._armed = False
        self._last_armed = -1  # the stamp of the last sample that said armed
        self._notice, self._noticed = "", 0.0  # the last that was logged, and when
        self.peers = Peers(node)
        self.called_off = ""
        """The first stop of any kind, or empty. Whoever waits to arm or to start must give up."""
        # A node of the user's need not read the guard's state, so it is also asked by its service.
        self._stop = node.create_client(Trigger, "stop") if node.config.run.external else None
        self._deadman = DeadmanInput(node) if node.config.safety.deadman_button >= 0 else None
        self._publish_status = node.publisher(topics.CONTROLLER_STATUS)
        self._publish_request = node.publisher(topics.CONTROLLER_REQUESTS)
        self._publish_status(self.status)
        self._services = {
            kind: node.create_service(Trigger, name, functools.partial(self._on_service, kind))
            for name, (kind, _) in SERVICES.items()
        }

    @property
    def deadman_allows(self) -> bool:
        """Whether the dead-man's button is held, or there is none."""
        return self._deadman is None or self._deadman.state == HELD

    def check(self, sensors: LegSensors, state: HopState) -> LegSensors:
        """Show the guard a sample with its estimate. Return the sample, with the decision in it."""
        guard = self.guard
        before = guard.current
        guard.step(state)
        if guard.current is not before:
            self._announce()
        if self._armed:
            self._last_armed = sensors.stamp
        if sensors.guard_state is guard.current:
            return sensors
        return replace(sensors, arming=guard.arming, guard_state=guard.current)

    def hear(self, command: MotorCommand) -> None:
        """Take each command that answers one of this robot's samples, as it arrives."""
        guard = self.guard
        self.mind_second_controller(command)
        while request := guard.review(command):
            self.request(*request)
        if command.enable and not self._armed and command.stamp > self._last_armed:
            why = f"a fault is latched ({guard.fault})" if guard.fault else "it is not armed"
            self.ignore(f"they enable the motors, but {why}")

    def mind_second_controller(self, command: MotorCommand) -> None:
        """Two controllers' commands cannot be told apart, so neither can be obeyed."""
        if self.peers.is_second_controller(command) and self.guard.armed:
            self.request(RequestKind.TRIP, SECOND_CONTROLLER)

    def ignore(self, reason: str) -> None:
        """Log, once for each reason, that commands are not obeyed."""
        self._node.warn_once(f"ignoring commands on motor_command: {reason}")

    def request(self, kind: RequestKind, value: str = "") -> ControllerRequest:
        """Hand a request to the guard, and publish it with its outcome."""
        outcome = self.guard.handle(kind, value)
        if kind in _STOPS or (kind == RequestKind.INTENT and value == Intent.STOP.name.lower()):
            self.called_off = self.called_off or value or kind.name.lower()
        self._announce()
        self._publish_request(outcome)
        self._node.log_refusal(outcome)
        return outcome

    def arm(self) -> ControllerRequest:
        """Arm, unless the rest of the graph makes that unsafe."""
        return self.request(RequestKind.ARM, self.peers.objection())

    def take_report(self, report: ControllerStatus) -> None:
        """Take a controller's targets. All that it can tell the guard is that it has failed."""
        state = self.guard.state
        if state is not None and 0 <= state.stamp - report.stamp < _REPORT_LIFE_NS:
            self._report = report
            if not report.fault:
                self._announce()
        if report.fault:
            self.request(RequestKind.TRIP, report.fault)

    def mind_stop(self, kind: RequestKind = RequestKind.EMERGENCY_STOP) -> None:
        """Take a call of `emergency_stop` or `disarm` now, ahead of the executor's queue."""
        service = self._services[kind]
        if (call := _take_call(service)) is None:
            return
        response = self._on_service(kind, Trigger.Request(), Trigger.Response())
        # These may have been sent before it, and must not undo it.
        for other in (self._services[RequestKind.CLEAR_FAULT], self._services[RequestKind.ARM]):
            while (overtaken := _take_call(other)) is not None:
                other.send_response(Trigger.Response(message="overtaken by a stop"), overtaken)
        service.send_response(response, call)

    def poll(self, now: float) -> None:
        """Mind the dead-man, and publish the status if no report has led to that."""
        if self._deadman is not None and self._deadman.changed(now):
            self.request(RequestKind.DEADMAN, self._deadman.state)
        if (state := self.guard.state) is not None:
            period = STATUS_PERIOD_NS * (2 if self._report else 1)
            if not 0 <= state.stamp - self.status.stamp < period:
                self._announce()

    def _announce(self) -> None:
        guard, node = self.guard, self._node
        if guard.armed != self._armed:
            self._armed = guard.armed
            self._on_change()
            if guard.armed:
                node.warned.clear()
        stamp = guard.state.stamp if guard.state else 0
        if self._report and not 0 <= stamp - self._report.stamp < _REPORT_LIFE_NS:
            self._report = None
        before, status = self.status, guard.status(self._report)
        self.status = status
        self._publish_status(status)
        could, can = (each.guard_state in _STARTABLE for each in (before, status))
        if self._stop and could and not can and guard.armed:
            self._stop.call_async(Trigger.Request())
        if status.fault and status.fault != before.fault:
            node.log(LoggingSeverity.ERROR, f"fault, motors off: {status.fault}")
        elif status.mode != before.mode:
            node.log(LoggingSeverity.INFO, status.mode.name.lower())
        if status.notice != self._notice:
            now = time.monotonic()
            if now - self._noticed > _NOTICE_PERIOD or status.mode == Mode.DISARMED:
                self._notice = status.notice
                if status.notice:
                    self._noticed = now
                    node.log(LoggingSeverity.WARN, status.notice)
        for listener in self.listeners:
            listener(status)

    def _on_service(
        self, kind: RequestKind, _: Trigger.Request, response: Trigger.Response
    ) -> Trigger.Response:
        outcome = self.arm() if kind == RequestKind.ARM else self.request(kind)
        response.success, response.message = outcome.accepted, outcome.message
        return response


def _take_call(service: Any) -> Any:
    """Return the header of the next waiting call, or None."""
    with service.handle:
        return service.handle.service_take_request(Trigger.Request)[1]
