"""Steps the core's estimator, guard and controller as the nodes did."""

import json
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from operator import attrgetter, itemgetter

import numpy as np

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.recording import CONTROLLER, ESTIMATOR, Progress, Wanted
from jerboa_analysis.bag.signals import to_signals
from jerboa_analysis.bag.timeline import rows_at
from jerboa_analysis.replay.evidence import Evidence
from jerboa_analysis.table import Column, Floats, printable
from jerboa_core.config import Config, Value
from jerboa_core.controller import Controller
from jerboa_core.controller.pilot import Pilot
from jerboa_core.errors import BadInput
from jerboa_core.estimator import Estimator
from jerboa_core.safety import Guard
from jerboa_core.signals import (
    Arming,
    ControllerRequest,
    HipCommand,
    LegSensors,
    MotorCommand,
    RequestKind,
)

COMMAND_FIELDS = (
    "enable",
    *(
        f"{side}.{name}"
        for side in ("left", "right")
        for name in ("angle", "angle_gain", "rate_gain", "duty")
    ),
    "torque",
)
ESTIMATE_FIELDS = ("phase", "leg_angle", "leg_length_rate", "momentum", "apex_speed", "apex_height")
REPLAY_TOPICS: Wanted = {
    "leg_sensors": None,
    "motor_command": COMMAND_FIELDS,
    "hop_state": ESTIMATE_FIELDS,
    "controller_requests": None,
}

GUARDS = ("motor_bridge", "slip_sim")

_CODE = "run.controller"
_SAMPLES_A_STEP = 2048  # of the progress bar


@dataclass(frozen=True)
class Rerun:
    """A row for each sample, and a column for each of the fields above. NaN where none was made."""

    commands: Floats
    estimates: Floats
    guard_states: Column  # the guard's decision, as a `GuardState`
    cuts: Column  # why the guard cut the command, or an empty string


def law_is_recorded(recording: Recording) -> bool:
    """Whether the stack's own node sent the commands. A bag with no parameters is taken so."""
    nodes = {start.node for start in recording.starts}
    return CONTROLLER in nodes or not nodes & set(GUARDS)


def rerun(
    recording: Recording, evidence: Evidence, values: Mapping[str, Value], progress: Progress | None
) -> Rerun:
    """Run on the recorded parameters, except for `values`, which hold through live changes too."""
    sensors = evidence.sensors
    values = _without_recorded_code(recording, values)
    result = Rerun(
        np.full((len(sensors), len(COMMAND_FIELDS)), np.nan),
        np.full((len(sensors), len(ESTIMATE_FIELDS)), np.nan),
        np.zeros(len(sensors), np.uint8),
        np.full(len(sensors), "", object),
    )
    command_row, estimate_row = attrgetter(*COMMAND_FIELDS), attrgetter(*ESTIMATE_FIELDS)
    estimator_starts = _starts(recording, evidence, (ESTIMATOR,), values)
    controller_starts = _starts(recording, evidence, (CONTROLLER,), values)
    guard_starts = _starts(recording, evidence, GUARDS, values)
    requests = _requests(recording, evidence)
    estimator, controller = Estimator(estimator_starts[0]), Controller(controller_starts[0])
    guard, guards_estimator = _guard(guard_starts[0])
    foreign = _foreign_commands(recording, evidence, values)
    for row, sample in enumerate(to_signals(sensors, LegSensors)):
        if row and row in estimator_starts:
            estimator = Estimator(estimator_starts[row])
        if row and row in controller_starts:
            controller = Controller(controller_starts[row])
        if row and row in guard_starts:
            guard, guards_estimator = _guard(guard_starts[row])
        # A sample that holds no decision had its guard in the controller, as before 0.2.0.
        guarded = sample.arming is not Arming.UNGUARDED
        while requests and requests[0][0] <= row:
            request = requests.popleft()[1]
            if request.kind == RequestKind.RETIRE and row and row in controller_starts:
                continue  # it was the last word of the node before
            part = guard if request.kind in Guard.KINDS else controller.pilot
            taker = part if guarded else controller
            _apply(taker, request, values, bool(evidence.blind[max(row - 1, 0)]))
        judge = guard if guarded else controller.guard
        if guarded:
            guard.step(guards_estimator.step(sample))
            result.guard_states[row] = guard.current
        cuts = judge.cuts
        if evidence.estimated[row]:
            state = estimator.step(sample)
            result.estimates[row] = estimate_row(state)
            if evidence.answered[row] and guarded:
                command = controller.pilot.step(state, guard.current)
                result.commands[row] = command_row(command)
                guard.bound(command if foreign is None else foreign.get(row, command))
                if not sample.guard_state and (intent := guard.new_intent(command)):
                    guard.handle(RequestKind.INTENT, intent)  # a bag of 0.2.0 has no such requests
            elif evidence.answered[row]:
                result.commands[row] = command_row(controller.step(state))
        if judge.cuts > cuts:
            result.cuts[row] = judge.cut
        if progress and row % _SAMPLES_A_STEP == 0:
            progress(row / len(sensors))
    return result


def _foreign_commands(
    recording: Recording, evidence: Evidence, values: Mapping[str, Value]
) -> dict[int, MotorCommand] | None:
    """Return the commands of a node that cannot be run again, by their sample's row."""
    if law_is_recorded(recording) or values[_CODE]:
        return None
    table = recording["motor_command"]
    rows = rows_at(evidence.sensors, table["time"])[0].tolist()
    columns = (table[name].tolist() for name in COMMAND_FIELDS)
    return {
        row: MotorCommand(0, 0, 0, enable, HipCommand(*hips[:4]), HipCommand(*hips[4:]), torque)
        for row, enable, *hips, torque in zip(rows, *columns, strict=True)
    }


def _guard(config: Config) -> tuple[Guard, Estimator]:
    return Guard(config), Estimator(config)


def _without_recorded_code(recording: Recording, values: Mapping[str, Value]) -> dict[str, Value]:
    """Code is loaded only if the user names it, never because a bag does."""
    named = [start.values.get(_CODE) for start in recording.starts if start.node == CONTROLLER]
    if any(named) and _CODE not in values:
        name = printable(str(next(filter(None, named))))
        raise BadInput(
            f"{recording.path} was recorded under the controller {name}. No code is loaded "
            f"because a bag names it: if you trust yours, give it with --set {_CODE}=FILE.py:CLASS"
        )
    given = values.get(_CODE, "")
    return {**values, _CODE: "" if given == "external" else given}


def _starts(
    recording: Recording, evidence: Evidence, nodes: tuple[str, ...], values: Mapping[str, Value]
) -> dict[int, Config]:
    """Return a node's parameters by the row at which it started, or started again."""
    shared = recording.parameters
    own = [start for start in recording.starts if start.node in nodes]
    rows = np.searchsorted(evidence.sensors["log_time"], [start.log_time for start in own[1:]])
    return {0: recording.config(values)} | {
        row: Config().with_values({**shared, **start.values, **values})
        for row, start in zip([0, *rows.tolist()], own, strict=False)
    }


def _requests(recording: Recording, evidence: Evidence) -> deque[tuple[int, ControllerRequest]]:
    """Return each request, with the row of the first sample after it."""
    table = recording.tables.get("controller_requests")
    if table is None:
        return deque()
    rows = np.searchsorted(evidence.sensors["time"], table["time"], side="right")
    # A request with no stamp came before its controller's first sample, whenever that was.
    early = (table["stamp"] == 0) & (table["kind"] != RequestKind.ARM)
    rows[early] = np.searchsorted(evidence.sensors["log_time"], table["log_time"][early])
    rows[early & (np.cumsum(~early) == 0)] = 0
    placed = zip(rows.tolist(), to_signals(table, ControllerRequest), strict=True)
    return deque(sorted(placed, key=itemgetter(0)))  # the guard's and the controller's interleave


def _apply(
    taker: Guard | Pilot | Controller,
    request: ControllerRequest,
    values: Mapping[str, Value],
    blind: bool,
) -> None:
    value = request.value
    if request.kind == RequestKind.ARM and blind:
        if not request.accepted:
            return
        # The recorded guard was disarmed and free of faults, whatever ours has come to.
        taker.handle(RequestKind.DISARM)
        taker.handle(RequestKind.CLEAR_FAULT)
    elif request.kind == RequestKind.SET_PARAMETERS and request.accepted and values:
        try:
            value = json.dumps({k: values.get(k, v) for k, v in json.loads(value).items()})
        except (ValueError, AttributeError, RecursionError):
            return
    taker.handle(request.kind, value)
