"""One order and one rising clock for all topics of a bag, from the samples' own stamps.

The recorder's clock may step, so it counts only where stamps cannot tell: between the runs of a
simulator that restarted, or of a replay that looped.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from jerboa_analysis.table import Column, Table

_PAUSE = 10**9  # ns, put between the runs
_SEAM = 5 * 10**8  # ns; rows on the two sides of a longer silence are not just out of order
_NEIGHBOURS = 8  # rows; a stamp that comes again from further away is of another run
_MOST_STEPS = 64  # of the recorder's clock that are undone
_EVENTS = ("controller_requests", "controller_status")  # a node that has just started stamps them 0
_GAP, _GAP_STEPS = 0.02, 5  # s, and usual steps: a longer silence can hide a touchdown


def with_time(tables: Mapping[str, Table], warnings: list[str]) -> dict[str, Table]:
    """Return the tables in order, with `time`: each stamp, plus the length of the earlier runs.

    The steps back of the recorder's clock are taken out of `log_time`.
    """
    stamped = [name for name, table in tables.items() if "stamp" in table.columns]
    leader = (
        "leg_sensors" if "leg_sensors" in tables else max(stamped, key=lambda n: len(tables[n]))
    )
    ordered = {
        name: table if name in _EVENTS else _by_stamp(_once(table))
        for name, table in tables.items()
    }
    steady = {name: _without_steps(table, ordered[leader]) for name, table in ordered.items()}
    for name, table in steady.items():
        unsorted = name not in stamped or name in _EVENTS or _falls(table["stamp"])
        if unsorted and _falls(table["log_time"]):  # rosbag2's threads can swap neighbours
            steady[name] = table.rows(np.argsort(table["log_time"], kind="stable"))
    return steady | _end_to_end({name: steady[name] for name in stamped}, steady[leader], warnings)


def rows_at(table: Table, times: Column) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Return, for each time, the table's last row not after it, and whether that row is at it."""
    rows = (np.searchsorted(table["time"], times, side="right") - 1).clip(min=0)
    return rows, table["time"][rows] == times


def after_gaps(time: Column, shortest: float = _GAP) -> NDArray[np.intp]:
    """Return the rows that follow a silence. `time` is in ns, and `shortest` in s."""
    steps = np.diff(time)
    usual = np.median(steps[steps > 0]) if (steps > 0).any() else 0
    return np.flatnonzero(steps > max(shortest * 1e9, _GAP_STEPS * usual)) + 1


def _falls(values: Column) -> bool:
    return bool((values[1:] < values[:-1]).any())


def _once(table: Table) -> Table:
    """Drop the second of a message that was stored twice."""
    marks = table.columns.keys() & {"stamp", "log_time", "sequence", "sample"}
    new = np.any([table[name][1:] != table[name][:-1] for name in marks], axis=0)
    return table if "stamp" not in marks or new.all() else table.rows(np.append(True, new))


def _by_stamp(table: Table) -> Table:
    """Sort the rows by their stamps, if they are one run whose order was disturbed."""
    if "stamp" not in table.columns or not _falls(stamp := table["stamp"]):
        return table
    order = np.argsort(stamp, kind="stable")
    steps = np.diff(stamp[order])
    stretch = np.empty(len(order), np.intp)
    stretch[order] = np.cumsum(np.append(0, steps > _SEAM))
    repeats = ((steps == 0) & (np.diff(order) > _NEIGHBOURS)).any()
    recounts = "sample" in table.columns and _falls(table["sample"][order])
    return table if repeats or recounts or _falls(stretch) else table.rows(order)


def _without_steps(table: Table, guide: Table) -> Table:
    """Shift the log times of each stretch between two steps, as the guide shows them."""
    log, stamp = guide["log_time"], guide["stamp"]
    falls = np.flatnonzero((log[1:] < log[:-1]) & (stamp[1:] > stamp[:-1]))
    if not len(falls):
        return table
    falls = np.sort(falls[np.argsort(log[falls + 1] - log[falls])[:_MOST_STEPS]])
    shifts = np.cumsum(log[falls] - log[falls + 1] + stamp[falls + 1] - stamp[falls])
    firsts, lasts = np.append(0, falls + 1), np.append(falls, len(log) - 1)
    nearest, mended = np.full(len(table), np.inf), table["log_time"].copy()
    for first, last, shift in zip(firsts, lasts, np.append(0, shifts), strict=True):
        apart = np.zeros(len(table))
        for name in {"log_time", "stamp"} & table.columns.keys():
            low, high = sorted(guide[name][[first, last]])
            apart += np.abs(table[name] - table[name].clip(low, high))
        closer = apart < nearest
        nearest[closer], mended[closer] = apart[closer], table["log_time"][closer] + shift
    return Table(table.origin, {**table.columns, "log_time": mended})


def _end_to_end(tables: Mapping[str, Table], guide: Table, warnings: list[str]) -> dict[str, Table]:
    steps = np.diff(guide["stamp"])
    jumps = np.flatnonzero(steps < 0)
    if not len(jumps):
        return {name: _add(table, table["stamp"]) for name, table in tables.items()}
    warnings.append(f"time jumps back in {len(jumps)} places; the runs are laid end to end")
    offsets = np.concatenate([[0], np.cumsum(_PAUSE - steps[jumps])])
    guide_runs = np.concatenate([[0], np.cumsum(steps < 0)])
    guide_time = guide["stamp"] + offsets[guide_runs]
    timed = {}
    for name, table in tables.items():
        # Topics arrive a little out of step, so a row may belong to the run before or after.
        nearest = np.searchsorted(guide["log_time"], table["log_time"]).clip(max=len(guide) - 1)
        runs = (guide_runs[nearest] + np.array([[0], [-1], [1]])).clip(0, len(jumps))
        times = table["stamp"] + offsets[runs]
        partners = np.searchsorted(guide_time, times).clip(max=len(guide) - 1)
        apart = np.abs(guide["log_time"][partners] - table["log_time"])
        best = (apart + np.abs(guide_time[partners] - times)).argmin(axis=0)
        time = guide_time if table is guide else times[best, np.arange(len(table))]
        timed[name] = _add(table, time)
    return timed


def _add(table: Table, time: Column) -> Table:
    return Table(table.origin, {**table.columns, "time": time})
