"""The `slip_sim` node: a simulated robot in place of the mainboard and its bridge."""

import time
from typing import Any

from rclpy.logging import LoggingSeverity
from rosgraph_msgs.msg import Clock

from jerboa_core.constants import PERIOD
from jerboa_core.estimator import Estimator
from jerboa_core.plants import make_plant
from jerboa_core.safety import Guard
from jerboa_core.signals import HIP_OFF, SIMULATED_SOURCE, LegSensors, MotorCommand, RequestKind
from jerboa_link.mainboard import NO_IDS, SILENT_CONTROLLER
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.guard_post import GuardPost
from jerboa_nodes.runtime.messages import to_time
from jerboa_nodes.runtime.node import IDLE_WAIT, JerboaNode
from jerboa_nodes.runtime.process import run_node

_OFF = MotorCommand(0, SIMULATED_SOURCE, 0, False, HIP_OFF, HIP_OFF, 0.0)
_CLOCK_SAMPLES = 10
_PATIENCE = 0.5  # s without an answer, after which a sample is sent again or the motors go off
_FIRST_PATIENCE = 0.05  # s; the first sample is lost until the other nodes have been discovered
_LONGEST_CATCH_UP = 0.05  # s; time lost beyond this stays lost


class SlipSim(JerboaNode):
    """Steps the plant when its sample has been answered, behind the same guard as a robot's.

    In lock-step it waits for each answer, however long, and never for the wall clock. In real time
    it keeps to the wall clock and may be one answer behind. A slow computer then slows simulated
    time and does not trip the robot; with no answers at all it runs on with the motors off,
    and once armed waits for a controller that is still starting.
    """

    NAME = "slip_sim"
    GROUPS = ("sim", "model", "plant", "motor", "boom", "run", "safety", "estimator")

    def __init__(self, *arguments: Any, estimator: Estimator | None = None) -> None:
        """The guard has an estimator of its own, unless this process has one to share."""
        super().__init__(*arguments)
        self._estimator = estimator or Estimator(self.config)
        self.post = GuardPost(self, Guard(self.config))
        self._started = False
        self._sensors: LegSensors | None = None
        self.plant = make_plant(self.config)
        self._sample = 0
        self._command: MotorCommand | None = None
        self._sent_at: float | None = None
        self._due = 0.0
        self._stopped = False
        self._publish_sensors = self.publisher(topics.LEG_SENSORS)
        self._publish_counts = self.publisher(topics.BOOM_COUNTS)
        self._publish_truth = self.publisher(topics.GROUND_TRUTH)
        self._publish_hop = self.publisher(topics.TRUE_HOPS)
        self._publish_clock = self.publisher(topics.CLOCK)
        self.subscribe(topics.MOTOR_COMMAND, self._on_command)
        self.subscribe(topics.CONTROLLER_REPORT, self.post.take_report)

    def poll(self) -> float:
        now = time.monotonic()
        self.post.poll(now)
        if self._stopped or (self._sent_at is None and not self._recorder_ready()):
            return IDLE_WAIT
        if self._sent_at is None:
            self._due = now
            self._send(now)
        elif self.config.sim.lock_step or (self._command is None and self.post.guard.armed):
            return self._poll_lock_step(now, now - self._sent_at)
        else:
            return self._poll_real_time(now, now - self._sent_at)
        return 0.0

    def wind_down(self) -> None:
        self._stopped = True

    def _poll_lock_step(self, now: float, waited: float) -> float:
        if self._command is not None and self._command.sample == self._sample:
            self._step(now, self._command)
        elif waited > (_PATIENCE if self._sample else _FIRST_PATIENCE):
            self._send(now)
        else:
            return _FIRST_PATIENCE
        return 0.0

    def _poll_real_time(self, now: float, waited: float) -> float:
        if now < self._due:
            return self._due - now
        if self._command is not None and self._command.sample < self._sample - 1:
            if waited < _PATIENCE:
                return _PATIENCE - waited
            self._command = None
            if self.post.guard.armed:
                self.post.request(RequestKind.TRIP, SILENT_CONTROLLER)
        self._due = max(self._due, now - _LONGEST_CATCH_UP) + PERIOD
        self._step(now, self._command or _OFF)
        return 0.0

    def _step(self, now: float, command: MotorCommand) -> None:
        fallen = self.plant.fall
        hop = self.plant.step(self.post.guard.bound(command))
        if self.post.peers.arm_on_start and not self._started and command is not _OFF:
            self._arm_on_start()
        self._sample += 1
        self._sensors = None
        self._send(now)
        if hop is not None:
            self._publish_hop(hop)
        if self.plant.fall and not fallen:
            self.log(LoggingSeverity.ERROR, f"the simulated robot fell: {self.plant.fall}")

    def _arm_on_start(self) -> None:
        if self.post.called_off:
            self._started = True
            self.warn_once(f"it will not arm by itself, after: {self.post.called_off}")
        elif self.post.deadman_allows or self.config.sim.lock_step:
            self._started = True
            self.post.request(RequestKind.ARM)
        else:
            self.warn_once("waiting for the dead-man's button")

    def _send(self, now: float) -> None:
        self._sent_at = now
        if (sensors := self._sensors) is None:  # one that is sent again stays as it was
            sensors = self.plant.sense()
            self._sensors = sensors = self.post.check(sensors, self._estimator.step(sensors))
        else:
            self.post.peers.sent_again(self._sample)
        self._publish_sensors(sensors)
        self._publish_counts(self.plant.boom_counts())
        self._publish_truth(self.plant.truth())
        if self._sample % _CLOCK_SAMPLES == 0 and self.wanted(topics.CLOCK):
            self._publish_clock(Clock(clock=to_time(sensors.stamp)))

    def _on_command(self, command: MotorCommand) -> None:
        if command.source != SIMULATED_SOURCE:
            self.post.ignore("they are for a mainboard")
        elif command.sample > self._sample:
            self.post.ignore("they answer samples that are yet to come")
        elif command.stamp and not command.sample:
            self.post.ignore(NO_IDS)
        else:
            self.post.hear(command)
            self._command = command

    def _recorder_ready(self) -> bool:
        if not self.config.sim.wait_for_recorder:
            return True
        topic = self.resolve_topic_name(topics.LEG_SENSORS.name)
        listeners = self.get_subscriptions_info_by_topic(topic)
        return any(listener.node_name == "bag_recorder" for listener in listeners)


def main() -> None:
    """Run the node."""
    run_node(SlipSim, guard=True)


if __name__ == "__main__":
    main()
