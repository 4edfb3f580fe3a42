"""Frames to bytes and back: a zero, COBS of (version, kind, fields, CRC-32), a zero."""

import zlib
from typing import Generic, TypeVar

from cobs import cobs

from jerboa_link.protocol import LAYOUTS, VERSION, CommandFrame, SensorFrame

Frame = TypeVar("Frame", SensorFrame, CommandFrame)

MAX_ENCODED = 128  # bytes between two zeros, in every version of the protocol
_SHORTEST = 6  # version, kind and CRC
_CRC_RESIDUE = 0x2144DF1C  # the CRC-32 of any bytes followed by their own CRC-32
_COMMAND_KIND, _COMMAND_LAYOUT = LAYOUTS[CommandFrame]
_COMMAND_HEAD = bytes((VERSION, _COMMAND_KIND))


def seal(content: bytes) -> bytes:
    """Return version, kind and fields as they go on the wire."""
    return b"\0%b\0" % cobs.encode(content + zlib.crc32(content).to_bytes(4, "little"))


def encode(frame: SensorFrame | CommandFrame, version: int = VERSION) -> bytes:
    """Return a frame as it goes on the wire."""
    kind, layout = LAYOUTS[type(frame)]
    return seal(bytes((version, kind)) + layout.pack(*frame))


def encode_command(*fields: int) -> bytes:
    """Return ``encode(CommandFrame(*fields))``, given every field, without making that tuple."""
    return seal(_COMMAND_HEAD + _COMMAND_LAYOUT.pack(*fields))


class Parser(Generic[Frame]):
    """Finds the frames of one type in a stream that may be cut and damaged anywhere."""

    def __init__(self, frame_type: type[Frame]) -> None:
        self.damaged = 0
        self.other_version: int | None = None  # of the last sound frame that was not ours
        self._type: type[Frame] = frame_type
        self._kind, self._layout = LAYOUTS[frame_type]
        self._size = self._layout.size + _SHORTEST
        self._pending = b""

    def feed(self, data: bytes) -> list[Frame]:
        """Return the frames that `data` completes."""
        pieces = (self._pending + data).split(b"\0")
        # One byte past the limit is enough to remember that the piece is too long.
        self._pending = pieces.pop()[: MAX_ENCODED + 1]
        frames = []
        for piece in pieces:
            if piece and (frame := self._decode(piece)):
                frames.append(frame)
        return frames

    def _decode(self, piece: bytes) -> Frame | None:
        try:
            content = cobs.decode(piece) if len(piece) <= MAX_ENCODED else b""
        except cobs.DecodeError:
            content = b""
        if len(content) >= _SHORTEST and zlib.crc32(content) == _CRC_RESIDUE:
            if content[0] != VERSION:
                self.other_version = content[0]
                return None
            if content[1] == self._kind and len(content) == self._size:
                return tuple.__new__(self._type, self._layout.unpack_from(content, 2))
        self.damaged += 1
        return None
