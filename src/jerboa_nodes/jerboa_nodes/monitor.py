"""The `monitor` node: what `jerboa monitor` shows, and its emergency stop."""

import time
from collections import deque
from dataclasses import dataclass
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from std_srvs.srv import Trigger

from jerboa_core.signals import ControllerStatus, HopState, MotorCommand
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.link_diagnostics import STATUS_NAME
from jerboa_nodes.runtime.node import IDLE_WAIT, JerboaNode

_RUNNING = ("motor_bridge", "slip_sim", "aoa_controller")
_HOPS_KEPT = 8
_RATE_WINDOW = 1.0  # s
_STOP_PATIENCE = 0.5  # s, after which an unanswered emergency stop is sent again


@dataclass(frozen=True)
class SeenHop:
    """A hop as the estimator saw it, once its flight has ended."""

    hop: int
    speed: float
    height: float
    touchdown_angle: float
    liftoff_angle: float


class Monitor(JerboaNode):
    """Listens to the graph in its namespace. All that it can send is an emergency stop."""

    NAME = "monitor"
    GROUPS = ()

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.status: ControllerStatus | None = None
        self.state: HopState | None = None
        self.hops: deque[SeenHop] = deque(maxlen=_HOPS_KEPT)
        self.link = ""
        self.rate: float | None = None
        """Commands a second, over the last whole second."""
        self.stop_outcome = ""
        self._commands, self._counted_from = 0, time.monotonic()
        self._stop_wanted = False
        self._stop_sent = 0.0
        self._stop = self.create_client(Trigger, "emergency_stop")
        self.subscribe(topics.CONTROLLER_STATUS, self._on_status)
        self.subscribe(topics.HOP_STATE, self._on_state)
        self.subscribe(topics.MOTOR_COMMAND, self._on_command)
        self.subscribe(topics.DIAGNOSTICS, self._on_diagnostics)

    def emergency_stop(self) -> None:
        """Ask for an emergency stop, again and again until the guard answers."""
        self._stop_wanted = True
        self.stop_outcome = "emergency stop sent"
        self._send_stop()

    def controllers(self) -> list[str]:
        """Return the namespaces in which a robot, a simulation or a replay is running."""
        nodes = self.get_node_names_and_namespaces()
        return sorted({namespace for name, namespace in nodes if name in _RUNNING})

    def poll(self) -> float:
        now = time.monotonic()
        if now - self._counted_from > _RATE_WINDOW:
            self.rate = self._commands / (now - self._counted_from)
            self._commands, self._counted_from = 0, now
        if self._stop_wanted and now - self._stop_sent > _STOP_PATIENCE:
            self.stop_outcome = "NO ANSWER to the emergency stop: cut the motors' power"
            self._send_stop()
        return IDLE_WAIT

    def _send_stop(self) -> None:
        self._stop_sent = time.monotonic()
        if self._stop.service_is_ready():
            self._stop.call_async(Trigger.Request()).add_done_callback(self._on_stopped)

    def _on_stopped(self, future: Any) -> None:
        self._stop_wanted = False
        self.stop_outcome = f"emergency stop: {future.result().message}"

    def _on_status(self, status: ControllerStatus) -> None:
        self.status = status

    def _on_state(self, state: HopState) -> None:
        before, self.state = self.state, state
        if before is not None and state.hop == before.hop + 1 and before.hop:
            angles = before.touchdown_angle, before.liftoff_angle
            self.hops.append(SeenHop(before.hop, state.apex_speed, state.apex_height, *angles))

    def _on_command(self, _: MotorCommand) -> None:
        self._commands += 1

    def _on_diagnostics(self, diagnostics: DiagnosticArray) -> None:
        for status in diagnostics.status:
            if status.name == STATUS_NAME:
                self.link = status.message
