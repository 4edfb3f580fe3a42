"""The serial port: opened with a lock and low latency, and checked for a mainboard."""

import contextlib
import errno
import os
import select
import termios
import time
from pathlib import Path

import serial

from jerboa_core.config.link import Link
from jerboa_core.errors import BadInput
from jerboa_link.framing import MAX_ENCODED, Parser
from jerboa_link.protocol import VERSION, SensorFrame

_READ_SIZE = 4096
_USB_SERIAL = Path("/sys/bus/usb-serial/devices")


class Port:
    """A port that never blocks a write. `receive` raises OSError once the device is gone."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self.parser = Parser(SensorFrame)
        try:
            self._serial = serial.Serial(link.port, link.baud, exclusive=True)
        except (OSError, termios.error, ValueError) as error:
            raise BadInput(_refusal(link, error)) from None
        with contextlib.suppress(ValueError, NotImplementedError):  # not every driver has it
            self._serial.set_low_latency_mode(True)
        # pyserial's read and write each add a select and a timer to the hot path.
        self._descriptor: int = self._serial.fileno()
        self._poll = select.poll()
        self._poll.register(self._descriptor, select.POLLIN)
        self._unparsed = 0  # bytes since the last frame

    def receive(self, timeout: float) -> list[SensorFrame]:
        """Wait up to `timeout` seconds for bytes, and return the frames that they complete."""
        if not self._poll.poll(timeout * 1000):
            return []
        try:
            data = os.read(self._descriptor, _READ_SIZE)
        except BlockingIOError:
            return []
        if not data:
            raise OSError(errno.ENODEV, "the device is gone, or another program reads it")
        frames = self.parser.feed(data)
        self._unparsed = 0 if frames else self._unparsed + len(data)
        return frames

    def send(self, data: bytes) -> None:
        """Write what fits. A frame that does not is lost, and the board's watchdog covers that."""
        try:
            os.write(self._descriptor, data)
        except OSError:
            return

    def discard(self) -> None:
        """Drop the bytes that have piled up, so that the next frame is a fresh one."""
        with contextlib.suppress(termios.error):  # the next `receive` reports a dead port
            self._serial.reset_input_buffer()

    def await_board(self) -> SensorFrame:
        """Return the newest of the first frames, or raise `BadInput` saying why there is none."""
        deadline = time.monotonic() + self._link.connect_timeout
        while self.parser.other_version is None:
            remaining = deadline - time.monotonic()
            try:
                frames = self.receive(max(remaining, 0.0))
            except OSError as error:
                raise BadInput(f"{self._link.port}: {error.strerror}") from None
            if frames:
                return frames[-1]
            if remaining < 0:
                break
        raise BadInput(self.why_no_frames())

    def why_no_frames(self) -> str:
        """Explain a port from which no frames are coming."""
        port, baud = self._link.port, self._link.baud
        if self.parser.other_version is not None:
            return (
                f"{port}: the board speaks protocol version {self.parser.other_version} and this "
                f"software version {VERSION}; build both from the same release"
            )
        if self._unparsed > MAX_ENCODED:
            return (
                f"{port}: bytes arrive but none form a frame, so the baud rate is probably wrong; "
                f"link.baud is {baud}"
            )
        return f"{port}: the board sends nothing; check its power, its firmware and the cable"

    def close(self) -> None:
        """Release the port and its lock."""
        with contextlib.suppress(OSError):
            self._serial.close()


def latency_warning(port: str, devices: Path = _USB_SERIAL) -> str:
    """Return what to do if a USB adapter holds bytes back, or else an empty string."""
    timer = devices / Path(os.path.realpath(port)).name / "latency_timer"
    try:
        milliseconds = int(timer.read_text())
    except (OSError, ValueError):
        return ""
    if milliseconds <= 1:
        return ""
    return (
        f"{port}: the USB adapter holds bytes for up to {milliseconds} ms, which spoils the gait; "
        f"run: echo 1 | sudo tee {timer}"
    )


def _refusal(link: Link, error: Exception) -> str:
    code = getattr(error, "errno", None)
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.ENOTDIR):
        found = sorted(str(path) for path in Path("/dev").glob("tty[UA][SC][BM]*"))
        hint = f"found {', '.join(found)}" if found else "is the board plugged in?"
        return f"{link.port}: no such serial port; {hint}"
    if code in (errno.EBUSY, errno.EAGAIN):
        return f"{link.port}: the port is busy; another program, or another bridge, has it open"
    if code in (errno.EACCES, errno.EPERM):
        return (
            f"{link.port}: permission denied; join the port's group, usually with "
            "`sudo usermod -aG dialout $USER`, and log in again"
        )
    if isinstance(error, ValueError) and "baud" in str(error):
        return f"{link.port}: the port cannot run at {link.baud} baud"
    return f"{link.port}: not a serial port"
