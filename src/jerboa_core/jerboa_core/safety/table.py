"""The guard's state table. An event that a row does not list changes nothing."""

from collections.abc import Mapping
from enum import Enum
from typing import NamedTuple

from jerboa_core.signals import GuardState


class Event(Enum):
    """What can happen to the guard. Each value says when, in the manual's words."""

    ARM_FOR_DROP = "`arm`, with the robot in the air"
    ARM_IN_STAND = "`arm`, with `run.start=stand`"
    START = "`start`, or a fresh request for motion if `safety.start_by` allows it"
    STOP = "`stop`, or a law that gives up"
    AT_REST = "the robot stands, or is in someone's hands"
    IDLE = "it stands, and no motion is asked for"
    RESTLESS = "it has not been at rest for a second"
    LIFT = "it is lifted with its legs apart"
    SET_DOWN = "it is back on the floor"
    SPENT = "the windings or the battery will soon reach their limit"
    RECOVERED = "the windings have cooled"
    DISARM = "`disarm`, or a controller that says off"
    TRIP = "`emergency_stop`, or any fault"
    CLEAR = "`clear_fault`"

    __hash__ = object.__hash__  # Enum's own is written in Python, and this runs at 1 kHz


class Row(NamedTuple):
    """What one state allows, and where each event leads from it."""

    powered: bool
    may_go: bool
    moves: Mapping[Event, GuardState]
    why_not: str = ""  # why the robot cannot be started in this state


_S, _E = GuardState, Event
_OFF = {_E.DISARM: _S.DISARMED, _E.TRIP: _S.FAULT}

TABLE: Mapping[GuardState, Row] = {
    _S.DISARMED: Row(
        powered=False,
        may_go=False,
        moves={_E.ARM_FOR_DROP: _S.GOING, _E.ARM_IN_STAND: _S.STOPPED, _E.TRIP: _S.FAULT},
        why_not="not armed",
    ),
    _S.FAULT: Row(powered=False, may_go=False, moves={_E.CLEAR: _S.DISARMED}, why_not="not armed"),
    _S.GOING: Row(
        powered=True,
        may_go=True,
        moves={_E.STOP: _S.STOPPING, _E.SPENT: _S.STOPPING, _E.IDLE: _S.STOPPED}
        | {_E.LIFT: _S.LIFTED, **_OFF},
    ),
    _S.STOPPING: Row(
        powered=True,
        may_go=False,
        moves={_E.AT_REST: _S.STOPPED, _E.LIFT: _S.LIFTED, **_OFF},
        why_not="it must come to a stand first",
    ),
    _S.STOPPED: Row(
        powered=True,
        may_go=False,
        moves={_E.START: _S.GOING, _E.SPENT: _S.RESTING, _E.RESTLESS: _S.STOPPING}
        | {_E.LIFT: _S.LIFTED, **_OFF},
    ),
    _S.LIFTED: Row(
        powered=True,
        may_go=False,
        moves={_E.SET_DOWN: _S.STOPPING, **_OFF},
        why_not="it is lifted: set it down first",
    ),
    _S.RESTING: Row(
        powered=True,
        may_go=False,
        moves={_E.RECOVERED: _S.STOPPED, _E.RESTLESS: _S.STOPPING, **_OFF},
        why_not="the windings are too hot, or the battery is too low",
    ),
}


def why_no_start(state: GuardState, start_by: str, *, by_service: bool) -> str:
    """Return why a request for motion is dropped in this state, or an empty string."""
    row = TABLE[state]
    if row.why_not or row.may_go or by_service or start_by == "any":
        return row.why_not
    return "safety.start_by is `service`, so only `start` starts it"
