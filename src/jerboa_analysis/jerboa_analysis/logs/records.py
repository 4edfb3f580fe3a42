"""A text log's rows of cells as columns of numbers, and a count of the rows that are not."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

import numpy as np

from jerboa_analysis.logs import cells
from jerboa_analysis.logs.flags import Flags, check_count
from jerboa_analysis.logs.layout import Layout
from jerboa_analysis.logs.log import Places
from jerboa_analysis.logs.names import Names
from jerboa_analysis.table import Floats
from jerboa_core.errors import BadInput

Block = tuple[Sequence[int], list[list[str]]]  # line numbers, and each line's cells


@dataclass
class _Tally:
    """Lines of one kind that were left out."""

    count: int = 0
    first: str = ""

    def add(self, line: int, what: str) -> None:
        self.count += 1
        self.first = self.first or f"line {line}{what}"


@dataclass
class Skipped:
    """The lines below the header that gave no record."""

    text: _Tally = field(default_factory=_Tally)
    short: _Tally = field(default_factory=_Tally)
    faulty: _Tally = field(default_factory=_Tally)

    def warnings(self) -> list[str]:
        """Return a line for each kind."""
        kinds = (("stray line", self.text), ("short row", self.short), ("faulty row", self.faulty))
        return [
            f"skipped {each.count} {kind}{'s, first' if each.count > 1 else ','} at {each.first}"
            for kind, each in kinds
            if each.count
        ]


def is_record(line: int, row: list[str], header: list[list[str]], skipped: Skipped) -> bool:
    """Whether a row that cannot be used was meant as a record. If it is text, it is counted."""
    filled = [cell for cell in row if cell.strip()]
    if 2 * sum(map(cells.is_value, filled)) >= len(filled) > 0:
        return True
    if filled and row not in header:
        skipped.text.add(line, f": {', '.join(filled)[:40]!r}")
    return False


class Columns:
    """Gathers the wanted columns as numbers, and those of contact as codes."""

    def __init__(self, layout: Layout, places: Places, preview: Iterator[Block]) -> None:
        self._names, self._header = layout.names, layout.header
        self._numbers = {index: bytearray() for index in places.numeric}
        self._codes = {index: bytearray() for index in places.contact}
        self._words: dict[int, dict[str, float]] = {index: {} for index in places.contact}
        self._marks, self._dates = _formats(layout.names, places, preview)
        self.dated = bool(self._dates)
        self.records = 0

    def take(self, block: Block, skipped: Skipped) -> None:
        """Add the rows whose cells can all be read."""
        lines, rows = block
        faults: dict[int, str] = {}
        numbers = {index: self._parse(index, rows, faults) for index in self._numbers}
        kept = np.ones(len(rows), bool)
        empty = np.isnan([*numbers.values()]).all(axis=0) if numbers else kept
        for place in np.flatnonzero(empty).tolist():
            kept[place] = bool("".join(rows[place]).strip())
        for place, fault in sorted(faults.items()):
            kept[place] = False
            partly = any(np.isfinite(values[place]) for values in numbers.values())
            if partly or is_record(lines[place], rows[place], self._header, skipped):
                skipped.faulty.add(lines[place], fault)
        for index, values in numbers.items():
            self._numbers[index] += values[kept].data
        for index, known in self._words.items():
            texts = [row[index].strip() for row, keep in zip(rows, kept, strict=True) if keep]
            for text in dict.fromkeys(texts):
                known.setdefault(text, len(known))
            check_count(len(known), self._names.label(index))
            codes = [math.nan if cells.is_empty(text) else known[text] for text in texts]
            self._codes[index] += np.array(codes, np.float64).data
        self.records += int(kept.sum())

    def numbers(self, index: int) -> Floats:
        """Return a column."""
        return np.frombuffer(self._numbers[index], np.float64)

    def flags(self) -> dict[int, Flags]:
        """Return the columns of contact."""
        return {
            index: Flags(np.frombuffer(codes, np.float64), list(self._words[index]))
            for index, codes in self._codes.items()
        }

    def _parse(self, index: int, rows: list[list[str]], faults: dict[int, str]) -> Floats:
        texts, mark = list(map(itemgetter(index), rows)), self._marks[index]
        if mark == "." and index not in self._dates:
            try:
                return np.array([text or "nan" for text in texts], np.float64)
            except ValueError:
                pass
        dated = index in self._dates
        read = cells.moment if dated else functools.partial(cells.number, decimal=mark)
        values = np.full(len(texts), np.nan)
        for place, text in enumerate(texts):
            try:
                values[place] = read(text)
            except ValueError:
                kind = "a time like the others" if dated else "a number"
                kind += " with a decimal comma, as the others are" * (mark == "," and "." in text)
                kind += " or an ISO time, as 2026-01-05T10:00:00.25" * (":" in text and not dated)
                name = self._names.label(index)
                faults.setdefault(place, f": {text.strip()[:40]!r} in {name!r} is not {kind}")
        return values


def _formats(
    names: Names, places: Places, blocks: Iterator[Block]
) -> tuple[dict[int, str], set[int]]:
    """Return each column's decimal mark, and the columns of time that hold dates or times of day.

    It reads on only until some cell proves the mark.
    """
    dates: set[int] = set()
    doubt = ""
    for lines, rows in blocks:
        texts = {index: list(map(itemgetter(index), rows)) for index in places.numeric}
        for index in places.time:
            if 2 * sum(map(cells.is_moment, sample := texts[index][:99])) > len(sample):
                dates.add(index)
        marked = {i: each for i, each in texts.items() if {",", "."} & set("".join(each))}
        marks = {index: cells.decimal_mark(each) for index, each in marked.items()}
        if common := next(filter(None, marks.values()), ""):
            return {index: marks.get(index) or common for index in texts}, dates
        for index, each in marked.items():
            for line, text in zip(lines, each, strict=True):
                if not doubt and "," in text and cells.is_value(text) and index not in dates:
                    doubt = f"line {line}: {text[:40]!r} in {names.label(index)!r} is ambiguous"
    if doubt:
        raise BadInput(
            f"{doubt}: its comma may mark thousands or decimals; save it with no thousands marks"
        )
    return dict.fromkeys(places.numeric, "."), dates
