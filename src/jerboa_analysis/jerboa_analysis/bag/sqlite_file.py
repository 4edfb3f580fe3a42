"""Reads a rosbag2 sqlite3 file, and salvages the rows of one that is cut short."""

import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from jerboa_analysis.bag.storage import RECEIPT, Channel, Collector, Sink

MAGIC = b"SQLite f"

_TABLE_LEAF = 13  # the first byte of a page that holds rows
_INTEGER_BYTES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8, 8: 0, 9: 0}  # by serial type
_ROWS_A_STEP = 4096
_SAMPLED_ROWS = 20_000
_RECORD_BYTES = 16  # the least that a row takes

_Row = tuple[int, int, int, bytes]  # id, topic id, time, payload


def read_sqlite(path: Path, sink: Sink, *, scratch: bool) -> None:
    """Hand every whole message to `sink`. Only a `scratch` copy may be written to."""
    uri = path.resolve().as_uri() + ("" if scratch else "?immutable=1")
    with closing(sqlite3.connect(uri, uri=True)) as database:
        try:
            # Without this, SQLite refuses a file that is shorter than its header says.
            database.execute("PRAGMA writable_schema = ON")
            collectors = _collectors(database, sink)
        except (sqlite3.DatabaseError, UnicodeDecodeError):
            sink.warn("has no readable table of topics")
            return
        for _, topic, time, payload in _rows(database, path, sink):
            if collect := collectors.get(topic):
                collect(RECEIPT.pack(0, time, time) + payload)


def sample_sqlite(path: Path, sink: Sink) -> float:
    """Hand `sink` an empty message for each of some rows. Return how many each stands for."""
    with closing(sqlite3.connect(path.resolve().as_uri() + "?immutable=1", uri=True)) as database:
        try:
            collectors = _collectors(database, sink)
            (last,) = database.execute("SELECT CAST(max(id) AS INTEGER) FROM messages").fetchone()
            count = min(last or 0, path.stat().st_size // _RECORD_BYTES)
            query = "SELECT topic_id FROM messages WHERE id > ? ORDER BY id LIMIT ?"
            topics = database.execute(query, (count // 2, _SAMPLED_ROWS)).fetchall()
        except (sqlite3.DatabaseError, UnicodeDecodeError):
            return 0.0
    for (topic,) in topics:
        if collect := collectors.get(topic):
            collect(b"")
    return count / len(topics) if topics else 0.0


def whole_pages(path: Path) -> int:
    """Return the size of the file without a torn last page, which SQLite would pad with zeros."""
    size = path.stat().st_size
    return size - size % _page_size(path)


def _page_size(path: Path) -> int:
    with path.open("rb") as stream:
        size = int.from_bytes(stream.read(18)[16:], "big")
    return 65536 if size == 1 else max(size, 512)


def _collectors(database: sqlite3.Connection, sink: Sink) -> dict[int, Collector | None]:
    try:
        query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
        definitions = dict(database.execute(query))
    except sqlite3.OperationalError:  # before Iron, bags had no definitions
        definitions = {}
    return {
        key: sink.collector(Channel(str(name), str(kind), str(definitions.get(kind, ""))))
        for key, name, kind in database.execute("SELECT id, name, type FROM topics")
    }


def _rows(database: sqlite3.Connection, path: Path, sink: Sink) -> Iterator[_Row]:
    last, read, size = 0, 0, path.stat().st_size
    try:
        cursor = database.execute(
            "SELECT id, topic_id, CAST(timestamp AS INTEGER), CAST(data AS BLOB) "
            "FROM messages ORDER BY id"
        )
        for row in cursor:
            if row[2] is None or row[3] is None:
                continue  # damage can leave NULL in a column where SQLite never looks for one
            yield row
            last, read = row[0], read + len(row[3])
            if last % _ROWS_A_STEP == 0:
                sink.advance(min(1.0, read / size))
    except sqlite3.DatabaseError:
        sink.warn("is cut short or damaged; read all that is whole")
        yield from _salvage(path, last)


def _salvage(path: Path, after: int) -> Iterator[_Row]:
    """Yield later rows from the leaf pages, whose parents in the tree may be lost."""
    page_size = _page_size(path)
    with path.open("rb") as stream:
        stream.seek(page_size)
        while len(page := stream.read(page_size)) == page_size:
            if page[0] != _TABLE_LEAF:
                continue
            try:
                cells = struct.unpack_from(f">{int.from_bytes(page[3:5], 'big')}H", page, 8)
                rows = [_message_row(page, cell) for cell in cells]
            except (struct.error, IndexError):
                continue
            yield from (row for row in rows if row and row[0] > after)


def _message_row(page: bytes, start: int) -> _Row | None:
    """Return the row in this cell, if it has the shape of a message and lies within the page."""
    size, start = _varint(page, start)
    key, start = _varint(page, start)
    head_size, cursor = _varint(page, start)
    kinds: list[int] = []
    while cursor < start + head_size:
        kind, cursor = _varint(page, cursor)
        kinds.append(kind)
    if size > len(page) - 35 or len(kinds) != 4 or kinds[3] < 12 or kinds[3] % 2:
        return None
    numbers = []
    for kind in kinds[1:3]:
        if kind not in _INTEGER_BYTES:
            return None
        end = cursor + _INTEGER_BYTES[kind]
        numbers.append(int.from_bytes(page[cursor:end], "big", signed=True) + (kind == 9))
        cursor = end
    return key, numbers[0], numbers[1], page[cursor : start + size]


def _varint(page: bytes, start: int) -> tuple[int, int]:
    value = 0
    while page[start] & 0x80:
        value, start = (value | page[start] & 0x7F) << 7, start + 1
    return value | page[start], start + 1
