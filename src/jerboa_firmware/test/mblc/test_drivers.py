"""What the image reads and what it drives, under the default settings and under others."""
# ruff: noqa: E402  (the tools are checked before the emulator is imported)

import math
import random
from itertools import pairwise

import pytest

from mblc_emulator.image import BuildFailed, build, require_tools

require_tools()

from jerboa_link.protocol import ANGLE_UNIT, FULL_DUTY, INCREMENTAL_BOOM_FLAG, LENGTH_UNIT, Status
from mblc_emulator.board import SIDES, Board
from mblc_emulator.host import keep_on
from mblc_emulator.timeline import MS, US


def booted(image, **options):
    board = Board(image, **options)
    while not board.frames:
        board.run(MS)
        assert board.timeline.now < 1
    return board


@pytest.mark.parametrize("source", ["oscillator", "crystal"])
def test_it_boots_and_sends_a_sample_every_millisecond(image, source):
    board = booted(image, source=source)
    board.run(30 * MS)
    frames = board.frames
    assert [frame.sequence for frame in frames] == list(range(31))
    assert all(abs(b.time - a.time - 1000) <= 2 for a, b in pairwise(frames))
    assert {(frame.status, frame.flags) for frame in frames} == {
        (Status.BOOTED, INCREMENTAL_BOOM_FLAG)
    }


@pytest.mark.parametrize("duty", [0, 3000, -8000, FULL_DUTY, -FULL_DUTY - 1])
def test_a_duty_becomes_a_pulse_within_the_limit(either_image, duty):
    board, settings = booted(either_image), either_image.settings
    keep_on(board, duty, duty // 2)
    board.run(10 * MS)
    limit = settings["DUTY_LIMIT_PERCENT"] / 100
    for name, motor, asked in zip(SIDES, board.motors, (duty, duty // 2), strict=True):
        share = 0.38 * settings[f"{name}_MOTOR_SIGN"] * max(-limit, min(limit, asked / FULL_DUTY))
        (earlier, _), (start, width) = motor.command.pulses[-2:]
        assert start - earlier == pytest.approx(MS)
        assert width == pytest.approx((0.5 + share) * MS, abs=0.05 * US)


def test_the_default_duty_limit_is_low(image):
    assert image.settings["DUTY_LIMIT_PERCENT"] <= 25


@pytest.mark.parametrize("period", [0.85 * MS, 1.15 * MS])
def test_a_position_is_read_all_round_whatever_the_senders_clock(either_image, period):
    board = booted(either_image)
    for turns in (0, 0.0001, 0.31, 0.5, 0.9999, 1.01):
        left, right = board.motors
        left.share, right.share, left.period = 0.1 + 0.8 * turns, 0.9 - 0.8 * turns, period
        board.run(5 * MS)
        frame = board.frames[-1]
        assert (
            abs(math.remainder(frame.left_angle * ANGLE_UNIT - turns * math.tau, math.tau)) < 5e-4
        )
        assert (
            abs(math.remainder(frame.right_angle * ANGLE_UNIT + turns * math.tau, math.tau)) < 5e-4
        )
    assert board.frames[-1].status == Status.BOOTED


def test_the_links_delay_repeat_and_skip_samples(image):
    board = booted(image)
    board.robot.angle = lambda side: 10 * board.timeline.now  # 104 units in a millisecond
    board.run(250 * MS)
    frames = board.frames[5:]
    for name, odd_step in [("left_angle", 0), ("right_angle", 2)]:
        angles = [getattr(frame, name) for frame in frames]
        steps = [round(abs(math.remainder(b - a, 2**16)) / 104) for a, b in pairwise(angles)]
        assert set(steps) == {1, odd_step}


def test_a_leg_has_the_length_of_the_linkage_formula(either_image):
    board = booted(either_image)
    for length in (0.215, 0.2, 0.17, 0.1, 0.045):
        board.robot.length = lambda side, length=length: length - side * 0.002
        board.run(3 * MS)
        frame = board.frames[-1]
        lengths = frame.left_length * LENGTH_UNIT, frame.right_length * LENGTH_UNIT
        assert lengths == pytest.approx((length, length - 0.002), abs=5e-5)
    assert frame.status == Status.BOOTED


def test_the_boom_counts_from_zero_and_past_sixteen_bits_both_ways(image):
    board = booted(image)
    for step in range(1, 12):
        board.chip.quadrature(("E2", "E3"), 30000)
        board.chip.quadrature(("C6", "C7"), -20001)
        board.run(2 * MS)
        frame = board.frames[-1]
        assert (frame.boom_yaw, frame.boom_pitch) == (30000 * step, -20001 * step)


def test_the_battery_is_declared_or_measured(image, other_image):
    for each, expected in [(image, 16800), (other_image, 13500)]:
        board = booted(each)
        assert board.frames[0].bus_voltage == pytest.approx(16800, abs=15)
        board.battery = 13.5
        board.run(60 * MS)
        assert board.frames[-1].bus_voltage == pytest.approx(expected, abs=15)


def test_it_runs_on_through_noise_on_the_line_and_preemption_anywhere(either_image):
    board, chance = booted(either_image), random.Random(0)
    keep_on(board, 500, -500)
    answer = board.host
    board.host = lambda data: chance.randbytes(chance.randrange(60)) + answer(data)
    for _ in range(40):
        board.chip.slice = chance.randrange(20, 90)
        board.run(MS)
    assert {frame.status for frame in board.frames[8:]} == {Status.ON}
    assert board.frames[-1].commands >= 37


def flashes(board, pin):
    return sum(level == 0 for _, level in board.lines[pin].changes)


@pytest.mark.slow
def test_the_leds_show_life_the_motors_and_the_failed_sensor(image):
    board = Board(image)
    board.legs[0].diagnostics = 0
    board.run(1.35)
    assert (flashes(board, "D0"), flashes(board, "D1")) == (2, 3)
    board.legs[0].diagnostics = 0x0180
    keep_on(board)
    board.run(0.12)
    assert board.lines["D0"].level == 0


def test_leg_counts_are_shown_only_with_the_motors_locked_off(tmp_path):
    board = booted(build(tmp_path, SHOW_LEG_COUNTS=1))
    board.legs[1].count = lambda: 123
    keep_on(board)
    board.run(10 * MS)
    frame = board.frames[-1]
    assert (frame.right_length, frame.status) == (123, Status.SENSOR_FAILURE)
    assert not board.motors[0].command.pulses


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("DUTY_LIMIT_PERCENT", 250, "must be 0 to 100"),
        ("DUTY_LIMIT_PERCENT", 0.25, "must be a whole number"),
        ("LEFT_PORT", 1, "and RIGHT_PORT must differ"),
        ("RIGHT_PORT", 4, "must be 0 to 3"),
        ("LEFT_MOTOR_SIGN", 0, "must be 1 or -1"),
        ("LEG_REST_UM", 230000, "must be LEG_OFFSET_UM"),
    ],
)
def test_a_bad_setting_is_named_and_leaves_no_old_image_to_flash(tmp_path, name, value, message):
    (tmp_path / "jerboa-mblc.bin").touch()
    with pytest.raises(BuildFailed, match=f"{name} {message}"):
        build(tmp_path, **{name: value})
    assert not (tmp_path / "jerboa-mblc.bin").exists()
