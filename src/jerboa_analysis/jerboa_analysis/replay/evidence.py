"""What a bag proves about its own gaps.

A sample that the link lost never reached the controller, and does no harm to a replay. One that
the recorder lost did. The publishers' sequence numbers tell the two apart; in a bag without them,
only a message on one topic with no partner on another does.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.timeline import rows_at
from jerboa_analysis.table import Column, Table
from jerboa_core.safety import Guard
from jerboa_core.signals import Arming, Drive, RequestKind

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Evidence:
    """Each array has an entry for each row of `sensors`."""

    sensors: Table  # without repeats
    estimated: Mask  # the estimator took this sample
    answered: Mask  # the controller answered it
    unsure: Mask  # one of those two is a guess
    blind: Column  # why the controller's state cannot be known here, or an empty string
    arming: NDArray[np.intp]  # counts up at each recorded arming
    in_step: Mask  # the bag has every sample that the estimator remembers


def weigh(recording: Recording, stale_time: float) -> Evidence:
    """Return what can be known of each sample."""
    received, commands = recording["leg_sensors"], recording["motor_command"]
    sensors = received.rows(np.diff(received["time"], prepend=received["time"][0] - 1) > 0)
    time = sensors["time"]
    states = recording.tables.get("hop_state")
    everyone = np.ones(len(time), bool)
    estimated, unsure = _taken(time, everyone, states) if states else (everyone, ~everyone)
    answered, unsure_answer = _taken(time, estimated & ~sensors["superseded"], commands)

    enabled = commands["enable"][rows_at(commands, time)[0]]
    if sensors["drive"][0] != Drive.ON:  # the first commands may come after the first samples
        enabled[time < commands["time"][0]] = False
    if guarded(sensors).any():  # a command's `enable` is then only a wish
        enabled = np.where(guarded(sensors), sensors["arming"] == Arming.ARMED, enabled)
    turns_on = enabled & ~np.concatenate([[False], enabled[:-1]])
    arming = np.cumsum(turns_on)
    lost = [received["time"][1:][_skipped(received) > 0]]
    lost += [
        table["time"][~rows_at(sensors, table["time"])[1]] for table in (commands, states) if table
    ]
    # The real controller would have tripped on so long a silence.
    lost.append(time[1:][(np.diff(time) > stale_time * 1e9) & enabled[1:] & enabled[:-1]])
    losses = np.concatenate(lost)

    blind = np.full(len(time), "", object)
    starts = np.searchsorted(time, losses[losses > time[0]])
    for row in np.unique(starts[starts < len(time)]):
        if not blind[row]:
            end = np.searchsorted(arming, arming[row], side="right")
            blind[row:end] = f"the recorder lost samples before {_clock(sensors, row)}"
    _mind_requests(recording.tables.get("controller_requests"), sensors, arming, blind)
    heard_first = states is not None and states["sequence"][0] == 1 and states["time"][0] >= time[0]
    in_step = _in_step(sensors, starts if heard_first else np.append(starts, 0))
    return Evidence(sensors, estimated, answered, unsure | unsure_answer, blind, arming, in_step)


def guarded(sensors: Table) -> Mask:
    """Return which samples hold a guard's decision. Those of 0.1.0 do not."""
    if "arming" not in sensors.columns:
        return np.zeros(len(sensors), bool)
    return np.asarray(sensors["arming"] != Arming.UNGUARDED)


def _in_step(sensors: Table, gaps: NDArray[np.intp]) -> Mask:
    """The estimator forgets everything when the motors come on, so no gap before that matters."""
    on, rows = sensors["drive"] == Drive.ON, np.arange(len(sensors))
    resets = np.where(on & ~np.append(True, on[:-1]), rows, -1)
    after_gaps = np.where(np.isin(rows, gaps), rows, -1)
    return np.asarray(np.maximum.accumulate(resets) >= np.maximum.accumulate(after_gaps))


def _skipped(table: Table) -> Column:
    """How many messages the publisher sent between each row and the next; -1 if unknown."""
    sequence = table["sequence"].astype(np.int64)
    return np.where(sequence[1:] > 0, (np.diff(sequence) - 1).clip(min=0), -1)


def _taken(time: Column, offered: Mask, output: Table) -> tuple[Mask, Mask]:
    """Return which offered samples a node took, judged by its output, and which are guesses."""
    present = rows_at(output, time)[1]
    gap = np.searchsorted(output["time"], time)  # 0 before the first row
    skipped = np.concatenate([[int(output["sequence"][0]) - 1], _skipped(output), [-1]])[gap]
    absent = offered & ~present
    missing = np.bincount(gap, absent, len(output) + 1)[gap]
    inside = (gap > 0) & (gap < len(output))
    return present | (absent & (skipped != 0)), absent & inside & (skipped != 0) & (
        skipped != missing
    )


def _mind_requests(
    requests: Table | None, sensors: Table, arming: NDArray[np.intp], blind: Column
) -> None:
    time = sensors["time"]
    arms = np.empty(0, np.int64)
    if requests:
        arms = requests["time"][(requests["kind"] == RequestKind.ARM) & requests["accepted"]]
    edges = np.searchsorted(arming, np.arange(arming[-1] + 2))
    if (arms < time[0]).any():
        blind[: edges[1]] = "the robot was armed before the recording began"
    for before, start, end in zip(edges, edges[1:], edges[2:], strict=False):
        if start == 0:
            blind[:end] = "the recording began after arming"
        elif not ((arms >= time[before]) & (arms < time[start])).any():
            blind[start:end] = f"the request that armed it at {_clock(sensors, start)} is missing"
    if requests and (first_loss := _lost_requests(requests)) is not None:
        start = np.searchsorted(time, first_loss, "right")
        blind[start:] = "the recorder lost requests, which may have changed parameters"


def _lost_requests(requests: Table) -> int | None:
    """Return the time after which requests are missing, if any are.

    One process numbers them all in a row. The guard and the controller in two each number theirs.
    """
    guards = np.isin(requests["kind"], list(Guard.KINDS))
    losses = [_first_loss(requests.rows(own)) for own in (guards, ~guards) if own.any()]
    together, apart = _first_loss(requests), min((t for t in losses if t is not None), default=None)
    return None if together is None or apart is None else max(together, apart)


def _first_loss(table: Table) -> int | None:
    if table["sequence"][0] > 1:
        return -1
    gaps = np.flatnonzero(_skipped(table) > 0)
    return int(table["time"][gaps[0]]) if len(gaps) else None


def _clock(sensors: Table, row: int) -> str:
    return f"{sensors['stamp'][row] / 1e9:.3f} s"
