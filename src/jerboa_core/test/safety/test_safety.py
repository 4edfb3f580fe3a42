import math
from dataclasses import replace

import pytest

from jerboa_core.config import Config
from jerboa_core.controller import Controller
from jerboa_core.estimator import Estimator
from jerboa_core.plants import make_plant
from jerboa_core.signals import HIP_OFF, Drive, Mode, Phase, RequestKind

HELD = replace(Estimator(Config()).step(make_plant(Config()).sense()), source=7)


class Bench:
    """A controller that is fed hand-made states, a millisecond apart."""

    def __init__(self):
        self.controller = Controller(Config())
        self.stamp = 0

    def step(self, gap_ms=1, **fields):
        self.stamp += gap_ms * 10**6
        return self.controller.step(replace(HELD, stamp=self.stamp, **fields))

    def ask(self, kind):
        return self.controller.handle(kind)


@pytest.fixture
def armed():
    bench = Bench()
    bench.step()
    assert bench.ask(RequestKind.ARM).accepted
    assert bench.step().enable and bench.step(drive=Drive.ON).enable
    return bench


def test_it_starts_disarmed_and_needs_a_sample_to_arm():
    bench = Bench()
    assert "no fresh sensors" in bench.ask(RequestKind.ARM).message
    command = bench.step()
    assert not command.enable and command.left == command.right == HIP_OFF
    assert (command.stamp, command.source, command.sample) == (bench.stamp, 7, HELD.sample)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"drive": Drive.UNCALIBRATED}, "calibrate"),
        ({"drive": Drive.ON}, "another controller"),
        ({"bus_voltage": 12.0}, "low voltage"),
        ({"leg_angle": math.nan}, "NaN"),
        ({"phase": Phase.EXTENSION}, "in the air"),
    ],
)
def test_arming_is_refused_with_the_reason(fields, reason):
    bench = Bench()
    bench.step(**fields)
    outcome = bench.ask(RequestKind.ARM)
    assert not outcome.accepted and reason in outcome.message
    assert not bench.step().enable


def test_arming_is_refused_while_the_sensors_are_silent():
    bench = Bench()
    bench.step()
    bench.ask(RequestKind.SENSORS_SILENT)
    assert not bench.ask(RequestKind.ARM).accepted
    bench.step(gap_ms=900)
    assert bench.ask(RequestKind.ARM).accepted


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"gap_ms": 51}, "stale"),
        ({"gap_ms": -1}, "stale"),
        ({"source": 8}, "reconnected"),
        ({"drive": Drive.OFF}, "board stopped"),
        ({"drive": Drive.TRIPPED}, "board stopped"),
        ({"leg_angle": -1.06}, "leg-angle limit"),
        ({"leg_angle": 0.95, "leg_split": 0.3}, "leg-angle limit"),
        ({"leg_split": 0.5}, "hip encoders"),
        ({"bus_voltage": 0.0}, "low voltage"),
        ({"winding_temperature": 111.0}, "overheating"),
        ({"phase": Phase.EXTENSION, "since_touchdown": 0.3}, "no liftoff"),
        *(
            ({name: bad}, "NaN")
            for name in ("leg_angle", "momentum", "bus_voltage", "winding_temperature")
            for bad in (math.nan, math.inf)
        ),
    ],
    ids=str,
)
def test_a_fault_latches_and_neither_recovery_nor_clearing_arms_again(armed, fields, fault):
    assert not armed.step(**{"drive": Drive.ON} | fields).enable
    assert not armed.step().enable and not armed.ask(RequestKind.ARM).accepted
    armed.ask(RequestKind.DISARM)
    status = armed.controller.status()
    assert status.mode == Mode.FAULT and fault in status.fault
    armed.ask(RequestKind.CLEAR_FAULT)
    assert not armed.step().enable
    assert armed.ask(RequestKind.ARM).accepted and armed.step().enable


def test_a_robot_may_be_lifted_from_a_stand(armed):
    lifted = {"drive": Drive.ON, "hop": 9, "since_touchdown": 6.0, "since_liftoff": 1.0}
    assert armed.step(phase=Phase.DESCENT, **lifted).enable
    assert armed.step(phase=Phase.HELD, **lifted).enable


@pytest.mark.parametrize("request_before", [RequestKind.ARM, RequestKind.STOP])
def test_a_flight_that_never_ends_is_a_fault_even_while_stopping(armed, request_before):
    armed.ask(request_before)
    armed.step(drive=Drive.ON)
    assert armed.step(drive=Drive.ON, phase=Phase.DESCENT, hop=1).enable
    assert not armed.step(drive=Drive.ON, phase=Phase.HELD, hop=1).enable
    assert "no touchdown" in armed.controller.status().fault


def test_a_command_that_comes_out_as_nan_is_never_sent(armed):
    stance = {"phase": Phase.COMPRESSION, "left_contact": True, "right_contact": True}
    armed.step(drive=Drive.ON, momentum=1e308, **stance)
    command = armed.step(drive=Drive.ON, momentum=-1e308, **stance)
    assert not command.enable and "NaN in the command" in armed.controller.status().fault


def test_a_board_that_never_turns_on_is_a_fault_but_a_dry_run_is_not():
    for drive, still_armed in ((Drive.OFF, False), (Drive.DRY_RUN, True)):
        bench = Bench()
        bench.step(drive=drive)
        bench.ask(RequestKind.ARM)
        assert [bench.step(drive=drive).enable for _ in range(600)][-1] == still_armed


@pytest.mark.parametrize(
    ("kind", "mode"),
    [(RequestKind.DISARM, Mode.DISARMED), (RequestKind.EMERGENCY_STOP, Mode.FAULT)],
)
def test_the_next_command_after_a_stop_request_is_off(armed, kind, mode):
    armed.ask(kind)
    assert not armed.step(drive=Drive.ON).enable and armed.controller.mode == mode


def test_a_stuck_clock_cannot_keep_the_motors_on_after_an_emergency_stop(armed):
    armed.ask(RequestKind.EMERGENCY_STOP)
    assert not armed.step(gap_ms=0, drive=Drive.ON).enable
