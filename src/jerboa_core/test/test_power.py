"""The plants' power against the motor's equations, and the endurance against the guard."""

from types import SimpleNamespace

import pytest

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY, PERIOD
from jerboa_core.physics.motor import winding_temperature
from jerboa_core.plants import make_plant
from jerboa_core.plants.hips import Hips
from jerboa_core.plants.meter import PowerMeter
from jerboa_core.power import GaitCost, endurance
from jerboa_core.safety.forecast import Forecast
from jerboa_core.signals import HIP_OFF, HipCommand, MotorCommand, TrueHop
from jerboa_core.simulation import Simulation


@pytest.mark.parametrize("kind", ["robot", "multibody"])
def test_the_windings_loss_is_the_heat_that_they_gain(kind):
    if kind == "multibody":
        pytest.importorskip("mujoco", reason='needs the extra: pip install ".[multibody]"')
    values = {"model.kind": kind, "plant.thermal_resistance": 20, "plant.resistance_scale": 1.2}
    simulation = Simulation(Config().with_values(values))
    simulation.run(2)
    before = simulation.plant.sense()
    (hop,) = simulation.run(1)
    after = simulation.plant.sense()
    warming = (after.winding_temperature - before.winding_temperature) * 1e9
    assert hop.winding_loss == pytest.approx(2 * 150 * warming / (after.stamp - before.stamp), 0.01)
    assert 20 < hop.winding_loss < hop.power


def test_the_ideal_plants_supply_pays_for_the_heat_and_for_the_work():
    values = {"model.kind": "ideal", "plant.damping": 0}
    plant, hop, periods = make_plant(Config().with_values(values)), None, 0
    while hop is None:
        hop = plant.step(MotorCommand(0, 0, 0, True, HIP_OFF, HIP_OFF, -2.0))
        periods += 1
    stance, time = hop.liftoff_time - hop.touchdown_time, periods * PERIOD
    assert hop.winding_loss * time == pytest.approx(2 * 10**2 * 0.186 * stance, rel=0.02)  # 10 A
    gained = 3.3 * (GRAVITY * (hop.height - 0.27) + hop.speed**2 / 2)
    # At 10 A the U8's curve gives 1 N m, where its torque constant gives 0.955.
    assert (hop.power - hop.winding_loss) * time == pytest.approx(0.955 * gained, rel=0.03)


def test_a_weak_motor_and_a_high_resistance_follow_the_motors_equations():
    values = {"plant.resistance_scale": 1.2, "plant.motor_mismatch": 0.08, "plant.delay": 0}
    meter, hip = PowerMeter(), HipCommand(0.0, 0.0, 0.0, 0.15)
    hips = Hips(Config().with_values(values | {"plant.supply_resistance": 0.04}), meter)
    torques = hips.drive(MotorCommand(0, 0, 0, True, hip, hip, 0.0), (10.0, 10.0))
    left, right = ((0.15 * hips.voltage - 0.955 * k) / (1.2 * 0.186) for k in (1.0, 0.92))
    assert hips.voltage == pytest.approx(16.8 - 0.04 * 0.15 * (left + right))
    assert torques == pytest.approx([0.1 * left, 0.092 * right])
    hop = meter.fill(TrueHop(*[0] * 11), 1)
    assert hop.winding_loss == pytest.approx(1.2 * 0.186 * (left**2 + right**2))
    assert hop.power == pytest.approx(hop.winding_loss + 0.955 * (left + 0.92 * right))


@pytest.mark.parametrize("hottest", [110.0, 50.0])
@pytest.mark.parametrize("loss", [20.0, 74.0, 78.0, 120.0, 600.0])
def test_the_endurance_is_when_the_guard_asks_for_a_stand(loss, hottest):
    config = Config().with_values({"safety.highest_temperature": hottest})
    current, stood = (loss / config.motor.resistance) ** 0.5, None
    state = SimpleNamespace(bus_voltage=16.8, duty=0.0, winding_temperature=25.0)
    forecast = Forecast(config, state)
    for quarter in range(1, 4000):
        state.winding_temperature = winding_temperature(config.motor, 25.0, current, quarter / 4)
        forecast.step(state, 0.25)
        if forecast.spent:
            stood = quarter / 4
            break
    assert endurance(config, loss) == pytest.approx(stood, abs=1.0)


def test_the_cost_of_transport_is_the_power_over_weight_and_speed():
    config = Config()
    back, in_place = (GaitCost.of(config, config.model, v, 100.0, 130.0) for v in (-2.0, 0.01))
    assert back.cost_of_transport == pytest.approx(130 / (3.3 * GRAVITY * 2))
    assert (in_place.cost_of_transport, in_place.endurance) == (None, None)
    assert "for ever" in str(in_place) and "transport" not in str(in_place)
    assert GaitCost.of(config, config.model, 1.0, 100.0, 130.0, hotter_loss=80.0).endurance > 0
