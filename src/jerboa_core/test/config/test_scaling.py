"""Defaults follow the robot's size, unless they were set."""

import math

import pytest

from jerboa_core.config import DECLARATIONS, Config
from jerboa_core.errors import BadInput
from jerboa_core.physics.motor import current_for_torque, motor_torque

LARGE = {"model.mass": 13.2, "model.leg_length": 0.45}  # 4 times the mass, 2.25 times the length


def test_the_jerboa_keeps_every_default_to_the_last_digit():
    same = {"model.mass": 3.3, "plant.leg_length": 0.2, "motor.resistance": 0.186}
    assert Config().with_values(same) == Config()


def test_a_default_scales_as_its_unit_does():
    values = Config().with_values(LARGE).values()
    factors = {
        "setpoint.height": 2.25,
        "setpoint.speed": 1.5,
        "safety.longest_stance": 1.5,
        "controller.momentum_p": 1 / 1.5,
        "controller.momentum_i": 1 / 2.25,
        "setpoint.momentum": 4 * 2.25 * 1.5,
        "plant.drop_height": 1.0,  # the plant is still the Jerboa
        "model.stiffness": 1.0,  # a fact about the machine is never guessed from its size
    }
    for name, factor in factors.items():
        assert values[name] == pytest.approx(factor * DECLARATIONS[name].default, rel=1e-4), name


def test_the_swings_gains_give_the_same_torque_through_another_motor():
    controller = Config().with_values({"motor.resistance": 0.372}).controller
    assert (controller.swing_angle_gain, controller.swing_rate_gain) == (4.0, 0.04)


def test_a_value_that_was_set_stays_in_any_order_even_if_it_is_the_default():
    chosen = {"setpoint.speed": 1.2}
    for first, second in ((chosen, LARGE), (LARGE, chosen), ({}, chosen | LARGE)):
        setpoint = Config().with_values(first).with_values(second).setpoint
        assert (setpoint.speed, setpoint.height) == (1.2, 0.54)


@pytest.mark.parametrize(("mass", "length"), [(0.5, 0.1), (0.5, 0.5), (20, 0.1), (20, 0.5)])
def test_scaled_defaults_can_be_stored_and_read_again(mass, length):
    size = {f"{group}.mass": mass for group in ("model", "plant")}
    size |= {f"{group}.leg_length": length for group in ("model", "plant")}
    config = Config().with_values(size)
    assert Config().with_values(config.values()) == config


def test_only_a_larger_robot_may_be_asked_for_more_momentum():
    with pytest.raises(BadInput, match="range of -3 to 3"):
        Config().with_values({"setpoint.momentum": -7.9})
    assert Config().with_values({"setpoint.momentum": -7.9} | LARGE).setpoint.momentum == -7.9
    assert Config().with_values({"setpoint.momentum": 3, "model.mass": 1}).setpoint.momentum == 3


def test_the_motors_curve_is_scaled_to_its_peak_and_its_constant():
    motor = Config().with_values({"motor.peak_torque": 14.0, "motor.torque_constant": 0.191}).motor
    assert motor_torque(motor, math.inf) == 14.0
    assert motor_torque(motor, 60.0) == pytest.approx(4 * 2.45)  # the U8's at 30 A
    assert current_for_torque(motor, -4 * 2.45) == pytest.approx(-60.0)


def test_a_file_with_only_a_torque_constant_keeps_the_curve_that_it_had():
    motor = Config().with_values({"motor.torque_constant": 0.191}).motor
    assert motor_torque(motor, 30.0) == pytest.approx(2 * 2.45)
