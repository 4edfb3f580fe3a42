"""What every kind of log is read into: the user's columns, in SI units, on one clock."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jerboa_analysis.logs.clock import FRAMES, TICKS_A_SECOND, seconds
from jerboa_analysis.logs.flags import Flags, in_contact
from jerboa_analysis.logs.names import Names, fold
from jerboa_analysis.memory import check_room
from jerboa_analysis.table import Floats
from jerboa_core.errors import BadInput

__all__ = ["TICKS_A_SECOND", "Log", "Signals", "assemble", "check_size", "find_column", "fold"]

MAX_RECORDS = 20_000_000
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
RADIANS = {"rad": 1.0, "deg": math.pi / 180}

_BYTES_A_RECORD, _BYTES_A_CELL = 110, 24  # at the peak of finding the stances
_SPARSE = 0.2  # of the rows; a column that is empty more often shares the file with other sensors
_BRIDGED_STEPS = 5  # of a column's own; it is not interpolated across more


@dataclass(frozen=True)
class Signals:
    """The user's columns, by name or by number from 1. Several lengths or angles are averaged."""

    time: str = ""  # or two, with a comma: seconds and their fraction
    length: tuple[str, ...] = ()
    angle: tuple[str, ...] = ()
    time_unit: str = ""  # a key of TICKS_A_SECOND; empty to find it
    force: tuple[str, ...] = ()
    contact: tuple[str, ...] = ()
    stance: tuple[str, ...] = ()  # the values of `contact` in stance; empty to find them
    rate: float | None = None  # Hz, of the frames in `time`, or with no `time` of the records
    length_unit: str = ""  # a key of METRES; empty to take it from the name
    angle_unit: str = ""  # a key of RADIANS; likewise
    topic: str = ""  # in a bag

    @property
    def wanted(self) -> list[str]:
        """All the names."""
        times = [name for name in self.time.split(",") if name.strip()]
        return [*times, *self.length, *self.angle, *self.force, *self.contact]

    def places(self, names: Names) -> "Places":
        """Find the columns, or raise `BadInput`."""
        if not (self.time or self.rate) or not (self.length or self.force or self.contact):
            raise BadInput(
                "name its columns with --time and --length (or, for hops, --force or --contact); "
                + names.offer()
            )

        def find(wanted: Sequence[str]) -> list[int]:
            if len(wanted) > 1 and len(whole := names.matches(",".join(wanted))) == 1:
                return whole  # the name has a comma in it
            return [names.index(name) for name in wanted if name.strip()]

        time = find(self.time.split(","))
        if len(time) > 2 or (len(time) == 2 and self.rate):
            raise BadInput("--time takes one column, or two: the seconds and their fraction")
        return Places(time, *map(find, (self.length, self.angle, self.force, self.contact)))


@dataclass(frozen=True)
class Places:
    """The columns of each signal, counted from 0."""

    time: list[int]
    length: list[int]
    angle: list[int]
    force: list[int]
    contact: list[int]

    @property
    def numeric(self) -> list[int]:
        """Each column that must hold numbers, once."""
        return list(dict.fromkeys([*self.time, *self.length, *self.angle, *self.force]))


@dataclass(frozen=True)
class Log:
    """The signals of a log. `length` is NaN if none was named, and in m if `metres`."""

    time: Floats  # s
    length: Floats
    angle: Floats | None  # rad
    time_unit: str
    records: int  # whole ones
    torn_records: int
    warnings: tuple[str, ...]
    metres: bool = False
    lengths: tuple[Floats, ...] = ()  # each column
    angles: tuple[Floats, ...] = ()
    forces: tuple[Floats, ...] = ()
    contact: Floats | None = None  # 1 while any foot is down, else 0


def find_column(names: Sequence[str], wanted: str) -> list[int]:
    """Return the columns of a plain header that go by this name."""
    return Names.of(names).matches(wanted)


def check_size(records: int, signals: Signals) -> None:
    """Refuse a log that is too long, before it is read."""
    if records > MAX_RECORDS:
        raise BadInput(f"has about {records} records, and the limit is {MAX_RECORDS}")
    each = _BYTES_A_RECORD + _BYTES_A_CELL * len(signals.wanted)
    check_room(records * each, f"its {records} records")


def assemble(
    names: Names | Sequence[str],
    column: Callable[[int], Floats],
    signals: Signals,
    torn_records: int = 0,
    warnings: Sequence[str] = (),
    time_unit: str = "",
    flags: Mapping[int, Flags] | None = None,
) -> Log:
    """Return the log, given its column names and a way to get each column's numbers.

    `time_unit` is the format's usual one. `flags` has the contact columns, if they may hold words.
    """
    names = names if isinstance(names, Names) else Names.of(names)
    places, notes = signals.places(names), list(warnings)

    def scaled(index: int, units: Mapping[str, float], given: str) -> Floats:
        return column(index) * units.get(given or names.unit(index, units), 1.0)

    def contact(index: int) -> Floats:
        name = names.label(index)
        found = flags[index] if flags else Flags.of(column(index), name)
        return in_contact(found, name, signals.stance, notes)

    with np.errstate(invalid="ignore", over="ignore"):
        groups = (
            [contact(index) for index in places.contact],
            [column(index) for index in places.force],
            [scaled(index, METRES, signals.length_unit) for index in places.length],
            [scaled(index, RADIANS, signals.angle_unit) for index in places.angle],
        )
    guide = next(group[0] for group in groups if group)  # the signal that gives the stances
    clock = [column(index) for index in places.time]
    timed = np.isfinite(sum(clock, np.zeros(len(guide))))
    known = timed & np.isfinite(guide)
    if (count := int(known.sum())) < 2:
        raise BadInput(f"has {count} records with a time and a signal; at least 2 are needed")
    if clock:
        time, unit = seconds(
            clock, known, names, places.time, signals.time_unit, signals.rate, time_unit, notes
        )
    else:
        time, unit = np.arange(len(guide)) / (signals.rate or 1.0), FRAMES
    empty = int(timed.sum()) - count
    if lost := len(guide) - count - empty * (empty > _SPARSE * len(guide)):
        notes.append(f"records left out for lack of a time or a signal: {lost}")
    contacts, forces, lengths, angles = (
        tuple(_at_rows(time, values, known) for values in group) for group in groups
    )
    for index, values in zip(
        (*places.contact, *places.force, *places.length, *places.angle),
        (*contacts, *forces, *lengths, *angles),
        strict=True,
    ):
        if missing := int(np.isnan(values).sum()):
            notes.append(f"{names.label(index)!r} has no value in {missing} of {count} records")
    return Log(
        time=time[known],
        length=_mean(lengths) if lengths else np.broadcast_to(np.nan, count),
        angle=_mean(angles) if angles else None,
        time_unit=unit,
        records=len(guide),
        torn_records=torn_records,
        warnings=tuple(notes),
        metres=bool(lengths)
        and all(signals.length_unit or names.unit(index, METRES) for index in places.length),
        lengths=lengths,
        angles=angles,
        forces=forces,
        contact=(np.fmax.reduce(contacts) >= 0.5).astype(np.float64) if contacts else None,
    )


def _mean(columns: Sequence[Floats]) -> Floats:
    return columns[0] if len(columns) == 1 else np.asarray(np.mean(columns, axis=0))


def _at_rows(time: Floats, values: Floats, rows: NDArray[np.bool_]) -> Floats:
    """Return a column in these rows. Where it is empty there, interpolate between its own."""
    taken = values[rows]
    if not len(empty := np.flatnonzero(~np.isfinite(taken))):
        return taken
    taken[empty] = np.nan
    if len(own := np.flatnonzero(np.isfinite(values) & np.isfinite(time))) < 2:
        return taken
    wanted = np.flatnonzero(rows)[empty]
    after = np.searchsorted(own, wanted).clip(1, len(own) - 1)
    first, last = own[after - 1], own[after]
    span, into = time[last] - time[first], time[wanted] - time[first]
    reach = _BRIDGED_STEPS * np.median(np.diff(time[own]))
    share = np.divide(into, span, out=np.zeros(len(span)), where=span > 0).clip(0, 1)
    near = (span >= 0) & (span <= reach) & (np.abs(into) <= reach)
    taken[empty[near]] = (values[first] + share * (values[last] - values[first]))[near]
    return taken
