"""The MuJoCo plant against what its parameters promise, with no controller's help."""

import math
from dataclasses import replace

import pytest

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY
from jerboa_core.errors import BadInput
from jerboa_core.plants import make_plant
from jerboa_core.safety import falls
from jerboa_core.signals import HIP_OFF, HipCommand, MotorCommand
from jerboa_core.simulation import MeanHop, Simulation

pytest.importorskip("mujoco", reason='needs the extra: pip install ".[multibody]"')

LEGS = ["sliding", "four-bar"]


def config(**plant):
    return Config().with_values(
        {"model.kind": "multibody"} | {f"plant.{k}": v for k, v in plant.items()}
    )


def hold(angle=0.0):
    hip = HipCommand(angle, 2.0, 0.02, 0.0)
    return MotorCommand(0, 0, 0, True, hip, hip, 0.0)


def after(plant, periods, command=None):
    for _ in range(periods):
        plant.step(command or hold())
    return plant.truth()


@pytest.mark.parametrize("leg", LEGS)
def test_energy_is_kept_with_the_losses_off(leg):
    """It bounces on its springs without leaving the floor: a toe's impact is a loss of its own."""
    plant = make_plant(
        config(leg=leg, damping=0, hip_friction=0, stiffening=0.3, drop_height=0.2001)
    )
    plant._model.pair_solref[:, 1] *= 1e-6
    plant._model.dof_damping[:] = 0.0
    start, energies, heights = plant.energy(), [], []
    for _ in range(1000):
        heights.append(after(plant, 1).height)
        energies.append(plant.energy())
    exchanged = 3.6 * GRAVITY * (max(heights) - min(heights))
    drift = max(abs(energy - start) for energy in energies) / exchanged
    print(f"{leg}: the energy stays within {drift:.2%} of the {exchanged:.2f} J that move")
    assert exchanged > 0.5 and drift < 0.03


@pytest.mark.slow
@pytest.mark.parametrize("leg", LEGS)
def test_a_halved_step_gives_the_same_gait(leg):
    setpoint = {"setpoint.momentum": -0.9, "setpoint.gain": 0.48}
    usual, fine = (
        MeanHop.of(Simulation(config(leg=leg, step=step).with_values(setpoint)).run(15))
        for step in (Config().plant.step, Config().plant.step / 2)
    )
    print(
        f"{leg}: {usual.speed / fine.speed - 1:+.2%}, {1e3 * (usual.height - fine.height):+.2f} mm"
    )
    assert usual.speed == pytest.approx(fine.speed, rel=0.01) and usual.speed > 1
    assert usual.height == pytest.approx(fine.height, abs=0.001)


@pytest.mark.parametrize("leg", LEGS)
def test_at_rest_the_floor_and_the_springs_give_as_declared(leg):
    plant = make_plant(
        config(leg=leg, floor_stiffness=15000, preload=10, damping=60, drop_height=0.21)
    )
    truth = after(plant, 1200)
    assert truth.vertical_force == pytest.approx((3.3 + 0.6 / 2) * GRAVITY, rel=0.01)
    assert truth.leg_length - truth.height == pytest.approx(truth.vertical_force / 30000, rel=0.03)
    sprung = truth.vertical_force - 0.2 * GRAVITY
    assert 0.2 - truth.leg_length == pytest.approx((sprung - 10) / 4000, rel=0.03)


def test_a_preload_above_the_weight_keeps_the_legs_on_their_stops():
    truth = after(make_plant(config(preload=45, drop_height=0.205)), 800)
    assert truth.contact and truth.leg_length == pytest.approx(0.2, abs=3e-4)


@pytest.mark.parametrize(("friction", "fall"), [(0.5, ""), (0.2, falls.SLIP)])
def test_a_leaning_leg_holds_inside_the_friction_cone_and_slides_outside(friction, fall):
    plant = make_plant(config(friction=friction, damping=60, drop_height=0.205))
    after(plant, 500)
    push = HipCommand(0.0, 0.0, 0.0, 0.15)  # about 0.38 of the weight, across the legs
    lean = after(plant, 40, replace(hold(), left=push, right=push)).leg_angle
    assert (lean > 0.05) == bool(fall)
    after(plant, 600, replace(hold(), left=push, right=push))
    assert plant.fall == fall or (not fall and plant.fall in falls.ALL)


def test_the_boom_sees_the_waves_that_the_height_above_the_floor_does_not():
    values = {"setpoint.mode": "speed", "setpoint.speed": 1.5}
    simulation = Simulation(config(floor_waves=0.015, floor_wavelength=1.0).with_values(values))
    floor = []
    while len(simulation.hops) < 6:
        truth, pitch = simulation.plant.truth(), simulation.plant.boom_counts().pitch
        height = 0.2 + 2.5 * math.sin(math.remainder(pitch / 16384 * math.tau, math.tau))
        floor.append(height - truth.height)
        simulation.step()
        assert not simulation.failure
        if truth.vertical_force > 60:  # the toe is on that floor
            sunk = truth.leg_length * math.cos(truth.leg_angle) - truth.height
            assert abs(sunk) < 0.006
    assert max(floor) - min(floor) == pytest.approx(0.015, abs=0.0015)


def test_it_is_held_until_enabled_and_picked_up_after():
    plant, off = make_plant(config()), MotorCommand(0, 0, 0, False, HIP_OFF, HIP_OFF, 0.0)
    heights = [after(plant, 100, command).height for command in (off, hold(0.2), off)]
    assert heights[::2] == pytest.approx([0.27, 0.27]) and heights[1] < 0.23


def test_a_step_that_does_not_divide_the_period_is_refused():
    with pytest.raises(BadInput, match="must divide"):
        make_plant(config(step=0.0003))
