"""The child of a composed robot. It publishes, logs and records what the control process pipes it.

It also runs `boom_odometry`, on which no command depends.
"""

import contextlib
import os
import pickle
import signal
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rclpy.logging import LoggingSeverity

from jerboa_core.errors import BadInput
from jerboa_core.signals import BoomCounts
from jerboa_nodes.boom_odometry import BoomOdometryNode
from jerboa_nodes.recording.graph_bag import SAMPLED
from jerboa_nodes.recording.piped_recorder import PipedRecorder
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.cdr import FixedCodec, fixed_codec
from jerboa_nodes.runtime.node import JerboaNode
from jerboa_nodes.runtime.output import unblocked_output
from jerboa_nodes.runtime.piped_wiring import ADVERTISE, LOG, LOST, PLACES, REFUSED, WORD, Entry
from jerboa_nodes.runtime.process import Process, yield_to_control
from jerboa_nodes.runtime.wiring import ComposedWiring, encoder, log_line

_LOOK_PERIOD = 0.08  # s between looks at who takes what
_TOO_OLD_NS = 2 * 10**9  # a backlog is recorded, but would only delay the viewers further
_RECORDED = (*SAMPLED, topics.DIAGNOSTICS, topics.CONTROLLER_STATUS)  # beside what is always sent
_FROM_COUNTS = (topics.BOOM_STATE, topics.ODOM, topics.TF)


class RobotPublisher(JerboaNode):
    """Holds the publishers of `motor_bridge`, `state_estimator` and `aoa_controller`."""

    NAME = "robot_publisher"
    GROUPS = ()

    def __init__(self, wiring: ComposedWiring, *arguments: Any) -> None:
        super().__init__(wiring, *arguments)
        self.recorder: PipedRecorder | None = None
        self._composed = wiring
        self._outlets: dict[int, Any] = {}
        self._taken: set[int] = set()
        self._counts: FixedCodec[BoomCounts] | None = fixed_codec(BoomCounts)

    def look(self) -> int:
        """Return the mask of the topics that the control process should send."""
        self._taken = {n for n, each in self._outlets.items() if each.get_subscription_count()}
        commands = self._outlets.get(PLACES[topics.MOTOR_COMMAND])
        if commands is not None and self.count_publishers(commands.topic_name) > 1:
            self.warn_once(
                f"ignoring another publisher on {commands.topic_name}: a composed robot obeys only "
                "its own controller. To use another node, set run.controller to external"
            )
        wanted = self._taken | {PLACES[topic] for topic in _RECORDED if self.recorder}
        if any(map(self.wanted, _FROM_COUNTS)):
            wanted.add(PLACES[topics.BOOM_COUNTS])
        return sum(1 << place for place in wanted)

    def take(self, batch: list[Entry]) -> None:
        """Pass on a batch from the control process."""
        fresh_from = time.time_ns() - _TOO_OLD_NS
        for what, when, content in batch:
            if what < 0:
                self._obey(what, content)
                continue
            topic = topics.ALL[what]
            payload = topic.payload(*content) if isinstance(content, list) else content
            data = payload if isinstance(payload, bytes) else encoder(topic)(payload)
            if topic.latched or (what in self._taken and when > fresh_from):
                self._outlets[what].publish(data)
            if self.recorder:
                self.recorder.write(topic, data, when)
            if topic is topics.BOOM_COUNTS and self._counts:
                self._composed.deliver(topic, self._counts.decode(data))

    def _obey(self, what: int, content: Any) -> None:
        if what == ADVERTISE and content[0] not in self._outlets:
            topic = topics.ALL[content[0]]
            self._outlets[content[0]] = self.create_publisher(topic.message, content[1], topic.qos)
        elif what == LOG:
            node, severity, text = content
            log_line(self.get_logger().get_child(node), LoggingSeverity(severity), text)
        elif what == LOST and self.recorder:
            for place, count in content.items():
                self.recorder.skip(topics.ALL[place], count)


def _received() -> Iterator[Any]:
    read = sys.stdin.buffer.read
    while len(word := read(WORD.size)) == WORD.size:
        (length,) = WORD.unpack(word)
        if len(data := read(length)) < length:
            return
        yield pickle.loads(data)


def _serve(answers: int) -> None:
    def answer(mask: int) -> None:
        with contextlib.suppress(OSError):  # the parent has ended, and the pipe holds the rest
            os.write(answers, WORD.pack(mask))

    received = _received()
    if (settings := next(received, None)) is None:
        return
    wiring = ComposedWiring({topics.BOOM_COUNTS}, show=False)
    with contextlib.ExitStack() as recording, Process(wiring, *settings) as process:
        node = process.add(RobotPublisher)
        process.add(BoomOdometryNode)
        if folder := node.config.bag.folder:
            node.recorder = PipedRecorder(Path(folder), node.get_namespace(), wiring)
            recording.enter_context(node.recorder)
            node.log(LoggingSeverity.INFO, f"recording to {folder}")
        answer(mask := node.look())
        looked = 0.0
        for batch in received:  # signals end the parent, which then closes the pipe
            node.take(batch)
            wiring.flush()
            if time.monotonic() - looked > _LOOK_PERIOD:
                looked, before, mask = time.monotonic(), mask, node.look()
                if mask != before:
                    answer(mask)
                process.spin_once(0.0)


def _main() -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    yield_to_control()
    answers = os.dup(1)
    os.dup2(2, 1)  # ROS may log to standard output
    try:
        with unblocked_output():
            _serve(answers)
    except BadInput as error:
        os.write(answers, WORD.pack(REFUSED) + str(error).encode(errors="replace"))


if __name__ == "__main__":
    _main()
