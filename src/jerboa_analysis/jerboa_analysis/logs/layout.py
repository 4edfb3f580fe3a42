"""The shape of a text log, from its first lines: encoding, separator, header and first record."""

import codecs
import csv
import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from jerboa_analysis.logs.cells import is_value
from jerboa_analysis.logs.names import Names
from jerboa_core.errors import BadInput

HEAD_BYTES = 2**20

_SEPARATORS = ("\t", ";", ",", "|", " ")
_HEAD_LINES, _HEAD_CELLS = 400, 40_000
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Layout:
    """`width` is the usual number of cells in a record."""

    separator: str
    names: Names
    header: list[list[str]]  # its rows
    skipped_lines: int  # up to the end of the header
    width: int


@dataclass(frozen=True)
class _Row:
    line: int  # its last, from 1
    cells: list[str]
    values: int  # cells that are numbers or times
    words: int  # the others that are not empty


def find_encoding(head: bytes) -> str:
    """Return the encoding of a file that starts so, or raise `BadInput` if it is no text."""
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"\x89HDF", b"MATLAB")):
        raise BadInput("is a workbook, an archive or a MATLAB file; save or unpack it as CSV")
    if head.startswith(b"#ROSBAG"):
        raise BadInput("is a ROS 1 bag; convert it with rosbags-convert, or export it as CSV")
    encoding = next((name for mark, name in _BOMS if head.startswith(mark)), "utf-8-sig")
    start = head[:400]
    if encoding == "utf-8-sig" and start.strip(b"\0").count(0) > len(start) // 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder(encoding)().decode(head)
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong guess can only garble a name.
        encoding = "cp1252" if encoding == "utf-8-sig" else encoding
    text = head[:4096].decode(encoding, errors="replace").strip("\0")
    if text.count("\0") > len(text) // 200 + 2:
        raise BadInput("is not a bag, an OpenLog file or CSV text")
    return encoding


def split_cells(lines: Iterable[str], separator: str) -> "Iterator[list[str]]":
    """Return a CSV reader of these lines."""
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def find_layout(lines: Sequence[str], wanted: Sequence[str]) -> Layout:
    """Return the layout that shows most of the wanted names, and then most numbers."""
    found = [_try(lines[:_HEAD_LINES], separator, wanted) for separator in _SEPARATORS]
    if layouts := [each for each in found if each]:
        return max(layouts, key=lambda each: each[0])[1]
    raise BadInput("has no rows of numbers" if "".join(lines).strip() else "is empty")


def _try(
    lines: Sequence[str], separator: str, wanted: Sequence[str]
) -> tuple[tuple[int, ...], Layout] | None:
    rows = list(_rows(lines, separator))
    numeric = [row for row in rows if row.values]
    if not numeric:
        return None
    late = numeric[len(numeric) // 2 :]  # a preamble may hold numbers too
    width = Counter(len(row.cells) for row in late).most_common(1)[0][0]
    records = [row for row in late if len(row.cells) == width]
    typical = sorted(records, key=lambda row: (row.values, -row.words))[len(records) // 2]
    fewest_values = min(row.values for row in records)
    most_words = max(row.words for row in records)
    first = next(
        place
        for place, row in enumerate(rows)
        if len(row.cells) == width and row.values >= fewest_values and row.words <= most_words
    )

    def merit(place: int) -> tuple[int, ...]:
        row = rows[place]
        names = Names.of(row.cells)
        hits = sum(bool(names.matches(name)) for name in wanted if not name.strip().isdigit())
        fit = abs(len(row.cells) - width), abs(row.words - width)
        return hits, -fit[0], -fit[1], place

    # A preamble's row may pass for a record, so a row with the names counts wherever it is.
    merits = [merit(place) for place, row in enumerate(rows) if row.words > row.values]
    merits = [each for each in merits if each[0] or (each[-1] < first and each[1] > -width / 2)]
    if not merits:
        layout = Layout(separator, Names([()] * width), [], rows[first].line - 1, width)
        return (0, typical.values, -typical.words), layout
    best = max(merits, key=lambda each: (*each[:-1], each[-1] < first, -abs(each[-1] - first)))
    start = best[-1]
    if start and not rows[start].cells[0].strip() and merit(start - 1)[1] == best[1]:
        start -= bool(rows[start - 1].words > rows[start - 1].values)  # it is a second row of names
    below = itertools.takewhile(
        lambda row: not row.values and len(row.cells) > width / 2, rows[start + 1 : start + 3]
    )
    header = [rows[start], *below]
    cells = [row.cells for row in header]
    if separator == " " and cells[0][0] in ("#", "%"):
        cells[0] = cells[0][1:]
    layout = Layout(
        separator, Names.of(*cells), [row.cells for row in header], header[-1].line, width
    )
    return (best[0], typical.values, -typical.words), layout


def _rows(lines: Sequence[str], separator: str) -> Iterator[_Row]:
    reader, seen = split_cells(lines, separator), 0
    try:
        for cells in reader:
            if filled := [cell for cell in cells if cell.strip()]:
                values = sum(map(is_value, filled))
                line = reader.line_num  # type: ignore[attr-defined]
                yield _Row(line, cells, values, len(filled) - values)
                if (seen := seen + values) > _HEAD_CELLS:
                    return
    except csv.Error:
        return
