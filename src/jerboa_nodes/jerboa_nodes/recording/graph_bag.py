"""What goes into a bag, and recording by direct call inside a simulation's own process."""

import struct
import sys
from pathlib import Path
from typing import Any

from jerboa_nodes.recording.bag_writer import BagTopic, BagWriter
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.topics import Topic
from jerboa_nodes.runtime.wiring import ComposedWiring

SAMPLED = (topics.LEG_SENSORS, topics.BOOM_COUNTS, topics.HOP_STATE, topics.MOTOR_COMMAND)
# Played back, `joy` would hold the dead-man.
_NEVER_RECORDED = (topics.REPLAYED_REQUESTS, topics.MARKERS, topics.CONTROLLER_REPORT, topics.JOY)


def stamp_of(data: bytes) -> int:
    """Return the stamp, in ns, of a serialised message that begins with a header."""
    seconds, nanoseconds = struct.unpack_from("<iI", data, 4)
    return int(seconds * 10**9 + nanoseconds)


class GraphBag:
    """A new bag of one graph's topics."""

    def __init__(self, folder: Path, namespace: str, hardware: bool) -> None:
        # Beside a real robot, /clock is some simulation's.
        left_out = (*_NEVER_RECORDED, topics.CLOCK if hardware else None)
        prefix = f"/{namespace.strip('/')}".rstrip("/")
        self.names: dict[Topic[Any], str] = {
            topic: topic.name if topic.name.startswith("/") else f"{prefix}/{topic.name}"
            for topic in topics.ALL
            if topic not in left_out
        }
        self.writer = BagWriter(folder, [_bag_topic(*each) for each in self.names.items()])

    def close(self) -> bool:
        """Finish the bag. One with no sample in it is removed, and False returned."""
        kept = any(self.writer.count(self.names[topic]) for topic in SAMPLED)
        if kept:
            self.writer.close()
        else:
            self.writer.discard()
        return kept


class ComposedRecorder:
    """A context manager that records all that is published through `wiring`. Enter it first.

    Nothing can be lost, however fast the simulation runs. Messages are logged at simulated time,
    so the bag plays at the robot's speed, and the same seed gives the same bag.
    """

    def __init__(self, folder: Path, namespace: str, wiring: ComposedWiring) -> None:
        self._folder, self._namespace, self._wiring = folder, namespace, wiring
        self._time = 0
        self._reported = False

    def __enter__(self) -> "ComposedRecorder":
        self._bag = GraphBag(self._folder, self._namespace, hardware=False)
        self._wiring.taps.append(self._take)
        return self

    def __exit__(self, *_: object) -> None:
        self._wiring.taps.remove(self._take)
        self._bag.close()
        self._report()

    @property
    def failure(self) -> str:
        """Why the recording stopped early, or empty."""
        return self._bag.writer.failure

    def _take(self, topic: Topic[Any], data: bytes) -> None:
        writer = self._bag.writer
        if topic is topics.LEG_SENSORS:
            self._time = stamp_of(data)
            writer.flush_if_due()  # between samples, so that a kill leaves each one whole
            self._report()
        if name := self._bag.names.get(topic):
            sequence = writer.count(name) + 1
            writer.write(name, data, self._time, self._time, sequence)

    def _report(self) -> None:
        if self.failure and not self._reported:
            self._reported = True
            print(f"warning: {self.failure}", file=sys.stderr)


def _bag_topic(topic: Topic[Any], name: str) -> BagTopic:
    return BagTopic(name, topic.message, topic.qos.depth, topic.latched)
