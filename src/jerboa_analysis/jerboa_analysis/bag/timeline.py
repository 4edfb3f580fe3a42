"""One rising clock for all topics of a bag, even if a simulator restarted or a replay looped."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from jerboa_analysis.table import Column, Table

_PAUSE = 10**9  # ns, put between the runs


def with_time(tables: Mapping[str, Table], warnings: list[str]) -> dict[str, Table]:
    """Return the tables with `time`: each stamp, plus the length of the runs before its own."""
    guide = tables.get("leg_sensors") or max(tables.values(), key=len)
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


def rows_at(table: Table, times: Column) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Return, for each time, the table's last row not after it, and whether that row is at it."""
    rows = (np.searchsorted(table["time"], times, side="right") - 1).clip(min=0)
    return rows, table["time"][rows] == times


def _add(table: Table, time: Column) -> Table:
    return Table(table.origin, {**table.columns, "time": time})
