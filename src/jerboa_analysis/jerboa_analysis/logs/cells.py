"""The text of a cell as a number: decimal commas, thousands marks, and dates and times of day."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from functools import lru_cache

_NO_VALUE = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?\s*", re.IGNORECASE)
_MOMENT = re.compile(
    r"(?:(\d{4}[-/]\d\d[-/]\d\d)[T _])?(?:(\d\d?):)?(\d\d?):(\d\d(?:[.,]\d+)?)"
    r" ?(?:Z|UTC|([-+]\d\d):?(\d\d)?)?"
)
_MAYBE_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 is a thousand, or one
_GROUPED = {
    decimal: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{marks} '’]\d{{3}})+([{decimal}]\d*)?")
    for decimal, marks in ((".", ","), (",", "."))
}


def is_value(cell: str) -> bool:
    """Whether a cell looks like a number or a time."""
    return bool(_NUMBER.fullmatch(cell)) or is_moment(cell)


def is_empty(cell: str) -> bool:
    """Whether a cell says that it has no value."""
    return cell.strip().lower() in _NO_VALUE


def is_moment(cell: str) -> bool:
    """Whether a cell is an ISO date and time, or a time of day."""
    return bool(_MOMENT.fullmatch(cell.strip()))


def decimal_mark(cells: Iterable[str]) -> str:
    """Return the mark that some cell proves to be the decimal one, or nothing."""
    for cell in map(str.strip, cells):
        mark = "," if cell.rfind(",") > cell.rfind(".") else "."
        lone = cell.count(mark) == 1 and not _MAYBE_GROUPED.fullmatch(cell)
        if lone and _NUMBER.fullmatch(re.sub(r"[\s'’]", "", cell)):
            return mark
    return ""


def number(cell: str, decimal: str) -> float:
    """Return a cell's number, or NaN if it has no value. Raise `ValueError` for other text."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    cell = cell.strip()
    if is_empty(cell):
        return math.nan
    if _GROUPED[decimal].fullmatch(cell):
        cell = re.sub(rf"[^-+\d{decimal}]", "", cell)
    elif decimal == "," and "." in cell:
        raise ValueError(cell)
    return float(cell.replace(decimal, "."))


def moment(cell: str) -> float:
    """Return the seconds since 1970, in UTC if no zone is given; with no date, since midnight."""
    if not (found := _MOMENT.fullmatch(cell.strip())):
        if is_empty(cell):
            return math.nan
        raise ValueError(cell)
    day, hours, minutes, seconds, zone_hours, zone_minutes = found.groups()
    whole = _midnight(day) + 3600 * int(hours or 0) + 60 * int(minutes)
    if zone_hours:
        whole -= 3600 * int(zone_hours) + 60 * int(zone_hours[0] + (zone_minutes or "0"))
    return whole + float(seconds.replace(",", "."))


@lru_cache(maxsize=4)
def _midnight(day: str | None) -> int:
    return (date.fromisoformat(day.replace("/", "-")) - date(1970, 1, 1)).days * 86400 if day else 0
