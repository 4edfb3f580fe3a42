"""Reads an MCAP file from front to back, so that it needs no index and survives any cut.

The `mcap` package builds an object for each record, and gives up a torn chunk whole.
"""

import contextlib
import io
import struct
import zlib
from collections.abc import Callable
from typing import IO

import lz4.frame
import zstandard

from jerboa_analysis.bag.storage import Channel, Collector, Sink
from jerboa_core.errors import BadInput

MAGIC = b"\x89MCAP0\r\n"
MAX_RECORD_BYTES = 256 * 2**20

_FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK = 2, 3, 4, 5, 6
_RECORD = struct.Struct("<BQ")  # opcode, length
_RECORD_AND_ID = struct.Struct("<BQH")
_CHUNK_HEAD = struct.Struct("<16xQI")  # uncompressed size, CRC
_ID_BYTES = 2
_READ_BYTES = 2**16
_CREDIBLE_BYTES = 2**34  # a larger size is damage, and no chunk
_SMALL_BYTES = 64 * 2**20  # of messages: too few to be near a limit
_WALKED_RECORDS, _SAMPLED_CHUNKS, _SAMPLED_BYTES = 50_000, 12, 16 * 2**20
_DAMAGE = (struct.error, ValueError, RuntimeError, zstandard.ZstdError)  # lz4 raises RuntimeError


def read_mcap(stream: IO[bytes], sink: Sink, share_read: Callable[[], float]) -> None:
    """Hand every whole message to `sink`. The stream stands just after `MAGIC`."""
    records = _Records(sink)
    damaged = 0
    finished = False
    while not finished and len(head := stream.read(_RECORD.size)) == _RECORD.size:
        opcode, length = _RECORD.unpack(head)
        if opcode == _CHUNK and MAX_RECORD_BYTES < length < _CREDIBLE_BYTES:
            body = stream.read(_READ_BYTES)
            if len(body) == _READ_BYTES and _CHUNK_HEAD.unpack_from(body)[0] > MAX_RECORD_BYTES:
                raise _too_large(_CHUNK_HEAD.unpack_from(body)[0])
        if opcode == 0 or length > MAX_RECORD_BYTES:
            break
        body = stream.read(length)
        whole = len(body) == length
        try:
            if opcode == _CHUNK:
                records.take_all(_chunk_contents(body, whole))
            elif whole:
                records.take(opcode, body)
        except BadInput:
            raise
        except _DAMAGE:
            damaged += whole
        finished = opcode == _FOOTER
        sink.advance(share_read())
    if damaged:
        sink.warn(f"skipped {damaged} damaged block{'s' * (damaged > 1)} of messages")
    if not finished:
        sink.warn("is cut short; read all that is whole")


def sample_mcap(file: IO[bytes], sink: Sink) -> float:
    """Hand a sample of a large file's messages to `sink`. Return how many each stands for."""
    size = file.seek(0, io.SEEK_END)
    records, chunks, place = _Records(sink), [], len(MAGIC)
    loose = 0  # messages outside chunks
    for _ in range(_WALKED_RECORDS):
        file.seek(place)
        head = file.read(_RECORD.size + _CHUNK_HEAD.size).ljust(_RECORD.size + _CHUNK_HEAD.size)
        opcode, length = _RECORD.unpack_from(head)
        if opcode in (0, _FOOTER) or length > min(MAX_RECORD_BYTES, size - place):
            size = place
            break
        if opcode == _CHUNK:
            unpacked = _CHUNK_HEAD.unpack_from(head, _RECORD.size)[0]
            chunks += [(place + _RECORD.size, length, unpacked)] * (unpacked <= MAX_RECORD_BYTES)
        elif opcode in (_SCHEMA, _CHANNEL, _MESSAGE):
            loose += opcode == _MESSAGE
            file.seek(place + _RECORD.size)
            with contextlib.suppress(*_DAMAGE):
                records.take(opcode, file.read(length))
        place += _RECORD.size + length
    scale, total = size / place, sum(unpacked for *_, unpacked in chunks)
    if loose or total * scale < _SMALL_BYTES:
        return scale * bool(loose)
    taken = 0
    # The first chunks declare the topics.
    for start, length, _ in sorted({*chunks[:2], *chunks[:: len(chunks) // _SAMPLED_CHUNKS + 1]}):
        file.seek(start)
        with contextlib.suppress(*_DAMAGE):
            data = _chunk_contents(file.read(length), whole=True)[:_SAMPLED_BYTES]
            records.take_all(data)
            taken += len(data)
        if taken >= _SAMPLED_BYTES:
            break
    return scale * total / taken if taken else 0.0


def _too_large(size: int) -> BadInput:
    limit = MAX_RECORD_BYTES // 2**20
    return BadInput(f"has a chunk of {size / 2**20:.0f} MiB, and the limit is {limit} MiB")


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
        # A frame that states its size tells a chunk that is too large from one that is damaged.
        stated = zstandard.frame_content_size(data) if compression == "zstd" else -1
        if compression and size < _CREDIBLE_BYTES and stated in (size, -1):
            raise _too_large(size)
        raise ValueError("a damaged size")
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
