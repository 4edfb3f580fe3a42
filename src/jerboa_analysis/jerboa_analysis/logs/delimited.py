"""CSV as people save it. It is read a block at a time, and only the wanted columns are kept."""

import codecs
import csv
import io
import itertools
from collections.abc import Callable, Iterator
from typing import IO

from jerboa_analysis.logs.layout import (
    HEAD_BYTES,
    Layout,
    find_encoding,
    find_layout,
    split_cells,
)
from jerboa_analysis.logs.log import Log, Places, Signals, assemble, check_size
from jerboa_analysis.logs.names import Names
from jerboa_analysis.logs.records import Block, Columns, Skipped, is_record
from jerboa_core.errors import BadInput

MAX_LINE_LENGTH = 2**20

_BLOCK = 2**16  # bytes
_MOST_FAULTY = 0.1  # of the records; with more, the column or the format is not what it seems
_NOT_TEXT = "\0\x1a\ufeff"  # left by a serial line, a full card, or files that were joined


def read_delimited(
    content: bytes | IO[bytes],
    signals: Signals,
    progress: Callable[[float], None] = lambda _: None,
) -> Log:
    """Return the named signals of every record."""
    file = io.BytesIO(content) if isinstance(content, bytes) else content
    encoding = find_encoding(file.read(HEAD_BYTES))
    head = itertools.islice(_lines(file, encoding), HEAD_BYTES // _BLOCK)
    layout = find_layout([f"{line}\n" for lines in head for line in lines], signals.wanted)
    places = signals.places(layout.names)
    file.seek(0)
    pieces = iter(lambda: file.read(2**20), b"")
    check_size(sum(max(each.count(b"\n"), each.count(b"\r")) for each in pieces), signals)
    size = file.tell()

    def blocks(skipped: Skipped) -> Iterator[Block]:
        for block in _split(_lines(file, encoding), layout):
            progress(file.tell() / size)
            yield _whole_rows(block, layout, places, skipped)

    columns = Columns(layout, places, blocks(Skipped()))
    skipped = Skipped()
    for block in blocks(skipped):
        columns.take(block, skipped)
    if skipped.faulty.count > _MOST_FAULTY * columns.records:
        raise BadInput(skipped.faulty.first)
    if not columns.records and (cause := skipped.text.first or skipped.short.first):
        raise BadInput(f"has no record with the columns named; see {cause}")
    warnings = skipped.warnings()
    if (named := _named(layout.names)) > layout.width:
        warnings.append(
            f"the header has {named} names and the rows have {layout.width} cells, so a name may "
            "stand over the wrong column; columns can be given by number"
        )
    unit = "s" if columns.dated else ""
    return assemble(
        layout.names, columns.numbers, signals, skipped.short.count, warnings, unit, columns.flags()
    )


def _named(names: Names) -> int:
    return max((index + 1 for index, each in enumerate(names.columns) if each), default=0)


def _lines(file: IO[bytes], encoding: str) -> Iterator[list[str]]:
    """Yield the file's lines, a block at a time."""
    file.seek(0)
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    decode = io.IncrementalNewlineDecoder(decoder, translate=True).decode
    rest = ""
    while data := file.read(_BLOCK):
        text = decode(data)
        for mark in _NOT_TEXT:
            text = text.replace(mark, "")
        *lines, rest = (rest + text).split("\n")
        if len(rest) > MAX_LINE_LENGTH:
            raise BadInput(f"has a line of over {MAX_LINE_LENGTH} characters, the limit")
        if lines:
            yield lines
    yield (rest + decode(b"", True)).split("\n")


def _split(blocks: Iterator[list[str]], layout: Layout) -> Iterator[Block]:
    """Yield the lines below the header, as cells."""
    count = 0
    for lines in blocks:
        numbers = range(count + 1, (count := count + len(lines)) + 1)
        start = max(layout.skipped_lines - numbers[0] + 1, 0)
        numbers, lines = numbers[start:], lines[start:]
        try:
            rows = list(split_cells(lines, layout.separator))
            if len(rows) != len(lines):  # a stray quote would swallow the records after it
                rows = [next(split_cells([line], layout.separator)) for line in lines]
        except csv.Error as error:
            raise BadInput(f"is not CSV after line {numbers[0]}: {error}") from None
        yield numbers, rows


def _whole_rows(block: Block, layout: Layout, places: Places, skipped: Skipped) -> Block:
    """Return the rows that have the cells of a record, and count the others."""
    named = _named(layout.names) or layout.width
    needed = max((*places.numeric, *places.contact)) + 1
    shortest = max(min(named, layout.width), needed)
    if set(map(len, block[1])) <= set(range(shortest, named + 1)):
        return block
    lines, rows = [], []
    for line, row in zip(*block, strict=True):
        extra = any(map(str.strip, row[named:]))
        # The last cell of a row that is cut short may be cut too.
        if not extra and (len(row) >= shortest or len(row) > needed):
            lines.append(line)
            rows.append(row)
        elif not is_record(line, row, layout.header, skipped):
            continue
        elif extra:
            hint = "; decimal commas need quotes, or semicolons between cells"
            skipped.faulty.add(
                line,
                f" has {len(row)} cells under {named} names" + hint * (layout.separator == ","),
            )
        else:
            skipped.short.add(line, "")
    return lines, rows
