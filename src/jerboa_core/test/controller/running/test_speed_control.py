"""Speed-and-height control and reversal, in the closed loop, against the simulator's truth.

JERBOA_FULL_SWEEP=1 runs the whole grid of requests and 100 seeds; add -s to see the figures.
"""

import itertools
import json
import math
import os

import numpy as np
import pytest

from jerboa_core.config import Config
from jerboa_core.controller import Controller
from jerboa_core.maps import reach, roots
from jerboa_core.signals import Mode, RequestKind
from jerboa_core.simulation import MeanHop, Simulation

FULL = bool(os.environ.get("JERBOA_FULL_SWEEP"))
GRID = list(itertools.product([0.7, 1.0, 1.3, 1.6, 1.9, 2.2, 2.5], np.arange(220, 271, 10) / 1000))
CORNERS = [(0.7, 0.22), (0.7, 0.25), (1.6, 0.27), (2.5, 0.22), (2.5, 0.24)]
MISMATCHES = [
    {f"plant.{name}": getattr(Config().plant, name) * factor}
    for name in ("stiffness", "damping", "mass")
    for factor in (0.85, 1.15)
]


def asking(speed, height=0.24, values=None):
    setpoint = {"setpoint.mode": "speed", "setpoint.speed": speed, "setpoint.height": height}
    return Config().with_values(setpoint | (values or {}))


def change(simulation, values):
    assert simulation.controller.handle(RequestKind.SET_PARAMETERS, json.dumps(values)).accepted


def mean_after(simulation, hops):
    run = simulation.run(hops)
    assert (simulation.failure, len(run)) == ("", hops)
    return MeanHop.of(run)


def step(simulation, samples):
    for _ in range(samples):
        simulation.step()


def worst_errors(requests, values, hops):
    """The largest errors in the mean of the last five hops, in % and mm, where reachable."""
    config = Config().with_values(values)
    tables = reach.believed_table(config), reach.plant_table(config) if FULL else None
    errors, last = [], []
    for seed, (speed, height) in enumerate(requests):
        if any(table and table.nearest(speed, height)[:2] != (speed, height) for table in tables):
            continue
        simulation = Simulation(asking(speed, height, values | {"plant.seed": seed}))
        for found, hop in ((errors, mean_after(simulation, hops)), (last, simulation.hops[-1])):
            found.append((100 * (hop.speed / speed - 1), 1000 * (hop.height - height)))
    worst = np.abs(errors).max(axis=0)
    print(
        values, len(errors), "requests:", worst.round(1), "last hop:", np.abs(last).max(0).round(1)
    )
    assert FULL or len(errors) == len(requests)
    return worst


def test_a_reachable_request_is_met_after_15_hops():
    speed, height = worst_errors(GRID if FULL else CORNERS, {}, 15)
    assert speed <= 3 and height <= 5


@pytest.mark.parametrize("values", MISMATCHES, ids=str)
def test_an_unknown_mismatch_is_corrected_after_25_hops(values):
    speed, height = worst_errors(GRID if FULL else [(1.0, 0.24), (2.2, 0.23)], values, 25)
    assert speed <= 3 and height <= 5


def test_without_the_correction_a_mismatch_stays_and_the_correction_is_bounded():
    heavy = {"plant.mass": 3.8}
    plain = Simulation(asking(1.5, 0.25, heavy | {"tracking.correction_rate": 0}))
    bounded = Simulation(asking(1.5, 0.25, heavy | {"tracking.height_correction": 0.003}))
    height = mean_after(plain, 15).height
    assert height < 0.245
    assert mean_after(bounded, 15).height == pytest.approx(height + 0.003, abs=0.001)


def test_a_fitted_model_moves_the_feed_forward():
    values = {"model.stiffness": 3000, "plant.stiffness": 3000, "tracking.correction_rate": 0}
    mean = mean_after(Simulation(asking(1.5, 0.24, values)), 15)
    assert mean.speed == pytest.approx(1.5, rel=0.03)
    assert mean.height == pytest.approx(0.24, abs=0.003)


def test_the_ideal_plant_follows_a_request_too():
    mean = mean_after(Simulation(asking(-2.0, 0.3, {"model.kind": "ideal"})), 20)
    assert mean.speed == pytest.approx(-2.0, rel=0.03)
    assert mean.height == pytest.approx(0.3, abs=0.005)


def test_reversal_takes_at_most_10_hops():
    counts = []
    for seed in range(100 if FULL else 3):
        simulation = Simulation(asking(1.5, values={"plant.seed": seed}))
        assert mean_after(simulation, 12).speed == pytest.approx(1.5, rel=0.03)
        step(simulation, seed * 97 % 300)  # the request comes at any moment of the hop
        change(simulation, {"setpoint.speed": -1.5})
        mean_after(simulation, 15)
        off = [abs(hop.speed / -1.5 - 1) > 0.03 for hop in simulation.hops[-15:]]
        counts.append(max(np.flatnonzero(off)) + 2)
    print("hops until the speed stays within 3 %:", np.bincount(counts))
    assert max(counts) <= 10


@pytest.mark.parametrize(("momentum", "gain"), [(-0.79, 0.55), (-0.3, 0.5), (1.3, 0.47)])
def test_flipping_the_momentum_reverses_the_gait(momentum, gain):
    simulation = Simulation(
        Config().with_values({"setpoint.momentum": momentum, "setpoint.gain": gain})
    )
    before = mean_after(simulation, 15)
    change(simulation, {"setpoint.momentum": -momentum})
    assert mean_after(simulation, 20).speed == pytest.approx(-before.speed, rel=0.04)


@pytest.mark.parametrize("hops_into_the_turn", [1, 2, 3])
def test_a_reversal_can_be_called_off(hops_into_the_turn):
    simulation = Simulation(asking(1.2))
    simulation.run(6)
    change(simulation, {"setpoint.speed": -1.2})
    simulation.run(hops_into_the_turn)
    change(simulation, {"setpoint.speed": 1.2})
    assert mean_after(simulation, 14).speed == pytest.approx(1.2, rel=0.04)


@pytest.mark.parametrize(("speed", "height"), [(10, 1.0), (-0.1, 0.05), (1.5, 0.5)])
def test_an_unreachable_request_is_limited_and_the_status_says_so(speed, height):
    simulation = Simulation(asking(speed, height))
    mean, status = mean_after(simulation, 20), simulation.controller.status()
    assert "out of reach" in status.notice and f"{status.target_height:.3f} m" in status.notice
    assert status.target_speed * speed > 0
    assert mean.speed == pytest.approx(status.target_speed, rel=0.05)
    assert mean.height == pytest.approx(status.target_height, abs=0.005)


def test_a_robot_weaker_than_its_model_gives_up_height_and_says_so():
    simulation = Simulation(asking(2.0, 0.265, {"plant.damping": 23}))
    mean = mean_after(simulation, 25)
    assert "short of torque" in simulation.controller.status().notice
    assert mean.speed == pytest.approx(2.0, rel=0.04) and mean.height < 0.26


def test_a_model_with_no_gait_stands():
    simulation = Simulation(asking(1.2, values={"motor.torque_limit": 0.5}))
    status = simulation.controller.status()
    assert "no reachable gait" in status.notice and status.target_momentum == 0.0


def test_cmd_vel_is_followed_and_silence_brings_the_robot_to_a_stand():
    simulation = Simulation(asking(1.2))
    controller = simulation.controller
    for _ in range(14):
        assert controller.handle(RequestKind.VELOCITY, "-1.8").accepted
        simulation.run(1)
    assert MeanHop.of(simulation.hops).speed == pytest.approx(-1.8, rel=0.03)
    controller.handle(RequestKind.VELOCITY, "-1.8")
    step(simulation, 999)
    assert (controller.mode, controller.status().notice) == (Mode.HOPPING, "")
    step(simulation, 2)
    assert controller.mode == Mode.STOPPING and "silent" in controller.status().notice
    simulation.run(30)
    assert (controller.mode, simulation.failure) == (Mode.STANDING, "")

    assert "cannot start from a stand" in controller.handle(RequestKind.VELOCITY, "1.0").message
    step(simulation, 500)
    assert (controller.mode, simulation.failure) == (Mode.STANDING, "")


def test_cmd_vel_that_returns_in_time_keeps_the_robot_hopping():
    simulation = Simulation(asking(1.8, values={"tracking.cmd_vel_timeout": 60}))
    simulation.run(8)
    simulation.controller.handle(RequestKind.VELOCITY, "0.0")
    simulation.run(2)
    assert simulation.controller.mode == Mode.STOPPING
    simulation.controller.handle(RequestKind.VELOCITY, "1.0")
    assert mean_after(simulation, 12).speed == pytest.approx(1.0, rel=0.03)


def test_setting_the_speed_takes_over_from_a_silent_cmd_vel():
    simulation = Simulation(asking(1.2, values={"tracking.cmd_vel_timeout": 0.05}))
    simulation.controller.handle(RequestKind.VELOCITY, "2.0")
    step(simulation, 60)
    assert simulation.controller.status().target_speed == 0.0
    change(simulation, {"setpoint.speed": 0.9})
    assert simulation.controller.status().target_speed == 0.9


@pytest.mark.parametrize("text", ["nan", "inf", "", "fast"])
def test_a_cmd_vel_that_is_no_number_is_refused_and_the_old_speed_stays(text):
    controller = Controller(asking(1.2))
    assert not controller.handle(RequestKind.VELOCITY, text).accepted
    assert controller.status().target_speed == 1.2


def test_cmd_vel_is_refused_in_momentum_mode():
    refusal = Controller(Config()).handle(RequestKind.VELOCITY, "1.0")
    assert not refusal.accepted and "setpoint.mode" in refusal.message


def test_a_live_switch_to_speed_mode_runs_no_solver(monkeypatch):
    simulation = Simulation(Config())
    reach._tabulate.cache_clear()
    monkeypatch.setattr(roots, "linearise", lambda *_: pytest.fail("a solver ran"))
    simulation.run(8)
    change(simulation, {"setpoint.mode": "speed", "setpoint.speed": 1.8})
    assert mean_after(simulation, 14).speed == pytest.approx(1.8, rel=0.03)


def test_the_table_ignores_the_plant_and_the_last_bits_of_numpy(monkeypatch):
    table = reach.believed_table(Config())
    reach._tabulate.cache_clear()
    cos = np.cos
    monkeypatch.setattr(np, "cos", lambda angle: np.nextafter(cos(angle), math.inf))
    other = Config().with_values({"plant.mass": 5, "plant.friction": 0.2})
    assert reach.believed_table(other) == table
