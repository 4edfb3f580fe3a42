"""The guard alone, under commands that it cannot trust."""

import math
from dataclasses import replace

import pytest

from jerboa_core.config import Config
from jerboa_core.controller import Controller
from jerboa_core.estimator import Estimator
from jerboa_core.plants import make_plant
from jerboa_core.safety import Guard
from jerboa_core.signals import Drive, HipCommand, Mode, MotorCommand, Phase, RequestKind

HELD = replace(Estimator(Config()).step(make_plant(Config()).sense()), source=7)
HIP = HipCommand(0.1, 1.0, 0.01, 0.0)
ON = MotorCommand.answer(HELD, HIP, HIP)


def guard_with(**limits):
    guard = Guard(replace(Config().safety, **limits), 0.2)
    guard.step(HELD, 0.0)
    return guard


def step(guard, **fields):
    guard.step(replace(HELD, stamp=guard.state.stamp + 10**6, drive=Drive.ON, **fields), 0.0)


def offer(guard, command):
    """Return whether the command may drive the motors."""
    if request := guard.review(command):
        guard.handle(*request)
    return guard.armed and command.enable


def test_no_command_arms_it():
    guard = guard_with()
    assert not offer(guard, ON) and guard.status().mode == Mode.DISARMED
    assert guard.handle(RequestKind.ARM).accepted and offer(guard, ON)
    assert guard.status().mode == Mode.READY


def test_a_controller_that_says_off_disarms_it_and_cannot_come_back():
    guard = guard_with()
    guard.handle(RequestKind.ARM)
    offer(guard, MotorCommand.off(HELD))  # the answer to a sample from before the arming
    assert offer(guard, ON)
    offer(guard, MotorCommand.off(HELD))
    assert not offer(guard, ON) and "the controller turned" in guard.status().notice


def test_nan_latches():
    guard = guard_with()
    guard.handle(RequestKind.ARM)
    assert not offer(guard, replace(ON, right=replace(HIP, rate_gain=math.nan)))
    assert not offer(guard, ON) and guard.fault == "NaN in the command"


@pytest.mark.parametrize(("stand", "mode"), [(False, Mode.FAULT), (True, Mode.STANDING)])
def test_a_long_stance_is_a_fall_unless_the_command_says_stand(stand, mode):
    guard = guard_with()
    guard.handle(RequestKind.ARM)
    offer(guard, replace(ON, stand=stand))
    step(guard, phase=Phase.COMPRESSION, since_touchdown=0.3)
    assert guard.status().mode == mode
    step(guard, phase=Phase.COMPRESSION, since_touchdown=0.3, leg_angle=1.2)
    assert not guard.armed


def test_the_first_cause_is_kept():
    guard = guard_with()
    guard.handle(RequestKind.TRIP, "the real cause")
    guard.handle(RequestKind.EMERGENCY_STOP)
    assert guard.status().fault == "the real cause"


@pytest.mark.parametrize("button", ["released", "silent"])
def test_it_arms_and_stays_armed_only_while_the_dead_man_is_held(button):
    guard = guard_with(deadman_button=4)
    assert "joystick is silent" in guard.handle(RequestKind.ARM).message
    guard.handle(RequestKind.DEADMAN, "held")
    assert not guard.armed and guard.handle(RequestKind.ARM).accepted
    guard.handle(RequestKind.DEADMAN, button)
    guard.handle(RequestKind.DEADMAN, "held")
    assert not guard.armed and button in guard.fault


@pytest.mark.parametrize(
    ("sides", "length", "samples", "trips"),
    [("left right", 0.0, 30, True), ("left", 0.65, 30, True), ("right", 0.65, 1, False)],
)
def test_a_length_that_no_leg_can_have_is_a_fault_but_a_glitch_is_not(
    sides, length, samples, trips
):
    plant, estimator, controller = make_plant(Config()), Estimator(Config()), Controller(Config())
    for sample in range(80):
        sensors = plant.sense()
        if 30 <= sample < 30 + samples:
            odd = {side: replace(getattr(sensors, side), length=length) for side in sides.split()}
            sensors = replace(sensors, **odd)
        plant.step(controller.step(estimator.step(sensors)))
        if sample == 0:
            controller.handle(RequestKind.ARM)
    assert ("length sensors" in controller.status().fault) == trips


def set_down(left, right):
    guard = Guard.of(Config().with_values({"run.start": "stand"}))
    pose = {"leg_angle": (left + right) / 2, "leg_split": left - right}
    guard.step(replace(HELD, phase=Phase.EXTENSION, **pose), 0.0)
    return guard


@pytest.mark.parametrize(
    ("left", "right", "arms"),
    [(0.5, -0.5, True), (-0.35, 0.65, True), (0, 0, False), (0.9, 0.2, False), (0.8, -0.5, False)],
)
def test_a_robot_that_is_set_down_arms_only_with_a_leg_to_each_side(left, right, arms):
    outcome = set_down(left, right).handle(RequestKind.ARM)
    assert outcome.accepted == arms and ("one ahead and one behind" in outcome.message) != arms


def test_legs_that_are_apart_do_not_arm_for_a_drop():
    guard = guard_with()
    step(guard, leg_split=1.0)
    guard.step(replace(guard.state, stamp=guard.state.stamp + 10**6, drive=Drive.OFF), 0.0)
    assert "the legs are apart" in guard.handle(RequestKind.ARM).message


def test_a_split_beyond_the_commanded_one_is_a_fault():
    guard = set_down(0.5, -0.5)
    guard.handle(RequestKind.ARM)
    assert offer(guard, replace(ON, stand=True, split=1.0))
    step(guard, leg_split=1.35)
    assert guard.armed
    step(guard, leg_split=1.45)
    assert "wider apart than commanded" in guard.fault


def test_legs_that_are_no_longer_meant_to_be_apart_have_a_fifth_of_a_second_to_close():
    guard = set_down(0.5, -0.5)
    guard.handle(RequestKind.ARM)
    while offer(guard, replace(ON, stand=True)) and guard.state.stamp < 10**9:
        step(guard, leg_split=1.0)
    assert "the legs are apart" in guard.fault
    assert guard.state.stamp == pytest.approx(0.2e9, abs=5e6)


@pytest.mark.parametrize(("left_contact", "angle"), [(True, 0.3), (False, -1.1)])
def test_each_leg_has_its_own_angle_limit_whatever_split_is_commanded(left_contact, angle):
    guard = guard_with()
    guard.handle(RequestKind.ARM)
    offer(guard, replace(ON, split=1e9))
    contacts = {"left_contact": left_contact, "right_contact": not left_contact}
    step(guard, leg_angle=0.7 if left_contact else -0.7, leg_split=1.4, **contacts)
    assert guard.armed
    step(guard, leg_angle=angle, leg_split=1.4, **contacts)
    assert guard.fault == "leg-angle limit"


def test_a_split_that_is_no_number_is_refused():
    guard = guard_with()
    guard.handle(RequestKind.ARM)
    assert not guard.handle(RequestKind.SPLIT, "nan").accepted
    assert not offer(guard, replace(ON, split=math.nan)) and guard.fault == "NaN in the command"


@pytest.mark.parametrize(
    ("stand", "angle", "fault"),
    [(True, 0.0, ""), (False, 0.0, "no liftoff"), (True, -0.6, "both legs lean to one side")],
)
def test_a_long_stance_with_the_legs_apart_must_be_a_stand_on_both_sides(stand, angle, fault):
    guard = set_down(0.5, -0.5)
    guard.handle(RequestKind.ARM)
    for sample in range(1400):
        offer(guard, replace(ON, stand=stand, split=1.0))
        pose = {"leg_angle": angle, "leg_split": 0.7, "since_touchdown": sample / 1000}
        step(guard, phase=Phase.EXTENSION, hop=1, **pose)
        assert guard.armed or sample > 1200
    assert guard.fault == fault


@pytest.mark.parametrize(("pushing", "armed"), [(0, True), (600, False)])
def test_being_lifted_from_a_stand_is_no_fault_but_being_caught_after_a_start_is(pushing, armed):
    guard = set_down(0.5, -0.5)
    guard.handle(RequestKind.ARM)
    for sample in range(2002):
        offer(guard, replace(ON, stand=not pushing or sample < 1000 - pushing, split=1.0))
        phase = Phase.EXTENSION if sample < 1000 else Phase.DESCENT if sample < 2000 else Phase.HELD
        times = {"since_touchdown": sample / 1000, "since_liftoff": max(sample / 1000 - 1, 0)}
        step(guard, phase=phase, hop=1, leg_split=1.0, **times)
    assert guard.armed == armed and ("caught" in guard.fault) != armed
