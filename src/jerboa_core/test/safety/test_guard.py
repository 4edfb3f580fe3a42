"""The guard's power: arming, disarming, faults, the dead-man and the clock."""

import math
from dataclasses import replace

import pytest

from jerboa_core.safety import Guard
from jerboa_core.safety import guard as guard_module
from jerboa_core.signals import SIMULATED_SOURCE, Arming, Drive, Mode, MotorCommand
from jerboa_core.signals import GuardState as State
from jerboa_core.signals import RequestKind as Kind
from safety.rig import FROM_A_STAND, HELD, MS, STANCE, STAND, Bench, configured, sample

DEADMAN = {"safety.deadman_button": 0}


def refusal(bench, objection=""):
    outcome = bench.ask(Kind.ARM, objection)
    assert not outcome.accepted and not bench.guard.armed
    return outcome.message


def test_it_starts_disarmed_and_needs_a_sample_to_arm():
    guard = Guard(configured())
    assert (guard.current, guard.armed, guard.fault) == (State.DISARMED, False, "")
    assert (guard.cuts, guard.cut) == (0, "")
    assert "no fresh sensors" in guard.handle(Kind.ARM).message and not guard.armed


def test_it_arms_to_go_for_a_drop_and_to_wait_in_a_stand():
    bench = Bench()
    assert bench.guard.arming is Arming.DISARMED
    assert bench.ask(Kind.ARM).message == "armed"
    assert bench.row is State.GOING and bench.guard.arming is Arming.ARMED
    assert Bench.standing().row is State.STOPPED


def test_of_makes_a_guard_with_that_configuration():
    guard = Guard.of(configured(FROM_A_STAND))
    guard.step(replace(HELD, **STAND))
    assert guard.handle(Kind.ARM).accepted and guard.current is State.STOPPED


def test_arming_twice_changes_nothing():
    bench = Bench.standing()
    bench.step()
    outcome = bench.ask(Kind.ARM)
    assert outcome.accepted and "already" in outcome.message and bench.row is State.STOPPED


def test_arming_is_refused_with_the_cause():
    assert "cannot arm: two controllers" in refusal(Bench(), "two controllers")
    assert "cannot arm: low voltage" in refusal(Bench(bus_voltage=12.0))
    assert "let them cool" in refusal(Bench(winding_temperature=105.0))


def test_a_battery_arms_only_with_its_reserve():
    assert "cannot arm: the battery" in refusal(Bench(bus_voltage=13.349))
    assert "running low" in Bench(bus_voltage=13.351).arm().notice


def test_silent_sensors_forbid_arming_until_the_next_sample():
    bench = Bench()
    assert "stale" in bench.ask(Kind.SENSORS_SILENT).message and bench.row is State.DISARMED
    assert "no fresh sensors" in refusal(bench)
    bench.step(900, drive=Drive.OFF)
    assert bench.ask(Kind.ARM).accepted


def test_a_disarmed_robot_has_no_faults():
    bench = Bench.dropping()
    bench.ask(Kind.DISARM)
    bench.step(900, leg_angle=math.nan)
    assert bench.row is State.DISARMED


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"ms": 51}, "stale"),
        ({"ms": 0}, "stale"),
        ({"ms": -1}, "stale"),
        ({"source": 8}, "reconnected"),
        ({"source": SIMULATED_SOURCE, "ms": -1}, "reconnected"),
        ({"drive": Drive.OFF}, "board stopped"),
        ({"leg_angle": -1.06}, "leg-angle limit"),
        ({"leg_split": 0.5}, "hip encoders"),
        ({"bus_voltage": 0.0}, "low voltage"),
        ({"winding_temperature": 111.0}, "overheating"),
        ({"momentum": math.nan}, "NaN"),
        (STANCE | {"since_touchdown": 0.3}, "no liftoff"),
    ],
)
def test_a_fault_latches_and_neither_recovery_nor_clearing_arms_again(fields, fault):
    bench = Bench.dropping()
    bench.step()
    bench.step(**fields)
    assert fault in bench.guard.fault and not bench.offer().enable
    bench.step(drive=Drive.OFF)
    bench.ask(Kind.DISARM)
    assert fault in refusal(bench) and bench.guard.mode is Mode.FAULT
    assert fault in bench.ask(Kind.CLEAR_FAULT).message
    assert bench.row is State.DISARMED and not bench.offer().enable
    assert bench.arm().offer().enable


@pytest.mark.parametrize(
    ("kind", "value", "fault", "answer"),
    [
        (Kind.DISARM, "by hand", "", "disarmed"),
        (Kind.EMERGENCY_STOP, "by hand", "emergency stop", "motors off"),
        (Kind.TRIP, "a lost cable", "a lost cable", "motors off"),
        (Kind.TRIP, "", "emergency stop", "motors off"),
        (Kind.SENSORS_SILENT, "", "stale sensors", "stale"),
    ],
)
def test_the_next_command_is_off_even_if_the_clock_is_stuck(kind, value, fault, answer):
    bench = Bench.dropping()
    assert answer in bench.ask(kind, value).message
    assert bench.offer() == MotorCommand.off(HELD) and bench.guard.fault == fault
    bench.step(ms=0)
    assert not bench.offer().enable


def test_the_first_cause_is_kept():
    bench = Bench()
    bench.ask(Kind.TRIP, "the real cause")
    bench.ask(Kind.EMERGENCY_STOP)
    assert bench.guard.fault == "the real cause"


def test_clearing_no_fault_says_so_and_leaves_it_armed():
    bench = Bench.dropping()
    assert "no fault" in bench.ask(Kind.CLEAR_FAULT).message and bench.row is State.GOING


@pytest.mark.parametrize("button", ["released", "silent"])
def test_it_arms_and_stays_armed_only_while_the_dead_man_is_held(button):
    bench = Bench(DEADMAN)
    assert "joystick is silent" in refusal(bench)
    assert button in bench.ask(Kind.DEADMAN, button).message and bench.row is State.DISARMED
    assert button in refusal(bench)
    assert "is held" in bench.ask(Kind.DEADMAN, "held").message and not bench.guard.armed
    bench.arm().ask(Kind.DEADMAN, "held")
    assert bench.guard.armed
    bench.ask(Kind.DEADMAN, button)
    bench.ask(Kind.DEADMAN, "held")
    assert not bench.guard.armed and button in bench.guard.fault


def test_the_button_s_states_keep_the_names_that_bags_store():
    assert (guard_module.HELD, guard_module.RELEASED) == ("held", "released")
    assert guard_module.SILENT == "silent"


def test_with_no_dead_man_a_button_means_nothing():
    bench = Bench.dropping()
    bench.ask(Kind.DEADMAN, "released")
    assert bench.guard.armed


def test_a_simulated_sample_that_comes_twice_is_ignored():
    bench = Bench(source=SIMULATED_SOURCE).arm()
    bench.step(ms=0, leg_angle=2.0)
    assert bench.guard.armed and bench.guard.state.leg_angle == 0.0
    bench.step(ms=0, ns=1)
    assert bench.guard.armed and bench.guard.state.stamp == HELD.stamp + 1


def test_a_simulation_that_restarts_gets_a_fresh_guard():
    bench = Bench(source=SIMULATED_SOURCE).arm()
    bench.ask(Kind.EMERGENCY_STOP)
    bench.step(ms=-1, drive=Drive.OFF)
    assert bench.row is State.DISARMED and bench.guard.state.stamp == HELD.stamp - MS
    assert bench.notice == "" and bench.ask(Kind.ARM).accepted


def test_a_board_that_follows_a_simulation_clears_no_fault():
    bench = Bench(source=SIMULATED_SOURCE)
    bench.ask(Kind.EMERGENCY_STOP)
    bench.step(ms=-1, source=7)
    assert bench.row is State.FAULT


def test_an_outcome_carries_the_request_and_the_sample_before_it():
    guard = Guard(configured())
    guard.step(sample(5, sample=9))
    outcome = guard.handle(Kind.TRIP, "why")
    assert (outcome.stamp, outcome.source, outcome.sample) == (HELD.stamp + 5 * MS, 7, 9)
    assert (outcome.kind, outcome.value, outcome.accepted) == (Kind.TRIP, "why", True)
    assert guard.handle(Kind.DISARM).value == ""


def test_it_takes_every_request_but_the_controller_s():
    theirs = {Kind.STOP, Kind.START, Kind.SET_PARAMETERS, Kind.VELOCITY, Kind.RETIRE}
    assert set(Kind) - theirs == Guard.KINDS
    for kind in Kind:
        message = Bench().ask(kind).message
        assert (f"{kind.name} is for the controller" in message) == (kind in theirs)
