"""A frozen encoder, against a healthy hip that has its reasons for standing still."""

import itertools
import math

import pytest

from jerboa_core.config import Config
from jerboa_core.signals import LegReading
from jerboa_link.hip_monitor import HipMonitor

COUNT = math.tau / 4096


def first_stuck(readings):
    monitor = HipMonitor(Config())
    for tick, (before, now) in enumerate(itertools.pairwise(readings)):
        monitor.step(before, now, 0.001, 16.0, True)
        if monitor.stuck:
            return tick
    return None


@pytest.mark.parametrize("newtons", [3, 10])
def test_a_held_leg_may_be_pushed_and_kept_there(newtons):
    counts = round(newtons * 0.2 / 17 / COUNT)  # the angle loop is a spring of 17 N m/rad
    angles = [COUNT * min(tick // 8, counts) for tick in range(3000)]
    assert first_stuck(LegReading(angle, 0.2, -2 * angle) for angle in angles) is None


def test_a_planted_leg_may_be_driven_against_the_ground():
    duties = [0.0] * 50 + [0.5] * 1000
    readings = [LegReading(COUNT, 0.191, 0.0)] + [LegReading(0.0, 0.191, duty) for duty in duties]
    assert first_stuck(readings) is None


def test_the_dither_of_a_stand_on_the_stops_is_no_fault():
    assert (
        first_stuck(LegReading(0.0, 0.2, 0.06 * math.sin(tick / 9)) for tick in range(3000)) is None
    )


@pytest.mark.parametrize(("duty", "within"), [(0.3, 30), (-1.0, 22), (0.15, 50)])
def test_a_swing_that_the_encoder_does_not_see_is_found(duty, within):
    readings = [LegReading(0.1, 0.2, 0.0)] * 2 + [LegReading(0.1, 0.2, duty)] * 200
    assert 19 <= first_stuck(readings) <= within


def test_so_is_a_stance_that_it_does_not_see():
    lengths = [0.2 - 0.04 * math.sin(tick * math.pi / 85) for tick in range(85)]
    assert first_stuck(LegReading(0.4, length, -0.7) for length in lengths) < 25


def test_chatter_that_ends_on_a_peak_is_not_taken_for_the_duty_that_holds_the_hip():
    duties = [0.3, -0.3] * 20 + [0.3] + [0.0] * 300
    angles = [COUNT * (tick % 2) for tick in range(41)] + [0.0] * 300
    assert first_stuck(map(LegReading, angles, itertools.repeat(0.2), duties)) is None


def test_an_encoder_that_freezes_under_full_duty_is_found_although_the_duty_stays():
    angles = [0.01 * min(tick, 30) for tick in range(200)]
    assert first_stuck(LegReading(angle, 0.2, 1.0) for angle in angles) < 30 + 25


@pytest.mark.parametrize("duty", [0.35, 0.6, 1.0])
def test_a_steady_duty_is_a_fault_only_if_the_hip_does_not_move(duty):
    assert first_stuck(LegReading(COUNT * tick, 0.2, duty) for tick in range(500)) is None
    angles = [COUNT * min(tick, 300) for tick in range(500)]
    assert 300 < first_stuck(LegReading(angle, 0.2, duty) for angle in angles) < 370


def test_standing_does_not_excuse_full_duty():
    readings = [LegReading(COUNT, 0.191, 0.0)] + [LegReading(0.0, 0.191, 1.0)] * 100
    assert first_stuck(readings) < 30


@pytest.mark.parametrize(
    ("other", "length", "stuck"),
    [
        (lambda tick: 0.6, lambda tick: 0.198, False),
        (lambda tick: 0.6 + tick / 1000, lambda tick: 0.198, True),
        (lambda tick: 0.6, lambda tick: 0.198 - tick / 10000, True),
        (lambda tick: -0.6, lambda tick: 0.198, True),
    ],
    ids=["a stand", "the other hip turns", "the leg shortens", "legs together"],
)
def test_legs_that_are_apart_may_stall_a_hip_while_nothing_else_moves(other, length, stuck):
    monitor, before = HipMonitor(Config()), LegReading(-0.61, 0.198, 0.0)
    for tick in range(120):
        now = LegReading(-0.6, length(tick), 0.72 if tick else 0.0)
        monitor.step(before, now, 0.001, 16.0, True, other(tick))
        before = now
    assert monitor.stuck == stuck
