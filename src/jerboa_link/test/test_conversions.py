"""The board's clock, and zeros, directions and unwrapping."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest

from jerboa_core.signals import HipCommand
from jerboa_link.clock import BoardClock
from jerboa_link.mounting import Mounting

EPOCH = 1_800_000_000 * 10**9


@pytest.mark.parametrize("drift", [-150e-6, 0, 150e-6])
def test_stamps_are_even_and_near_the_truth_across_the_wrap(drift):
    chance, start = random.Random(1), 2**32 - 15_000_000
    clock = BoardClock(start, EPOCH + 16_000_000)  # the first frame came late
    stamps = []
    for period in range(1, 30_000):
        taken = EPOCH + round(period * 1e6 * (1 + drift))
        arrival = taken + round(chance.expovariate(1 / 2e6))
        stamps.append(clock.stamp((start + period * 1000) % 2**32, arrival))
    assert all(abs(later - earlier - 1e6) <= 2000 for earlier, later in pairwise(stamps))
    assert abs(stamps[-1] - taken) < 1e6


def test_a_host_clock_that_is_set_is_followed_only_when_allowed():
    clock, later = BoardClock(0, EPOCH), EPOCH + 3600 * 10**9
    assert abs(clock.stamp(1000, later) - EPOCH - 1_000_000) < 1000
    assert clock.stamp(2000, later, may_step=True) == later


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("zero", [0.0, 3.1, -3.1, 6.2])
def test_angles_are_zeroed_directed_and_continuous_over_turns(zero, reverse):
    mounting, sign = Mounting(zero, reverse, -0.01), -1 if reverse else 1
    for angle in (-0.5 + step / 10 for step in range(150)):
        raw = round((zero + sign * angle) / math.tau * 65536) % 65536
        leg = mounting.reading(raw, 21000, 16384)
        assert leg.angle == pytest.approx(angle, abs=1e-4)
    assert (leg.length, leg.duty) == pytest.approx((0.2, sign * 0.5), abs=1e-4)
    mounting.rewind()
    assert mounting.reading(raw, 0, 0).angle == pytest.approx(angle - 2 * math.tau, abs=1e-4)


@pytest.mark.parametrize("field", ["angle", "angle_gain", "rate_gain", "duty"])
@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf])
def test_a_number_that_is_not_finite_is_refused_and_not_clamped(field, value):
    with pytest.raises((ValueError, OverflowError)):
        Mounting(0, False, 0).command_fields(replace(HipCommand(0, 1, 0, 0), **{field: value}))


def test_large_numbers_saturate_and_do_not_wrap():
    fields = Mounting(0, True, 0).command_fields(HipCommand(0, 100.0, -1.0, 1.5))
    assert fields == (0, 65535, 0, -32767)
