"""The hand, the body on the floor and the fading battery, on every plant that has them."""

import importlib.util
import math
import random
from dataclasses import astuple

import pytest

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY
from jerboa_core.errors import BadInput
from jerboa_core.estimator.odometry import encoder_counts
from jerboa_core.plants import make_plant
from jerboa_core.safety import falls
from jerboa_core.signals import HIP_OFF, HipCommand, MotorCommand
from jerboa_core.simulation import Simulation
from jerboa_core.trials import random_robot

NO_MUJOCO = pytest.mark.skipif(not importlib.util.find_spec("mujoco"), reason="needs MuJoCo")
TWO_LEGS = ["robot", pytest.param("multibody", marks=NO_MUJOCO)]
two_legged = pytest.mark.parametrize("kind", TWO_LEGS)
every_plant = pytest.mark.parametrize("kind", ["ideal", *TWO_LEGS])

OFF = MotorCommand(0, 0, 0, False, HIP_OFF, HIP_OFF, 0.0)
LYING = pytest.approx(0.13, abs=0.002)


def config(kind, **plant):
    return Config().with_values({"model.kind": kind} | {f"plant.{k}": v for k, v in plant.items()})


def servo(left, right):
    hips = (HipCommand(angle, 2.0, 0.02, 0.0) for angle in (left, right))
    return MotorCommand(0, 0, 0, True, *hips, 0.0)


def run(plant, seconds, command=OFF):
    """Return the truth after each period."""
    truths = []
    for _ in range(round(seconds * 1000)):
        plant.step(command)
        truths.append(plant.truth())
    return truths


def fallen(kind):
    plant = make_plant(config(kind, attendant=False))
    run(plant, 2.5)
    return plant


@every_plant
def test_the_hand_carries_at_its_speed_and_holds_with_the_motors_on_or_off(kind):
    plant = make_plant(config(kind))
    assert plant.attended and not plant.hand.holding
    plant.hand.hold(0.45, speed=0.2)
    assert plant.hand.holding and not plant.attended
    assert run(plant, 0.5)[-1].vertical_speed == pytest.approx(0.2, abs=0.005)
    run(plant, 0.5, servo(0.2, 0.2))
    truth, counts = run(plant, 0.5)[-1], plant.boom_counts()
    assert truth.height == pytest.approx(0.45, abs=0.001)
    assert (counts.yaw, counts.pitch) == encoder_counts(Config().boom, truth.distance, truth.height)


@every_plant
def test_with_no_attendant_it_topples_and_lies_still_until_it_is_picked_up(kind):
    plant = fallen(kind)
    truths = run(plant, 0.3)
    assert plant.lying and plant.fall == falls.NO_LIFTOFF and truths[-1].height == LYING
    assert max(abs(truth.speed) + abs(truth.vertical_speed) for truth in truths) < 0.005
    plant.hand.hold()
    assert run(plant, 0.2)[-1].fall
    plant.hand.hold(0.3)
    assert not run(plant, 0.5)[-1].fall and not plant.lying


@two_legged
def test_the_body_grips_the_floor_and_then_slides(kind):
    plant, weight = fallen(kind), 3.3 * GRAVITY
    way = math.copysign(1.0, plant.truth().distance)  # away from the toes
    for share, slides in ((0.35, False), (0.7, True)):
        plant.hand.push(forward=way * share * weight)
        assert (abs(run(plant, 0.3)[-1].speed) > 0.1) if slides else abs(plant.truth().speed) < 0.01


@two_legged
def test_a_fallen_robot_can_drag_itself(kind):
    plant = fallen(kind)
    start = plant.truth()
    hops = [plant.step(servo(-start.leg_angle, -start.leg_angle)) for _ in range(600)]
    assert abs(plant.truth().distance - start.distance) > 0.02
    assert plant.fall == falls.NO_LIFTOFF and not any(hops)


@two_legged
def test_a_fallen_robot_can_be_set_down_with_its_legs_apart(kind):
    plant = fallen(kind)
    plant.hand.hold(0.25)
    run(plant, 0.5)
    plant.hand.pose(0.5, -0.5)
    run(plant, 0.6)
    plant.hand.set_down()
    truth = run(plant, 1.5)[-1]
    assert not plant.hand.holding and not plant.fall and not plant.lying
    assert (truth.left_angle, truth.right_angle) == pytest.approx((0.54, -0.54), abs=0.045)
    assert truth.vertical_force == pytest.approx(3.45 * GRAVITY, rel=0.07)


@two_legged
def test_a_push_along_a_leg_compresses_it_and_one_across_turns_it_to_its_stop(kind):
    plant = make_plant(config(kind))
    plant.hand.hold()
    plant.hand.push_toe("left", up=10.0)
    truth = run(plant, 0.4, servo(0.0, 0.0))[-1]
    assert truth.right_length - truth.left_length == pytest.approx(10 / 2000, abs=0.0007)
    plant.hand.push_toe("left")
    plant.hand.push_toe("right", forward=5.0)
    truth = run(plant, 0.5)[-1]
    assert truth.right_angle == pytest.approx(1.1, abs=0.005) and abs(truth.left_angle) < 0.1
    assert truth.torque == 0.0 and not plant.fall


@two_legged
def test_a_pose_yields_to_the_motors(kind):
    plant = make_plant(config(kind))
    plant.hand.hold()
    plant.hand.pose(0.6, -0.3)
    for command, angles in ((OFF, (0.6, -0.3)), (servo(0.1, 0.1), (0.1, 0.1))):
        truth = run(plant, 0.4, command)[-1]
        assert (truth.left_angle, truth.right_angle) == pytest.approx(angles, abs=0.015)


@every_plant
def test_laying_the_robot_down_is_neither_a_fall_nor_a_hop(kind):
    plant, command = make_plant(config(kind)), servo(1.3, -1.3)
    plant.hand.set_down(speed=0.4)
    for _ in range(1200):
        assert not plant.step(command) and not plant.fall
    assert plant.lying and not plant.hand.holding


@every_plant
def test_it_hops_without_the_attendant_just_as_with(kind):
    attended, alone = (Simulation(config(kind)) for _ in range(2))
    alone.plant.hand.let_go()
    assert alone.run(4) == attended.run(4) and len(alone.hops) == 4


@two_legged
def test_a_fall_that_the_attendant_froze_goes_on_gently(kind):
    plant = make_plant(config(kind))
    while not plant.fall:
        plant.step(MotorCommand(0, 0, 0, True, *[HipCommand(0.0, 0.0, 0.0, 0.02)] * 2, 0.0))
    name, height = plant.fall, plant.truth().height
    plant.hand.let_go()
    truths = run(plant, 1.5)
    assert max(truth.height for truth in truths) < max(height, 0.13) + 0.03
    assert plant.fall == name and truths[-1].height == LYING


def handle_at_random(plant, chance, actions):
    """Work the hand and the motors at random, and yield the truth after each period."""
    hand, command, between = plant.hand, OFF, chance.uniform
    for _ in range(actions):
        force = [chance.choice([0, 0, 0.1, 1]) * between(-100, 100) for _ in range(2)]
        match chance.randrange(9):
            case 0:
                hand.hold(chance.choice([None, between(0, 0.3), between(0, 1)]), between(0.1, 2))
            case 1:
                hand.set_down()
            case 2:
                hand.let_go()
            case 3:
                hand.push(*force)
            case 4:
                hand.push_toe(chance.choice(["left", "right"]), *force)
            case 5:
                hand.pose(between(-1, 1), between(-1, 1))
            case 6:
                command = servo(between(-1.5, 1.5), between(-1.5, 1.5))
            case 7:
                hips = (HipCommand(0.0, 0.0, 0.0, between(-1, 1)) for _ in range(2))
                command = MotorCommand(0, 0, 0, True, *hips, 0.0)
            case 8:
                command = OFF
        yield from run(plant, between(0.01, 0.4), command)


@two_legged
@pytest.mark.parametrize("seed", range(3))
def test_random_handling_of_a_random_robot_stays_sound(kind, seed):
    plant = make_plant(config(kind, attendant=False).with_values(random_robot(seed, {})))
    for truth in handle_at_random(plant, random.Random(seed), 30):
        assert 0.08 < truth.height < 3 and abs(truth.speed) < 10
        assert max(abs(truth.left_angle), abs(truth.right_angle)) < 1.3
    assert all(math.isfinite(value) for value in astuple(truth) if not isinstance(value, str))
    assert kind == "robot" or not plant._data.warning.number.any()


@pytest.mark.parametrize(
    ("kind", "action", "values", "message"),
    [
        ("robot", "hold", (math.nan,), "height must be from 0 to 1 m"),
        ("robot", "hold", (0.3, 0.0), "speed must be"),
        ("robot", "push", (0.0, math.inf), "push must be from -100 to 100 N"),
        ("robot", "push_toe", ("middle",), "left or right"),
        ("robot", "pose", (0.0, 1.2), "from -1.1 to 1.1 rad"),
        ("ideal", "push_toe", ("left", 1.0), "no mass"),
    ],
)
def test_a_refused_action_leaves_the_attendant_in_place(kind, action, values, message):
    plant = make_plant(config(kind))
    with pytest.raises(BadInput, match=message):
        getattr(plant.hand, action)(*values)
    assert plant.attended and not plant.hand.holding


@every_plant
def test_the_battery_fades_only_while_the_motors_are_on_and_stops_at_one_volt(kind):
    plant, on = make_plant(config(kind, voltage_fade=50)), servo(0.0, 0.0)
    for seconds, command, volts in (
        (0.1, OFF, 16.8),
        (0.1, on, 11.8),
        (0.1, OFF, 11.8),
        (0.3, on, 1),
    ):
        run(plant, seconds, command)
        assert plant.sense().bus_voltage == pytest.approx(volts)
