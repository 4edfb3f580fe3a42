"""Sensors that drift, springs that are not as believed, toes that slide, and bad booms."""

import random
from dataclasses import replace

import numpy as np
import pytest

from jerboa_core.config import Config
from jerboa_core.estimator import Estimator
from jerboa_core.signals import (
    STANCE,
    BoomUse,
    Drive,
    LegReading,
    LegSensors,
    Mode,
    Phase,
    RequestKind,
)
from jerboa_core.simulation import MeanHop, Simulation

SPEED = {"setpoint.mode": "speed", "setpoint.speed": 1.5, "setpoint.height": 0.24}


def phases(lengths, values=(), drive=Drive.ON):
    """The phase at each millisecond, for a pair of lengths or one for both legs."""
    estimator = Estimator(Config().with_values(dict(values)))
    for tick, pair in enumerate(lengths):
        legs = (LegReading(0.0, float(length), 0.0) for length in np.broadcast_to(pair, 2))
        yield estimator.step(
            LegSensors(tick * 10**6, 0, tick, *legs, 16.0, 25.0, drive, True, False)
        ).phase


def liftoffs(values, hops=10):
    """Run the closed loop. Return it, and the estimate at each liftoff."""
    simulation, states = Simulation(Config().with_values(values)), []
    while len(states) < hops:
        standing = simulation.state.phase in STANCE
        simulation.step()
        assert not simulation.failure
        if standing and simulation.state.phase not in STANCE:
            states.append(simulation.state)
    simulation.run(hops - len(simulation.hops))
    return simulation, states


@pytest.mark.parametrize(
    "values",
    [
        {"plant.left_length_drift": -0.0004, "plant.right_length_drift": -0.0004},
        {"plant.left_length_drift": -0.002, "plant.right_length_drift": 0.002},
        {"plant.length_noise": 0.0007, "plant.left_length_scale": 0.95},
        {"model.stiffness": 800, "model.damping": 90},
        {"model.stiffness": 15000, "model.damping": 0},
        {"plant.preload": 40, "plant.stiffening": 0.3},
    ],
    ids=str,
)
def test_each_contact_is_found_once_and_on_time(values):
    simulation, states = liftoffs(values | {"setpoint.momentum": -0.7, "setpoint.gain": 0.5})
    assert [state.hop for state in states] == [hop.hop for hop in simulation.hops]
    for state, hop in zip(states, simulation.hops, strict=True):
        now, late = state.stamp * 1e-9, 0.003 if hop.hop > 1 else 0.006  # no spring is fitted yet
        assert now - state.since_touchdown == pytest.approx(hop.touchdown_time, abs=0.003)
        assert now - state.since_liftoff == pytest.approx(hop.liftoff_time, abs=late)


def test_half_a_minute_of_noise_and_drift_in_the_hand_is_no_touchdown():
    drift = np.linspace(0.198, 0.1965, 30_000)[:, None]
    assert set(phases(np.random.default_rng(0).normal(drift, 0.0007, (30_000, 2)))) == {Phase.HELD}


def test_one_wild_sample_and_a_push_on_a_held_leg_are_no_touchdown():
    push = 0.2 - 0.0015 * np.sin(np.linspace(0, np.pi, 400))
    assert set(phases([*[0.2] * 200, (0.19, 0.2), *[0.2] * 50, *push])) == {Phase.HELD}


def test_a_threshold_that_the_user_set_still_holds():
    landing = [0.2] * 100 + [0.1985, 0.197, 0.1955, 0.194, 0.1925]
    usual, raised = (
        list(phases(landing, values, Drive.OFF)).index(Phase.COMPRESSION)
        for values in ({}, {"estimator.touchdown_compression": 0.007})
    )
    assert (usual, raised) == (100, 104)


def test_a_robot_that_starts_on_the_ground_is_loaded_until_it_is_lifted():
    found = list(phases([0.192] * 400 + [0.2] * 1200, drive=Drive.OFF))
    assert found[399] in STANCE and found[420] not in STANCE and found[-1] == Phase.HELD


@pytest.mark.parametrize("values", [{"plant.friction": 0.5}, {"plant.delay": 0.008}], ids=str)
def test_a_sliding_toe_is_not_taken_for_speed(values):
    simulation, states = liftoffs(values | {"estimator.use_boom": False}, 12)
    errors = [
        state.apex_speed - hop.speed for state, hop in zip(states, simulation.hops, strict=True)
    ]
    assert np.abs(errors[2:]).max() < 0.06 and simulation.hops[-1].speed > 0.8


@pytest.mark.parametrize(("preload", "noise"), [(45, 5e-5), (32, 7e-4), (20, 7e-4)])
def test_a_preloaded_robot_comes_to_a_stand_and_arms_again_once_lifted(preload, noise):
    pytest.importorskip("mujoco", reason="only the multibody plant can stand on its stops")
    values = {"model.kind": "multibody", "plant.preload": preload, "plant.length_noise": noise}
    simulation = Simulation(Config().with_values(SPEED | values))
    simulation.run(3)
    simulation.controller.handle(RequestKind.STOP)
    simulation.run(40)
    for _ in range(2500):
        simulation.step()
    truth = simulation.plant.truth()
    assert (simulation.controller.mode, simulation.failure) == (Mode.STANDING, "")
    assert truth.contact and abs(truth.leg_angle) < 0.02
    simulation.controller.handle(RequestKind.DISARM)
    for _ in range(50):
        simulation.step()
    assert simulation.controller.handle(RequestKind.ARM).accepted


@pytest.mark.parametrize("believed", [0.0, 0.13])
def test_the_boom_makes_up_for_a_wrong_toe_loss(believed):
    simulation = Simulation(Config().with_values(SPEED | {"model.toe_loss": believed}))
    mean = MeanHop.of(simulation.run(25))
    assert simulation.state.boom == BoomUse.USED and not simulation.controller.status().notice
    assert mean.speed == pytest.approx(1.5, rel=0.01)
    assert mean.height == pytest.approx(0.24, abs=0.002)


@pytest.mark.parametrize(
    ("change", "use", "words"),
    [
        (lambda s: {"boom_yaw": 0, "boom_pitch": 0}, BoomUse.STILL, "missing or frozen"),
        (lambda s: {"boom_yaw": min(s.boom_yaw, 900)}, BoomUse.STILL, "missing or frozen"),
        (lambda s: {"boom_pitch": 77}, BoomUse.STILL, "missing or frozen"),
        (lambda s: {"boom_yaw": -s.boom_yaw}, BoomUse.REVERSED, "wrong way"),
        (lambda s: {"boom_pitch": -s.boom_pitch}, BoomUse.REVERSED, "wrong way"),
        (lambda s: {"boom_yaw": 2 * s.boom_yaw}, BoomUse.DISAGREES, "boom.radius"),
        (
            lambda s: {"boom_pitch": random.Random(s.sample).randrange(16384)},
            BoomUse.DISAGREES,
            "far",
        ),
    ],
    ids=["missing", "freezes", "no pitch", "yaw reversed", "pitch reversed", "scale", "garbage"],
)
def test_a_bad_boom_falls_back_to_the_legs_with_a_notice(change, use, words):
    simulation = Simulation(Config().with_values(SPEED))
    sense = simulation.plant.sense
    simulation.plant.sense = lambda: replace(sensors := sense(), **change(sensors))
    mean = MeanHop.of(simulation.run(13))
    assert simulation.state.boom == use and words in simulation.controller.status().notice
    assert (mean.speed, mean.height) == pytest.approx((1.5, 0.24), rel=0.02)


def test_a_boom_that_is_switched_off_changes_nothing_and_gives_no_notice():
    runs = []
    for encoders in ("working", "reversed"):
        values = {"estimator.use_boom": False, "plant.boom_encoders": encoders}
        simulation = Simulation(Config().with_values(SPEED | values))
        runs.append(simulation.run(4))
        assert (simulation.state.boom, simulation.controller.status().notice) == (
            BoomUse.UNUSED,
            "",
        )
    assert runs[0] == runs[1]


def test_a_slow_hopper_lifts_off_after_a_long_stance():
    stance = 0.2 - 0.03 * np.sin(np.linspace(0, np.pi, 400))
    found = list(phases([*[0.2] * 50, *stance, *[0.2] * 30], drive=Drive.OFF))
    assert found[400] in STANCE and found[-1] not in STANCE


@pytest.mark.parametrize("place", [0, 50])
def test_one_long_reading_does_not_blind_it_to_the_next_touchdown(place):
    lengths = [0.2] * 100 + [0.1985, 0.197, 0.1955, 0.194]
    lengths[place] = 0.65
    assert list(phases(lengths, drive=Drive.OFF)).index(Phase.COMPRESSION) == 100
    assert list(phases(lengths)).index(Phase.COMPRESSION) == 103  # once it is surely a landing
