"""The image holds a value across bad readings and impossible jumps, but never a true motion.

JERBOA_FULL_SWEEP=1 makes the sweeps finer; add -s to see the figures.
"""
# ruff: noqa: E402  (the tools are checked before the emulator is imported)

import itertools
import math
import os
import random

import pytest

from mblc_emulator.image import require_tools

require_tools()

from jerboa_core.config import Config
from jerboa_link.framing import encode
from jerboa_link.mainboard import Mainboard
from jerboa_link.protocol import (
    ANGLE_UNIT,
    BAD_READING_FLAG,
    ENABLE,
    FULL_DUTY,
    JUMP_FLAG,
    LENGTH_UNIT,
    RATE_GAIN_UNIT,
    CommandFrame,
    Status,
    signed_angle,
)
from mblc_emulator.board import HIP_SIGNS, HIP_ZEROS, Board
from mblc_emulator.host import keep_on
from mblc_emulator.noise import WORDS_PER_TICK, flip_bits
from mblc_emulator.timeline import MS, US

FULL = bool(os.environ.get("JERBOA_FULL_SWEEP"))
HELD = BAD_READING_FLAG | JUMP_FLAG
MOST_HELD = 10  # ticks in a row
NO_LOAD_SPEED = 16.8 / 0.0955  # rad/s
LEG_REACH = 0.012  # m in a tick
SIDES = ("left", "right")


def on_a_bench(image):
    """A board whose sensors are moved by the test, and not by the simulated robot."""
    board = Board(image)
    board.robot.step = lambda duties: None
    board.robot.angle, board.robot.length = lambda side: 0.0, lambda side: 0.2
    return board


def running(image):
    """Such a board with its motors on, stopped between a tick and its frame's arrival."""
    board = on_a_bench(image)
    keep_on(board)
    board.run(25 * MS)
    board.run((board.chip.peripherals["IWDG"].fed + 0.2 * MS - board.timeline.now) % MS)
    assert board.frames[-1].status == Status.ON
    return board


def watch(board, ticks):
    """Run, and return the frames of that time."""
    count = len(board.frames)
    board.run(ticks * MS)
    return board.frames[count:]


def stayed_on(frames):
    return {frame.status for frame in frames} == {Status.ON}


def flagged(frames, flags=HELD):
    return sum(bool(frame.flags & flags) for frame in frames)


def turn(board, speed):
    """Turn both hips at a steady speed from now on."""
    start, angle = board.timeline.now, board.robot.angle(0)
    board.robot.angle = lambda side: angle + speed * (board.timeline.now - start)


def angle_error(frames, side, truth):
    angles = (getattr(frame, f"{SIDES[side]}_angle") * ANGLE_UNIT for frame in frames)
    return max(abs(math.remainder(angle - truth, math.tau)) for angle in angles)


def length_error(frames, truth=0.2):
    lengths = [each for frame in frames for each in (frame.left_length, frame.right_length)]
    return max(abs(length * LENGTH_UNIT - truth) for length in lengths)


def milliseconds_to_failure(frames):
    return [frame.status for frame in frames].index(Status.SENSOR_FAILURE)


@pytest.mark.parametrize("word", range(WORDS_PER_TICK))
def test_any_one_flipped_bit_costs_at_most_one_reading(image, word):
    board = running(image)
    for bit in range(16):
        flip_bits(board.legs[bit % 2], [0] * word + [1 << bit])
        frames = watch(board, 6)
        assert stayed_on(frames) and length_error(frames) < 5e-5
        # The first word answers the clearing of errors, and is not used.
        assert (flagged(frames, BAD_READING_FLAG), flagged(frames, JUMP_FLAG)) == (word > 0, 0)


def test_an_error_that_the_sensor_flags_once_costs_one_reading(image):
    board = running(image)
    board.legs[1].flag_error()
    frames = watch(board, 6)
    assert stayed_on(frames) and flagged(frames) == 1


@pytest.mark.parametrize("word", [1, 2] if FULL else [1])
@pytest.mark.parametrize("length", [0.2, 0.15, 0.1] if FULL else [0.15])
def test_two_flipped_bits_never_give_an_impossible_length(image, word, length):
    board = on_a_bench(image)
    board.robot.length = lambda side: length
    keep_on(board)
    board.run(25 * MS)
    board.run((board.chip.peripherals["IWDG"].fed + 0.2 * MS - board.timeline.now) % MS)
    frames = []
    for first, second in list(itertools.combinations(range(16), 2))[:: 1 if FULL else 3]:
        flip_bits(board.legs[first % 2], [0] * word + [1 << first | 1 << second])
        frames += watch(board, 5)
    assert stayed_on(frames) and length_error(frames, length) < LEG_REACH + 1e-4
    assert (flagged(frames, JUMP_FLAG) > 5) == (word == 1)


@pytest.mark.parametrize("mask", [0x0001, 0x8400], ids=["bad parity", "a jump"])
def test_a_burst_is_ridden_through_until_it_is_too_long(image, mask):
    board = running(image)
    for ticks in range(1, MOST_HELD + 2) if FULL else (2, MOST_HELD, MOST_HELD + 1):
        flip_bits(board.legs[0], [0, mask, 0] * ticks)
        frames = watch(board, 5 * ticks + 2)
        assert length_error(frames[: ticks + 1]) < 5e-5 and flagged(frames) >= ticks
        assert stayed_on(frames) == (ticks <= MOST_HELD)


@pytest.mark.parametrize(("bad", "good"), [(1, 1), (2, 2), (9, 9), (9, 1), (1, 2)])
def test_a_leg_sensor_that_is_bad_too_often_fails(image, bad, good):
    board = running(image)
    flip_bits(board.legs[1], itertools.cycle([0, 1, 0] * bad + [0, 0, 0] * good))
    assert milliseconds_to_failure(watch(board, 62)) < (50 if bad >= good else 62)


def test_a_position_line_that_is_bad_half_of_the_time_fails(image):
    board = running(image)
    for tick in range(0, 50, 2):
        board.timeline.after(tick * MS, board.motors[0].spike, 0.0)
    assert milliseconds_to_failure(watch(board, 50)) < 30


def test_one_reading_of_the_battery_at_full_scale_is_held(other_image):
    board = running(other_image)
    voltage, board.battery = board.battery, 40
    frames = watch(board, 1)
    board.battery = voltage
    frames += watch(board, 5)
    assert stayed_on(frames) and flagged(frames) == 1
    assert {frame.bus_voltage for frame in frames} == {frames[0].bus_voltage}


@pytest.mark.parametrize("width", [0, 1, 5, 20, 55, 100, 300] if FULL else [0, 20])
@pytest.mark.parametrize("share", [0.11, 0.3, 0.5, 0.7, 0.89] if FULL else [0.11, 0.89])
def test_a_spike_at_any_phase_of_a_pulse_does_not_pass_as_an_angle(image, width, share):
    board, truth = on_a_bench(image), (share - 0.1) / 0.8 * math.tau
    for motor in board.motors:
        motor.share = share
    keep_on(board)
    board.run(25 * MS)
    for motor in board.motors:
        motor.spike(0.0)  # from now on both lines count as noisy
    board.run(5 * MS)
    elsewhere, at_edges, count = 0.0, 0.0, 100 if FULL else 12
    for step in range(count):
        side = step % 2
        motor = board.motors[side]
        phase = (step + 0.5) / count * motor.period
        # Every third spike strikes both lines at once.
        for each in board.motors if step % 3 == 0 else [motor]:
            board.timeline.at(motor.began + motor.period + phase, each.spike, width * US)
        frames = watch(board, 15)
        assert stayed_on(frames)
        error, edges = angle_error(frames, side, truth), (share * motor.period, motor.period)
        if any(phase - US < edge < phase + (width + 1) * US for edge in edges):
            at_edges = max(at_edges, error)
        else:
            assert 1 <= flagged(frames) <= 6
            elsewhere = max(elsewhere, error)
    print(f"share {share}, {width} us: {elsewhere:.4f} rad off, or {at_edges:.3f} at an edge")
    assert elsewhere < (1e-3 if width < 60 else 0.2) and at_edges < 0.2


@pytest.mark.parametrize("early", [8, 20, 50] if FULL else [20])
@pytest.mark.parametrize("noisy", [False, True])
def test_a_spike_that_moves_the_falling_edge_is_held_on_a_line_that_is_noisy(image, early, noisy):
    board = running(image)
    motor = board.motors[1]
    if noisy:
        motor.spike(0.0)
    board.run(8 * MS)
    fall = motor.began + motor.period * (1.1 + 0.8 * HIP_ZEROS[1] / math.tau)
    board.timeline.at(fall - early * US, motor.spike, 55 * US)
    frames = watch(board, 8)
    assert stayed_on(frames) and not flagged(frames[-3:])
    error = 0.0 if noisy else early * US / (0.8 * motor.period) * math.tau
    assert angle_error(frames, 1, HIP_ZEROS[1]) == pytest.approx(error, abs=2e-3)


@pytest.mark.parametrize("seed", range(40 if FULL else 4))
def test_noise_at_boot_does_not_become_the_first_value(image, seed):
    board, chance = on_a_bench(image), random.Random(seed)
    for motor, leg in zip(board.motors, board.legs, strict=True):
        board.timeline.after(chance.uniform(0, 8 * MS), motor.spike, chance.choice((0, 3 * US)))
        flip_bits(leg, [0, 0, 0] * (seed % 3) + [0, 0x8400, 0])
    keep_on(board)
    frames = watch(board, 30)
    assert Status.SENSOR_FAILURE not in {frame.status for frame in frames}
    assert frames[-1].status == Status.ON and length_error(frames) < 5e-5
    assert all(angle_error(frames, side, HIP_ZEROS[side]) < 0.05 for side in (0, 1))


@pytest.mark.parametrize("period", [0.85, 0.9, 0.99, 1.01, 1.1, 1.15] if FULL else [0.85, 1.15])
def test_a_hip_at_its_no_load_speed_is_never_held_as_it_wraps_round(image, period):
    board = on_a_bench(image)
    for motor in board.motors:
        motor.period = period * MS
    keep_on(board)
    board.run(25 * MS)
    for speed in (NO_LOAD_SPEED, -NO_LOAD_SPEED, 0.0):
        turn(board, speed)
        frames = watch(board, 500 if FULL else 75)
        assert stayed_on(frames) and not flagged(frames)


@pytest.mark.parametrize("period", [0.85, 0.99, 1.01, 1.15] if FULL else [1.15])
def test_on_a_noisy_line_a_kick_and_full_torque_and_a_dead_stop_are_never_held(image, period):
    board = on_a_bench(image)
    for motor in board.motors:
        motor.period = period * MS
        board.timeline.after(18 * MS, motor.spike, 0.0)
    keep_on(board)
    board.run(25 * MS)
    kick, acceleration = 15.0, 3.5 / 0.0015  # rad/s, and the most torque over the leg's inertia
    start, duration = board.timeline.now, (NO_LOAD_SPEED - kick) / acceleration

    def angle(side):
        elapsed = min(board.timeline.now - start, duration)
        return kick * elapsed + acceleration * elapsed**2 / 2

    board.robot.angle = angle
    frames = watch(board, duration / MS + 10)
    assert stayed_on(frames) and not flagged(frames)


@pytest.mark.parametrize("speed", [3.0, 9.5])
def test_a_hard_landing_is_never_held(image, speed):
    board = running(image)
    start, depth = board.timeline.now + MS, 0.12

    def length(side):
        phase = (board.timeline.now - start) * speed / depth
        return 0.2 - depth * math.sin(min(max(phase, 0), math.pi))

    board.robot.length = length
    frames = watch(board, math.pi * depth / speed / MS + 5)
    assert stayed_on(frames) and not flagged(frames)
    assert length_error(frames) == pytest.approx(depth, abs=1e-3)


@pytest.mark.parametrize("error", [-0.014, -0.011, 0.011, 0.014, 0.02] if FULL else [-0.014, 0.014])
@pytest.mark.parametrize("lost", [0, 1, 4] if FULL else [0, 4])
def test_a_false_length_in_a_landing_does_not_shut_out_the_true_ones(image, error, lost):
    board = running(image)
    start = board.timeline.now

    def length(side):
        elapsed = board.timeline.now - start
        return 0.2 - 3.0 * elapsed - (error if 6 * MS < elapsed < 7 * MS else 0.0)

    board.robot.length = length
    flip_bits(board.legs[0], [0, 0, 0] * 7 + [0, 1, 0] * lost)
    frames = watch(board, 20)
    assert stayed_on(frames) and not flagged(frames[-5:])


@pytest.mark.parametrize("speed", [0.0, 30.0, -30.0])
@pytest.mark.parametrize("jump", [0.7, -1.5, 3.1] if FULL else [0.7])
def test_a_hip_angle_that_jumps_for_good_stops_the_motors_and_is_then_believed(image, jump, speed):
    board = running(image)
    turn(board, speed)
    board.run(5 * MS)
    before = board.robot.angle
    board.robot.angle = lambda side: before(side) + jump
    frames = watch(board, 18)
    assert milliseconds_to_failure(frames) < 15 and flagged(frames, JUMP_FLAG) >= MOST_HELD - 1
    turn(board, 0.0)
    keep_on(board)
    frame = watch(board, 8)[-1]
    assert frame.status == Status.ON
    assert angle_error([frame], 0, HIP_ZEROS[0] + HIP_SIGNS[0] * board.robot.angle(0)) < 1e-3


@pytest.mark.parametrize("motors_on", [False, True])
@pytest.mark.parametrize("length", [0.185, 0.1])
def test_a_length_that_jumps_for_good_is_believed_only_with_the_motors_off(
    image, length, motors_on
):
    board = running(image)
    if not motors_on:
        board.host = lambda _: encode(CommandFrame(board.frames[-1].sequence))
        board.run(4 * MS)
    board.robot.length = lambda side: length
    frames = watch(board, 15)
    assert frames[-1].status == (Status.SENSOR_FAILURE if motors_on else Status.OFF)
    assert length_error(frames[-1:], length) < 5e-5
    assert all(length_error([frame]) < 5e-5 for frame in frames if frame.status == Status.ON)


@pytest.mark.parametrize("lost", [1, 2, 4, 8] if FULL else [1, 8])
def test_the_rate_term_neither_drops_in_a_hold_nor_kicks_at_its_end(image, lost):
    board, speed, gain = running(image), 1.0, 0.1
    for motor in board.motors:
        motor.period = MS  # so that no angle is repeated or skipped for other reasons
    hip = (0, 0, round(gain / RATE_GAIN_UNIT), 0)
    board.host = lambda _: encode(CommandFrame(board.frames[-1].sequence, ENABLE, *hip, *hip))
    turn(board, speed)
    board.run(8 * MS)
    for tick, motor in itertools.product(range(lost), board.motors):
        board.timeline.after(tick * MS, motor.spike, 5 * US)
    frames = watch(board, 16)
    assert stayed_on(frames) and flagged(frames) >= lost
    duties = [duty / FULL_DUTY for frame in frames for duty in (-frame.left_duty, frame.right_duty)]
    assert duties == pytest.approx([gain * speed] * len(duties), abs=0.03)


def test_the_host_does_not_take_the_longest_hold_for_a_frozen_encoder(image):
    board = running(image)
    keep_on(board, FULL_DUTY, FULL_DUTY)
    turn(board, 5.0)
    board.run(5 * MS)
    for tick in range(MOST_HELD):
        board.timeline.after(tick * MS, board.motors[0].spike, 0.0)
    frames = watch(board, 20)
    steps = [signed_angle(b.left_angle - a.left_angle) for a, b in itertools.pairwise(frames)]
    assert stayed_on(frames) and steps.count(0) >= MOST_HELD
    host = Mainboard(Config())
    for frame in frames:
        # The worst case is a duty that goes from nothing to full as the hold begins.
        duty = FULL_DUTY if frame.flags & HELD else 0
        host.sense(frame._replace(left_duty=duty), frame.time * 1000)
        assert not host.tripped
