"""A log's column names: finding the one that the user means, and the unit that it states."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from jerboa_analysis.table import listing
from jerboa_core.errors import BadInput

_UNIT_WORDS = {
    "s": ("s", "sec", "secs", "second", "seconds"),
    "ms": ("ms", "msec", "millis", "milliseconds"),
    "us": ("us", "μs", "usec", "micros", "microseconds"),
    "ns": ("ns", "nsec", "nsecs", "nanos", "nanosec", "nanoseconds"),
    "m": ("m", "metre", "metres", "meter", "meters"),
    "cm": ("cm", "centimetres", "centimeters"),
    "mm": ("mm", "millimetres", "millimeters"),
    "in": ("inch", "inches"),
    "rad": ("rad", "radian", "radians"),
    "deg": ("deg", "degree", "degrees", "°"),
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words}
_BRACKETED = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")
_FEW = 20  # names; more are not listed if some are close to the one wanted


@dataclass(frozen=True)
class Names:
    """What each column answers to. The first of its names is the one shown."""

    columns: Sequence[tuple[str, ...]]

    @classmethod
    def of(cls, *rows: Sequence[str]) -> "Names":
        """Name the columns by a header row, and by rows below it that hold units or axes."""
        columns, above = [], ""
        for index in range(max(map(len, rows), default=0)):
            name, *below = (row[index].strip() if index < len(row) else "" for row in rows)
            units = [f"({cell.strip('()[]')})" for cell in below if _is_unit(cell)]
            parts = [cell for cell in below if cell and not _is_unit(cell)]
            # One name may stand over several columns, as a marker's does over X, Y and Z.
            above = name = name or above * bool(parts)
            whole = " ".join(filter(None, (name, *parts, *units[:1])))
            columns.append(tuple(filter(None, dict.fromkeys((whole, name, *parts)))))
        return cls(columns)

    def label(self, index: int) -> str:
        """Return the column's name, or its number if it has none."""
        return self.columns[index][0][:80] if self.columns[index] else f"column {index + 1}"

    def matches(self, wanted: str) -> list[int]:
        """Return the best matches: as typed, else in any case, else without a unit in brackets."""
        spellings: tuple[Callable[[str], str], ...] = (
            str.strip,
            fold,
            lambda name: _BRACKETED.sub("", fold(name)),
        )
        for spell in spellings:
            target = wanted.strip() if spell is str.strip else fold(wanted)
            if found := [i for i, names in enumerate(self.columns) if target in map(spell, names)]:
                return found
        return []

    def index(self, wanted: str) -> int:
        """Return the column of this name, or of this number, counted from 1."""
        found = self.matches(wanted)
        if len(found) > 1:
            places = " and ".join(str(index + 1) for index in found[:4])
            raise BadInput(
                f"{wanted[:80]!r} is ambiguous: it names columns {places}; give the number of one"
            )
        if found:
            return found[0]
        if re.fullmatch(r"\d{1,6}", wanted.strip()):
            if 1 <= int(wanted) <= len(self.columns):
                return int(wanted) - 1
            raise BadInput(f"has no column {int(wanted)}; they run from 1 to {len(self.columns)}")
        raise BadInput(f"has no column {wanted[:80]!r}; {self.offer(wanted)}")

    def offer(self, wanted: str = "") -> str:
        """Return what the user could name instead."""
        labels = {fold(names[0]): names[0] for names in self.columns if names}
        if not labels:
            return f"it has no header, so give its columns by number, 1 to {len(self.columns)}"
        near = [name for name in labels if wanted and fold(wanted) in name]
        near = near or difflib.get_close_matches(fold(wanted), labels)
        if near and len(labels) > _FEW:
            return f"did you mean {listing(labels[name] for name in near[:5])}?"
        return f"it has {listing(labels.values())}"

    def unit(self, index: int, among: Collection[str]) -> str:
        """Return the unit with which the column's name ends, if it is one of these."""
        name = fold(self.columns[index][0]) if self.columns[index] else ""
        if (bracketed := _BRACKETED.search(name)) and bracketed[1].strip() in among:
            return bracketed[1].strip()
        unit = _UNITS.get(["", *words(name)][-1], "")
        return unit if unit in among else ""


def fold(name: str) -> str:
    """Return a name without what a reader would not count: case, width and outer spaces."""
    name = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return name.lstrip("#% ") or name  # NumPy, MATLAB and rostopic comment their headers


def words(name: str) -> list[str]:
    """Return the words of a name, in lower case; `inAir` and `in_air` have the same two."""
    return re.findall(r"[^\W\d_]+|°", fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)))


def _is_unit(cell: str) -> bool:
    return fold(cell).strip("()[]") in (*_UNITS, "in", "n", "kn", "v")
