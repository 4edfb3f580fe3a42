"""Runs `bag_recorder` as a child process, so that the disk can never hold up the control path."""

import select
import subprocess
import sys
from pathlib import Path
from typing import IO, cast

from jerboa_core.errors import BadInput

LISTENING, HEARING = "listening", "hearing"
_LONGEST_WAIT = 60.0  # s, to start and to finish


class RecorderProcess:
    """A context manager. Enter it before the nodes start, and leave it after they end.

    Entering returns once the bag exists and the recorder has subscribed, or raises `BadInput`.
    The child has its own process group, so Ctrl-C does not end it before the motors are off. It
    finishes the bag when its standard input closes, which it also does if the parent is killed.
    """

    _MODULE = "jerboa_nodes.child_recorder"

    def __init__(self, folder: Path, namespace: str = "", hardware: bool = True) -> None:
        self._arguments = [str(folder), namespace, str(hardware)]
        self._said: list[str] = []

    def __enter__(self) -> "RecorderProcess":
        self._child = subprocess.Popen(
            [sys.executable, "-m", self._MODULE, *self._arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )
        try:
            while LISTENING not in self._said and self._listen(_LONGEST_WAIT):
                pass
        finally:
            if LISTENING not in self._said:
                self.__exit__()
        if LISTENING not in self._said:
            raise BadInput(self._said[-1] if self._said else "the recorder did not start")
        return self

    def __exit__(self, *_: object) -> None:
        self._finish(b"")

    @property
    def pid(self) -> int:
        """The child's process id."""
        return self._child.pid

    @property
    def ready(self) -> bool:
        """Whether arming need wait no longer: it hears the whole control path, or it has ended."""
        while HEARING not in self._said and self._listen(0.0):
            pass
        return HEARING in self._said or self._child.poll() is not None

    @property
    def failed(self) -> bool:
        """Whether the recording stopped early. The child has said why on standard error."""
        return bool(self._child.poll())

    def _finish(self, last_input: bytes) -> None:
        try:
            self._child.communicate(last_input, timeout=_LONGEST_WAIT)
        except subprocess.TimeoutExpired:
            self._child.kill()
            self._child.communicate()

    def _listen(self, timeout: float) -> bool:
        stream = cast("IO[bytes]", self._child.stdout)
        if stream.closed or not select.select([stream], [], [], timeout)[0]:
            return False
        if line := stream.readline():
            self._said.append(line.decode(errors="replace").strip())
        return bool(line)
