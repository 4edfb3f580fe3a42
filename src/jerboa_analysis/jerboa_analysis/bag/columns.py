"""Decodes CDR messages by the thousand, by the definition that the bag carries, or by ours.

Messages whose strings have the same lengths have the same layout, so a run of them is one NumPy
structured array.
"""

import itertools
import struct
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
import zstandard
from rosbags.interfaces import Nodetype
from rosbags.typesys import TypesysError, get_types_from_idl, get_types_from_msg

from jerboa_analysis.bag.definitions import added_fields, installed_types
from jerboa_analysis.bag.storage import RECEIPT, ZSTD_MAGIC, Channel
from jerboa_analysis.table import Column, Table, printable
from jerboa_core.errors import BadInput

MAX_MESSAGES = 20_000_000  # on one topic: five and a half hours at 1 kHz

_BATCH = 8192
_MAX_MESSAGE_BYTES = 2**20
_MAX_DEFINITION_BYTES = 2**16
_MAX_FIELDS = 256
_BODY = RECEIPT.size + 4  # CDR aligns from the end of its four-byte header
_RECEIPT_FIELDS = (("sequence", "<u4", 0), ("log_time", "<i8", 4), ("publish_time", "<i8", 12))
_RECEIPT_NAMES = tuple(name for name, _, _ in _RECEIPT_FIELDS)
_SECONDS, _NANOSECONDS = "header.stamp.sec", "header.stamp.nanosec"
_CODES = {"bool": "?", "byte": "u1", "char": "u1", "octet": "u1", "string": "S"} | {
    f"{kind}{8 * size}": f"{kind[0]}{size}"
    for kind, sizes in (("int", (1, 2, 4, 8)), ("uint", (1, 2, 4, 8)), ("float", (4, 8)))
    for size in sizes
}


class TopicColumns:
    """Gathers one topic. Columns are named by field, as in `left.angle`.

    `sequence` is always kept, and so are `stamp`, `log_time` and `publish_time`, in nanoseconds.
    """

    def __init__(self, channel: Channel, wanted: Collection[str] | None) -> None:
        self.channel = channel
        self.undecodable = 0
        self._fields = _fields(channel)
        self._optional = set() if channel.definition.strip() else added_fields(channel.message_type)
        self._wanted = [
            name
            for name in self._fields
            if not name.startswith("header.") and (wanted is None or name in wanted)
        ]
        self._rows: list[bytes] = []
        self._columns: dict[str, _Growing] = defaultdict(_Growing)
        self._count = 0

    @property
    def row_bytes(self) -> int:
        """The memory that one message takes."""
        codes = [self._fields[name] for name in self._wanted]
        return 28 + sum(12 if code == "S" else np.dtype(code).itemsize for code in codes)

    def collect(self, row: bytes) -> None:
        """Take one message, as `RECEIPT` and then the payload."""
        self._rows.append(row)
        if len(self._rows) == _BATCH:
            self._decode()

    def table(self) -> Table:
        """Return all that was collected, in the order of the files."""
        self._decode()
        columns = {name: column.array() for name, column in self._columns.items()}
        return Table(printable(self.channel.topic), columns)

    def _decode(self) -> None:
        rows, self._rows = self._rows, []
        self._count += len(rows)
        if self._count > MAX_MESSAGES:
            raise BadInput(f"{self.channel.topic!r} has over {MAX_MESSAGES} messages, the limit")
        if rows and rows[0].startswith(ZSTD_MAGIC, RECEIPT.size):
            unpacker = zstandard.ZstdDecompressor()
            rows = [unpacked(row, unpacker) for row in rows]
        if rows and self._optional:
            self._drop_absent_fields(rows)
        for run in self._runs(rows):
            for name in (*_RECEIPT_NAMES, *self._wanted):
                self._columns[name].extend(run[name])
            if _SECONDS in self._fields and _NANOSECONDS in self._fields:
                stamps = run[_SECONDS].astype(np.int64) * 10**9 + run[_NANOSECONDS]
                self._columns["stamp"].extend(stamps)

    def _drop_absent_fields(self, rows: list[bytes]) -> None:
        """Our definition may be newer than the bag: cut it to what its first messages hold."""
        fields, optional, self._optional = dict(self._fields), self._optional, set()
        while not any(_fits(fields, row) for row in rows[:8]):
            if fields.popitem()[0] not in optional:
                return
        self._fields = fields
        self._wanted = [name for name in self._wanted if name in fields]

    def _runs(self, rows: list[bytes]) -> Iterator[Column]:
        """Yield the rows in order, as structured arrays of one layout each."""
        sizes = np.fromiter(map(len, rows), np.intp, len(rows))
        edges = np.flatnonzero(np.diff(sizes, prepend=-1, append=-1)).tolist()
        for start, end in itertools.pairwise(edges):
            data, size = b"".join(rows[start:end]), len(rows[start])
            done = start
            while done < end:
                try:
                    layout = _layout(self._fields, rows[done])
                except (ValueError, struct.error):
                    self.undecodable += 1
                    done += 1
                    continue
                run = np.frombuffer(data, layout, offset=(done - start) * size)
                for name in layout.names or ():
                    if name.startswith("#") and (others := run[name] != run[name][0]).any():
                        run = run[: others.argmax()]
                done += len(run)
                yield run


def _layout(fields: Mapping[str, str], row: bytes) -> np.dtype[Any]:
    """Return the layout of this row. Another row shares it if the `#` fields are equal."""
    (encoding,) = struct.unpack_from(">H", row, RECEIPT.size)
    if encoding > 1:
        raise ValueError("not plain CDR")
    order = "<" if encoding else ">"
    parts = [*_RECEIPT_FIELDS, ("#", "<u2", RECEIPT.size)]
    offset = _BODY
    for name, code in fields.items():
        size = 4 if code == "S" else np.dtype(code).itemsize
        offset += (_BODY - offset) % size
        if code == "S":
            parts.append((f"#{name}", f"{order}u4", offset))
            offset, size = offset + 4, struct.unpack_from(f"{order}I", row, offset)[0]
        if offset + size > len(row):
            raise ValueError("too short")
        parts.append((name, f"S{size}" if code == "S" else order + code, offset))
        offset += size
    names, formats, offsets = zip(*parts, strict=True)
    return np.dtype({"names": names, "formats": formats, "offsets": offsets, "itemsize": len(row)})


def _fits(fields: Mapping[str, str], row: bytes) -> bool:
    try:
        _layout(fields, row)
    except (ValueError, struct.error):
        return False
    return True


class _Growing:
    """A column that grows in place. Joining many pieces at the end would double the memory."""

    def __init__(self) -> None:
        self._data = bytearray()
        self._kind: np.dtype[Any] = np.dtype(np.uint8)
        self._texts: dict[bytes, int] = {}  # a column of strings holds places among these

    def extend(self, values: Column) -> None:
        if values.dtype.kind == "S":
            distinct, index = np.unique(values, return_inverse=True)
            places = [self._texts.setdefault(text, len(self._texts)) for text in distinct.tolist()]
            values = np.array(places, np.uint32)[index]
        self._kind = values.dtype.newbyteorder("=")
        self._data += values.astype(self._kind).data

    def array(self) -> Column:
        values = np.frombuffer(self._data, self._kind)
        if not self._texts:
            return values
        texts = np.array([text.decode(errors="replace") for text in self._texts], object)
        return np.asarray(texts[values])


def unpacked(row: bytes, unpacker: zstandard.ZstdDecompressor | None = None) -> bytes:
    """Return a row whose payload may be compressed; nothing, if that is damaged."""
    if not row.startswith(ZSTD_MAGIC, RECEIPT.size):
        return row
    unpacker = unpacker or zstandard.ZstdDecompressor()
    try:
        if zstandard.frame_content_size(row[RECEIPT.size :]) > _MAX_MESSAGE_BYTES:
            return b""
        return row[: RECEIPT.size] + unpacker.decompress(row[RECEIPT.size :], _MAX_MESSAGE_BYTES)
    except zstandard.ZstdError:
        return b""


def _fields(channel: Channel) -> dict[str, str]:
    """Return the NumPy type code of each leaf field, in the order of the wire."""
    text = channel.definition
    installed = None if text.strip() else installed_types()
    try:
        if len(text) > _MAX_DEFINITION_BYTES:
            raise ValueError("too long")
        if installed:
            types = installed
        elif "\nIDL: " in text:
            files = [part.partition("\n")[2] for part in text.split("=" * 80 + "\n")[1:]]
            types = {name: kind for idl in files for name, kind in get_types_from_idl(idl).items()}
        else:
            types = get_types_from_msg(text, channel.message_type)
        fields: dict[str, str] = {}
        for name, code in _leaves(types, channel.message_type, ""):
            if name in fields or name in _RECEIPT_NAMES:
                raise ValueError("a name is taken")
            fields[name] = code
            if len(fields) > _MAX_FIELDS:
                raise ValueError("too many fields")
    except (TypesysError, KeyError, ValueError, RecursionError):
        raise BadInput(f"the bag's definition of {channel.message_type!r} is unreadable") from None
    return fields


def _leaves(types: Mapping[str, Any], kind: str, prefix: str) -> Iterator[tuple[str, str]]:
    for name, (node, detail) in types[kind][1]:
        if node == Nodetype.NAME:
            yield from _leaves(types, detail, f"{prefix}{name}.")
        elif node == Nodetype.BASE:
            yield prefix + name, _CODES[detail[0]]
        else:
            raise ValueError("no Jerboa message has an array")
