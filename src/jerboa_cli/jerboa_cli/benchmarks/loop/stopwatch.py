"""Times each sensor frame at the board's end of the pseudo-terminal."""

from array import array
from collections import deque

from jerboa_link.framing import Parser
from jerboa_link.protocol import CommandFrame, SensorFrame


class Stopwatch:
    """A frame's time runs until it, or a later frame, is answered: a skipped one still counts."""

    def __init__(self, echo: bool) -> None:
        self._parser = Parser(SensorFrame) if echo else Parser(CommandFrame)
        self._waiting: deque[tuple[int, int]] = deque()
        self.restart()

    def restart(self) -> None:
        """Forget all that was timed."""
        self._waiting.clear()
        self.starts, self.ends = array("q"), array("q")

    def sent(self, sequences: list[int], when: int) -> None:
        """Note frames that are being written."""
        self._waiting.extend((sequence, when) for sequence in sequences)

    def read(self, data: bytes, when: int) -> None:
        """Note bytes that have been read."""
        for frame in self._parser.feed(data):
            self._answered(frame.sequence, when)

    def stop(self, when: int) -> None:
        """Count the frames that were never answered as answered now."""
        self._answered(1 << 32, when)

    def _answered(self, sequence: int, when: int) -> None:
        while self._waiting and self._waiting[0][0] <= sequence:
            self.starts.append(self._waiting.popleft()[1])
            self.ends.append(when)
