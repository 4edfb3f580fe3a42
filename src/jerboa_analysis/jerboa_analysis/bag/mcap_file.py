"""Reads an MCAP file from front to back, so that it needs no index and survives any cut.

The `mcap` package builds an object for each record, and gives up a torn chunk whole.
"""

import struct
import zlib
from collections.abc import Callable
from typing import IO

import lz4.frame
import zstandard

from jerboa_analysis.bag.storage import Channel, Collector, Sink

MAGIC = b"\x89MCAP0\r\n"
MAX_RECORD_BYTES = 256 * 2**20

_FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK = 2, 3, 4, 5, 6
_RECORD = struct.Struct("<BQ")  # opcode, length
_RECORD_AND_ID = struct.Struct("<BQH")
_CHUNK_HEAD = struct.Struct("<16xQI")  # uncompressed size, CRC
_ID_BYTES = 2
_READ_BYTES = 2**16
_DAMAGE = (struct.error, ValueError, RuntimeError, zstandard.ZstdError)  # lz4 raises RuntimeError


def read_mcap(stream: IO[bytes], sink: Sink, share_read: Callable[[], float]) -> None:
    """Hand every whole message to `sink`. The stream stands just after `MAGIC`."""
    records = _Records(sink)
    damaged = 0
    finished = False
    while not finished and len(head := stream.read(_RECORD.size)) == _RECORD.size:
        opcode, length = _RECORD.unpack(head)
        if opcode == 0 or length > MAX_RECORD_BYTES:
            break
        body = stream.read(length)
        whole = len(body) == length
        try:
            if opcode == _CHUNK:
                records.take_all(_chunk_contents(body, whole))
            elif whole:
                records.take(opcode, body)
        except _DAMAGE:
            damaged += whole
        finished = opcode == _FOOTER
        sink.advance(share_read())
    if damaged:
        sink.warn(f"skipped {damaged} damaged block{'s' * (damaged > 1)} of messages")
    if not finished:
        sink.warn("is cut short; read all that is whole")


class _Records:
    def __init__(self, sink: Sink) -> None:
        self._sink = sink
        self._schemas: dict[int, tuple[str, str]] = {}
        self._collectors: dict[int, Collector | None] = {}

    def take(self, opcode: int, body: bytes) -> None:
        key = int.from_bytes(body[:_ID_BYTES], "little")
        if opcode == _MESSAGE and (collect := self._collectors.get(key)):
            collect(body[_ID_BYTES:])
        elif opcode == _SCHEMA:
            name, _, definition = _strings(body, 2, 3)
            self._schemas[key] = (name, definition)
        elif opcode == _CHANNEL and key not in self._collectors:
            schema = self._schemas.get(int.from_bytes(body[2:4], "little"), ("", ""))
            (topic,) = _strings(body, 4, 1)
            self._collectors[key] = self._sink.collector(Channel(topic, *schema))

    def take_all(self, data: bytes) -> None:
        """Take the whole records of a chunk. This loop is the cost of reading a bag."""
        unpack, collector = _RECORD_AND_ID.unpack_from, self._collectors.get
        head, to_receipt = _RECORD.size, _RECORD.size + _ID_BYTES
        start, size = 0, len(data)
        last_start = size - _RECORD_AND_ID.size
        while start <= last_start:
            opcode, length, key = unpack(data, start)
            end = start + head + length
            if end > size or opcode == 0:
                return
            if opcode != _MESSAGE:
                self.take(opcode, data[start + head : end])
            elif collect := collector(key):
                collect(data[start + to_receipt : end])
            start = end


def _chunk_contents(body: bytes, whole: bool) -> bytes:
    size, crc = _CHUNK_HEAD.unpack_from(body)
    (compression,) = _strings(body, _CHUNK_HEAD.size, 1)
    data = body[_CHUNK_HEAD.size + 4 + len(compression) + 8 :]
    if size > MAX_RECORD_BYTES:
        raise ValueError("chunk too large")
    if compression == "zstd":
        data = zstandard.ZstdDecompressor().stream_reader(data, _READ_BYTES).read(size)
    elif compression == "lz4":
        data = lz4.frame.LZ4FrameDecompressor().decompress(data, size)
    elif compression:
        raise ValueError("unknown compression")
    if whole and (len(data) != size or crc not in (0, zlib.crc32(data))):
        raise ValueError("chunk fails its checksum")
    return data


def _strings(body: bytes, start: int, count: int) -> list[str]:
    found = []
    for _ in range(count):
        (length,) = struct.unpack_from("<I", body, start)
        start += 4 + length
        found.append(body[start - length : start].decode(errors="replace"))
    return found
