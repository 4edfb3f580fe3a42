"""How well the link is doing, summed up for /diagnostics."""

from dataclasses import dataclass

from jerboa_core.constants import PERIOD
from jerboa_link.protocol import BAD_READING_FLAG, JUMP_FLAG, OLDEST_AGE, SensorFrame

_HELD_FLAGS = BAD_READING_FLAG | JUMP_FLAG


@dataclass(frozen=True)
class LinkReport:
    """The link over one interval."""

    rate: float  # Hz, of whole sensor frames
    loss: float  # share of the sensor frames that were lost or damaged
    command_loss: float  # share of the commands that the board did not accept
    superseded: float  # share of the frames that came together with a newer one
    delay: float | None  # s: the oldest that the board's command got; None with no commands
    held: float = 0.0  # share of the frames in which the board held a sensor's last value
    bad_readings: int = 0  # frames that held one across a bad reading, in all intervals so far
    jumps: int = 0  # frames that held one across an impossible jump, in all intervals so far


class LinkHealth:
    """Counts frames between one report and the next."""

    def __init__(self, now: float) -> None:
        self._last: SensorFrame | None = None
        self._since = now
        self.sent = self._accepted = self._frames = self._lost = self._superseded = self._age = 0
        self._held = self._bad_readings = self._jumps = 0

    def count(self, frame: SensorFrame, superseded: bool) -> None:
        """Take the next frame."""
        self._frames += 1
        self._superseded += superseded
        if frame.flags & _HELD_FLAGS:
            self._held += 1
            self._bad_readings += bool(frame.flags & BAD_READING_FLAG)
            self._jumps += bool(frame.flags & JUMP_FLAG)
        last, self._last = self._last, frame
        if last is not None and frame.sequence > last.sequence:
            self._lost += frame.sequence - last.sequence - 1
            self._accepted += (frame.commands - last.commands) % 2**16
        if self._age < frame.command_age < OLDEST_AGE:
            self._age = frame.command_age

    def forget(self) -> None:
        """Note that the connection is lost."""
        self._last = None

    def report(self, now: float) -> LinkReport:
        """Sum up the time since the last report."""
        # The last command or two are still on their way, which is no loss.
        missing = max(self.sent - self._accepted - self._age, 0)
        report = LinkReport(
            rate=self._frames / max(now - self._since, PERIOD),
            loss=self._lost / max(self._frames + self._lost, 1),
            command_loss=missing / max(self.sent, 1),
            superseded=self._superseded / max(self._frames, 1),
            delay=self._age * PERIOD if self._age else None,
            held=self._held / max(self._frames, 1),
            bad_readings=self._bad_readings,
            jumps=self._jumps,
        )
        self._since = now
        self.sent = self._accepted = self._frames = self._lost = self._superseded = self._age = 0
        self._held = 0
        return report
