"""The board's end of a pseudo-terminal, with a link to the other end for the host to open."""

import contextlib
import os
import termios
import tty
from pathlib import Path

from jerboa_core.config.link import Link
from jerboa_core.errors import BadInput


class Terminal:
    """Closing it is a pulled USB cable: the host's port fails, and its path is gone."""

    def __init__(self, link: Path, baud: int) -> None:
        self._link = link
        self._speed: int | None = getattr(termios, f"B{baud}", None)
        if self._speed is None:
            raise BadInput(f"link.baud is {baud}; the simulated board needs a standard rate")
        with contextlib.suppress(OSError):
            if link.readlink().parent == Path("/dev/pts") and not link.exists():
                link.unlink()  # left by a board that was killed
        # The host's end stays open here too, or reads would fail whenever no host is connected.
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        settings = termios.tcgetattr(self._slave)
        settings[4] = settings[5] = getattr(termios, f"B{Link.baud}")  # until a host sets it
        termios.tcsetattr(self._slave, termios.TCSANOW, settings)
        os.set_blocking(self._master, False)
        try:
            link.symlink_to(os.ttyname(self._slave))
        except OSError as error:
            os.close(self._master)
            os.close(self._slave)
            raise BadInput(f"{link}: cannot create the link: {error.strerror}") from None

    def fileno(self) -> int:
        """The descriptor to wait on."""
        return self._master

    def read(self) -> bytes:
        """Return what the host has written."""
        try:
            return os.read(self._master, 4096)
        except BlockingIOError:
            return b""

    def write(self, data: bytes) -> None:
        """Write what fits, as a UART sends whether or not anyone listens."""
        try:
            os.write(self._master, data)
        except BlockingIOError:
            return

    def wrong_baud(self) -> bool:
        """Whether the host has set its end to another speed than the board's."""
        return bool(termios.tcgetattr(self._slave)[5] != self._speed)

    def close(self) -> None:
        """Remove the link and hang up."""
        self._link.unlink(missing_ok=True)
        os.close(self._master)
        os.close(self._slave)
