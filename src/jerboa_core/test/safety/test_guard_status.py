"""What the guard tells the operator."""

from dataclasses import replace

import pytest

from jerboa_core.safety import Guard
from jerboa_core.signals import ControllerStatus, HipCommand, Intent, Mode, Phase
from jerboa_core.signals import GuardState as State
from jerboa_core.signals import RequestKind as Kind
from safety.rig import FLIGHT, HELD, MS, STANCE, Bench, configured

REPORT = ControllerStatus(1, Mode.HOPPING, "its fault", "its notice", 2, 0.1, 0.2, 0.3, 0.4, 0.5)
STIFF = HipCommand(0.0, 99.0, 0.0, 0.0)


def test_before_any_sample_the_status_is_empty_but_for_a_fault():
    guard = Guard(configured())
    empty = ControllerStatus(0, Mode.DISARMED, "", "", 0, 0, 0, 0, 0, 0, State.DISARMED, 0)
    assert guard.status() == empty
    guard.handle(Kind.TRIP, "why")
    assert guard.status() == replace(empty, mode=Mode.FAULT, fault="why", guard_state=State.FAULT)


def test_a_report_gives_only_its_targets_and_its_notice():
    bench = Bench.dropping()
    bench.offer(left=STIFF)
    bench.run(2100, hop=4)
    own = {"stamp": HELD.stamp + 2100 * MS, "mode": Mode.READY, "fault": "", "hop": 4}
    assert bench.guard.status(REPORT) == replace(REPORT, guard_state=State.GOING, cuts=1, **own)


def test_the_mode_follows_a_run_from_the_hands_to_a_stand():
    bench = Bench()
    assert bench.guard.mode is Mode.DISARMED
    assert bench.arm().guard.mode is Mode.READY
    bench.step(**FLIGHT)
    assert bench.guard.mode is Mode.HOPPING
    bench.offer(stand=True)
    assert bench.guard.mode is Mode.STOPPING
    bench.offer(stand=True, intent=Intent.MOVE)
    assert bench.guard.mode is Mode.HOPPING
    bench.run(300, **STANCE)
    assert bench.guard.mode is Mode.STANDING
    bench.offer(stand=True, intent=Intent.MOVE, split=0.1)
    assert bench.guard.mode is Mode.HOPPING


def test_a_disarmed_guard_gives_the_cause_and_none_of_the_last_run_s_notices():
    bench = Bench(winding_temperature=90.0).arm()
    bench.offer(left=STIFF)
    bench.ask(Kind.DISARM, "by hand")
    assert bench.guard.status(REPORT).notice == "by hand; its notice"
    bench.ask(Kind.EMERGENCY_STOP)
    assert bench.notice == ""
    bench.ask(Kind.CLEAR_FAULT)
    assert bench.notice == ""


def test_a_cut_is_told_for_two_seconds():
    bench = Bench.dropping()
    bench.step()
    assert bench.notice == ""
    bench.offer(left=STIFF)
    bench.run(1950)
    bench.step(50, ns=-1)
    assert "the guard cut the command: a gain" in bench.notice
    bench.step(0, ns=1)
    assert bench.notice == ""


@pytest.mark.parametrize(
    ("temperature", "words"), [(90.0, "getting hot"), (105.0, "let them cool")]
)
def test_the_forecast_comes_before_the_controller_s_notice(temperature, words):
    bench = Bench.dropping()
    bench.run(300, winding_temperature=temperature)
    assert bench.guard.status(REPORT).notice.endswith("; its notice") and words in bench.notice


@pytest.mark.parametrize("start_by", ["any", "service"])
def test_a_stopped_robot_says_what_would_start_it(start_by):
    bench = Bench.standing({"safety.start_by": start_by})
    assert "waiting for `start`" in bench.notice
    assert ("cmd_vel" in bench.notice) == (start_by == "any")
    bench.intend(Intent.START)
    assert bench.notice == ""


def test_a_robot_with_its_legs_together_is_not_said_to_wait_for_a_start():
    bench = Bench.standing()
    bench.offer(stand=True)
    assert bench.row is State.STOPPED and bench.notice == ""


def test_a_lifted_robot_asks_to_be_set_down():
    bench = Bench.standing()
    bench.step(phase=Phase.HELD, hop=1)
    assert "set it down" in bench.notice
