from dataclasses import replace

import pytest

from jerboa_core.config import Config
from jerboa_core.estimator.boom.zeros import BoomZeros
from jerboa_core.estimator.odometry import BoomOdometry
from jerboa_core.signals import BoomCounts, Drive, LegReading
from jerboa_core.simulation import Simulation

# Zeros from a calibration on another day, which the counts of today know nothing of.
STALE = {"boom.yaw_zero": 900, "boom.pitch_zero": 16380, "boom.incremental": True}


@pytest.fixture(scope="module")
def run():
    """Two seconds of samples, each with the truth."""
    simulation, samples = Simulation(Config()), []
    for _ in range(2000):
        truth = simulation.plant.truth()
        simulation.step()
        samples.append((simulation.sensors, truth))
    assert len(simulation.hops) >= 4
    return samples


def from_zero(samples, source, sign=1):
    """As a board that started at the first of these samples would count."""
    first = samples[0][0]
    for sensors, truth in samples:
        yaw = (sensors.boom_yaw - first.boom_yaw + 8192) % 16384 - 8192
        pitch = (sensors.boom_pitch - first.boom_pitch + 8192) % 16384 - 8192
        yield replace(sensors, source=source, boom_yaw=sign * yaw, boom_pitch=sign * pitch), truth


def errors(config, samples):
    zeros, odometry = BoomZeros(config), BoomOdometry(config)
    states = [(odometry.step(zeros.step(sensors)), truth) for sensors, truth in samples]
    return (
        [abs(state.distance - truth.distance) for state, truth in states],
        [abs(state.height - truth.height) for state, truth in states],
    )


@pytest.mark.parametrize("reverse", [False, True])
def test_the_first_landing_gives_the_height_and_a_restart_loses_neither(run, reverse):
    directions = {"boom.yaw_reversed": reverse, "boom.pitch_reversed": reverse}
    sign = -1 if reverse else 1
    samples = [*from_zero(run[:1300], 1, sign), *from_zero(run[1300:], 2, sign)]
    distance, height = errors(Config().with_values(STALE | directions), samples)
    landed = next(index for index, (_, truth) in enumerate(run) if truth.contact)
    assert height[0] > 0.05
    assert max(height[landed + 20 : 1300]) < 0.002 and max(height[1300:]) < 0.004
    assert max(distance) < 0.004


def test_legs_that_were_pressed_in_the_air_are_forgotten(run):
    pressed = LegReading(0.0, 0.18, 0.0)
    held = [(replace(run[0][0], left=pressed, right=pressed), run[0][1])] * 30
    _, height = errors(Config().with_values(STALE), list(from_zero(held + run, 1)))
    assert height[29] > 0.05 and max(height[-300:]) < 0.003


@pytest.mark.parametrize("drive", [Drive.UNCALIBRATED, Drive.TRIPPED])
def test_legs_that_cannot_be_trusted_set_no_zero(run, drive):
    zeros, short = BoomZeros(Config().with_values(STALE)), LegReading(0.0, 0.1, 0.0)
    before = zeros.step(run[0][0])
    assert zeros.step(replace(run[0][0], left=short, right=short, drive=drive)) == before


def test_absolute_counts_pass_unchanged(run):
    zeros = BoomZeros(Config())
    for sensors, _ in from_zero(run, 1, -1):
        counts = BoomCounts(sensors.stamp, 1, sensors.boom_yaw, sensors.boom_pitch)
        assert zeros.step(sensors) == counts
