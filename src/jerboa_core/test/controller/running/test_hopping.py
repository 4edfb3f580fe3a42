import itertools
import json
from dataclasses import replace

import pytest

from jerboa_core.config import Config
from jerboa_core.controller.running.stance import MomentumLoop
from jerboa_core.gaits.search import find_gait
from jerboa_core.signals import Mode, Phase, RequestKind
from jerboa_core.simulation import MeanHop, Simulation


def start(momentum, gain, values=()):
    setpoint = {"setpoint.momentum": momentum, "setpoint.gain": gain}
    return Simulation(Config().with_values(setpoint | dict(values)))


def settle(simulation, hops=25):
    assert len(simulation.run(hops)) == hops, simulation.failure
    return MeanHop.of(simulation.hops)


@pytest.mark.parametrize(
    ("momentum", "gain", "speed", "height"),
    [
        (-0.50, 0.40, 0.840, 0.218),
        (-0.79, 0.40, 1.438, 0.222),
        (-0.79, 0.64, 1.512, 0.321),
        (-1.10, 0.40, 2.071, 0.215),
    ],
)
def test_the_ideal_plant_settles_on_the_torque_limited_gaits(momentum, gain, speed, height):
    gait = settle(start(momentum, gain, {"model.kind": "ideal"}), 30)
    assert (gait.speed, gait.height) == pytest.approx((speed, height), rel=0.05)


@pytest.mark.slow
def test_the_ideal_plant_follows_the_continuous_law_between_those_gaits():
    law = Config().with_values({"controller.momentum_p": 200, "controller.momentum_i": 0})
    worst = 0.0
    for momentum, gain in itertools.product((-0.5, -0.65, -0.95, -1.1), (0.46, 0.55, 0.64)):
        exact = find_gait("ideal", law, momentum, gain)
        gait = settle(start(momentum, gain, {"model.kind": "ideal"}), 30)
        worst = max(worst, abs(gait.speed / exact.speed - 1), abs(gait.height / exact.height - 1))
    print(f"worst error {worst:.2%}")
    assert worst < 0.05


def test_the_robot_plant_resembles_the_papers_trace():
    gait = settle(start(-0.79, 0.64))
    assert gait.touchdown_angle == pytest.approx(0.45, abs=0.05)
    assert gait.liftoff_angle == pytest.approx(0.05, abs=0.12)
    assert gait.height <= 0.28


def test_the_robot_plants_gaits_span_the_papers_range():
    slow, high, fast = (settle(start(*each)) for each in ((-0.28, 0.5), (-0.9, 0.6), (-1.4, 0.48)))
    assert slow.speed <= 0.4 and slow.height <= 0.21 and high.height >= 0.27 and fast.speed >= 2.5


def test_backward_hopping_mirrors_forward():
    forward, backward = (settle(start(p, 0.55, {"model.kind": "ideal"}), 10) for p in (-0.8, 0.8))
    assert forward.speed > 1
    assert (backward.speed, backward.height) == pytest.approx((-forward.speed, forward.height))


@pytest.mark.parametrize(
    "values",
    [
        {"plant.drop_height": 0.22},
        {"plant.drop_height": 0.35},
        {"plant.leg_mismatch": -0.006},
        {"plant.bus_voltage": 14},
        {"controller.angle_of_attack": "approximate"},
        {"estimator.velocity_method": "coarse"},
        {"controller.momentum_d": 0.2, "controller.momentum_i": 1000},
    ],
    ids=str,
)
def test_other_drops_robots_and_options_reach_nearly_the_same_gait(values):
    gait = settle(start(-0.6, 0.55, values), 15)
    assert (gait.speed, gait.height) == pytest.approx((0.91, 0.239), rel=0.08)


@pytest.mark.parametrize("kind", ["robot", "ideal"])
@pytest.mark.parametrize(("momentum", "gain"), [(-0.35, 0.6), (0.79, 0.64), (-1.35, 0.48)])
def test_it_stops_on_request_and_stands_upright(kind, momentum, gain):
    simulation = start(momentum, gain, {"model.kind": kind})
    settle(simulation, 10)
    simulation.controller.handle(RequestKind.STOP)
    assert len(simulation.run(30)) <= 10
    for _ in range(1000):
        simulation.step()
    truth = simulation.plant.truth()
    assert simulation.controller.mode == Mode.STANDING and not simulation.failure
    assert truth.contact and abs(truth.leg_angle) < 0.02 and abs(truth.speed) < 0.02


def test_momentum_and_gain_change_while_it_hops():
    simulation = start(-0.5, 0.6)
    settle(simulation, 10)
    change = json.dumps({"setpoint.momentum": -1.1, "setpoint.gain": 0.48})
    assert simulation.controller.handle(RequestKind.SET_PARAMETERS, change).accepted
    assert settle(simulation, 15).speed == pytest.approx(settle(start(-1.1, 0.48)).speed, rel=0.02)


@pytest.mark.parametrize(
    "change",
    [
        '{"setpoint.momentum": -1, "setpoint.gain": 7}',
        '{"setpoint.gain": NaN}',
        '{"setpoint.gain": 0.5, "model.mass": 4}',
        '{"gian": 0.5}',
        "[[1, 2]]",
        "nonsense",
    ],
)
def test_a_bad_change_is_refused_whole(change):
    controller = start(-0.5, 0.6).controller
    before = controller.config
    assert not controller.handle(RequestKind.SET_PARAMETERS, change).accepted
    assert controller.config == before


def test_the_toe_clears_the_ground_all_through_the_swing_of_a_low_fast_hop():
    simulation = start(-1.1, 0.42)
    assert settle(simulation, 12).height < 0.225
    clearances = []
    for _ in range(1000):
        truth = simulation.plant.truth()
        simulation.step()
        if not truth.contact and abs(truth.leg_angle) < 0.2:
            clearances.append(truth.height - truth.leg_length)
    assert len(clearances) > 30 and min(clearances) > 0.003


def test_the_integral_does_not_wind_up_while_the_torque_is_saturated():
    config = Config().with_values({"controller.momentum_i": 5000})
    state = replace(start(-0.79, 0.64).state, phase=Phase.COMPRESSION, leg_angle=0.0)

    def torque_at_target_after(error):
        loop = MomentumLoop()
        for tick in range(50):
            loop.step(config, replace(state, stamp=tick * 10**6, momentum=-0.79 - error), -0.79)
        return loop.step(config, replace(state, stamp=50 * 10**6, momentum=-0.79), -0.79)[0]

    assert torque_at_target_after(-0.5) == 0.0
    assert torque_at_target_after(-0.01) == pytest.approx(5000 * -0.01 * 0.049)


def test_the_duty_makes_up_for_a_low_bus_voltage():
    state = replace(start(-0.79, 0.64).state, phase=Phase.COMPRESSION)
    full, low = (
        MomentumLoop().step(Config(), replace(state, bus_voltage=volts), -0.03)[1]
        for volts in (16.8, 14.0)
    )
    assert full < 0 and low * 14.0 == pytest.approx(full * 16.8)
