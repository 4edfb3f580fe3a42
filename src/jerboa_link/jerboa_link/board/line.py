"""A serial line that loses, damages, delays and bunches frames. Seeded."""

import random
from collections import deque

from jerboa_link.framing import Parser, encode
from jerboa_link.protocol import VERSION, CommandFrame, SensorFrame


class Line:
    """Loss and corruption strike both ways. Delay and bunching hold back the sensor frames."""

    def __init__(self, seed: int) -> None:
        self.loss = self.corruption = 0.0  # share of the frames
        self.delay = self.bunching = 0  # periods
        self.version = VERSION
        self.wrong_baud = False
        self._chance = random.Random(seed)
        self._period = 0
        self._in_transit: deque[tuple[int, bytes, int | None]] = deque()

    def to_host(self, frame: SensorFrame) -> tuple[bytes, list[int]]:
        """Take this period's frame. Return the bytes that arrive now, and their whole frames."""
        self._period += 1
        sent = encode(frame, self.version)
        arriving = self._spoil(sent)
        whole = arriving is sent and self.version == VERSION
        self._in_transit.append((self._period, arriving, frame.sequence if whole else None))
        data, sequences = b"", []
        if self.bunching <= 1 or self._period % self.bunching == 0:
            while self._in_transit and self._in_transit[0][0] + self.delay <= self._period:
                _, piece, sequence = self._in_transit.popleft()
                data += piece
                if sequence is not None:
                    sequences.append(sequence)
        return data, sequences

    def to_board(self, commands: list[CommandFrame]) -> list[CommandFrame]:
        """Return what the board's parser makes of these commands."""
        if not (self.loss or self.corruption or self.wrong_baud):
            return commands
        return Parser(CommandFrame).feed(b"".join(self._spoil(encode(sent)) for sent in commands))

    def _spoil(self, frame: bytes) -> bytes:
        chance = self._chance
        if self.wrong_baud:
            return chance.randbytes(len(frame) // 4)
        if chance.random() < self.loss:
            return b""
        if chance.random() < self.corruption:
            damaged = bytearray(frame)
            damaged[chance.randrange(1, len(frame) - 1)] ^= chance.randrange(1, 256)
            return bytes(damaged)
        return frame
