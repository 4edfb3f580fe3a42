"""What the bridge lets through to a board, and what it reports. No clock and no ROS."""

import math
from dataclasses import replace

import pytest

from jerboa_core.config import Config
from jerboa_core.controller import Controller
from jerboa_core.estimator import Estimator
from jerboa_core.signals import Drive, HipCommand, MotorCommand, RequestKind
from jerboa_core.simulation import MeanHop, Simulation
from jerboa_link.board.electronics import Electronics
from jerboa_link.board.line import Line
from jerboa_link.framing import Parser
from jerboa_link.mainboard import Mainboard
from jerboa_link.protocol import ENABLE, CommandFrame, SensorFrame, Status

HIP = HipCommand(0.1, 1.0, 0.01, 0.0)
CALIBRATED = {"calibration.done": True}


def connect(values=CALIBRATED, sequence=100, flags=0):
    board = Mainboard(Config().with_values(values))
    sense(board, sequence, flags=flags)
    return board


def sense(board, sequence=None, status=Status.OFF, flags=0):
    sequence = (board.latest.sample + 1) % 2**32 if sequence is None else sequence
    frame = SensorFrame(sequence, sequence * 1000 % 2**32, status, flags, *[0] * 11)
    return board.sense(frame, 0)


def enables(board, **changes):
    """Answer the newest sample. Return whether the frame enables, or None if none is sent."""
    command = MotorCommand(0, board.latest.source, board.latest.sample, True, HIP, HIP, 0.0)
    frames = Parser(CommandFrame).feed(board.answer(replace(command, **changes)))
    return frames[0].enable == ENABLE if frames else None


@pytest.mark.parametrize(
    ("values", "flags", "drive"),
    [
        (CALIBRATED, 0, Drive.OFF),
        ({}, 0, Drive.UNCALIBRATED),
        ({}, 1, Drive.UNCALIBRATED),
        ({}, 2, Drive.UNCALIBRATED),
        ({}, 3, Drive.OFF),
        (CALIBRATED | {"calibration.simulated": True}, 0, Drive.UNCALIBRATED),
        (CALIBRATED | {"calibration.simulated": True}, 1, Drive.OFF),
        (CALIBRATED | {"link.dry_run": True}, 0, Drive.DRY_RUN),
    ],
)
def test_only_a_calibrated_robot_outside_a_dry_run_is_enabled(values, flags, drive):
    board = connect(values, flags=flags)
    assert board.latest.drive == drive
    assert enables(board) == (drive == Drive.OFF)


@pytest.mark.parametrize("changes", [{"source": 0}, {"sample": 60}, {"sample": 101}])
def test_a_command_for_another_source_or_time_is_dropped(changes):
    assert enables(connect(), **changes) is None


def test_a_second_controller_cannot_override_one_that_says_off():
    board = connect()
    assert enables(board, enable=False) is False
    assert enables(board) is None


def test_nan_holds_the_motors_off_until_the_controller_says_off():
    board = connect()
    assert enables(board, right=replace(HIP, duty=math.nan)) is False
    assert sense(board).drive == Drive.TRIPPED
    assert enables(board) is False
    enables(board, enable=False)
    assert sense(board).drive == Drive.OFF
    assert enables(board)


@pytest.mark.parametrize("status", [Status.BOOTED, Status.WATCHDOG, Status.SENSOR_FAILURE, 99])
def test_a_board_that_is_locked_off_is_tripped(status):
    assert sense(connect(), status=status).drive == Drive.TRIPPED


def test_a_reboot_or_a_reconnection_is_a_new_source_and_a_wrap_is_not():
    board = connect(sequence=2**32 - 1)
    first = board.latest.source
    assert (sense(board).sample, board.latest.source) == (2**32, first)
    assert enables(board)
    sense(board, 50)
    second = sense(board, 3).source
    board.forget()
    assert len({0, first, second, sense(board, 4).source}) == 4


def hop(values, line, hops):
    """Close the loop through the wire format. Return the controller, its state and the board."""
    config = Config().with_values(values)
    electronics, board = Electronics(config), Mainboard(config)
    estimator, controller = Estimator(config), Controller(config)
    samples, commands, received = Parser(SensorFrame), Parser(CommandFrame), []
    for period in range(1000 * hops):
        data, _ = line.to_host(electronics.tick(line.to_board(received)))
        states = [
            estimator.step(board.sense(frame, period * 10**6)) for frame in samples.feed(data)
        ]
        received = commands.feed(board.answer(controller.step(states[-1]))) if states else []
        if period == 100:
            assert controller.handle(RequestKind.ARM).accepted
        if states and (states[-1].hop > hops or controller.status().fault):
            return controller, states[-1], electronics
    raise AssertionError("the robot did not hop")


def test_a_crookedly_mounted_robot_hops_and_heats_as_the_plain_simulation_does():
    mounting = {"calibration.left_zero": 3.0, "calibration.right_reversed": True}
    cooling = {"motor.thermal_resistance": Config().plant.thermal_resistance}
    controller, state, electronics = hop(CALIBRATED | mounting | cooling, Line(0), 15)
    plain = MeanHop.of(Simulation(Config()).run(15))
    assert controller.status().fault == ""
    assert state.apex_speed == pytest.approx(plain.speed, abs=0.08)
    assert state.apex_height == pytest.approx(plain.height, abs=0.01)
    rise = electronics.plant.sense().winding_temperature - 25
    assert state.winding_temperature - 25 == pytest.approx(rise, rel=0.1)


@pytest.mark.parametrize(
    ("values", "fault"),
    [
        ({"motor.heat_capacity": 2, "motor.thermal_resistance": 5}, "overheating"),
        ({"plant.friction": 0.05}, "leg-angle limit|no liftoff"),
    ],
    ids=["heat", "fall"],
)
def test_heat_and_a_fall_are_seen_through_the_link(values, fault):
    controller, _, _ = hop(values, Line(0), 30)
    assert controller.status().fault.split(":")[0] in fault.split("|")
