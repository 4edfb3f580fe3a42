"""Made-up hopping signals with a known answer: 6 stances of 0.12 s, from 0.5 s, every 0.35 s."""

import numpy as np
import pytest

TOUCHDOWNS, STANCE, PERIOD = 0.5 + 0.35 * np.arange(6), 0.12, 0.35
TIME = np.arange(3200) / 1000


def since_touchdown(time=TIME):
    running = (time >= TOUCHDOWNS[0]) & (time < TOUCHDOWNS[-1] + PERIOD)
    return np.where(running, (time - TOUCHDOWNS[0] + 1e-9) % PERIOD, PERIOD)


def load(time=TIME):
    """Half a sine in each stance, and 0 in flight."""
    since = since_touchdown(time)
    return np.where(since < STANCE, np.sin(np.pi * since / STANCE), 0.0)


def noise(size, time=TIME):
    return np.random.default_rng(0).normal(0, size, len(time))


LEG = 0.25 - 0.03 * load() + noise(4e-5)
HIP = np.interp(since_touchdown(), [0, STANCE, PERIOD - 0.05], [0.25, -0.25, 0.25])


def csv(header, *columns, separator=","):
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([*[header] * bool(header), *rows]) + "\n"


def assert_right(hops, origin=0.0, slack=0.003):
    assert [hop.touchdown_time - origin for hop in hops] == pytest.approx(TOUCHDOWNS, abs=slack)
    assert [hop.stance_time for hop in hops] == pytest.approx([STANCE] * 6, abs=slack)
