"""The `aoa_controller` node: hop state in, motor command out."""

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
from jerboa_core.controller.pilot import BUT
from jerboa_core.errors import BadInput
from jerboa_core.safety import Guard
from jerboa_core.safety.table import TABLE, Event
from jerboa_core.signals import (
    Arming,
    ControllerRequest,
    GuardState,
    HopState,
    Intent,
    Mode,
    Phase,
    RequestKind,
)
from jerboa_nodes.runtime import guard_post, topics
from jerboa_nodes.runtime.guard_post import STATUS_PERIOD_NS, GuardPost
from jerboa_nodes.runtime.inputs import VelocityInput
from jerboa_nodes.runtime.node import IDLE_WAIT, JerboaNode
from jerboa_nodes.runtime.process import run_node

_OWN_SERVICES = {
    "start": (RequestKind.START, "Follow the setpoint: from a stand, or after a stop."),
    "stop": (RequestKind.STOP, "Slow down and come to stand, with the motors on."),
}
SERVICES = _OWN_SERVICES | guard_post.SERVICES
_STOPS = {
    RequestKind.EMERGENCY_STOP: "emergency stop",
    RequestKind.DISARM: "the controller's node asked to disarm",
    RequestKind.TRIP: "the controller's node reported a fault",
}


class _NodeController(Controller):
    """A program's requests must reach the guard that holds the motors, wherever that is."""

    def __init__(self, node: "AoaController") -> None:
        super().__init__(node.config)
        self._node = node

    @property
    def mode(self) -> Mode:
        return self.pilot.mode if self.guard.state is None else self.guard.mode

    def handle(self, kind: RequestKind, value: str = "") -> ControllerRequest:
        if self._node.guarded:
            return self._node.request(kind, value)
        return super().handle(kind, value)


class AoaController(JerboaNode):
    """Answers each `hop_state` that is not superseded, and publishes every request it takes.

    Each state says whether the guard is armed. Where the samples' source has no guard, as in a
    replay, this node stands in for it. That is never so on hardware.
    """

    NAME = "aoa_controller"
    GROUPS = ("run", "setpoint", "model", "motor", "controller", "tracking", "safety")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        guard_post.refuse_arming_on_start(self.config)
        self.controller: Controller = _NodeController(self)
        self.guarded = self.config.run.hardware
        """Whether another node holds the guard."""
        self._neighbour: GuardPost | None = None
        self._pilot = self.controller.pilot
        self._post: GuardPost | None = None
        self._replayed: deque[ControllerRequest] = deque(maxlen=1000)
        self._stamp = self._reported = -STATUS_PERIOD_NS
        self._implied_state = GuardState.DISARMED  # only for a source that has no table
        self._intent = Intent.UNSAID  # of the last command
        self._enabled, self._remark = False, ""
        self._publish_command = self.publisher(topics.MOTOR_COMMAND)
        self._publish_report = self.publisher(topics.CONTROLLER_REPORT)
        self._publish_request = self.publisher(topics.CONTROLLER_REQUESTS)
        self._to_start = self.config.run.arm_on_start and self.config.run.start == "stand"
        for name, (kind, _) in _OWN_SERVICES.items():
            self.create_service(Trigger, name, functools.partial(self._on_service, kind))
        self.add_pre_set_parameters_callback(_with_declared_types)
        self.add_on_set_parameters_callback(self._on_parameters)
        self._velocity = VelocityInput(self)
        if not self.config.run.hardware:
            self.subscribe(topics.REPLAYED_REQUESTS, self._on_replayed)
        self.subscribe(topics.HOP_STATE, self._on_state)

    def join(self, post: GuardPost) -> None:
        """Pass the guard's requests to this one, which is in the same process."""
        self._neighbour, self.controller.guard, self.guarded = post, post.guard, True

    def request(self, kind: RequestKind, value: str = "") -> ControllerRequest:
        """Hand a request to the controller, and publish it with its outcome."""
        if (post := self._neighbour or self._post) and kind in Guard.KINDS:
            return (
                post.arm()
                if kind == RequestKind.ARM and self.guarded
                else post.request(kind, value)
            )
        if (
            kind in _STOPS and self.guarded
        ):  # a fault in a report is all that a guard takes from afar
            self._publish_report(report := self._pilot.report(value or _STOPS[kind]))
            return ControllerRequest(report.stamp, 0, 0, kind, value, True, "the guard is told")
        self._to_start &= kind != RequestKind.STOP
        outcome = self._pilot.handle(kind, value)
        self._publish_request(outcome)
        self.log_refusal(outcome)
        return outcome

    def set_parameters_atomically(self, parameter_list: list[Parameter]) -> SetParametersResult:
        """rclpy drops the reason of a success, which here says that a change has no effect."""
        self._remark = ""
        result = super().set_parameters_atomically(parameter_list)
        result.reason = result.reason or self._remark
        return result

    def poll(self) -> float:
        now = time.monotonic()
        if (speed := self._velocity.take(now)) is not None:
            self.request(RequestKind.VELOCITY, repr(speed))
        if self._post is not None:
            self._post.poll(now)
        return IDLE_WAIT

    def wind_down(self) -> None:
        if self._enabled:
            self.request(RequestKind.RETIRE)

    @property
    def owes_off(self) -> bool:
        return self._enabled and self.guarded and self._neighbour is None

    def _on_state(self, state: HopState) -> None:
        if state.superseded or not self.takes(state.source):
            return
        stand_in = not self.config.run.hardware and state.arming is Arming.UNGUARDED
        self.guarded = not stand_in
        if stand_in:
            command = self.controller.step(state)
        else:
            command = self._pilot.step(state, state.guard_state or self._implied(state))
            if fault := self._pilot.take_fault():  # before the command, so that it is the cause
                self._publish_report(self._pilot.report(fault))
        self._publish_command(command)
        self._stamp, self._intent = state.stamp, command.intent
        if stand_in and self._post is None:
            self._stand_in()
        if self._to_start and command.enable:
            self._to_start = False
            self.request(RequestKind.START)
        due = not 0 <= state.stamp - self._reported < STATUS_PERIOD_NS
        if due or command.enable != self._enabled:
            self._enabled, self._reported = command.enable, state.stamp
            (self._post.take_report if self._post else self._publish_report)(self._pilot.report())
        if self._replayed:
            self._take_replayed()

    def _implied(self, state: HopState) -> GuardState:
        """A source of the user's own may say only whether it is armed, and hears no intent."""
        pilot, row = self._pilot, self._implied_state
        if state.arming is not Arming.ARMED:
            event = Event.DISARM
        elif row is GuardState.DISARMED:
            event = Event.ARM_FOR_DROP if self.config.run.start == "drop" else Event.ARM_IN_STAND
        elif row is GuardState.STOPPING and (pilot.stands or state.phase == Phase.HELD):
            event = Event.AT_REST
        elif Intent.STOP in (pilot.intent, self._intent):
            event = Event.STOP
        elif pilot.intent:
            event = Event.START
        elif self._intent is Intent.IDLE and pilot.stands:
            event = Event.IDLE
        else:
            return row
        self._implied_state = TABLE[row].moves.get(event, row)
        return self._implied_state

    def _stand_in(self) -> None:
        guard = self.controller.guard
        self._post = GuardPost(self, guard, lambda: self._pilot.follow(guard.current))
        if self.config.run.arm_on_start:
            self._post.request(RequestKind.ARM)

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
        self._remark = outcome.message.partition(BUT)[2]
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
    run_node(AoaController, control=True)


if __name__ == "__main__":
    main()
