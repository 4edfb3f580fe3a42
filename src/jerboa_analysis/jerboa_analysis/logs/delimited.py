"""CSV as people save it: any usual encoding and separator, decimal commas, titles, blank rows."""

import codecs
import csv
import io
import itertools
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence

import numpy as np

from jerboa_analysis.logs.log import Log, Signals, assemble, find_column
from jerboa_analysis.table import Floats
from jerboa_core.errors import BadInput

_SEPARATORS = ("\t", ";", ",", "|", " ")
_HEADER_WITHIN = 200  # lines
_NO_VALUE = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?\s*", re.IGNORECASE)
_MAYBE_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 is a thousand, or one
_GROUPED = {
    decimal: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{marks} '’]\d{{3}})+([{decimal}]\d*)?")
    for decimal, marks in ((".", ","), (",", "."))
}

_Row = tuple[int, list[str]]  # line number, cells


def read_delimited(content: bytes, signals: Signals) -> Log:
    """Return the named signals of every row below the header."""
    text = _decode(content)
    wanted = [name for name in (signals.time, *signals.length, *signals.angle) if name]
    separator, (header_line, header) = _find_header(text, wanted)
    names = [name.strip() for name in header]
    names[0] = names[0].lstrip("#% ") or names[0]  # NumPy and MATLAB comment their headers
    while not names[-1]:
        names.pop()
    cells: dict[int, list[str]] = {i: [] for name in wanted for i in find_column(names, name)}
    lines: list[int] = []
    torn = 0
    for line, row in _rows(text, separator):
        if line <= header_line or row == header or row[0].lstrip().startswith("#") or not cells:
            continue
        if any(cell.strip() for cell in row[len(names) :]):
            raise BadInput(
                f"line {line} has {len(row)} cells under {len(names)} names"
                + "; decimal commas need quotes, or semicolons between cells" * (separator == ",")
            )
        if len(row) < len(names) and len(row) <= max(cells) + 1:
            torn += 1  # its last cell may be cut too
        elif lines or any(_NUMBER.match(cell) for cell in row):  # else a row of units
            lines.append(line)
            for index, column in cells.items():
                column.append(row[index].strip())

    def numbers(index: int) -> Floats:
        return _numbers(cells[index], lines, names[index], list(cells.values()))

    warnings = [f"skipped {torn} short row{'s' * (torn > 1)}"] if torn else []
    return assemble(names, numbers, signals, torn, warnings)


def _decode(content: bytes) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise BadInput("is a workbook or an archive; save or unpack it as CSV")
    encoding = next((name for mark, name in _BOMS if content.startswith(mark)), "utf-8-sig")
    start = content[:400]
    if encoding == "utf-8-sig" and start.count(0) > len(start) // 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong guess can only garble a name.
        text = content.decode("cp1252" if encoding == "utf-8-sig" else encoding, errors="replace")
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise BadInput("is not a bag, an OpenLog file or CSV text")
    return text


def _rows(text: str, separator: str) -> Iterator[_Row]:
    """Yield the rows that are not blank."""
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(
        map(str.strip, lines) if separator == " " else lines,
        delimiter=separator,
        skipinitialspace=True,
    )
    try:
        for row in reader:
            if "".join(row).strip():
                yield reader.line_num, row
    except csv.Error as error:
        raise BadInput(f"line {reader.line_num} is not CSV: {error}") from None


def _find_header(text: str, wanted: Sequence[str]) -> tuple[str, _Row]:
    """Return the separator and the row that has most of the wanted names, above most numbers."""
    start = "\n".join(text[: 2**20].splitlines()[:_HEADER_WITHIN])
    best, found = (0, 0, 0), None
    for separator in _SEPARATORS:
        try:
            rows = list(_rows(start, separator))
        except BadInput:
            continue
        counts = [sum(bool(_NUMBER.fullmatch(cell)) for cell in row) for _, row in rows]
        for place, (line, row) in enumerate(rows):
            names = [row[0].lstrip("#% "), *row[1:]]
            hits = sum(bool(find_column(names, name)) for name in wanted)
            words = sum(bool(cell.strip()) for cell in row) - counts[place]
            below = max(counts[place + 1 : place + 3], default=0)
            score = (hits, min(below, words), -abs(words - below))
            if words > counts[place] and (hits or below) and (found is None or score > best):
                best, found = score, (separator, (line, row))
    if found is None:
        raise BadInput("has no row of column names above rows of numbers" if start else "is empty")
    return found


def _numbers(cells: list[str], lines: list[int], name: str, peers: list[list[str]]) -> Floats:
    decimal = _decimal_mark(cells) or _decimal_mark(list(itertools.chain(*peers)))
    if not decimal and (doubtful := [i for i, cell in enumerate(cells) if "," in cell][:1]):
        raise BadInput(
            f"line {lines[doubtful[0]]}: {cells[doubtful[0]][:40]!r} in {name[:80]!r} is ambiguous:"
            " its comma may mark thousands or decimals; save it without thousands separators"
        )
    values = np.empty(len(cells))
    for index, cell in enumerate(cells):
        try:
            values[index] = _number(cell, decimal or ".")
        except ValueError:
            raise BadInput(
                f"line {lines[index]}: {cell[:40]!r} in {name[:80]!r} is not a number"
                + " with a decimal comma, as the others are" * (decimal == "," and "." in cell)
            ) from None
    return values


def _decimal_mark(cells: list[str]) -> str:
    """Return the mark that some cell proves to be the decimal one, or nothing."""
    for cell in cells:
        mark = "," if cell.rfind(",") > cell.rfind(".") else "."
        if cell.count(mark) == 1 and not _MAYBE_GROUPED.fullmatch(cell):
            return mark
    return ""


def _number(cell: str, decimal: str) -> float:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if decimal == ".":
        try:
            return float(cell)
        except ValueError:
            pass
    if cell.lower() in _NO_VALUE:
        return math.nan
    if _GROUPED[decimal].fullmatch(cell):
        cell = re.sub(rf"[^-+\d{decimal}]", "", cell)
    elif decimal == "," and "." in cell:
        raise ValueError(cell)
    return float(cell.replace(decimal, "."))
