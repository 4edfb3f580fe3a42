"""When the guard lets the robot go: starts, stops, lifts and rests."""

import pytest

from jerboa_core.signals import GuardState as State
from jerboa_core.signals import Intent, Phase
from jerboa_core.signals import RequestKind as Kind
from safety.rig import FLIGHT, STANCE, Bench

BY_SERVICE = {"safety.start_by": "service"}
LIFTED = {"phase": Phase.HELD, "hop": 1}


def going(values=None):
    bench = Bench.standing(values)
    assert bench.intend(Intent.START).accepted and bench.row is State.GOING
    return bench


@pytest.mark.parametrize(
    ("values", "starts"), [({}, {Intent.START, Intent.FRESH}), (BY_SERVICE, {Intent.START})]
)
def test_only_start_or_an_allowed_fresh_request_starts_a_stopped_robot(values, starts):
    for intent in Intent:
        bench = Bench.standing(values)
        bench.intend(intent)
        bench.step()
        assert bench.row is (State.GOING if intent in starts else State.STOPPED)


def test_a_refused_start_names_the_cause():
    outcome = Bench.standing(BY_SERVICE).intend(Intent.FRESH)
    assert not outcome.accepted and "cannot start: safety.start_by" in outcome.message


def test_a_stop_ends_in_a_stand_and_a_start_before_that_is_dropped():
    bench = going()
    bench.step(**FLIGHT)
    assert "stopping" in bench.intend(Intent.STOP).message
    assert "stand first" in bench.intend(Intent.START).message
    bench.run(250)
    assert bench.row is State.STOPPING
    bench.step()
    assert bench.row is State.STOPPED
    bench.run(500)
    assert bench.row is State.STOPPED
    assert bench.intend(Intent.START).accepted and bench.row is State.GOING


def test_a_stop_in_a_stand_lasts_until_earlier_commands_have_arrived():
    bench = going()
    bench.run(200)
    bench.intend(Intent.STOP)
    bench.step(50)
    assert bench.row is State.STOPPING
    bench.step()
    assert bench.row is State.STOPPED


def test_a_robot_that_stands_idle_is_stopped():
    bench = going()
    bench.intend(Intent.IDLE)
    bench.step()
    assert bench.row is State.STOPPED


@pytest.mark.parametrize("temperature", [25.0, 105.0], ids=["cool", "spent"])
def test_a_robot_that_hops_on_after_a_stop_is_at_fault_in_time(temperature):
    bench = Bench.dropping({"safety.longest_stop": 2.0})
    bench.run(2500, **FLIGHT)
    bench.intend(Intent.STOP)
    bench.pose = FLIGHT | {"winding_temperature": temperature}
    bench.run(2250)  # a stand that began in time would show by now
    assert bench.row is State.STOPPING
    bench.step(ms=0, ns=1)
    assert "did not come to a stand" in bench.guard.fault


def test_a_stand_that_begins_at_the_last_moment_is_in_time():
    bench = going({"safety.longest_stop": 2.0})
    bench.intend(Intent.STOP)
    bench.run(2000, **FLIGHT)
    bench.run(300)
    assert bench.row is State.STOPPED


def test_a_stop_before_the_first_arming_changes_nothing():
    bench = Bench()
    assert bench.intend(Intent.STOP).accepted and bench.row is State.DISARMED


def test_a_spent_robot_that_is_told_to_stop_has_the_usual_time_from_the_first_such_stop():
    bench, hot = Bench.dropping({"safety.longest_stop": 1.0}), FLIGHT | {"winding_temperature": 105}
    bench.run(5000, **hot)
    for _ in range(2):
        bench.intend(Intent.STOP)
        bench.run(625, **hot)
    assert bench.row is State.STOPPING
    bench.step(**hot)
    assert "did not come to a stand" in bench.guard.fault


def test_a_resting_robot_that_hops_on_is_at_fault_in_time():
    bench = Bench.standing({"safety.longest_stop": 1.0})
    bench.run(300, winding_temperature=105.0)
    assert bench.row is State.RESTING
    bench.run(2600, winding_temperature=105.0, **FLIGHT)
    assert "did not come to a stand" in bench.guard.fault


@pytest.mark.parametrize(("temperature", "row"), [(25.0, State.STOPPED), (105.0, State.RESTING)])
def test_a_standing_robot_may_bounce_for_a_second_and_must_then_stand_anew(temperature, row):
    for ms, rows in ((1000, {row}), (1050, {row, State.STOPPING})):
        bench, seen = Bench.standing(), set()
        bench.pose = bench.pose | {"winding_temperature": temperature}
        bench.run(300)
        bench.run(ms, **FLIGHT)
        for _ in range(8):
            bench.step(50)
            seen.add(bench.row)
        assert seen == rows and bench.row is row


def test_a_robot_that_hops_on_while_it_claims_to_stand_is_at_fault_in_time():
    bench = Bench.standing({"safety.longest_stop": 2.0})
    bench.run(1300, **FLIGHT)
    assert "stand first" in bench.intend(Intent.START).message
    bench.run(2250, **FLIGHT)
    assert bench.row is State.STOPPING
    bench.step(**FLIGHT)
    assert "did not come to a stand" in bench.guard.fault


def test_a_spent_robot_that_cannot_stand_may_hop_on_up_to_the_limit():
    bench = Bench.dropping({"safety.longest_stop": 1.0})
    bench.run(200, winding_temperature=105.0, **FLIGHT)
    assert bench.row is State.GOING
    bench.run(3000, winding_temperature=105.0, **FLIGHT)
    assert bench.row is State.STOPPING


def test_a_hot_robot_stands_and_rests_and_is_not_restarted_by_cooling():
    bench = going()
    bench.run(400, winding_temperature=105.0)
    assert bench.row is State.RESTING and "too hot" in bench.intend(Intent.START).message
    bench.run(300, winding_temperature=90.0)
    assert bench.row is State.STOPPED


def test_a_lifted_robot_cannot_be_started_until_it_stands_again():
    bench = going()
    bench.step(**LIFTED)
    assert bench.row is State.LIFTED and "set it down" in bench.intend(Intent.START).message
    bench.run(250)
    assert bench.row is State.STOPPING
    bench.step()
    assert bench.row is State.STOPPED


def test_a_controller_with_no_intent_starts_by_leaving_its_stand():
    bench = Bench.standing()
    bench.ask(Kind.STAND, "true")
    assert bench.row is State.STOPPED
    bench.ask(Kind.STAND, "false")
    assert bench.row is State.GOING


@pytest.mark.parametrize(
    ("values", "intent", "temperature", "cause"),
    [
        ({}, Intent.MOVE, 25.0, "it was not started"),
        (BY_SERVICE, Intent.UNSAID, 25.0, "safety.start_by"),
        ({}, Intent.UNSAID, 105.0, "too hot"),
    ],
)
def test_leaving_a_stand_without_leave_is_a_fault(values, intent, temperature, cause):
    bench = Bench.standing(values)
    bench.run(300, winding_temperature=temperature)
    assert not bench.offer(intent=intent, split=1.0).enable
    assert "left its stand" in bench.guard.fault and cause in bench.guard.fault


def test_a_robot_that_was_stopped_in_the_hands_may_not_be_dropped_hopping():
    bench = Bench.dropping()
    bench.intend(Intent.STOP)
    bench.run(200)
    assert bench.row is State.STOPPED
    bench.step(**STANCE)
    assert "left its stand" in bench.guard.fault


def test_a_robot_that_is_stopped_in_the_hand_says_that_a_drop_will_not_start_it():
    bench = Bench.dropping()
    bench.intend(Intent.STOP)
    bench.run(100)
    assert bench.row is State.STOPPED and "waiting for `start`" in bench.notice
