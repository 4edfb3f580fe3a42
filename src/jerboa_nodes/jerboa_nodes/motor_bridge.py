"""The `motor_bridge` node: the mainboard's samples onto the graph, and commands back to it."""

import time
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray

from jerboa_core.constants import PERIOD
from jerboa_core.signals import BoomCounts, LegSensors, MotorCommand
from jerboa_link.connection import Connection
from jerboa_link.health import LinkHealth
from jerboa_link.mainboard import Mainboard
from jerboa_link.protocol import WATCHDOG_PERIODS, SensorFrame
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.discovery import use_loopback_udp
from jerboa_nodes.runtime.link_diagnostics import link_status
from jerboa_nodes.runtime.messages import to_header
from jerboa_nodes.runtime.node import IDLE_WAIT, JerboaNode
from jerboa_nodes.runtime.process import run_node

_REPORT_PERIOD = 1.0  # s
_PORT_WAIT = 0.005  # s; services wait this long at most while the board is silent
_SHORTEST_WAIT = 0.0001  # s


class MotorBridge(JerboaNode):
    """Publishes every sample, and marks all but the newest of a bunch as superseded.

    One thread serves the port and ROS. It waits on ROS while an answer is due, and otherwise on
    the port, so neither a sample nor its answer has to be handed between threads.
    """

    NAME = "motor_bridge"
    GROUPS = ("link", "calibration", "motor")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.board = Mainboard(self.config)
        self._publish_sensors = self.publisher(topics.LEG_SENSORS)
        self._publish_counts = self.publisher(topics.BOOM_COUNTS)
        self._publish_diagnostics = self.publisher(topics.DIAGNOSTICS)
        self.subscribe(topics.MOTOR_COMMAND, self._on_command)
        self._connection = Connection(self.config.link, self._on_lost)
        self._sampled = self._reported = time.monotonic()
        self._health = LinkHealth(self._reported)
        self._awaited: LegSensors | None = None
        self._unfinished: list[tuple[SensorFrame, LegSensors]] = []
        self._logged = ""
        self._stopped = False

    def poll(self) -> float:
        if self._stopped:
            return IDLE_WAIT
        if self._awaited is None:
            self._finish()
        if frames := self._connection.receive(_PORT_WAIT if self._awaited is None else 0.0):
            self._take(frames)
        if self._awaited is None:
            self._finish()
            return 0.0
        waited = time.monotonic() - self._sampled
        if waited > WATCHDOG_PERIODS * PERIOD:
            self._awaited = None
        # Back to the port when the next sample is due, and less often once that is overdue.
        return min(max(abs(PERIOD - waited), _SHORTEST_WAIT), PERIOD)

    def wind_down(self) -> None:
        self._stopped = True
        self._connection.send(self.board.motors_off())
        self._connection.close()

    def _take(self, frames: list[SensorFrame]) -> None:
        arrival, self._sampled = time.time_ns(), time.monotonic()
        if self._unfinished:
            self._finish()
        newest = frames[-1]
        for frame in frames:
            self._awaited = sensors = self.board.sense(frame, arrival, frame is not newest)
            self._publish_sensors(sensors)
            self._unfinished.append((frame, sensors))

    def _on_command(self, command: MotorCommand) -> None:
        if data := self.board.answer(command):
            self._connection.send(data)
            self._health.sent += 1
            if self.board.tripped:
                self.get_logger().error(
                    f"motors off: {self.board.tripped}", throttle_duration_sec=5
                )
            if self._awaited is not None and command.sample == self._awaited.sample:
                self._awaited = None

    def _finish(self) -> None:
        """Do what no command depends on, so that it does not hold one up."""
        for frame, sensors in self._unfinished:
            counts = BoomCounts(sensors.stamp, sensors.source, frame.boom_yaw, frame.boom_pitch)
            self._publish_counts(counts)
            self._health.count(frame, sensors.superseded)
        self._unfinished.clear()
        if (now := time.monotonic()) - self._reported >= _REPORT_PERIOD:
            self._reported = now
            self._report(now)

    def _on_lost(self) -> None:
        self.board.forget()
        self._health.forget()
        self._awaited = None

    def _report(self, now: float) -> None:
        problem, warning = self._connection.problem(), self._connection.latency_warning
        report = self._health.report(now)
        status = link_status(self.config, report, self.board.latest, problem, warning)
        self._publish_diagnostics(
            DiagnosticArray(header=to_header(time.time_ns()), status=[status])
        )
        if (news := problem or warning) != self._logged:
            self._logged = news
            self.get_logger().warning(news or "the board is back; arm again when ready")


def main() -> None:
    """Run the node."""
    use_loopback_udp()
    run_node(MotorBridge)


if __name__ == "__main__":
    main()
