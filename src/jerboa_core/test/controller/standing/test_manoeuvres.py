"""With the legs apart: starts, stops and hopping in place. docs/benchmarks.md has the sweeps."""

import itertools
import json
import math
import os
import random
from dataclasses import replace
from statistics import fmean

import pytest

from jerboa_core.config import Config
from jerboa_core.errors import BadInput
from jerboa_core.signals import Mode, Phase, RequestKind
from jerboa_core.simulation import Simulation
from jerboa_core.trials import random_robot, run_trial

STAND = {"run.start": "stand", "setpoint.mode": "speed", "setpoint.speed": 1.2}
IN_PLACE = STAND | {"setpoint.speed": 0.0, "setpoint.at_zero": "hop"}
MULTIBODY = {"model.kind": "multibody"}
SWEEP = pytest.mark.skipif(not os.environ.get("JERBOA_FULL_SWEEP"), reason="in the full sweep")


def simulate(values):
    if values.get("model.kind") == "multibody":
        pytest.importorskip("mujoco", reason='needs the extra: pip install ".[multibody]"')
    return Simulation(Config().with_values(values))


def waiting(values):
    """Armed, and not yet asked to start."""
    simulation = simulate(values)
    simulation.controller.handle(RequestKind.DISARM)
    assert simulation.controller.handle(RequestKind.ARM).accepted
    return simulation


def run(simulation, seconds, cmd_vel=None, until=lambda: False):
    """Return the truth at each period. `cmd_vel` is sent at 10 Hz."""
    truths = []
    for sample in range(round(seconds * 1000)):
        if cmd_vel is not None and sample % 100 == 0:
            simulation.controller.handle(RequestKind.VELOCITY, repr(cmd_vel))
        simulation.step()
        truths.append(simulation.plant.truth())
        if until() or not simulation.command.enable:
            break
    assert simulation.failure == ""
    return truths


def stands(simulation):
    truth = simulation.plant.truth()
    apart = truth.left_angle * truth.right_angle < -(0.3**2)
    return simulation.controller.mode == Mode.STANDING and truth.contact and apart


def toe_clearances(truths):
    """The lower toe's greatest height in each whole flight. Under 30 ms, a toe only chatters."""

    def clearance(truth):
        legs = (truth.left_length, truth.left_angle), (truth.right_length, truth.right_angle)
        return truth.height - max(length * math.cos(angle) for length, angle in legs)

    spells = [list(spell) for _, spell in itertools.groupby(truths, lambda truth: truth.contact)]
    flights = [spell for spell in spells[1:-1] if not spell[0].contact and len(spell) >= 30]
    return [max(map(clearance, flight)) for flight in flights]


def in_place(values):
    """The least clearance in 60 hops, after eight to build up, and the furthest from the start."""
    simulation = simulate(IN_PLACE | values)
    truths = run(simulation, 30, until=lambda: len(simulation.hops) >= 68)
    clearances = toe_clearances(truths)
    assert len(clearances) >= 60
    return min(clearances[-60:]), max(abs(each.distance - truths[0].distance) for each in truths)


def ten_per_cent_off(seed):
    chance = random.Random(seed)
    mass, stiffness = chance.uniform(0.9, 1.1), chance.uniform(0.9, 1.1)
    return {"plant.mass": 3.3 * mass, "plant.stiffness": 4000 * stiffness, "plant.seed": seed}


def there_and_back(values):
    simulation = waiting(STAND | values)
    for speed in (1.2, -1.2):
        run(simulation, 6, speed)
        assert fmean(hop.speed for hop in simulation.hops[-3:]) == pytest.approx(speed, rel=0.1)
        run(simulation, 5, 0.0, until=lambda: stands(simulation))
        assert stands(simulation)


@pytest.mark.parametrize(
    "values", [ten_per_cent_off(1), pytest.param(MULTIBODY, marks=pytest.mark.slow)]
)
def test_cmd_vel_goes_stops_and_goes_the_other_way(values):
    there_and_back(values)


@SWEEP
def test_98_of_100_robots_with_wrong_figures_go_there_and_back():
    failed = []
    for seed in range(7000, 7100):
        try:
            there_and_back(ten_per_cent_off(seed))
        except AssertionError:
            failed.append(seed)
    print(f"failed: {failed}")
    assert len(failed) <= 2


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(9000, 9003))
def test_a_random_robot_starts_stands_and_starts_back(seed):
    simulate(MULTIBODY)
    trial = run_trial(seed, STAND | MULTIBODY, 15, reverse=True, rigid_boom=True)
    assert trial.failure == "" and trial.speed < -0.8


@pytest.mark.parametrize("angle", [0.32, 0.68])
def test_it_starts_from_any_stand_that_arms(angle):
    momentum = {"run.start": "stand", "plant.stand_angle": angle, "setpoint.momentum": 0.79}
    simulation = simulate(momentum)
    run(simulation, 6)
    assert simulation.hops[-1].speed < -0.8 and not simulation.command.split


@pytest.mark.slow
@pytest.mark.parametrize(
    "values",
    [
        {},
        MULTIBODY,
        MULTIBODY | {"plant.boom_encoders": "missing"},
        {"plant.boom_encoders": "reversed", "plant.leg_mismatch": 0.003},
        MULTIBODY | random_robot(9001, STAND, rigid_boom=True),
        MULTIBODY | {"plant.preload": 40.0, "plant.damping": 26.0, "plant.mass": 3.9},
    ],
    ids=["robot", "multibody", "no boom", "reversed boom", "random", "heavy on its stops"],
)
def test_in_place_the_toes_clear_5_mm_and_it_drifts_under_10_cm(values):
    clearance, drift = in_place(values)
    print(f"clear by {clearance:.4f} m, within {drift:.3f} m")
    assert clearance > 0.005 and drift < 0.1


@SWEEP
@pytest.mark.parametrize(("boom", "furthest"), [("working", 0.1), ("missing", 0.3)])
def test_random_robots_hop_in_place(boom, furthest):
    """With no boom, the legs cannot see a toe creep, so that limit is the manual's."""
    values = MULTIBODY | {"plant.boom_encoders": boom}
    runs = [
        in_place(values | random_robot(seed, STAND, rigid_boom=True)) for seed in range(8200, 8240)
    ]
    clearances, drifts = zip(*runs, strict=True)
    print(f"clear by {min(clearances):.4f} m, within {max(drifts):.3f} m")
    print(f"{sum(drift < 0.1 for drift in drifts)} of 40 within 0.1 m")
    assert min(clearances) > 0.005 and max(drifts) < furthest


@pytest.mark.parametrize("start", ["stand", "drop"])
def test_it_goes_from_hopping_in_place_to_running_and_back(start):
    simulation = simulate(IN_PLACE | {"run.start": start})
    for speed in (0.0, 1.0, 0.0):
        truths = run(simulation, 6 if speed else 4.5, speed)[-1000:]
        assert truths[-1].distance - truths[0].distance == pytest.approx(speed, abs=0.2)
        assert len(toe_clearances(truths)) >= 2 and simulation.controller.mode == Mode.HOPPING


def test_silence_on_cmd_vel_is_a_stand_and_never_a_hop_in_place():
    simulation = simulate(IN_PLACE)
    run(simulation, 2, 0.0)
    run(simulation, 4)
    assert stands(simulation) and "silent" in simulation.controller.status().notice


def test_arming_alone_moves_nothing_and_a_stand_on_a_gripping_floor_takes_no_torque():
    simulation = waiting(STAND)
    truths = run(simulation, 1.5)
    assert stands(simulation) and "waiting for `start`" in simulation.controller.status().notice
    assert max(abs(truth.distance) for truth in truths) < 1e-3
    assert abs(simulation.sensors.left.duty) < 0.02


def test_on_a_slippery_floor_the_hips_hold_the_stand():
    simulation = waiting(STAND | MULTIBODY | {"plant.friction": 0.3})
    truth = run(simulation, 2)[-1]
    assert stands(simulation) and truth.left_angle - truth.right_angle < 1.1
    assert simulation.sensors.left.duty < -0.05 < 0.05 < simulation.sensors.right.duty


@pytest.mark.parametrize(
    "request_",
    [
        (RequestKind.START, ""),
        (RequestKind.VELOCITY, "1.0"),
        (RequestKind.SET_PARAMETERS, json.dumps({"setpoint.speed": 1.0})),
    ],
)
def test_each_kind_of_request_starts_it(request_):
    simulation = waiting(STAND)
    run(simulation, 0.5)
    simulation.controller.handle(*request_)
    assert run(simulation, 0.9)[-1].distance > 0.1


def test_a_stick_that_is_held_through_an_arming_or_a_stop_does_not_start_it():
    simulation = simulate(STAND)
    simulation.controller.handle(RequestKind.DISARM)
    simulation.controller.handle(RequestKind.VELOCITY, "1.0")
    simulation.controller.handle(RequestKind.ARM)
    assert abs(run(simulation, 1.5, 1.0)[-1].distance) < 1e-3
    run(simulation, 0.1, 0.0)
    assert run(simulation, 2, 1.0)[-1].distance > 0.5
    simulation.controller.handle(RequestKind.STOP)
    run(simulation, 4, 1.0)
    run(simulation, 1.2)  # a gap in the messages is no return to the centre
    run(simulation, 0.5, 1.0)
    set_values(simulation, speed=0.7)
    run(simulation, 0.5, 1.0)
    assert stands(simulation)


def set_values(simulation, **setpoint):
    values = json.dumps({f"setpoint.{name}": value for name, value in setpoint.items()})
    assert simulation.controller.handle(RequestKind.SET_PARAMETERS, values).accepted


@pytest.mark.parametrize("change", [{"speed": 1.2}, {"mode": "momentum"}, {"at_zero": "hop"}])
def test_parameters_that_ask_for_no_new_motion_do_not_start_it(change):
    armed, centred = waiting(STAND), simulate(STAND)
    centred.controller.handle(RequestKind.VELOCITY, "0.0")
    for simulation in (armed, centred) if "at_zero" not in change else (armed,):
        run(simulation, 0.5)
        set_values(simulation, **change)
        assert abs(run(simulation, 0.8)[-1].distance) < 1e-3 and stands(simulation)


def test_cmd_vel_that_returns_after_a_silence_starts_it_again():
    simulation = simulate(STAND)
    run(simulation, 1.5, 1.0)
    here = run(simulation, 4, until=lambda: stands(simulation))[-1].distance
    assert stands(simulation) and run(simulation, 2, 1.0)[-1].distance > here + 0.5


def test_a_request_that_is_made_while_it_is_lifted_is_not_kept():
    simulation = waiting(STAND)
    run(simulation, 0.5)
    controller, state = simulation.controller, simulation.state
    for sample in range(1, 1500):
        phase = Phase.HELD if sample < 500 else Phase.EXTENSION
        stamp = state.stamp + sample * 10**6
        command = controller.step(replace(state, stamp=stamp, phase=phase, since_touchdown=2.0))
        if sample == 200:
            controller.handle(RequestKind.START)
        assert command.enable and command.stand


def test_a_start_before_the_arming_is_refused_and_not_remembered():
    simulation = simulate(STAND)
    simulation.controller.handle(RequestKind.DISARM)
    assert not simulation.controller.handle(RequestKind.START).accepted
    simulation.controller.handle(RequestKind.ARM)
    run(simulation, 1)
    assert stands(simulation)


@pytest.mark.parametrize("after", [0.35, 0.6, 0.8, 1.0])
def test_a_stop_in_the_middle_of_a_start_ends_in_a_stand(after):
    simulation = simulate(STAND)
    run(simulation, after)
    simulation.controller.handle(RequestKind.STOP)
    run(simulation, 4, until=lambda: stands(simulation))
    assert stands(simulation)


def test_a_start_that_never_leaves_the_ground_is_given_up_in_a_stand():
    simulation = simulate({"run.start": "stand", "motor.torque_limit": 2.5})
    run(simulation, 1.7)
    assert "could not leave its stand" in simulation.controller.status().notice
    assert max(abs(truth.torque) for truth in run(simulation, 1)) < 1.0 and stands(simulation)


def test_by_default_the_legs_never_part():
    simulation = simulate({})
    run(simulation, 1)
    simulation.controller.handle(RequestKind.STOP)
    truths = run(simulation, 3)
    assert simulation.controller.mode == Mode.STANDING
    assert max(abs(truth.left_angle - truth.right_angle) for truth in truths) < 0.1


def test_one_leg_cannot_stand_apart():
    with pytest.raises(BadInput, match="one leg"):
        simulate(STAND | {"model.kind": "ideal"})


def test_a_start_whose_leading_leg_passes_the_vertical_is_tried_again():
    """These motors are too weak to rock the body back from so wide a stand."""
    simulation = simulate(STAND | MULTIBODY | random_robot(201, STAND) | {"setpoint.speed": -1.2})
    truths = run(simulation, 6, until=lambda: not simulation.command.split)
    assert any(min(each.left_angle, each.right_angle) > 0.02 for each in truths)
    assert run(simulation, 1.5)[-1].speed < -0.8


def test_hopping_in_place_stays_under_the_heat_limit():
    hops = simulate(IN_PLACE).run(20)[-5:]
    assert fmean(hop.winding_loss for hop in hops) / 2 < 60


def test_a_start_that_a_hand_stops_is_not_tried_again():
    simulation = simulate(STAND)
    run(simulation, 0.88)
    simulation.plant.hand.hold()
    run(simulation, 0.7)
    assert max(abs(truth.torque) for truth in run(simulation, 2)) < 1.0
    assert "could not leave its stand" in simulation.controller.status().notice


def test_a_soft_and_heavy_robot_that_topples_in_its_start_comes_to_stand():
    body = {"mass": 3.7, "stiffness": 3000, "damping": 28}
    simulation = simulate(
        STAND | {f"{g}.{name}": body[name] for g in ("model", "plant") for name in body}
    )
    run(simulation, 0.5)
    simulation.controller.handle(RequestKind.STOP)
    run(simulation, 4)
    assert simulation.controller.mode == Mode.STANDING
