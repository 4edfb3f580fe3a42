"""The `aoa_controller` node: hop state in, motor command out, and the operator's services."""

import contextlib
import functools
import json
import time
from collections import deque
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.parameter import Parameter
from std_srvs.srv import Trigger

from jerboa_core.config import DECLARATIONS, check_value
from jerboa_core.controller import Controller
from jerboa_core.errors import BadInput
from jerboa_core.signals import ControllerRequest, HopState, Mode, RequestKind
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.node import IDLE_WAIT, JerboaNode
from jerboa_nodes.runtime.process import run_node

SERVICES = {
    "arm": (RequestKind.ARM, "Turn the motors on, and wait to be dropped."),
    "stop": (RequestKind.STOP, "Slow down and come to stand, with the motors on."),
    "disarm": (RequestKind.DISARM, "Turn the motors off."),
    "emergency_stop": (RequestKind.EMERGENCY_STOP, "Turn the motors off, and latch a fault."),
    "clear_fault": (RequestKind.CLEAR_FAULT, "Clear the latched fault. This does not arm."),
}

_STATUS_PERIOD_NS = 20_000_000
_CMD_VEL_PERIOD = 0.02  # s; the newest is taken
# Only for the operator's sake. Long before, the board's watchdog has stopped the motors, and the
# gap in the stamps will latch a fault at the next sample.
_SILENCE = 10  # times safety.stale_time


class AoaController(JerboaNode):
    """Answers each `hop_state` that is not superseded, and publishes every request it takes."""

    NAME = "aoa_controller"
    GROUPS = ("run", "setpoint", "model", "motor", "controller", "tracking", "safety")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        run = self.config.run
        if run.hardware and run.arm_on_start:
            raise BadInput("run.arm_on_start is for simulations: arm a robot with its service")
        self.controller = Controller(self.config)
        self._arm_next = run.arm_on_start
        self._heard: float | None = None
        self._replayed: deque[ControllerRequest] = deque(maxlen=1000)
        self._stamp = -1
        self._status = self.controller.status()
        self._enabled = False
        self._notice = self._refusal = ""
        self._publish_command = self.publisher(topics.MOTOR_COMMAND)
        self._publish_status = self.publisher(topics.CONTROLLER_STATUS)
        self._publish_request = self.publisher(topics.CONTROLLER_REQUESTS)
        self._publish_status(self._status)
        for name, (kind, _) in SERVICES.items():
            self.create_service(Trigger, name, functools.partial(self._on_service, kind))
        self.add_pre_set_parameters_callback(_with_declared_types)
        self.add_on_set_parameters_callback(self._on_parameters)
        self._take_cmd_vel = self.mailbox(topics.CMD_VEL, topics.CMD_VEL.qos)
        self._cmd_vel_due = 0.0
        if not run.hardware:
            self.subscribe(topics.REPLAYED_REQUESTS, self._on_replayed)
        self.subscribe(topics.HOP_STATE, self._on_state)

    def request(self, kind: RequestKind, value: str = "") -> ControllerRequest:
        """Hand a request to the controller, and publish it with its outcome."""
        outcome = self.controller.handle(kind, value)
        self._publish_request(outcome)
        self._report()
        if not outcome.accepted and outcome.message != self._refusal:
            self.get_logger().warning(outcome.message)
        self._refusal = "" if outcome.accepted else outcome.message
        return outcome

    def poll(self) -> float:
        now = time.monotonic()
        if now >= self._cmd_vel_due:
            self._cmd_vel_due = now + _CMD_VEL_PERIOD
            if taken := self._take_cmd_vel():
                self.request(RequestKind.VELOCITY, repr(taken[0].linear.x))
        if self._heard is not None and now - self._heard > _SILENCE * self.config.safety.stale_time:
            self._heard = None
            self.request(RequestKind.SENSORS_SILENT)
        return IDLE_WAIT

    def wind_down(self) -> None:
        self._arm_next = False
        if self._enabled:
            self.request(RequestKind.DISARM)

    def _on_state(self, state: HopState) -> None:
        if state.superseded or not self.takes(state.source):
            return
        command = self.controller.step(state)
        self._publish_command(command)
        if self.config.run.hardware:
            self._heard = time.monotonic()
        self._stamp = state.stamp
        due = not 0 <= state.stamp - self._status.stamp < _STATUS_PERIOD_NS
        if due or command.enable != self._enabled:
            self._enabled = command.enable
            self._report()
        if self._arm_next:
            self._arm_next = False
            self.request(RequestKind.ARM)
        self._take_replayed()

    def _report(self) -> None:
        before, status = self._status, self.controller.status()
        self._status = status
        self._publish_status(status)
        if status.mode == Mode.FAULT and before.mode != Mode.FAULT:
            self.get_logger().error(f"fault, motors off: {status.fault}")
        elif status.mode != before.mode:
            self.get_logger().info(status.mode.name.lower())
        if status.notice and status.notice != self._notice:
            self.get_logger().warning(status.notice, throttle_duration_sec=1)
        self._notice = status.notice

    def _on_service(
        self, kind: RequestKind, _: Trigger.Request, response: Trigger.Response
    ) -> Trigger.Response:
        outcome = self.request(kind)
        response.success, response.message = outcome.accepted, outcome.message
        return response

    def _on_parameters(self, parameters: list[Parameter]) -> SetParametersResult:
        values = {each.name: each.value for each in parameters if each.name in DECLARATIONS}
        if not values:
            return SetParametersResult(successful=True)
        outcome = self.request(RequestKind.SET_PARAMETERS, json.dumps(values))
        reason = "" if outcome.accepted else outcome.message
        return SetParametersResult(successful=outcome.accepted, reason=reason)

    def _on_replayed(self, request: ControllerRequest) -> None:
        self._replayed.append(request)
        self._take_replayed()

    def _take_replayed(self) -> None:
        while self._replayed and self._replayed[0].stamp <= self._stamp:
            request = self._replayed.popleft()
            self.request(request.kind, request.value)


def _with_declared_types(parameters: list[Parameter]) -> list[Parameter]:
    """Take `50` for `50.0`. A bad value is left as it is, to be refused with its reason."""
    typed = list(parameters)
    for index, parameter in enumerate(parameters):
        if parameter.name not in DECLARATIONS:
            continue  # finding the nearest name would stall the control loop
        with contextlib.suppress(BadInput):
            value = check_value(parameter.name, parameter.value)
            typed[index] = Parameter(parameter.name, value=value)
    return typed


def main() -> None:
    """Run the node."""
    run_node(AoaController)


if __name__ == "__main__":
    main()
