"""The table, against a second copy of the requirement. No mutation tool reaches its rows."""

import pytest

from jerboa_core.safety.table import TABLE, Event, why_no_start
from jerboa_core.signals import GuardState as State

POWERED = {State.GOING, State.STOPPING, State.STOPPED, State.LIFTED, State.RESTING}
MOVES = {
    Event.ARM_FOR_DROP: ({State.DISARMED}, State.GOING),
    Event.ARM_IN_STAND: ({State.DISARMED}, State.STOPPED),
    Event.START: ({State.STOPPED}, State.GOING),
    Event.STOP: ({State.GOING}, State.STOPPING),
    Event.AT_REST: ({State.STOPPING}, State.STOPPED),
    Event.IDLE: ({State.GOING}, State.STOPPED),
    Event.RESTLESS: ({State.STOPPED, State.RESTING}, State.STOPPING),
    Event.LIFT: ({State.GOING, State.STOPPING, State.STOPPED}, State.LIFTED),
    Event.SET_DOWN: ({State.LIFTED}, State.STOPPING),
    Event.RECOVERED: ({State.RESTING}, State.STOPPED),
    Event.DISARM: (POWERED, State.DISARMED),
    Event.TRIP: (POWERED | {State.DISARMED}, State.FAULT),
    Event.CLEAR: ({State.FAULT}, State.DISARMED),
}


def moves_on(event):
    return {state: row.moves[event] for state, row in TABLE.items() if event in row.moves}


def test_every_state_has_a_row_and_every_event_is_tested():
    assert set(TABLE) == set(State) - {State.UNKNOWN}
    assert set(Event.__members__) == {event.name for event in [*MOVES, Event.SPENT]}


def test_five_states_are_powered_and_only_one_may_go():
    assert {state for state, row in TABLE.items() if row.powered} == POWERED
    assert [state for state, row in TABLE.items() if row.may_go] == [State.GOING]


@pytest.mark.parametrize("event", MOVES, ids=lambda event: event.name)
def test_an_event_leads_from_these_states_and_no_others(event):
    sources, target = MOVES[event]
    assert moves_on(event) == dict.fromkeys(sources, target)


def test_a_spent_robot_stops_if_it_goes_and_rests_if_it_stands():
    assert moves_on(Event.SPENT) == {State.GOING: State.STOPPING, State.STOPPED: State.RESTING}


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        (State.DISARMED, "not armed"),
        (State.FAULT, "not armed"),
        (State.STOPPING, "stand first"),
        (State.LIFTED, "lifted"),
        (State.RESTING, "too hot, or the battery"),
    ],
)
def test_a_state_that_cannot_be_started_says_why_whoever_asks(state, cause):
    for start_by in ("any", "service"):
        assert cause in why_no_start(state, start_by, by_service=True)
        assert cause in why_no_start(state, start_by, by_service=False)


def test_start_by_service_lets_only_the_service_start_a_stopped_robot():
    assert why_no_start(State.STOPPED, "any", by_service=False) == ""
    assert why_no_start(State.STOPPED, "any", by_service=True) == ""
    assert why_no_start(State.STOPPED, "service", by_service=True) == ""
    assert "safety.start_by" in why_no_start(State.STOPPED, "service", by_service=False)


def test_a_robot_that_goes_takes_any_request_for_motion():
    assert why_no_start(State.GOING, "service", by_service=False) == ""
