"""How well the link is doing, summed up for /diagnostics."""

from dataclasses import dataclass

from jerboa_core.constants import PERIOD
from jerboa_link.protocol import OLDEST_AGE, SensorFrame


@dataclass(frozen=True)
class LinkReport:
    """The link over one interval."""

    rate: float  # Hz, of whole sensor frames
    loss: float  # share of the sensor frames that were lost or damaged
    command_loss: float  # share of the commands that the board did not accept
    superseded: float  # share of the frames that came together with a newer one
    delay: float | None  # s: the oldest that the board's command got; None with no commands


class LinkHealth:
    """Counts frames between one report and the next."""

    def __init__(self, now: float) -> None:
        self._last: SensorFrame | None = None
        self._since = now
        self.sent = self._accepted = self._frames = self._lost = self._superseded = self._age = 0

    def count(self, frame: SensorFrame, superseded: bool) -> None:
        """Take the next frame."""
        self._frames += 1
        self._superseded += superseded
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
        )
        self._since = now
        self.sent = self._accepted = self._frames = self._lost = self._superseded = self._age = 0
        return report
