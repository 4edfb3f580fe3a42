"""The wiring of a robot's control process, which leaves publishing and logging to a child."""

import contextlib
import fcntl
import operator
import os
import pickle
import select
import struct
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from typing import IO, Any, cast

from rclpy.logging import LoggingSeverity
from rclpy.node import Node

from jerboa_core.config import Value
from jerboa_core.errors import BadInput
from jerboa_core.signals import ControllerStatus
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.cdr import fixed_codec
from jerboa_nodes.runtime.topics import Payload, Topic
from jerboa_nodes.runtime.wiring import Tap, Wiring, encoder

# To the child go pickled batches, each after its length. An entry is (what, time in ns, content),
# where `what` is a place in topics.ALL or one of these. Back come masks of the wanted places.
ADVERTISE, LOG, LOST = -1, -2, -3
WORD = struct.Struct("<Q")
REFUSED = 2**63  # in place of the first mask; the reason follows as text
PLACES = {topic: place for place, topic in enumerate(topics.ALL)}
# While nobody takes these, a batch has only the newest: to count laps, and for a late subscriber.
_THINNED = (topics.BOOM_COUNTS, topics.CONTROLLER_STATUS)

_CHILD = "jerboa_nodes.robot_publisher"
_BATCH_PERIOD, _IDLE_PERIOD = 0.015, 0.25  # s; the second is for when nobody takes a stream
_PIPE_BYTES = 2**20
_MOST_BACKLOG = 2**22  # with the pipe, about ten seconds of every topic
_LONGEST_WAIT = 120.0  # s, for the child to start and to finish

Entry = tuple[int, int, Any]


class PipedWiring(Wiring):
    """`direct` topics reach this process's nodes by a call. No topic goes from here to DDS.

    What is wanted goes to the child in batches, through a pipe that never blocks. What does not
    fit is dropped and counted.
    """

    CALLS = True

    def __init__(self, direct: set[Topic[Any]]) -> None:
        super().__init__()
        self._direct = direct
        self._callbacks: dict[str, list[Callable[[Any], None]]] = defaultdict(list)
        self._subscribed: list[tuple[Node, Topic[Any], Callable[[Any], None]]] = []
        self._published: set[str] = set()
        self._wanted = [_always(topic) for topic in topics.ALL]
        self._newest: dict[int, Any] = {}
        self._packers = {n: pack for topic, n in PLACES.items() if (pack := _packer(topic))}
        self._held: list[Entry] = []
        self._lost: Counter[int] = Counter()
        self._backlog = bytearray()
        self._due = self._packed = 0.0
        self._serving = self._watched = self._in_the_loop = False
        self._listeners: dict[Topic[Any], list[Callable[[Any], None]]] = defaultdict(list)
        self.taps: list[Tap] = []
        """As a `ComposedWiring`'s. They run in the control loop, so the stack itself adds none."""

    def listen(self, topic: Topic[Payload], callback: Callable[[Payload], None]) -> None:
        """Call `callback`, in the control loop, with what this process publishes on a topic."""
        self._listeners[topic].append(callback)

    def open(self) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-m", _CHILD], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        )
        self._out = cast("IO[bytes]", self._child.stdin).fileno()
        self._in = cast("IO[bytes]", self._child.stdout).fileno()
        os.set_blocking(self._out, False)
        with contextlib.suppress(OSError):
            fcntl.fcntl(self._out, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def close(self) -> None:
        if self._serving:
            self._pack()
        with self._child:
            try:
                self._child.communicate(bytes(self._backlog), timeout=_LONGEST_WAIT)
            except subprocess.TimeoutExpired:
                self._child.kill()

    def start(self, values: Mapping[str, Value], namespace: str, arguments: Sequence[str]) -> None:
        """Have the child start its nodes with these, and its recording; or raise `BadInput`."""
        self._append((dict(values), namespace, list(arguments)))
        with contextlib.suppress(OSError):
            self._write()
        ready = select.select([self._in], [], [], _LONGEST_WAIT)[0]
        word = os.read(self._in, WORD.size) if ready else b""
        if not word or WORD.unpack(word)[0] == REFUSED:
            reason = os.read(self._in, 4096).decode(errors="replace") if word else ""
            raise BadInput(reason or "robot_publisher did not start")
        self._answers = select.poll()
        self._answers.register(self._in, select.POLLIN)
        self._want(word)
        self._serving = True

    def open_remapped(self) -> None:
        """Once all nodes are added: take from DDS what none of them publishes."""
        for node, topic, callback in self._subscribed:
            name = node.resolve_topic_name(topic.name)
            if name not in self._published and topic in topics.CONTROL_PATH:
                super().subscribe(node, topic, callback)
                self._in_the_loop = True
                advice = "which is slow in a composed robot: use the separate arrangement"
                self.log(node, LoggingSeverity.WARN, f"taking {name} from outside, {advice}")

    def publisher(self, node: Node, topic: Topic[Payload]) -> Callable[[Payload], None]:
        name, place = node.resolve_topic_name(topic.name), PLACES[topic]
        self._published.add(name)
        self._held.append((ADVERTISE, 0, (place, name)))
        held, wanted, callbacks = self._held, self._wanted, self._callbacks[name]
        newest, thinned = self._newest, topic in _THINNED
        listeners, taps = self._listeners[topic], self.taps

        def pass_on(payload: Payload) -> None:
            if wanted[place]:
                held.append((place, time.time_ns(), payload))
            elif thinned:
                newest[place] = payload
            if taps or listeners:
                for tap in taps:
                    tap(topic, encoder(topic)(payload))
                for listener in listeners:
                    listener(payload)
            for callback in callbacks:
                callback(payload)

        return pass_on

    def subscribe(
        self, node: Node, topic: Topic[Payload], callback: Callable[[Payload], None]
    ) -> None:
        if topic in self._direct:
            self._callbacks[node.resolve_topic_name(topic.name)].append(callback)
            self._subscribed.append((node, topic, callback))
        else:
            super().subscribe(node, topic, callback)

    def wanted(self, topic: Topic[Any]) -> bool:
        return self._wanted[PLACES[topic]]

    def log(self, node: Node, severity: LoggingSeverity, text: str) -> None:
        if self._serving:
            self._held.append((LOG, 0, (node.get_name(), int(severity), text)))
        else:
            super().log(node, severity, text)

    def flush(self) -> None:
        now = time.monotonic()
        if now < self._due or not self._serving:
            return
        self._due = now if self._in_the_loop else now + _BATCH_PERIOD
        try:
            if self._held or self._watched or now - self._packed > _IDLE_PERIOD:
                self._packed = now
                self._pack()
            self._write()
            if self._answers.poll(0):
                self._want(os.read(self._in, 512 * WORD.size)[-WORD.size :])
        except (OSError, struct.error):
            self._serving = False
            self._wanted[:] = [False] * len(self._wanted)
            self._backlog.clear()
            lost = "robot_publisher has ended: no topic is published or recorded any more"
            print(f"warning: {lost}. The services still work.", file=sys.stderr)

    def _pack(self) -> None:
        entries = self._held + [(n, time.time_ns(), each) for n, each in self._newest.items()]
        self._newest.clear()
        self._held.clear()
        if len(self._backlog) > _MOST_BACKLOG:
            self._lost.update(what for what, _, _ in entries if what >= 0)
            return
        batch: list[Entry] = [(LOST, 0, self._lost)] if self._lost else []
        packers = self._packers
        batch += [
            (what, when, packers[what](content) if what in packers else content)
            for what, when, content in entries
        ]
        if batch:
            self._append(batch)
        self._lost.clear()

    def _append(self, content: object) -> None:
        data = pickle.dumps(content)
        self._backlog += WORD.pack(len(data)) + data

    def _write(self) -> None:
        if self._backlog:
            with contextlib.suppress(BlockingIOError):
                del self._backlog[: os.write(self._out, self._backlog)]

    def _want(self, word: bytes) -> None:
        (mask,) = WORD.unpack(word)
        self._wanted[:] = [_always(each) or bool(mask >> n & 1) for each, n in PLACES.items()]
        self._watched = any(self._wanted[n] and not _always(each) for each, n in PLACES.items())


def _packer(topic: Topic[Any]) -> Callable[[Any], Any] | None:
    """A status goes as a list of plain values: pickle is slow on dataclasses and enums."""
    if topic.payload is ControllerStatus:
        values = operator.attrgetter(*(field.name for field in fields(ControllerStatus)))
        return lambda status: [int(v) if isinstance(v, int) else v for v in values(status)]
    codec = fixed_codec(topic.payload)
    return codec.encode if codec else None


def _always(topic: Topic[Any]) -> bool:
    return topic.latched and topic not in _THINNED
