import math
import sys

import pytest
from scipy.integrate import solve_ivp

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY
from jerboa_core.errors import BadInput
from jerboa_core.physics.motor import (
    duty_for_torque,
    motor_current,
    motor_torque,
    winding_temperature,
)
from jerboa_core.plants import make_plant
from jerboa_core.safety import falls
from jerboa_core.signals import HIP_OFF, Drive, HipCommand, MotorCommand
from jerboa_core.simulation import Simulation

OFF = MotorCommand(0, 0, 0, False, HIP_OFF, HIP_OFF, 0.0)


def hold(angle):
    hip = HipCommand(angle, 2.0, 0.02, 0.0)
    return MotorCommand(0, 0, 0, True, hip, hip, 0.0)


def test_contact_events_match_an_independent_integration_in_polar_coordinates():
    config = Config().with_values({"model.kind": "ideal"})
    plant, body, angle, hop = make_plant(config), config.plant, 0.1, None
    while hop is None:
        hop = plant.step(hold(angle))

    def force(_, z):
        return body.stiffness * (body.leg_length - z[0]) - body.damping * z[1]

    def flow(t, z):
        r, dr, theta, dtheta = z
        ddr = r * dtheta**2 + force(t, z) / body.mass - GRAVITY * math.cos(theta)
        return dr, ddr, dtheta, (GRAVITY * math.sin(theta) - 2 * dr * dtheta) / r

    force.terminal = True
    fall_time = math.sqrt(2 * (body.drop_height - body.leg_length * math.cos(angle)) / GRAVITY)
    down = GRAVITY * fall_time
    start = body.leg_length, -down * math.cos(angle), angle, down * math.sin(angle) / 0.2
    stance = solve_ivp(flow, (0, 1), start, "DOP853", events=force, rtol=1e-12, atol=1e-12)
    r, dr, theta, dtheta = stance.y[:, -1]
    assert hop.touchdown_time == pytest.approx(fall_time, abs=1e-10)
    assert hop.liftoff_time == pytest.approx(fall_time + stance.t[-1], abs=1e-7)
    assert hop.liftoff_angle == pytest.approx(theta, abs=1e-6)
    assert hop.speed == pytest.approx(-dr * math.sin(theta) - r * dtheta * math.cos(theta), 1e-6)


def test_an_undamped_drop_comes_back_to_its_height():
    plant = make_plant(Config().with_values({"model.kind": "ideal", "plant.damping": 0}))
    hops = [hop for _ in range(3000) if (hop := plant.step(hold(0.0)))]
    assert len(hops) > 5 and hops[-1].height == pytest.approx(0.27, abs=1e-7)


def test_the_robot_is_held_until_enabled_and_picked_up_after():
    plant = make_plant(Config())
    for command, moved in ((OFF, False), (hold(0.0), True), (OFF, False)):
        for _ in range(100):
            plant.step(command)
        assert (plant.truth().height < 0.27) == moved
        assert plant.sense().drive == (Drive.ON if moved else Drive.OFF)


def test_a_command_takes_effect_after_the_delay_and_off_at_once():
    plant = make_plant(Config().with_values({"plant.delay": 0.003}))
    duties = []
    for command in [hold(0.3)] * 4 + [OFF]:
        plant.step(command)
        duties.append(plant.sense().left.duty)
    assert duties[:3] == [0, 0, 0] and duties[3] > 0.5 and duties[4] == 0


def test_a_seed_gives_the_same_run_and_another_seed_another():
    runs = [Simulation(Config().with_values({"plant.seed": seed})).run(3) for seed in (1, 1, 2)]
    assert runs[0] == runs[1] != runs[2]


@pytest.mark.parametrize(
    ("values", "name"),
    [
        ({"plant.friction": 0.1}, falls.SLIP),
        ({"plant.angle_limit": 0.3}, falls.LEG_ANGLE_LIMIT),
        (
            {
                "plant.damping": 80,
                "setpoint.momentum": -0.1,
                "safety.longest_stance": 2,
                "safety.angle_limit": 1.5,
            },
            "no liftoff",
        ),
        ({"setpoint.momentum": -1.5, "setpoint.gain": 0.35}, falls.PREMATURE_TOUCHDOWN),
    ],
)
def test_each_fall_is_named(values, name):
    simulation = Simulation(Config().with_values(values))
    simulation.run(30)
    assert simulation.plant.fall == name == simulation.plant.truth().fall


def test_the_motor_follows_the_u8_curve_and_its_inverse():
    motor = Config().motor
    torques = [motor_torque(motor, current) for current in (10, -30, 60, 90)]
    assert torques == pytest.approx([1.0, -2.45, 3.5, 3.5])
    for torque in (-3.4, -0.2, 0.0, 2.0):
        duty = duty_for_torque(motor, torque, 8.0, 15.0)
        assert motor_torque(motor, motor_current(motor, duty, 8.0, 15.0)) == pytest.approx(torque)
    assert math.isnan(duty_for_torque(motor, math.nan, 0.0, 15.0))


def test_a_winding_heats_by_its_losses_and_settles():
    motor = Config().motor
    watts = 20**2 * motor.resistance
    rise = winding_temperature(motor, 25.0, 20.0, 0.01) - 25
    assert rise == pytest.approx(watts * 0.01 / motor.heat_capacity, rel=1e-3)
    steady = winding_temperature(motor, 25.0, 20.0, 1e6)
    assert steady == pytest.approx(25 + watts * motor.thermal_resistance)


def test_the_length_sensors_drift_and_scale_and_the_supply_sags():
    flaws = {"left_length_drift": 0.002, "right_length_scale": 1.05, "supply_resistance": 0.04}
    values = {f"plant.{name}": value for name, value in (flaws | {"length_noise": 0}).items()}
    simulation = Simulation(Config().with_values(values))
    while (truth := simulation.plant.truth()).leg_length > 0.17:
        simulation.step()
    sensors, squeeze = simulation.plant.sense(), 0.2 - truth.leg_length
    assert sensors.left.length == pytest.approx(0.202 - squeeze, abs=1e-4)
    assert sensors.right.length == pytest.approx(0.2 - 1.05 * squeeze, abs=1e-4)
    duty, rate = sensors.left.duty, truth.momentum / (3.3 * truth.leg_length**2)
    drawn = 2 * duty * motor_current(Config().motor, duty, rate, sensors.bus_voltage)
    assert drawn > 30 and sensors.bus_voltage == pytest.approx(16.8 - 0.04 * drawn, abs=0.05)


def test_with_no_mujoco_the_multibody_plant_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "mujoco", None)
    with pytest.raises(BadInput, match=r"pip install .*\[multibody\]"):
        make_plant(Config().with_values({"model.kind": "multibody"}))
