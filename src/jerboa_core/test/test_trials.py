"""Robots that the controller knows nothing of. docs/benchmarks.md has the full sweeps."""

from statistics import fmean

import pytest

from jerboa_core.config import Config
from jerboa_core.envelope import REAL_BOOM_AND_MOTORS
from jerboa_core.simulation import Simulation
from jerboa_core.trials import ENVELOPE, Trial, random_robot, run_trial

MULTIBODY = {"model.kind": "multibody"}


@pytest.fixture
def mujoco():
    pytest.importorskip("mujoco", reason='needs the extra: pip install ".[multibody]"')


def asking(speed, height):
    return MULTIBODY | {
        "setpoint.mode": "speed",
        "setpoint.speed": speed,
        "setpoint.height": height,
    }


def test_robots_fill_the_envelope_and_tell_the_model_nothing():
    robots = [random_robot(seed, {}) for seed in range(300)]
    assert robots[7] == random_robot(7, {}) and all(name.startswith("plant.") for name in robots[0])
    for name, among in {**ENVELOPE, **REAL_BOOM_AND_MOTORS}.items():
        drawn = [
            r[f"plant.{name}"] - 2 * r["plant.toe_mass"] if name == "mass" else r[f"plant.{name}"]
            for r in robots
        ]
        if isinstance(among, list):
            assert set(drawn) == set(among)
        else:
            assert (min(drawn), max(drawn)) == pytest.approx(
                among, abs=0.03 * (among[1] - among[0])
            )
    assert Config().with_values(robots[0]).model == Config().model


def test_a_given_figure_is_kept_and_an_identified_one_is_drawn_around():
    given = {"plant.friction": 0.4, "plant.stiffness": 2000.0, "model.stiffness": 2000.0}
    robots = [random_robot(seed, given) for seed in range(50)]
    rates = [robot["plant.stiffness"] for robot in robots]
    assert 1840 <= min(rates) < 1900 and 2100 < max(rates) <= 2160
    assert "plant.friction" not in robots[0]
    assert robots[3]["plant.damping"] == random_robot(3, {})["plant.damping"]


def test_a_rigid_boom_leaves_the_rest_of_the_robot_as_it_was_in_0_2_0():
    given = {"run.start": "stand"}
    rigid, real = random_robot(100, given, rigid_boom=True), random_robot(100, given)
    assert rigid.items() < real.items()
    assert set(real) - set(rigid) == {f"plant.{name}" for name in REAL_BOOM_AND_MOTORS}
    assert [rigid[f"plant.{name}"] for name in ("mass", "delay", "stand_angle")] == [
        3.6575,
        0.005,
        0.4189,
    ]


def test_the_envelope_follows_the_size_of_the_model():
    large = {"model.mass": 4 * 3.3, "model.leg_length": 2.25 * 0.2, "model.counterweight": 0.2}
    jerboa, scaled = (
        Config().with_values(given | random_robot(100, given)).plant for given in ({}, large)
    )
    ratios = {"mass": 4, "leg_length": 2.25, "drop_height": 2.25, "stiffness": 4 / 2.25}
    ratios |= {"damping": 4 / 1.5, "delay": 1.5, "boom_bending": 1 / 1.5, "hip_friction": 9}
    ratios |= {"body_inertia": 4 * 2.25**2, "floor_waves": 2.25, "pivot_tilt": 1, "friction": 1}
    ratios |= {"stiffening": 1 / 2.25}
    found = {name: getattr(scaled, name) / getattr(jerboa, name) for name in ratios}
    assert found == pytest.approx(ratios, rel=0.002) and scaled.counterweight == 0.2


@pytest.mark.parametrize(("mass", "length"), [(0.5, 0.1), (0.5, 0.5), (20, 0.1), (20, 0.5)])
def test_robots_of_any_size_stay_within_the_parameters_ranges(mass, length):
    given = {"model.mass": mass, "model.leg_length": length}
    for seed in range(100, 110):
        assert Config().with_values(random_robot(seed, given)).plant.leg_length == length


def test_failures_that_differ_only_in_their_figures_have_one_cause():
    failures = [
        "low voltage: 12.6 V, while stopping",
        "no touchdown: the robot fell, or was caught",
    ]
    causes = [Trial(0, failure, 0, None, None, "").cause for failure in failures]
    assert causes == ["low voltage, while stopping", failures[1]]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(9000, 9004))
def test_a_random_robot_meets_the_request_and_stands(mujoco, seed):
    trial = run_trial(seed, asking(1.5, 0.24), 30, rigid_boom=True)
    assert (trial.failure, trial.notice) == ("", "")
    assert trial.speed == pytest.approx(1.5, rel=0.01)
    assert trial.height == pytest.approx(0.24, abs=0.004)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "values", "reverse"),
    [
        (9004, asking(1.5, 0.24) | {"plant.boom_encoders": "missing"}, False),
        (9005, asking(0.8, 0.23), False),
        (9006, asking(2.2, 0.23), False),
        (9007, asking(1.5, 0.24), True),
        (5021, asking(1.5, 0.24), True),
    ],
    ids=["no boom", "slow", "fast", "reversal", "reversal with few losses"],
)
def test_a_random_robot_finishes_other_runs(mujoco, seed, values, reverse):
    trial = run_trial(seed, values, 20, reverse, rigid_boom=True)
    assert (trial.failure, trial.hops) == ("", 40 if reverse else 20)
    assert trial.speed == pytest.approx(values["setpoint.speed"] * (-1) ** reverse, rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value", "slowest"),
    [
        ("friction", 1.0, 0.8),
        ("friction", 0.55, 0.8),
        ("delay", 0.005, 0.8),
        ("stiffening", 0.3, 0.8),
        ("leg", "four-bar", 0.8),
        ("preload", 40, 0.0),
    ],
)
def test_the_papers_setpoint_survives_each_flaw(mujoco, name, value, slowest):
    simulation = Simulation(Config().with_values(MULTIBODY | {f"plant.{name}": value}))
    hops = simulation.run(24)
    speed = fmean(hop.speed for hop in hops[-10:])
    print(f"{name} {value}: {speed:.2f} m/s")
    assert (simulation.failure, len(hops)) == ("", 24) and speed > slowest
