import math
import os
import random
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from jerboa_core.config import Config
from jerboa_core.estimator import Estimator
from jerboa_core.estimator.liftoff_velocity import LegPoint, fitted_liftoff
from jerboa_core.physics.kinematics import hip_velocity
from jerboa_core.signals import Phase
from jerboa_core.simulation import Simulation

SETTLE = 20  # samples after the last liftoff, for the estimator to see it


def record(hops, values=()):
    simulation = Simulation(Config().with_values(dict(values)))
    samples, extra = [], SETTLE
    while extra:
        simulation.step()
        samples.append(simulation.sensors)
        extra -= len(simulation.hops) >= hops
        assert not simulation.failure
    return samples, simulation.hops


def liftoff_states(samples, values=()):
    estimator = Estimator(Config().with_values(dict(values)))
    flying = (state for state in map(estimator.step, samples) if state.phase >= Phase.ASCENT)
    return [next(states) for _, states in groupby(flying, key=lambda state: state.hop)]


def errors(states, hops):
    """The worst contact time, and the RMS liftoff velocity. Every contact must be matched."""
    assert [state.hop for state in states] == [hop.hop for hop in hops]
    times, velocities = [], []
    for state, hop in zip(states, hops, strict=True):
        now = state.stamp * 1e-9
        times += [now - state.since_touchdown - hop.touchdown_time]
        times += [now - state.since_liftoff - hop.liftoff_time]
        up = state.liftoff_vertical_speed - hop.liftoff_vertical_speed
        velocities.append(math.hypot(state.apex_speed - hop.speed, up))
    return np.abs(times).max(), np.sqrt(np.mean(np.square(velocities)))


@pytest.fixture(scope="module")
def run():
    return record(30)


@pytest.mark.slow
def test_a_thousand_hops_have_every_contact_on_time_and_beat_the_papers_velocity():
    """A thousand in the full sweep, and else the first fifth of each gait's."""
    fitted, coarse, hops = [], [], []
    each = 250 if os.environ.get("JERBOA_FULL_SWEEP") else 50
    for momentum, gain in ((-0.79, 0.64), (-0.35, 0.6), (1.1, 0.5), (-1.35, 0.48)):
        samples, true = record(each, {"setpoint.momentum": momentum, "setpoint.gain": gain})
        fitted += liftoff_states(samples)
        coarse += liftoff_states(samples, {"estimator.velocity_method": "coarse"})
        hops += true
    (timing, velocity), (_, papers) = errors(fitted, hops), errors(coarse, hops)
    print(f"contact {timing * 1e3:.2f} ms, velocity {velocity:.4f} m/s, coarse {papers:.4f} m/s")
    assert len(hops) == 4 * each and timing < 0.003 and velocity < papers / 2


def test_the_phases_come_in_order_with_bottom_and_apex_in_their_places(run):
    samples, hops = run
    states = list(map(Estimator(Config()).step, samples))
    starts = [next(group) for _, group in groupby(states, key=lambda state: state.phase)]
    cycle = [Phase.COMPRESSION, Phase.EXTENSION, Phase.ASCENT, Phase.DESCENT]
    assert [state.phase for state in starts] == [Phase.HELD, *cycle * 30][:-1]
    for hop, bottom, apex, landed in zip(
        hops, starts[2::4], starts[4::4], starts[5::4], strict=False
    ):
        stance = [state for state in states if state.hop == hop.hop]
        lowest = min(stance, key=lambda state: state.leg_length)
        assert abs(bottom.stamp - lowest.stamp) <= 7e6
        apex_time = hop.liftoff_time + hop.liftoff_vertical_speed / 9.81
        assert apex.stamp * 1e-9 == pytest.approx(apex_time, abs=0.004)
        assert landed.apex_height == pytest.approx(hop.height, abs=0.001)


def test_momentum_follows_the_truth_in_stance():
    simulation = Simulation(Config().with_values({"setpoint.gain": 0.45}))
    simulation.run(8)
    misses = []
    for _ in range(1000):
        truth = simulation.plant.truth()
        simulation.step()
        if truth.contact and simulation.state.phase == Phase.EXTENSION:
            misses.append(simulation.state.momentum - truth.momentum)
    assert len(misses) > 100 and np.sqrt(np.mean(np.square(misses))) < 0.015


def test_wrapped_angles_change_nothing(run):
    samples, hops = run
    wrapped = [
        replace(
            sample,
            left=replace(sample.left, angle=sample.left.angle % math.tau),
            right=replace(sample.right, angle=sample.right.angle - 2 * math.tau),
        )
        for sample in samples
    ]
    expected = errors(liftoff_states(samples), hops)
    assert errors(liftoff_states(wrapped), hops) == pytest.approx(expected, abs=1e-9)


def test_missing_samples_and_uneven_stamps_lose_no_hop(run):
    samples, hops = run
    chance = random.Random(0)
    kept = [
        replace(sample, stamp=sample.stamp + chance.randint(-50_000, 50_000))
        for sample in samples
        if chance.random() > 0.2
    ]
    timing, velocity = errors(liftoff_states(kept), hops)
    longest_gap = np.diff([sample.stamp for sample in kept]).max() * 1e-9
    assert timing < longest_gap and velocity < 0.08


@pytest.mark.parametrize(
    "values",
    [
        {"plant.leg_mismatch": 0.006},
        {"plant.angle_noise": 1e-3, "plant.length_noise": 1.5e-4},
        {"plant.stiffness": 3000, "plant.damping": 15},
    ],
    ids=["legs land apart", "noise", "long ringing"],
)
def test_a_harder_plant_gives_one_contact_a_hop(values):
    samples, hops = record(30, values)
    timing, velocity = errors(liftoff_states(samples), hops)
    assert timing < 0.003 and velocity < 0.12


def test_nan_is_passed_on_and_then_forgotten(run):
    samples, hops = run
    broken = list(samples)
    broken[500] = replace(samples[500], left=replace(samples[500].left, length=math.nan))
    assert math.isnan(list(map(Estimator(Config()).step, broken))[500].leg_angle)
    assert errors(liftoff_states(broken), hops)[0] < 0.003


def test_a_repeated_sample_and_a_jump_back_give_the_same_states_again(run):
    samples, estimator = run[0][:800], Estimator(Config())
    first = [estimator.step(sample) for sample in samples]
    again = [(estimator.step(sample), estimator.step(sample))[1] for sample in samples]
    assert again == first


def test_the_fit_agrees_with_numpy_and_survives_one_point():
    chance = random.Random(1)
    times = sorted(chance.uniform(-0.03, 0) for _ in range(25))
    path = [
        LegPoint(t, 0.19 + t + chance.gauss(0, 1e-4), chance.gauss(-5 * t, 1e-3)) for t in times
    ]
    rate, length = np.polyfit(times, [point.length for point in path], 3)[-2:]
    turn, angle = np.polyfit(times, [point.angle for point in path], 2)[-2:]
    expected = (length * math.cos(angle), *hip_velocity(length, angle, rate, turn))
    assert fitted_liftoff(path, 0.0, 1.0, 1.0) == pytest.approx(expected)
    assert fitted_liftoff(path[:1], 0.0, 1.0, 1.0)[1:] == (0.0, 0.0)
