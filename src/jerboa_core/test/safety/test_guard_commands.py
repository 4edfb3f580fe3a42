"""What the guard makes of a command that it cannot trust."""

import math

import pytest

from jerboa_core.safety import Guard
from jerboa_core.signals import HIP_OFF, Drive, HipCommand, Intent, MotorCommand
from jerboa_core.signals import GuardState as State
from jerboa_core.signals import RequestKind as Kind
from safety.rig import HELD, STANCE, Bench, configured


def test_no_command_arms_it():
    command = MotorCommand.answer(HELD, HipCommand(0.1, 1.0, 0.0, 0.2), HIP_OFF, stand=True)
    was_armed = Bench.dropping()
    was_armed.ask(Kind.DISARM)
    for guard in (Guard(configured()), Bench().guard, was_armed.guard):
        assert guard.review(command) is None
        assert guard.bound(command) == MotorCommand.off(HELD)


def test_a_command_inside_the_bounds_or_one_that_says_off_passes_as_it_is():
    bench = Bench.dropping()
    sound = bench.command(left=HipCommand(0.1, 1.0, 0.01, 0.0))
    off = bench.command(enable=False, left=HipCommand(9.0, 99.0, 9.0, 9.0))
    assert bench.guard.bound(sound) is sound and bench.guard.bound(off) is off
    assert bench.guard.cuts == 0


def test_cuts_are_counted_from_each_arming():
    bench = Bench.dropping()
    for count in (1, 2):
        assert bench.offer(right=HipCommand(0.0, 99.0, 0.0, 0.0)).right.angle_gain == 10.0
        assert bench.guard.cuts == count and "gain" in bench.guard.cut
    bench.ask(Kind.DISARM)
    assert bench.arm().guard.cuts == 0


def test_a_controller_that_says_off_disarms_it_and_cannot_come_back():
    bench = Bench.dropping()
    bench.offer(enable=False)  # the answer to a sample from before the arming
    assert bench.offer().enable
    bench.offer(enable=False)
    assert not bench.offer().enable and bench.row is State.DISARMED
    assert "the controller turned the motors off" in bench.notice


@pytest.mark.parametrize(
    "fields", [{"right": HipCommand(0.0, 0.0, math.nan, 0.0)}, {"split": math.nan}]
)
def test_a_command_that_is_no_number_is_never_sent_and_latches(fields):
    bench = Bench.dropping()
    assert not bench.offer(**fields).enable
    assert not bench.offer().enable and bench.guard.fault == "NaN in the command"


def test_a_command_becomes_one_request_for_each_thing_that_it_changes():
    bench = Bench.dropping()
    command = bench.command(intent=Intent.MOVE, stand=True, split=0.5)
    for request, answer in [
        ((Kind.INTENT, "move"), "going"),
        ((Kind.STAND, "true"), "may stand"),
        ((Kind.SPLIT, "0.5"), "0.5 rad"),
    ]:
        assert bench.guard.review(command) == request
        assert answer in bench.ask(*request).message
    assert bench.guard.review(command) is None
    assert bench.guard.review(bench.command(intent=Intent.MOVE)) == (Kind.STAND, "false")
    assert "must hop" in bench.ask(Kind.STAND, "false").message


@pytest.mark.parametrize(
    ("split", "allowed"),
    [(0.01, 0.1), (0.1 + 0.2, 0.3), (0.300001, 0.4), (1e9, 3.2), (0.0, 0.0), (-1.0, 0.0)],
)
def test_a_split_is_rounded_up_to_a_tenth_between_zero_and_half_a_turn(split, allowed):
    bench = Bench.standing()
    assert bench.guard.review(bench.command(stand=True, split=split)) == (Kind.SPLIT, str(allowed))
    assert f" {allowed} rad" in bench.ask(Kind.SPLIT, str(split)).message


@pytest.mark.parametrize("value", ["nan", "inf", "wide"])
def test_a_split_that_is_no_number_is_refused(value):
    outcome = Bench.dropping().ask(Kind.SPLIT, value)
    assert not outcome.accepted and "the split must be finite" in outcome.message


@pytest.mark.parametrize("kind", [Kind.STAND, Kind.SPLIT])
def test_a_pose_is_refused_before_arming(kind):
    outcome = Bench().ask(kind, "1")
    assert not outcome.accepted and "not armed" in outcome.message


def test_the_checks_follow_the_commanded_stand_and_split():
    bench = Bench.dropping()
    bench.offer(stand=True)
    bench.step(since_touchdown=0.3, **STANCE)
    bench.offer(stand=True, split=1.0)
    bench.step(leg_split=1.35, **STANCE)
    assert bench.guard.armed
    bench.step(leg_split=1.45, **STANCE)
    assert "wider apart than commanded" in bench.guard.fault


def test_an_unknown_intent_is_refused_with_the_choices():
    outcome = Bench.dropping().ask(Kind.INTENT, "fly")
    assert not outcome.accepted and "unsaid, move, idle, stop, start, fresh" in outcome.message


@pytest.mark.parametrize("intent", [Intent.START, Intent.FRESH])
def test_a_start_that_answers_a_sample_from_before_the_arming_is_dropped(intent):
    bench = Bench.standing()
    pose = {"stand": True, "split": 1.0, "intent": intent}
    bench.offer(**pose)
    assert bench.row is State.STOPPED and bench.guard.new_intent(bench.command(**pose)) == ""
    bench.step(ms=0, ns=1)
    bench.offer(**pose)
    assert bench.row is State.GOING


def test_an_idle_that_answers_a_sample_from_before_the_start_is_dropped():
    bench = Bench.standing()
    assert bench.guard.new_intent(bench.command(intent=Intent.IDLE)) == "idle"
    bench.step()
    bench.intend(Intent.START)
    assert bench.guard.new_intent(bench.command(intent=Intent.IDLE)) == ""
    bench.step(ms=0, ns=1)
    assert bench.guard.new_intent(bench.command(intent=Intent.IDLE)) == "idle"


def test_a_start_before_any_arming_is_heard_once_and_not_kept():
    bench = Bench()
    command = bench.command(intent=Intent.START)
    assert bench.guard.review(command) == (Kind.INTENT, "start")
    assert "not armed" in bench.ask(Kind.INTENT, "start").message
    assert bench.guard.new_intent(command) == ""


def test_a_stop_that_was_said_before_the_arming_still_stops_it():
    bench = Bench()
    bench.offer(intent=Intent.STOP)
    bench.step(drive=Drive.OFF)
    bench.arm().offer(intent=Intent.STOP)
    assert bench.row is State.STOPPING
