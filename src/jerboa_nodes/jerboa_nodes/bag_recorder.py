"""The `bag_recorder` node: records its namespace over DDS, from a process of its own."""

import heapq
import itertools
import time
from pathlib import Path
from typing import Any

from rclpy.qos import QoSProfile

from jerboa_core.errors import RunFailed
from jerboa_nodes.recording.bag_writer import new_bag_folder
from jerboa_nodes.recording.graph_bag import GraphBag
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.node import JerboaNode
from jerboa_nodes.runtime.process import run_node, yield_to_control

_QUEUE = 5000  # messages a topic: five seconds of a stalled disk lose nothing
_POLL_INTERVAL = 0.005  # s; longer bursts of work show in the control loop's tail
_LINGER = 0.3  # s after a signal, for the last messages of the nodes that got it too
# Effects are taken before their causes, so that a bag never ends on a command without its sample.
_TAKEN_LAST = (topics.HOP_STATE, topics.LEG_SENSORS, topics.CONTROLLER_REQUESTS)


class BagRecorder(JerboaNode):
    """Empties its subscriptions' queues 200 times a second, and never deserialises a message.

    That costs a fraction of a callback for each message, and no publisher ever waits for it.
    """

    NAME = "bag_recorder"
    GROUPS = ("bag",)

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        given, hardware = self.config.bag.folder, self.config.run.hardware
        self.folder = Path(given) if given else new_bag_folder("robot" if hardware else "sim")
        self._bag = GraphBag(self.folder, self.get_namespace(), hardware)
        self._closed = False
        queues = {}
        # The simulator starts when it finds the subscription to the sensors, so that comes last.
        for topic in sorted(self._bag.names, key=lambda topic: topic is topics.LEG_SENSORS):
            qos = QoSProfile(depth=_QUEUE, durability=topic.qos.durability)
            queues[topic] = self.mailbox(topic, qos, raw=True)
        last = [(topic, queues.pop(topic)) for topic in _TAKEN_LAST]
        self._queues = [*queues.items(), *last]
        self.get_logger().info(f"recording to {self.folder}")

    @property
    def hearing(self) -> bool:
        """Whether it has had a sample, a state and a command: from now on a run is replayable."""
        return all(self._bag.writer.count(self._bag.names[topic]) for topic in topics.CONTROL_PATH)

    def poll(self) -> float:
        if not self._closed:
            self._record()
            self._bag.writer.flush_if_due()
            if self._bag.writer.failure:
                raise RunFailed(self._bag.writer.failure)
        return _POLL_INTERVAL

    def wind_down(self) -> None:
        self._closed = True
        writer = self._bag.writer
        if writer.failure:
            return
        time.sleep(_LINGER)
        self._record()
        if not self._bag.close():
            self.get_logger().warning(f"no samples came, so {self.folder} was removed")
        elif writer.failure:
            raise RunFailed(writer.failure)

    def _record(self) -> None:
        taken: list[list[tuple[str, bytes, Any]]] = []
        for topic, take in self._queues:
            name = self._bag.names[topic]
            taken.append([(name, *each) for each in itertools.islice(iter(take, None), _QUEUE)])
        for name, data, info in heapq.merge(*taken, key=lambda each: each[2]["received_timestamp"]):
            self._bag.writer.write(
                name,
                data,
                info["received_timestamp"] or time.time_ns(),  # Cyclone DDS may give none
                info["source_timestamp"],
                info["publication_sequence_number"] or 0,
            )


def main() -> None:
    """Run the node."""
    yield_to_control()
    run_node(BagRecorder)


if __name__ == "__main__":
    main()
