"""The hop table of a log, whose units and thresholds are not known beforehand."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from jerboa_analysis.hops.checks import doubts, flight_times
from jerboa_analysis.hops.contacts import Contacts, find_contacts
from jerboa_analysis.hops.hop import Hop, hop_rows
from jerboa_analysis.hops.pulses import Clock, peaks
from jerboa_analysis.hops.stances import Stances, estimate
from jerboa_analysis.hops.thresholds import Levels, despiked, dropouts, find_levels
from jerboa_analysis.logs import Log
from jerboa_analysis.table import Floats, Table
from jerboa_core.config import DECLARATIONS, Config, Value
from jerboa_core.errors import BadInput
from jerboa_core.signals import SIMULATED_SOURCE, Drive, LegReading, LegSensors

_PIECE, _OVERLAP = 200_000, 5.0  # samples that are estimated at a time; s shared by two pieces
_ANY_LEG = (0.01, 2.0)  # m; a length outside this is in another unit
_SAME_STANCE = 0.3  # of a stance: how far the estimator's touchdown and liftoff may be from ours


@dataclass(frozen=True)
class LogHops:
    """`log` is without its dropouts. `levels` are those of the length, if it has any."""

    log: Log
    levels: Levels | None
    contacts: Contacts | None
    hops: list[Hop]
    warnings: tuple[str, ...]
    others: int = 0  # whole stances that the estimator sees, and that are none of the hops

    @property
    def kind(self) -> str:
        """The signal that gave the stances."""
        return _kind(self.log)


def analyse_log(
    log: Log, config: Config | None = None, progress: Callable[[float], None] = lambda _: None
) -> LogHops:
    """Return the hops, with all doubts. A `config` declares that the length is hip to toe, in m.

    Then, if the log has the leg's angle, the whole estimator runs on it.
    """
    log = _without_dropouts(log)
    return _analyse(log, find_levels(log.time, log.length), config, progress)


def log_hops(log: Log, levels: Levels, config: Config | None = None) -> list[Hop]:
    """Return the hops alone, by these levels."""
    return _analyse(log, levels, config, lambda _: None).hops


def imported_stances(sensors: Table, states: Table, config: Config) -> Stances:
    """Return the stances of an imported bag as those of its log, given the estimator's states."""
    lengths, angles = (
        (sensors[f"left.{name}"], sensors[f"right.{name}"]) for name in ("length", "angle")
    )
    time, length, angle = sensors["stamp"] / 1e9, np.mean(lengths, 0), np.mean(angles, 0)
    log = Log(time, length, angle, "s", len(time), 0, (), True, lengths, angles)
    if not (np.diff(time) > 0).any() or not (levels := find_levels(time, length)):
        return Stances.of(states)
    found = _analyse(log, levels, config, lambda _: None, states)
    assert found.contacts is not None
    first, after = found.contacts.first, found.contacts.after
    lifted = np.isfinite(found.contacts.liftoff)
    landed = found.contacts.landing == np.append(found.contacts.touchdown[1:], np.nan)
    landing = np.where(landed, np.roll(first, -1), after)
    return _LogStances(states, first, after, landing, lifted, landed, found.hops)


@dataclass(frozen=True)
class _LogStances(Stances):
    """Stances whose table is already made."""

    hops: list[Hop]

    def columns(self, config: Config) -> dict[str, Floats]:
        names = [field.name for field in fields(Hop) if field.name != "hop"]
        return {name: np.array([getattr(hop, name) for hop in self.hops], float) for name in names}


def leg_values(levels: Levels | None) -> dict[str, Value]:
    """Return the parameters with which the estimator suits a leg whose levels are in metres."""
    if levels is None or levels.rising:
        raise BadInput("the length does not dip in stance from a rest length, as hip to toe does")
    low, high = DECLARATIONS["model.leg_length"].limits or (0.0, math.inf)
    takes = f"the model takes {low:g} to {high:g} m from hip to toe"
    if not _ANY_LEG[0] <= levels.rest <= _ANY_LEG[1]:
        raise BadInput(
            f"the leg rests at {levels.rest:g}, which cannot be in metres: {takes}; "
            "give --length-unit"
        )
    if not low <= levels.rest <= high:
        raise BadInput(
            f"the leg rests at {levels.rest:.3g} m, and {takes}; "
            "jerboa hops without --metres gives the stances of any leg"
        )
    return {"model.leg_length": levels.rest}


def log_sensors(log: Log, rows: slice = slice(None)) -> Iterator[LegSensors]:
    """Yield the samples as a board would send them. Two columns are the left and the right leg.

    A log tells nothing of the motors, so they are given as off.
    """
    lengths = log.lengths if len(log.lengths) == 2 else (log.length,) * 2
    angle = np.zeros(len(log.time)) if log.angle is None else log.angle
    angles = log.angles if len(log.angles) == 2 else (angle,) * 2
    columns = [angles[0], lengths[0], angles[1], lengths[1]]
    start, stop, _ = rows.indices(len(log.time))
    for first in range(start, stop, 4096):
        batch = slice(first, min(first + 4096, stop))
        stamps, legs = _stamps(log.time[batch]).tolist(), [each[batch].tolist() for each in columns]
        duties = itertools.repeat(0.0)
        sides = map(LegReading, *legs[:2], duties), map(LegReading, *legs[2:], duties)
        for sample, (stamp, left, right) in enumerate(zip(stamps, *sides, strict=True), first):
            yield LegSensors(
                stamp, SIMULATED_SOURCE, sample, left, right, 0.0, 0.0, Drive.OFF, False, False
            )


def _stamps(time: Floats) -> NDArray[np.int64]:
    """Whole microseconds, which is all that a date in seconds holds."""
    return np.round(time * 1e6).astype(np.int64) * 1000


def _kind(log: Log) -> str:
    return "contact" if log.contact is not None else "force" if log.forces else "length"


def _without_dropouts(log: Log) -> Log:
    if _kind(log) != "length":
        return log
    lost = np.any([dropouts(np.nan_to_num(each)) | np.isnan(each) for each in log.lengths], axis=0)
    if not lost.any() or (~lost).sum() < 8 or not np.ptp(log.time[~lost]):
        return log
    note = (
        f"left out {lost.sum()} samples in which the length drops out, the first at "
        f"{log.time[lost][0]:.3f} s"
    )
    return replace(
        log,
        time=log.time[~lost],
        length=log.length[~lost],
        angle=None if log.angle is None else log.angle[~lost],
        lengths=tuple(each[~lost] for each in log.lengths),
        angles=tuple(each[~lost] for each in log.angles),
        warnings=(*log.warnings, note),
    )


def _analyse(
    log: Log,
    levels: Levels | None,
    config: Config | None,
    progress: Callable[[float], None],
    states: Table | None = None,
) -> LogHops:
    """`states` are the estimator's for each row of the log, if it has already run."""
    if log.angle is not None and np.nanmedian(np.abs(np.append(log.angle, 0))) > math.pi / 2:
        raise BadInput(
            "the angle must be in radians from straight down, and this one is larger; "
            "for degrees, give --angle-unit deg"
        )
    kind, warnings = _kind(log), list(log.warnings)
    if (contacts := find_contacts(log, levels)) is None:
        change = "dip" if kind == "length" else "pulse"
        return LogHops(log, levels, None, [], (*warnings, f"no {change} in the {kind} stands out"))
    if levels and levels.rising and kind == "length":
        warnings.append("the length rises from its rest level, so it is taken as a compression")
    warnings += doubts(contacts, kind)
    columns = {
        "touchdown_time": contacts.touchdown.copy(),
        "liftoff_time": contacts.liftoff.copy(),
        "stance_time": contacts.liftoff - contacts.touchdown,
        "flight_time": flight_times(contacts),
    }
    if log.angle is not None:
        for event, rows in (("touchdown", contacts.first), ("liftoff", contacts.after - 1)):
            times = columns[f"{event}_time"]
            columns[f"{event}_angle"] = _at(contacts.clock, log.angle, rows, times)
    if config is not None and not (levels and levels.rising and log.angle is None):
        config = config.with_values(leg_values(levels))
    if levels and (config or log.metres):
        compression = levels.load(despiked(log.length))
        columns["compression"] = peaks(compression, contacts.first, contacts.after)
    missed = others = 0
    if config is not None and log.angle is not None:
        missed, others = _add_estimates(log, contacts, config, columns, progress, states)
    if missed:
        warnings.append(
            f"Jerboa's estimator, with model.*, does not follow {missed} of the "
            f"{len(contacts.first)} stances, so they have no speed, height or momentum"
        )
    return LogHops(log, levels, contacts, hop_rows(columns), tuple(warnings), others)


def _at(clock: Clock, values: Floats, rows: NDArray[np.intp], times: Floats) -> Floats:
    """Interpolate at each time, within the run of its row."""
    found, runs, numbers = np.full(len(times), np.nan), clock.runs, clock.run_of(rows)
    for number in np.unique(numbers):
        own, run = numbers == number, runs[number]
        found[own] = np.interp(times[own], clock.time[run], values[run])
    return found


def _add_estimates(
    log: Log,
    contacts: Contacts,
    config: Config,
    columns: dict[str, Floats],
    progress: Callable[[float], None],
    states: Table | None,
) -> tuple[int, int]:
    """Fill in the estimator's figures for each stance that it sees too.

    Return how many of ours it misses, and how many others it sees.
    """
    clock, touchdown, liftoff = contacts.clock, contacts.touchdown, contacts.liftoff
    slack = _SAME_STANCE * np.nanmedian(np.append(liftoff - touchdown, 0.1))
    matched, others = np.zeros(len(touchdown), bool), 0
    # A force or a flag knows the times better. By the length, the estimator allows for damping.
    own = set() if _kind(log) == "length" else set(columns)
    for run in clock.runs:
        for start in range(run.start, run.stop, _PIECE):
            progress(start / len(log.time))
            first = max(run.start, start - clock.rows(_OVERLAP))
            rows = slice(first, min(start + _PIECE, run.stop))
            ours = np.flatnonzero((contacts.first >= rows.start) & (contacts.first < rows.stop))
            if not len(ours):
                continue
            stamps = _stamps(log.time[rows])
            theirs = Stances.of(
                states.rows(rows)
                if states
                else estimate(config, log_sensors(log, rows), stamps, stamps)
            )
            if not len((figures := theirs.columns(config))["touchdown_time"]):
                continue
            their = np.searchsorted(figures["touchdown_time"], touchdown[ours] - slack)
            their = their.clip(max=len(theirs.first) - 1)
            same = np.abs(figures["touchdown_time"][their] - touchdown[ours]) <= slack
            same &= ~(np.abs(figures["liftoff_time"][their] - liftoff[ours]) > slack)
            same &= (first == run.start) | (contacts.first[ours] > (first + start) // 2)
            matched[ours[same]] = True
            new = theirs.lifted & (theirs.first > start - first)
            others += int(np.delete(new, their[same]).sum())
            for name in figures.keys() - own:
                column = columns.setdefault(name, np.full(len(touchdown), np.nan))
                values = figures[name][their[same]]
                column[ours[same]] = np.where(np.isnan(values), column[ours[same]], values)
    columns["stance_time"] = columns["liftoff_time"] - columns["touchdown_time"]
    landing = contacts.landing.copy()
    to_a_hop = np.flatnonzero(landing[:-1] == touchdown[1:])
    landing[to_a_hop] = columns["touchdown_time"][to_a_hop + 1]
    flights = landing - columns["liftoff_time"]
    flown = np.isfinite(flight_times(contacts)) & (flights > 0)
    columns["flight_time"] = np.where(flown, flights, np.nan)
    return int((~matched).sum()), others
