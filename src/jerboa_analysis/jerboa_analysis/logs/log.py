"""What every kind of log is read into, and how a user's column names and units are resolved."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from jerboa_analysis.table import Floats, listing
from jerboa_core.errors import BadInput

TICKS_A_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}

_UNIT_WORDS = {
    "s": ("s", "sec", "secs", "second", "seconds"),
    "ms": ("ms", "msec", "millis", "milliseconds"),
    "us": ("us", "μs", "usec", "micros", "microseconds"),
    "ns": ("ns", "nsec", "nanos", "nanoseconds"),
}
_STEPS = (9e-5, 0.06)  # s: 11 kHz to 17 Hz, under a factor of 1000, so that at most one unit fits
_BRACKETED_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")


@dataclass(frozen=True)
class Signals:
    """The columns that the user names. Several columns of one signal are averaged."""

    time: str = ""
    length: tuple[str, ...] = ()
    angle: tuple[str, ...] = ()
    time_unit: str = ""  # a key of TICKS_A_SECOND; empty to find it


@dataclass(frozen=True)
class Log:
    """The signals of a log. `length` and `angle` keep the file's own units."""

    time: Floats  # s
    length: Floats
    angle: Floats | None
    time_unit: str
    records: int  # whole ones
    torn_records: int
    warnings: tuple[str, ...]


def fold(name: str) -> str:
    """Return a name without what a reader would not count: case, width and outer spaces."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def find_column(names: Sequence[str], wanted: str) -> list[int]:
    """Return the best matches: as typed, else in any case, else without a unit in brackets."""
    spellings: tuple[Callable[[str], str], ...] = (
        str.strip,
        fold,
        lambda name: _BRACKETED_UNIT.sub("", fold(name)),
    )
    for spell in spellings:
        target = wanted.strip() if spell is str.strip else fold(wanted)
        if found := [index for index, name in enumerate(names) if spell(name) == target]:
            return found
    return []


def assemble(
    names: Sequence[str],
    column: Callable[[int], Floats],
    signals: Signals,
    torn_records: int = 0,
    warnings: Sequence[str] = (),
    time_unit: str = "",
) -> Log:
    """Return the log, given its column names and a way to get each column's numbers."""
    if not signals.time or not signals.length:
        raise BadInput(f"name its columns with --time and --length; it has {listing(names)}")

    def mean(wanted: Sequence[str]) -> Floats:
        with np.errstate(invalid="ignore", over="ignore"):
            return np.asarray(np.mean([column(_index(names, name)) for name in wanted], axis=0))

    time, length = mean([signals.time]), mean(signals.length)
    angle = mean(signals.angle) if signals.angle else None
    known = np.isfinite(time) & np.isfinite(length)
    if known.sum() < 2:
        raise BadInput(f"has {known.sum()} records with a time and a length; at least 2 are needed")
    if not known.all():
        warnings = (*warnings, f"records left out for lack of a time or a length: {(~known).sum()}")
    step = _typical_step(time[known])
    unit = signals.time_unit or _time_unit(names[_index(names, signals.time)], step, time_unit)
    return Log(
        time=time[known] / TICKS_A_SECOND[unit],
        length=length[known],
        angle=None if angle is None else angle[known],
        time_unit=unit,
        records=len(time),
        torn_records=torn_records,
        warnings=tuple(warnings),
    )


def _index(names: Sequence[str], wanted: str) -> int:
    found = find_column(names, wanted)
    if not found:
        raise BadInput(f"has no column {wanted[:80]!r}; it has {listing(names)}")
    if len(found) > 1:
        places = " and ".join(str(index + 1) for index in found[:4])
        raise BadInput(f"{wanted[:80]!r} is ambiguous: it names columns {places}; rename one")
    return found[0]


def _typical_step(time: Floats) -> float:
    steps = np.diff(time)
    if (steps > 0).sum() <= 2 * (steps < 0).sum():
        raise BadInput("its time does not rise from record to record; check --time and the order")
    return float(np.median(steps[steps > 0]))


def _time_unit(name: str, step: float, usual: str) -> str:
    """Return the unit in the column's name, else the only one that gives a usable sample rate."""
    fitting = [
        unit for unit, ticks in TICKS_A_SECOND.items() if _STEPS[0] <= step / ticks <= _STEPS[1]
    ]
    last_word = ["", *re.findall(r"[^\W_]+", fold(name))][-1]
    named = [unit for unit, words in _UNIT_WORDS.items() if last_word in words]
    if named and fitting and named != fitting:
        raise BadInput(
            f"the unit of time is ambiguous: {name[:80]!r} says {named[0]}, but its step of "
            f"{step:g} suggests {fitting[0]}; give --time-unit"
        )
    if unit := [*named, *fitting, usual][0]:
        return unit
    raise BadInput(
        f"the unit of time is ambiguous: {name[:80]!r} steps by {step:g}; give --time-unit"
    )
