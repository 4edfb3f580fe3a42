"""The `motor_bridge` node: the mainboard's samples onto the graph, and the guard before it."""

import time
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.logging import LoggingSeverity

from jerboa_core.constants import PERIOD
from jerboa_core.estimator import Estimator
from jerboa_core.estimator.boom.zeros import BoomZeros
from jerboa_core.safety import Guard
from jerboa_core.signals import Drive, LegSensors, MotorCommand, RequestKind
from jerboa_link.connection import Connection
from jerboa_link.health import LinkHealth
from jerboa_link.heat import HeatMemory
from jerboa_link.mainboard import ANSWERED, Mainboard
from jerboa_link.protocol import WATCHDOG_PERIODS, SensorFrame
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.guard_post import GuardPost, refuse_arming_on_start
from jerboa_nodes.runtime.link_diagnostics import link_status
from jerboa_nodes.runtime.messages import to_header
from jerboa_nodes.runtime.node import IDLE_WAIT, JerboaNode
from jerboa_nodes.runtime.peers import TWIN
from jerboa_nodes.runtime.process import run_node

_REPORT_PERIOD = 1.0  # s
_PORT_WAIT = 0.005  # s; services wait this long at most while the board is silent
_SHORTEST_WAIT = 0.0001  # s
# Samples in a row that may be answered by a direct call. The executor's turn costs as much as one.
_RUN = 20
_LONGEST_RUN = 0.022  # s
_BURST = 10  # samples whose other work is done together
# Only for the operator's sake. Long before, the board's watchdog has stopped the motors.
_SILENCE = 10  # times safety.stale_time


class MotorBridge(JerboaNode):
    """Publishes every sample, and marks all but the newest of a bunch as superseded.

    One thread serves the port and ROS. It waits on ROS while an answer is due, and otherwise on
    the port, so neither a sample nor its answer has to be handed between threads. A frame goes to
    the board only in answer to a command, so a silent controller trips the board's own watchdog.
    """

    NAME = "motor_bridge"
    GROUPS = ("link", "calibration", "motor", "safety", "model", "estimator", "boom", "run")

    def __init__(self, *arguments: Any, estimator: Estimator | None = None) -> None:
        """The guard has an estimator of its own, unless this process has one to share."""
        super().__init__(*arguments)
        refuse_arming_on_start(self.config)
        self.board = Mainboard(self.config)
        self._estimator = estimator or Estimator(self.config)
        self._boom_zeros = BoomZeros(self.config)
        self._guard = Guard(self.config)
        self.post = GuardPost(self, self._guard, self._on_arming)
        self.link = ""
        """The link's health, in words."""
        self._publish_sensors = self.publisher(topics.LEG_SENSORS)
        self._publish_counts = self.publisher(topics.BOOM_COUNTS)
        self._publish_diagnostics = self.publisher(topics.DIAGNOSTICS)
        self.subscribe(topics.MOTOR_COMMAND, self._on_command)
        self.subscribe(topics.CONTROLLER_REPORT, self.post.take_report)
        self._heat = HeatMemory(self.config, self.get_namespace())
        self._connection = Connection(self.config.link, self._on_lost)
        self._sampled = self._reported = time.monotonic()
        self._health = LinkHealth(self._reported)
        self._awaited: LegSensors | None = None
        self._in_force: tuple[MotorCommand, MotorCommand] | None = None  # as asked, and as sent
        self._unfinished: list[tuple[SensorFrame, LegSensors]] = []
        self._logged = ""
        self._stopped = self._heard = self._recalled = False

    def poll(self) -> float:
        if self._stopped:
            return IDLE_WAIT
        if self._awaited is None and len(self._unfinished) >= _BURST:
            self._finish()
        until = time.monotonic() + _LONGEST_RUN
        for count in range(_RUN):
            frames = self._connection.receive(0.0 if self._awaited else _PORT_WAIT)
            if frames:
                self._take(frames)
            if not frames or self._awaited or self.interrupted:
                break
            if time.monotonic() > until:  # a slow law must not delay a stop
                self.post.mind_stop()
                self.post.mind_stop(RequestKind.DISARM)
                self._finish()
                break
            if count == _RUN // 2 - 1:
                self.post.mind_stop()
        if len(self._unfinished) >= 2 * _BURST or not (frames or self._awaited):
            self._finish()
        waited = time.monotonic() - self._sampled
        if self._heard and not frames and waited > _SILENCE * self.config.safety.stale_time:
            self._heard = False
            self.post.request(RequestKind.SENSORS_SILENT)
        if self._awaited is None:
            return 0.0
        if waited > WATCHDOG_PERIODS * PERIOD:
            self._awaited = None
        # Back to the port when the next sample is due, and less often once that is overdue.
        return min(max(abs(PERIOD - waited), _SHORTEST_WAIT), PERIOD)

    def wind_down(self) -> None:
        self._stopped = True
        self._connection.send(self.board.motors_off())
        self._connection.close()
        self._finish()
        if self._guard.armed:
            self.post.request(RequestKind.DISARM)
        if self._recalled:
            self._heat.close(self.board.temperatures)

    def _take(self, frames: list[SensorFrame]) -> None:
        arrival, self._sampled, self._heard = time.time_ns(), time.monotonic(), True
        board, guard, newest = self.board, self._guard, frames[-1]
        overdue = self._awaited is not None
        if not self._recalled:
            self._recalled, board.temperatures = True, self._heat.recall(newest)
        for frame in frames:
            sensors = board.sense(frame, arrival, frame is not newest, guard.arming, guard.current)
            if sensors.drive is Drive.TRIPPED and guard.armed:
                self.post.request(RequestKind.TRIP, board.why_tripped(frame))
            sensors = self.post.check(sensors, self._estimator.step(sensors))
            if frame is newest and overdue:
                self._bound_again()
            self._awaited = sensors  # before publishing, since a direct call answers at once
            self._publish_sensors(sensors)
            self._unfinished.append((frame, sensors))

    def _on_command(self, command: MotorCommand) -> None:
        board = self.board
        if (objection := board.objection(command)) is not None:
            if objection == ANSWERED:
                self.post.mind_second_controller(command)
            if objection:
                self.post.ignore(objection)
            return
        self.post.hear(command)
        self._send(command, self._guard.bound(command))
        if self._awaited is not None and command.sample == self._awaited.sample:
            self._awaited = None

    def _bound_again(self) -> None:
        """The legs move on under a command whose successor is late.

        The frame still names the old sample, so the board's watchdog runs out no later.
        """
        if self._in_force is not None and self._guard.armed:
            asked, sent = self._in_force
            if (bounded := self._guard.bound(asked)) != sent and bounded is not asked:
                self._send(asked, bounded)

    def _send(self, asked: MotorCommand, bounded: MotorCommand) -> None:
        self._connection.send(self.board.frame(bounded))
        self._health.sent += 1
        self._in_force = (asked, bounded) if bounded.enable else None

    def _on_arming(self) -> None:
        """The motors go off at once, and not with the controller's next answer."""
        latest, self._in_force = self.board.latest, None
        if not self._guard.armed and latest is not None and latest.drive is not Drive.TRIPPED:
            self._connection.send(self.board.motors_off())
            self._health.sent += 1

    def _finish(self) -> None:
        """Do what no command depends on, in bursts and if it can be while no answer is due."""
        for frame, sensors in self._unfinished:
            self._publish_counts(self._boom_zeros.step(sensors))
            self._health.count(frame, sensors.superseded)
        self._unfinished.clear()
        now = time.monotonic()
        self.post.poll(now)
        if now - self._reported >= _REPORT_PERIOD and not self._stopped:
            self._reported = now
            self._report(now)

    def _on_lost(self) -> None:
        self.board.forget()
        self._health.forget()
        self._awaited, self._heard = None, False
        if self._guard.armed:
            self.post.request(RequestKind.TRIP, "the port was lost: the board must be reconnected")
        self.post.request(RequestKind.SENSORS_SILENT)

    def _report(self, now: float) -> None:
        problem, warning = self._connection.problem(), self._connection.latency_warning
        report = self._health.report(now)
        status = link_status(self.config, report, self.board.latest, problem, warning)
        self.link = status.message
        self._publish_diagnostics(
            DiagnosticArray(header=to_header(time.time_ns()), status=[status])
        )
        if (news := problem or warning) != self._logged:
            self._logged = news
            self.log(LoggingSeverity.WARN, news or "the board is back; arm again when ready")
        if self._recalled:
            self._heat.keep(self.board.temperatures)
        if self._heat.failure:
            self.warn_once(self._heat.failure)
        if not self._guard.armed and self.post.peers.has_twin:
            self.warn_once(f"it will not arm: {TWIN}")


def main() -> None:
    """Run the node."""
    run_node(MotorBridge, guard=True, control=True)


if __name__ == "__main__":
    main()
