"""A port that is opened again whenever its device comes back."""

import time
from collections.abc import Callable

from jerboa_core.config.link import Link
from jerboa_core.errors import BadInput
from jerboa_link.port import Port, latency_warning
from jerboa_link.protocol import SensorFrame

_RETRY = 0.2  # s between attempts to open the port again
_SILENCE = 0.5  # s without a frame, after which there is a problem to report


class Connection:
    """Raises `BadInput` unless a board answers at first. After that it never gives up."""

    def __init__(self, link: Link, on_lost: Callable[[], None]) -> None:
        self._link, self._on_lost = link, on_lost
        port = Port(link)
        try:
            port.await_board()
        except BadInput:
            port.close()
            raise
        self._port: Port | None = port
        self._failure = ""
        self._heard = self._tried = time.monotonic()
        self.latency_warning = latency_warning(link.port)

    def receive(self, timeout: float) -> list[SensorFrame]:
        """Wait up to `timeout` seconds for frames."""
        if self._port is None:
            self._reopen(timeout)
            return []
        try:
            frames = self._port.receive(timeout)
        except OSError:
            self.close()
            self._failure = f"{self._link.port}: the connection is lost"
            self._on_lost()
            return []
        if frames:
            self._heard = time.monotonic()
        return frames

    def send(self, data: bytes) -> None:
        """Write, if there is a port to write to."""
        if self._port is not None:
            self._port.send(data)

    def problem(self) -> str:
        """Say why no frames are coming, or return an empty string if they are."""
        if self._port is None:
            return self._failure
        if time.monotonic() - max(self._heard, self._tried) < _SILENCE:
            return ""
        return self._port.why_no_frames()

    def close(self) -> None:
        """Release the port."""
        if self._port is not None:
            self._port.close()
        self._port = None

    def _reopen(self, timeout: float) -> None:
        if time.monotonic() - self._tried < _RETRY:
            time.sleep(timeout)
            return
        self._tried = time.monotonic()
        try:
            self._port = Port(self._link)
        except BadInput as error:
            self._failure = str(error)
        self.latency_warning = latency_warning(self._link.port)  # plugging in resets the timer
