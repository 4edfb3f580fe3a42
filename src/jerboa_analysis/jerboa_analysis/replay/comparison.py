"""Compares a rerun's commands and decisions with the recorded ones, where that is fair."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.recording import Progress
from jerboa_analysis.bag.timeline import rows_at
from jerboa_analysis.replay.evidence import Evidence, Mask, guarded, weigh
from jerboa_analysis.replay.rerun import (
    COMMAND_FIELDS,
    ESTIMATE_FIELDS,
    Rerun,
    law_is_recorded,
    rerun,
)
from jerboa_analysis.table import Column, Floats, Table
from jerboa_core.config import Value
from jerboa_core.safety.table import TABLE
from jerboa_core.signals import Arming, Phase

_RAGGED_END = 10**9  # ns; the topics of a recording do not all stop at once


@dataclass(frozen=True)
class Difference:
    """One command that differs. Each mapping holds the fields that differ."""

    time: float  # s, on the bag's clock
    sample: int
    recorded: Mapping[str, float]
    replayed: Mapping[str, float]
    estimate: tuple[str, ...] | None  # the estimator's fields that differ too; None if unknown
    after_gap: bool  # samples are missing just before, and the bag cannot say who lost them


@dataclass(frozen=True)
class Cut:
    """The commands that the guard cut for one reason. Times are in s, on the bag's clock."""

    reason: str
    commands: int
    first: float
    last: float


@dataclass(frozen=True)
class Replay:
    """The outcome. The arrays have a row for each command that was compared."""

    time: Floats  # s, on the bag's clock
    recorded: Floats  # a column for each of COMMAND_FIELDS
    replayed: Floats
    mismatches: int
    first_difference: Difference | None
    unchecked: int  # commands with the motors on that the bag gives no way to check
    reasons: tuple[str, ...]  # why not
    decisions: int = 0  # samples at which the guard's decision was compared
    wrong_decisions: int = 0
    first_wrong_decision: float | None = None  # s, on the bag's clock
    foreign: bool = False  # another node sent the commands, so only the guard could be run again
    cuts: tuple[Cut, ...] = ()

    @property
    def commands(self) -> int:
        """How many commands were compared."""
        return len(self.time)

    def largest_differences(self) -> dict[str, float]:
        """Return the largest difference in each field that has one."""
        sizes = np.abs(self.recorded - self.replayed)
        largest = np.where(np.isfinite(sizes), sizes, 0.0).max(axis=0, initial=0.0).tolist()
        return {name: size for name, size in zip(COMMAND_FIELDS, largest, strict=True) if size}


def replay(
    recording: Recording,
    values: Mapping[str, Value] | None = None,
    progress: Progress | None = None,
) -> Replay:
    """Replay a bag that was read with `REPLAY_TOPICS`, with `values` for its own parameters."""
    commands = recording["motor_command"]
    evidence = weigh(recording, recording.config().safety.stale_time)
    again = rerun(recording, evidence, values or {}, progress)
    sensors = evidence.sensors
    rows, paired = rows_at(sensors, commands["time"])
    recorded = np.column_stack([commands[name].astype(np.float64) for name in COMMAND_FIELDS])
    replayed = again.commands[rows]
    unequal = _unequal(recorded, replayed)
    foreign = not law_is_recorded(recording) and "run.controller" not in (values or {})
    differs = unequal.any(axis=1) & paired & (not foreign)

    blind = evidence.blind.copy()
    excused = rows[differs][_remembering(recording, evidence, again)[rows[differs]]]
    blind[excused[blind[excused] == ""]] = "the estimator remembers samples that are not recorded"
    doubts = {
        "a state or a command is missing": evidence.unsure,
        "no parameters were recorded": np.full(len(blind), not recording.starts and not values),
    }
    _give_benefit_of_doubt(blind, evidence, doubts, rows[differs])
    why = blind[rows]
    why[~paired & (why == "")] = "some commands have no recorded sample"
    past_end = commands["time"] - sensors["time"][-1]
    unchecked = (why != "") & commands["enable"] & ~((past_end > 0) & (past_end < _RAGGED_END))
    checked = (why == "") & (not foreign)
    decided = guarded(sensors) & (blind == "")
    misjudged = np.empty(0, np.intp)
    if decided.any():
        misjudged = np.flatnonzero(decided & _decided_otherwise(sensors, again))
    wrong = np.flatnonzero(differs & checked)
    first = None
    if len(wrong):
        index, row = wrong[0], rows[wrong[0]]
        fields = np.flatnonzero(unequal[index])
        first = Difference(
            time=float(sensors["stamp"][row] / 1e9),
            sample=int(sensors["sample"][row]),
            recorded={COMMAND_FIELDS[i]: float(recorded[index, i]) for i in fields},
            replayed={COMMAND_FIELDS[i]: float(replayed[index, i]) for i in fields},
            estimate=_estimate_differences(recording, sensors["time"][row], again.estimates[row]),
            after_gap=bool(
                not sensors["sequence"][row]
                and (np.diff(sensors["sample"][max(row - 3, 0) : row + 1]) > 1).any()
            ),
        )
    return Replay(
        time=commands["stamp"][checked] / 1e9,
        recorded=recorded[checked],
        replayed=replayed[checked],
        mismatches=len(wrong),
        first_difference=first,
        unchecked=int(unchecked.sum()),
        reasons=tuple(dict.fromkeys(why[unchecked].tolist())),
        decisions=int(decided.sum()),
        wrong_decisions=len(misjudged),
        first_wrong_decision=float(sensors["stamp"][misjudged[0]] / 1e9)
        if len(misjudged)
        else None,
        foreign=foreign,
        cuts=_cuts(sensors, again, blind),
    )


def _decided_otherwise(sensors: Table, again: Rerun) -> Mask:
    """A bag of 0.2.0 says only whether the guard was armed."""
    if "guard_state" in sensors.columns:
        return np.asarray(again.guard_states != sensors["guard_state"])
    armed = np.isin(again.guard_states, [state for state, row in TABLE.items() if row.powered])
    return np.asarray(armed != (sensors["arming"] == Arming.ARMED))


def _cuts(sensors: Table, again: Rerun, blind: Column) -> tuple[Cut, ...]:
    reasons = np.where(blind == "", again.cuts, "")
    cuts = []
    for reason in dict.fromkeys(reasons[reasons != ""].tolist()):
        times = sensors["stamp"][reasons == reason] / 1e9
        cuts.append(Cut(reason, len(times), float(times[0]), float(times[-1])))
    return tuple(cuts)


def _unequal(first: Floats, second: Floats) -> Mask:
    """Compare the bits, so that 0 differs from -0 and NaN equals NaN."""
    return np.asarray(first.view(np.int64) != second.view(np.int64))


def _remembering(recording: Recording, evidence: Evidence, again: Rerun) -> Mask:
    """Return where the command may rest on samples that the bag lacks. A held robot's does not."""
    moving = again.estimates[:, 0] != Phase.HELD
    if states := recording.tables.get("hop_state"):
        moving |= states["phase"][rows_at(states, evidence.sensors["time"])[0]] != Phase.HELD
    return np.asarray(moving & ~evidence.in_step)


def _give_benefit_of_doubt(
    blind: Column, evidence: Evidence, doubts: Mapping[str, Mask], differing: Column
) -> None:
    """Where the first difference after arming follows a doubt, judge nothing until the next."""
    differing = differing[blind[differing] == ""]
    armings, firsts = np.unique(evidence.arming[differing], return_index=True)
    for arming, row in zip(armings, differing[firsts], strict=True):
        start, end = np.searchsorted(evidence.arming, [arming, arming + 1])
        for reason, doubted in doubts.items():
            if doubted[start : row + 1].any():
                clock = evidence.sensors["stamp"][row] / 1e9
                blind[row:end] = f"commands differ from {clock:.3f} s, but {reason}"


def _estimate_differences(recording: Recording, time: int, row: Floats) -> tuple[str, ...] | None:
    states = recording.tables.get("hop_state")
    if states is None or not (found := states.rows(states["time"] == time)):
        return None
    unequal = _unequal(np.array([found[name][0] for name in ESTIMATE_FIELDS], np.float64), row)
    return tuple(name for name, differs in zip(ESTIMATE_FIELDS, unequal, strict=True) if differs)
