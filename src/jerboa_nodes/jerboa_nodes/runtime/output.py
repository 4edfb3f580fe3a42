"""Standard output and error that can neither block a process nor raise in it."""

import contextlib
import fcntl
import io
import os
import select
import sys
import threading
from collections.abc import Iterator
from typing import Any

_PIPE_BYTES = 2**18  # of text that waits for a paused terminal; more is dropped
_LAST_WAIT = 2.0  # s for the last lines to be written


class _Lossy(io.FileIO):
    def write(self, data: Any) -> int:
        with contextlib.suppress(OSError):
            super().write(data)
        return len(data)


@contextlib.contextmanager
def unblocked_output() -> Iterator[None]:
    """Put a pipe that never blocks in place of each stream, and copy from it in a thread.

    It works on the descriptors, since ROS logs from C, and holds the interpreter's lock meanwhile.
    """
    for descriptor in (1, 2):
        try:
            os.fstat(descriptor)
        except OSError:  # closed: the next file to be opened, such as the port, would get the text
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    with _unblocked("stdout", 1), _unblocked("stderr", 2):
        yield


@contextlib.contextmanager
def _unblocked(name: str, descriptor: int) -> Iterator[None]:
    stream, real = getattr(sys, name), os.dup(descriptor)
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with contextlib.suppress(OSError):
        fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    os.dup2(writing, descriptor)
    os.close(writing)
    copier = threading.Thread(target=_copy, args=(reading, os.dup(real)), daemon=True)
    copier.start()
    lossy = io.TextIOWrapper(
        _Lossy(descriptor, "w", closefd=False),
        getattr(stream, "encoding", None),
        "backslashreplace",
        line_buffering=True,
    )
    setattr(sys, name, lossy)
    try:
        yield
    finally:
        lossy.flush()
        setattr(sys, name, stream)
        os.dup2(real, descriptor)
        os.close(real)
        copier.join(_LAST_WAIT)


def _copy(source: int, target: int) -> None:
    while data := os.read(source, 2**16):
        with contextlib.suppress(OSError):  # a full disk, or a reader that has gone
            while data:
                select.select([], [target], [])  # another program may have made it non-blocking
                data = data[os.write(target, data) :]
    os.close(source)
    os.close(target)
