"""The serial port: opened with a lock and low latency, and checked for a mainboard."""

import contextlib
import errno
import fcntl
import os
import select
import termios
import time
from pathlib import Path

import serial

from jerboa_core.config.link import Link
from jerboa_core.errors import BadInput
from jerboa_link.framing import MAX_ENCODED, Parser, encode
from jerboa_link.protocol import VERSION, CommandFrame, SensorFrame, Status

_READ_SIZE = 4096
_RESET_PULSE = 0.3  # s of DTR, as in the loader of the MBLC's maker
_USB_SERIAL = Path("/sys/bus/usb-serial/devices")
_BY_NUMBER = Path("/sys/dev/char")


class Port:
    """A port that never blocks a write. `receive` raises OSError once the device is gone."""

    def __init__(self, link: Link) -> None:
        self._link = link
        self.parser = Parser(SensorFrame)
        try:
            self._serial = _open(link)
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
        """Return the newest of the first frames, or raise `BadInput` saying why there is none.

        A board reports a failed sensor until it is told to be off, even once the sensor works, as
        when the motors' supply comes on late. So it is told, and later frames show the present.
        """
        deadline = time.monotonic() + self._link.connect_timeout
        while self.parser.other_version is None:
            remaining = deadline - time.monotonic()
            try:
                frames = self.receive(max(remaining, 0.0))
            except OSError as error:
                raise BadInput(f"{self._link.port}: {error.strerror}") from None
            if frames:
                if frames[-1].status == Status.SENSOR_FAILURE:
                    self.send(encode(CommandFrame(frames[-1].sequence)))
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
        return (
            f"{port}: the board sends nothing; check its power, its firmware and the cable, and "
            "whether link.dtr or link.rts holds it in reset or in its bootloader (DTR is "
            f"{'asserted' if self._serial.dtr else 'released'} and RTS {self._link.rts})"
        )

    def close(self) -> None:
        """Release the port and its lock."""
        with contextlib.suppress(OSError):
            self._serial.close()


def _open(link: Link) -> serial.Serial:
    """Linux asserts both lines as it opens a port, so opening one restarts an MBLC.

    RTS chooses what starts as DTR ends that reset. pyserial's `open` sets DTR first, so DTR is left
    asserted there and released last.
    """
    port = serial.Serial(baudrate=link.baud, exclusive=True)
    port.port = link.port
    port.dtr = True
    port.rts = link.rts == "asserted"
    port.open()
    restart = link.dtr == "auto" and not _kernel_name(link.port).startswith("ttyACM")
    # The lock refuses a second program only after its open has reset the board; this refuses the
    # open, unless it is root's. A pseudo-terminal has no lines, and would stay barred after a kill.
    with contextlib.suppress(OSError):
        fcntl.ioctl(port.fileno(), termios.TIOCMGET, bytes(4))
        fcntl.ioctl(port.fileno(), termios.TIOCEXCL)
        if restart:  # the open's own pulse may be too short to bring it out of its bootloader
            time.sleep(_RESET_PULSE)
            port.reset_input_buffer()
    if restart or link.dtr == "released":
        with contextlib.suppress(OSError):  # no such line, or a dead port, which `receive` reports
            port.dtr = False
    return port


def _kernel_name(port: str) -> str:
    """Such as ttyUSB0. It is found by the device's number, which a container's new name keeps."""
    with contextlib.suppress(OSError):
        number = Path(port).stat().st_rdev
        return (_BY_NUMBER / f"{os.major(number)}:{os.minor(number)}").readlink().name
    return Path(os.path.realpath(port)).name


def latency_warning(port: str, devices: Path = _USB_SERIAL) -> str:
    """Return what to do if a USB adapter holds bytes back, or else an empty string."""
    timer = devices / _kernel_name(port) / "latency_timer"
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
