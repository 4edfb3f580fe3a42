"""Records through a pipe to a child process, so that a stalled disk holds up no one."""

import contextlib
import fcntl
import os
import signal
import struct
import sys
import time
from collections import Counter
from pathlib import Path
from typing import IO, Any, cast

from jerboa_core.errors import BadInput
from jerboa_nodes.recording.graph_bag import SAMPLED, GraphBag
from jerboa_nodes.recording.recorder_process import LISTENING, RecorderProcess
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.piped_wiring import PLACES
from jerboa_nodes.runtime.process import yield_to_control
from jerboa_nodes.runtime.topics import Topic
from jerboa_nodes.runtime.wiring import ComposedWiring

_HEAD = struct.Struct("<HQqI")  # place in topics.ALL, count on that topic, time in ns, length
_PIPE_BYTES = 2**20
_BATCH_BYTES = 2**13
_MOST_BACKLOG = 2**22  # with the pipe, about six seconds of a stalled disk


class PipedRecorder(RecorderProcess):
    """Records all that is published through `wiring`, if entered before its first flush.

    Nobody waits for it. What does not fit is dropped, and the counts show the gap.
    """

    _MODULE = __name__

    def __init__(self, folder: Path, namespace: str, wiring: ComposedWiring) -> None:
        super().__init__(folder, namespace)
        self._wiring = wiring
        self._counts: Counter[Topic[Any]] = Counter()
        self._backlog = bytearray()

    def __enter__(self) -> "PipedRecorder":
        super().__enter__()
        self._pipe = cast("IO[bytes]", self._child.stdin).fileno()
        os.set_blocking(self._pipe, False)
        with contextlib.suppress(OSError):
            fcntl.fcntl(self._pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        self._wiring.taps.append(self.write)
        return self

    def __exit__(self, *_: object) -> None:
        if self.write in self._wiring.taps:
            self._wiring.taps.remove(self.write)
        self._finish(bytes(self._backlog))

    @property
    def ready(self) -> bool:
        """Always true: it has heard everything from the start."""
        return True

    def skip(self, topic: Topic[Any], count: int) -> None:
        """Leave a gap in a topic's numbering, for messages that were lost on their way here."""
        self._counts[topic] += count

    def write(self, topic: Topic[Any], data: bytes, when: int = 0) -> None:
        """Record a serialised message, which was published at `when` ns, or just now."""
        backlog = self._backlog
        self._counts[topic] += 1
        if len(backlog) < _MOST_BACKLOG:
            backlog += _HEAD.pack(
                PLACES[topic], self._counts[topic], when or time.time_ns(), len(data)
            )
            backlog += data
        # Diagnostics come once a second even when the board is silent.
        if (len(backlog) >= _BATCH_BYTES and topic in SAMPLED) or topic is topics.DIAGNOSTICS:
            try:
                del backlog[: os.write(self._pipe, backlog)]
            except BlockingIOError:
                pass
            except OSError:  # the child has ended, and has said why if it could
                backlog.clear()


def _run_child(folder: str, namespace: str, hardware: str) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)  # it ends after the robot, when the pipe closes
    yield_to_control()
    try:
        bag = GraphBag(Path(folder), namespace, hardware == str(True))
    except BadInput as error:
        print(error)
        sys.exit(1)
    print(LISTENING, flush=True)
    writer, read = bag.writer, sys.stdin.buffer.read
    while not writer.failure and len(head := read(_HEAD.size)) == _HEAD.size:
        place, count, when, length = _HEAD.unpack(head)
        topic = topics.ALL[place]
        if len(data := read(length)) < length:
            break
        if topic in (topics.LEG_SENSORS, topics.DIAGNOSTICS):
            writer.flush_if_due()  # between samples, so that a kill leaves each one whole
        if topic in bag.names:
            writer.write(bag.names[topic], data, when, when, count)
    bag.close()
    if writer.failure:
        sys.exit(f"warning: {writer.failure}")


if __name__ == "__main__":
    _run_child(*sys.argv[1:])
