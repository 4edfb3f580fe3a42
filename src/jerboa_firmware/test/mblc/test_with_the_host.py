"""The image that `make firmware` gives, under the commands that a lab runs on it."""
# ruff: noqa: E402  (the tools are checked before the emulator is imported)

import contextlib
import json
import math
import random
import signal
import subprocess
from itertools import pairwise

import pytest

from mblc_emulator.image import require_tools

require_tools()
pytest.importorskip("jerboa_cli")

from jerboa_analysis.bag import read_bag
from jerboa_core.config.link import Link
from jerboa_link.board.terminal import Terminal
from jerboa_link.framing import encode
from jerboa_link.port import Port
from jerboa_link.probe import TRAVEL, push
from jerboa_link.protocol import BAD_READING_FLAG, WATCHDOG_PERIODS, CommandFrame, Status
from link_rig import PATIENT
from mblc_emulator.board import HIP_SIGNS, HIP_ZEROS, Board
from mblc_emulator.host import PATIENCE, PseudoTerminal
from mblc_emulator.noise import flip_bits_at_random, spike_at_random
from mblc_emulator.robot import Hand
from mblc_emulator.timeline import MS

SETTINGS = [f"--set={name}={value}" for name, value in PATIENT.items()]
POSES = {
    "straight down": Hand(0.0, 0.0, 0.2),
    "swing both toes": Hand(0.5, 0.0, 0.3),
    "Carry it": Hand(0.0, 0.3, 0.3),
}


@pytest.fixture
def board(image):
    return Board(image)


@pytest.fixture
def command(board, processes, tmp_path):
    """Runs a command to its end, and the board with it. Takes each pose that it asks for."""
    link, output = tmp_path / "port", tmp_path / "output.json"

    def run(*arguments, poses=(), status=0):
        options = ["--port", link, "--json", *SETTINGS]
        with output.open("w") as stream:
            child = processes.jerboa(*arguments, *options, stdin=subprocess.PIPE, stdout=stream)
        with child.stdin:
            for prompt, hand in poses:
                terminal.run_until(lambda text=prompt: text in processes.output(child), child)
                board.robot.hand = hand
                board.run(10 * MS)
                child.stdin.write(b"\n")
                child.stdin.flush()
            terminal.run_until(lambda: child.poll() is not None, child)
        assert child.returncode == status, processes.output(child)
        return processes.output(child) if status else json.loads(output.read_text())

    with contextlib.closing(PseudoTerminal(board, link)) as terminal:
        yield run


def test_it_is_calibrated_hops_ten_times_and_stands(board, command, tmp_path):
    found = command("calibrate", poses=POSES.items())["values"]
    for side, zero, sign in zip(("left", "right"), HIP_ZEROS, HIP_SIGNS, strict=True):
        assert abs(math.remainder(found[f"calibration.{side}_zero"] - zero, math.tau)) < 1e-3
        assert found[f"calibration.{side}_reversed"] == (sign < 0)
        assert abs(found[f"calibration.{side}_length_offset"]) < 1e-4
    assert found["boom.incremental"] and not found["calibration.simulated"]
    assert not any(motor.command.pulses for motor in board.motors)

    board.robot.hand = Hand()
    board.chip.reset()  # as opening a real port does
    result = command("robot", "--config=calibration.yaml", "--arm", "--hops=10", "--record=bag")
    board.run(5 * MS)

    assert result["hops"] >= 10 and not result["failure"] and not result["simulated"]
    last = board.robot.last_powered
    assert 10 <= board.robot.hops < 25 and not last.fall
    assert last.contact and abs(last.leg_angle) < 0.2 and abs(last.speed) < 0.2
    assert board.frames[-1].status == Status.OFF
    assert [motor.duty() for motor in board.motors] == [None, None]
    assert not board.chip.watchdog_resets

    # The boom's counts began again at another height than the calibration's.
    boom = read_bag(tmp_path / "bag", {"boom_state": None}).tables["boom_state"]
    assert boom["distance"][-1] == pytest.approx(last.distance, abs=0.005)
    assert boom["height"][-20] == pytest.approx(last.height, abs=0.005)

    # The run had the links' faults in it: a swinging hip that reads the same twice.
    angles = [frame.left_angle for frame in board.frames if frame.status == Status.ON]
    steps = [abs(math.remainder(after - before, 2**16)) for before, after in pairwise(angles)]
    triples = zip(steps, steps[1:], steps[2:], strict=False)
    assert sum(step == 0 and min(before, after) > 15 for before, step, after in triples) > 5


def test_it_hops_twenty_times_and_stands_with_noise_on_every_sensor(board, command):
    chance = random.Random(0)
    flip_bits_at_random(board, chance, share=0.001)
    spike_at_random(board, chance, rate=5.0)
    mounting = ["--set=calibration.done=true", "--set=boom.incremental=true"]
    for side, zero, sign in zip(("left", "right"), HIP_ZEROS, HIP_SIGNS, strict=True):
        mounting += [f"--set=calibration.{side}_zero={zero}"]
        mounting += [f"--set=calibration.{side}_reversed={str(sign < 0).lower()}"]
    board.robot.hand = Hand()
    result = command("robot", *mounting, "--arm", "--hops=20")
    board.run(5 * MS)

    assert result["hops"] >= 20 and not result["failure"]
    last = board.robot.last_powered
    assert board.robot.hops >= 20 and not last.fall
    assert last.contact and abs(last.leg_angle) < 0.2 and abs(last.speed) < 0.2
    assert Status.SENSOR_FAILURE not in {frame.status for frame in board.frames}
    flags = [frame.flags for frame in board.frames if frame.status == Status.ON]
    held = sum(bool(each & BAD_READING_FLAG) for each in flags)
    print(f"{board.robot.hops} hops; {held} of {len(flags)} samples had a bad reading")
    assert held > 50


def test_calibration_starts_although_the_motors_came_on_after_the_board(board, command):
    for share, duration in [(0, 70 * MS), (None, 10 * MS)]:
        board.motors[0].share = board.motors[1].share = share
        board.run(duration)
    assert board.frames[-1].status == Status.SENSOR_FAILURE
    assert command("calibrate", "--no-boom", poses=list(POSES.items())[:2])["values"]


def test_a_probe_shows_raw_readings_with_the_motors_off(board, command):
    shown = command("probe", "--seconds=0.05")
    assert (shown["status"], shown["lost"], shown["answered"]) == ("off", 0, True)
    assert (shown["left_angle"], shown["right_angle"]) == pytest.approx(HIP_ZEROS, abs=2e-3)
    assert shown["left_length"] == pytest.approx(0.2, abs=5e-4)
    assert not any(motor.command.pulses for motor in board.motors)


def test_a_push_is_weak_and_short_and_finds_a_reversed_motor(board, command):
    turned = command("probe", "--push=right")
    assert 0.2 <= turned["right_turn"] < 0.25 and abs(turned["left_turn"]) < 0.01
    board.run(5 * MS)
    widths = [width for _, width in board.motors[1].command.pulses]
    assert len(widths) < 100 and max(widths) < (0.5 + 0.38 * 0.031) * MS
    assert board.frames[-1].status == Status.OFF

    board.motor_signs[0] *= -1
    assert "LEFT_MOTOR_SIGN" in command("probe", "--push=left", status=1)


@pytest.mark.parametrize("left", [1, 2, 3])
def test_a_push_starts_although_the_last_programs_command_is_about_to_lapse(board, tmp_path, left):
    class Stepped(Port):
        def receive(self, timeout):
            board.run(MS)
            return super().receive(0)

    board.host = lambda _: encode(CommandFrame(board.frames[-1].sequence))
    board.run(60 * MS)
    board.host = lambda _: b""
    while board.frames[-1].command_age < WATCHDOG_PERIODS - left - 1:
        board.run(MS / 2)
    assert board.frames[-1].status == Status.OFF
    with (
        contextlib.closing(Terminal(tmp_path / "port", Link.baud)) as terminal,
        contextlib.closing(Stepped(Link(port=str(tmp_path / "port")))) as port,
    ):
        board.host = lambda data: terminal.write(data) or terminal.read()
        assert push(port, "left", 0.03, 0.5)["left"] >= TRAVEL


def test_a_push_finds_crossed_command_lines_and_does_not_ask_for_more_duty(board, command):
    left, right = board.motors
    left.command, right.command = right.command, left.command
    message = command("probe", "--push=left", status=1)
    assert "crossed" in message and "--duty" not in message


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_push_that_is_interrupted_leaves_the_lines_low(board, processes, tmp_path, name):
    link = tmp_path / "port"
    with contextlib.closing(PseudoTerminal(board, link)) as terminal:
        options = ["--push=left", "--duty=0.001", "--seconds=10", "--port", link, *SETTINGS]
        child = processes.jerboa("probe", *options)
        terminal.run_until(lambda: board.motors[0].command.pulses, child)
        child.send_signal(signal.Signals[name])
        child.wait(PATIENCE)
        start = board.timeline.now
        board.run(60 * MS)
    last = max(sum(motor.command.pulses[-1]) for motor in board.motors)
    assert last - start < (42 if name == "SIGKILL" else 5) * MS


def test_nothing_is_pushed_with_a_failed_sensor(board, command):
    board.legs[0].diagnostics = 0
    assert "locked off: sensor failure" in command("probe", "--push=left", status=1)
    assert not any(motor.command.pulses for motor in board.motors)
