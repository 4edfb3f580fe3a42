"""What a bag lacks: topics, and samples within them."""

from dataclasses import dataclass

import numpy as np

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.timeline import after_gaps
from jerboa_analysis.table import Table
from jerboa_core.signals import Drive

_CONSEQUENCES = {
    "leg_sensors": "the effort of the motors is unknown",
    "hop_state": "the estimator was run again, and may differ from the robot's",
    "motor_command": "the commands are unknown",
    "controller_status": "no fault could be recorded, and the targets are unknown",
}
_LATE = 0.5  # s; a topic may start or end this far from the others, and the status may pause so
_MOST_SCATTERED = 0.05  # of the samples, if no gap is long


@dataclass(frozen=True)
class Shortfall:
    """`serious` if it could hide a hop, a fall or a fault."""

    text: str
    serious: bool


def shortfalls(recording: Recording) -> list[Shortfall]:
    """Return what is missing from a bag that was read with `HOP_TOPICS`."""
    tables = {name: recording.tables[name] for name in _CONSEQUENCES if name in recording.tables}
    if recording.imported:
        found = [Shortfall("an imported log holds no commands, targets or faults", True)]
    else:
        found = [
            Shortfall(f"there is no {name}, so {what}", name == "controller_status")
            for name, what in _CONSEQUENCES.items()
            if name not in tables
        ]
    guide = tables.get("leg_sensors") or tables.get("hop_state")
    if guide is None:
        return found
    if (
        (states := tables.get("hop_state"))
        and states["hop"][0] > 0
        and states["drive"][0] == Drive.ON
    ):
        found.append(Shortfall(f"the recording begins in hop {states['hop'][0]} of the run", False))
    gaps = _gaps(guide, guide, 0.02)
    found += [Shortfall(f"samples are missing: {gaps}", True)] if gaps else _scattered(guide)
    for name, table in tables.items():
        dense = name in ("leg_sensors", "hop_state")
        if table is not guide and (own := _gaps(table, guide, 0.02 if dense else _LATE)):
            found.append(Shortfall(f"{name} is incomplete: {own}", name != "motor_command"))
    return found


def _gaps(table: Table, guide: Table, shortest: float) -> str:
    """Describe the table's silences. Unless it is the guide, only those that the guide lacks."""
    time, clock = table["time"], guide["time"]
    rows = after_gaps(time, shortest)
    rows = rows[table["stamp"][rows] > table["stamp"][rows - 1]]  # or else a new run begins
    starts, ends = time[rows - 1], time[rows]
    if table is not guide:
        edges = np.array([[clock[0], time[0]], [time[-1], clock[-1]]])
        edges = edges[edges[:, 1] - edges[:, 0] > _LATE * 1e9]
        edges = edges[~((edges[:, 0] == clock[0]) & _off_until(guide, int(time[0])))]
        starts, ends = np.append(starts, edges[:, 0]), np.append(ends, edges[:, 1])
        held = np.searchsorted(clock, ends) - np.searchsorted(clock, starts)
        own = held * np.median(np.diff(clock)) > (ends - starts) / 2 if len(clock) > 1 else held < 0
        starts, ends = starts[own], ends[own]
    if not len(starts):
        return ""
    longest = int(np.argmax(ends - starts))
    at = guide["stamp"][np.searchsorted(clock, starts[longest]).clip(max=len(clock) - 1)] / 1e9
    count = "a gap" if len(starts) == 1 else f"{len(starts)} gaps, the longest"
    return f"{count} of {(ends - starts)[longest] / 1e9:.3f} s after {at:.3f} s"


def _off_until(guide: Table, time: int) -> bool:
    """Nodes start one by one, and nothing is lost while the motors are still off."""
    return not (guide["drive"][guide["time"] < time] == Drive.ON).any()


def _scattered(guide: Table) -> list[Shortfall]:
    steps = np.diff(guide["stamp"])
    if "sample" in guide.columns:
        same = (guide["source"][1:] == guide["source"][:-1]) & (steps > 0)
        skipped = np.diff(guide["sample"].astype(np.int64))[same] - 1
    else:
        skipped = (
            np.round(steps[steps > 0] / np.median(steps[steps > 0])) - 1 if steps.any() else steps
        )
    if not (lost := int(skipped.clip(min=0).sum())):
        return []
    share = lost / (lost + len(guide))
    text = f"samples are missing: {lost} of {lost + len(guide)}, a few at a time"
    return [Shortfall(text, share > _MOST_SCATTERED)]
