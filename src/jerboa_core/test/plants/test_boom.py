"""The simulated boom against what its parameters promise, with no controller's help."""

import math

import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.spatial.transform import Rotation

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY, PERIOD
from jerboa_core.errors import BadInput
from jerboa_core.plants import make_plant
from jerboa_core.plants.boom import Boom, BoomEncoders
from jerboa_core.signals import HIP_OFF, HipCommand, MotorCommand

TURN = 2**24
QUIET = {"hip_counts": 2**20, "angle_noise": 0, "hip_friction": 0}
LIMP = MotorCommand(0, 0, 0, True, HIP_OFF, HIP_OFF, 0.0)


def config(kind="multibody", **plant):
    if kind == "multibody":
        pytest.importorskip("mujoco", reason='needs the extra: pip install ".[multibody]"')
    values = {f"plant.{name}": value for name, value in (QUIET | plant).items()}
    return Config().with_values({"model.kind": kind, "boom.counts_per_turn": TURN} | values)


def command(angle=0.0, gain=2.0, duty=0.0):
    hip = HipCommand(angle, gain, gain / 100, duty)
    return MotorCommand(0, 0, 0, True, hip, hip, 0.0)


def radians(counts):
    return math.remainder(counts / TURN * math.tau, math.tau)


def misread(plant):
    """Return the boom's distance and height, and the left hip's angle, less the true ones."""
    sensors, truth = plant.sense(), plant.truth()
    return (
        2.5 * radians(sensors.boom_yaw) - truth.distance,
        0.2 + 2.5 * math.sin(radians(sensors.boom_pitch)) - truth.height,
        sensors.left.angle - truth.left_angle,
    )


def record(plant, periods, held):
    rows = []
    for _ in range(periods):
        plant.step(held)
        rows.append(misread(plant))
    return np.array(rows).T


def ring_down(values, guess):
    """Return the frequency in Hz, the share of critical damping and the level that it tends to."""

    def ringing(t, frequency, damping, level, a, b):
        rate = math.tau * frequency
        phase = rate * math.sqrt(1 - damping**2) * t
        return level + np.exp(-damping * rate * t) * (a * np.cos(phase) + b * np.sin(phase))

    times, size = np.arange(len(values)) * PERIOD, np.ptp(values)
    bounds = (guess / 2, 0, -9, -9, -9), (2 * guess, 0.5, 9, 9, 9)
    fit = curve_fit(ringing, times, values / size, (guess, 0.05, 0, 0.1, 0.1), bounds=bounds)[0]
    return fit[0], fit[1], fit[2] * size


@pytest.mark.parametrize(("frequency", "damping"), [(12, 0.03), (30, 0.1)])
def test_in_flight_the_boom_rings_both_ways_as_declared(frequency, damping):
    plant = make_plant(config(boom_bending=frequency, boom_damping=damping, drop_height=0.6))
    assert misread(plant) == pytest.approx((0, 0, 0), abs=1e-5)
    plant._data.qvel[plant._model.joint("bend_forward").dofadr] = 0.1
    forward, up, _ = record(plant, 220, LIMP)
    for errors in (forward, up):  # the hip is not held, which raises both by 2 %
        assert ring_down(errors, frequency)[:2] == pytest.approx((frequency, damping), rel=0.03)
    # A falling hip takes half of the rod's sag away.
    sag = 2 * GRAVITY / (math.tau * frequency) ** 2
    assert ring_down(up, frequency)[2] == pytest.approx(sag, rel=0.06)


@pytest.mark.parametrize(("frequency", "damping"), [(16, 0.03), (40, 0.1)])
def test_the_body_rings_in_pitch_and_the_hips_read_it_as_the_legs(frequency, damping):
    values = {"boom_torsion": frequency, "boom_damping": damping, "drop_height": 0.6}
    plant = make_plant(config(**values).with_values({"motor.resistance": 20}))  # no braking
    plant._data.qvel[plant._model.joint("mount").dofadr] = 1.0
    plant._data.qvel[plant._joints] = -1.0
    twist = record(plant, 200, LIMP)[2]
    assert ring_down(twist, frequency)[:2] == pytest.approx((frequency, damping), rel=0.02)
    assert abs(plant.truth().left_angle) < 0.05 * np.ptp(twist)


@pytest.mark.parametrize("torsion", [0, 20])
def test_a_steady_torque_takes_up_the_play_and_twists_the_boom(torsion):
    plant = make_plant(config(boom_torsion=torsion, boom_play=0.008, boom_damping=0.5))
    plant.hand.hold()
    plant.hand.push_toe("left", 10.0)
    twist = record(plant, 500, command())[2][-1]
    stiffness = 0.02 * (math.tau * (torsion or 100)) ** 2
    assert plant.truth().torque < -1.5
    assert twist == pytest.approx(plant.truth().torque / stiffness - 0.004, rel=0.03)


def test_a_tilted_pivot_is_a_rotation_of_the_level_one():
    boom = Boom(config("robot", pivot_tilt=0.05, pivot_tilt_direction=1.0))
    tip = Rotation.from_rotvec([0.05 * math.cos(1.0), 0.05 * math.sin(1.0), 0.0])
    for yaw in (-7.0, 0.0, 1.0, 4.1, 20.0):
        x, y, z = (tip * Rotation.from_euler("ZX", [yaw, -0.1])).apply([0.0, -2.5, 0.0])
        distance, height = boom.place(yaw, 0.1)
        assert height == pytest.approx(0.2 + z) and distance == pytest.approx(2.5 * yaw, abs=0.02)
        assert math.tan(distance / 2.5) == pytest.approx(x / -y)
        assert boom.angles(distance, height) == pytest.approx((yaw, 0.1))


@pytest.mark.parametrize("kind", ["robot", "multibody"])
def test_on_a_tilted_pivot_the_truth_stays_true_and_the_encoders_err(kind):
    plant = make_plant(config(kind, pivot_tilt=0.05, pivot_tilt_direction=1.0))
    assert plant.truth().height == pytest.approx(0.27)
    assert misread(plant)[1] == pytest.approx(2.5 * 0.05 * math.cos(1.0), rel=0.01)
    while not plant.truth().contact:
        plant.step(command())
    truth = plant.truth()
    assert truth.height == pytest.approx(0.2 * math.cos(truth.leg_angle), abs=0.002)
    assert truth.vertical_speed == pytest.approx(-math.sqrt(2 * GRAVITY * 0.07), rel=0.03)
    lean = 0.05 * math.sin(1.0) if kind == "multibody" else 0.0
    assert misread(plant)[2] == pytest.approx(lean, abs=0.001)


@pytest.mark.parametrize("kind", ["robot", "multibody"])
def test_the_true_radius_and_pivot_are_the_booms_until_they_are_given(kind):
    believed = config(kind).with_values({"boom.radius": 2.0, "boom.pivot_height": 0.1})
    true = believed.with_values({"plant.boom_radius": 2.2, "plant.pivot_height": 0.15})
    pitches = [radians(make_plant(each).sense().boom_pitch) for each in (believed, true)]
    assert np.sin(pitches) == pytest.approx([0.17 / 2.0, 0.12 / 2.2], rel=1e-4)
    with pytest.raises(BadInput, match=r"plant\.boom_radius"):
        make_plant(config(kind, boom_radius=0.1))


def test_an_encoder_misses_the_backlash_whenever_the_boom_turns_back():
    encoders = BoomEncoders(config("robot", boom_backlash=0.004))
    path = (0.0, 0.001, 0.01, 0.007, 0.0)
    read = np.array([[radians(count) for count in encoders.read(a, -a)] for a in path])
    expected = np.array([0.0, 0.0, 0.008, 0.008, 0.002])
    assert read == pytest.approx(np.stack([expected, -expected], axis=1), abs=1e-6)


@pytest.mark.parametrize("kind", ["ideal", "robot", "multibody"])
def test_a_counterweight_slows_the_fall_and_lightens_the_robot(kind):
    plant = make_plant(config(kind, counterweight=0.4, boom_mass=0, damping=10))
    truths, hops = [], []
    while len(hops) < 2:
        hops += filter(None, [plant.step(command())])
        truths.append(plant.truth())
    assert truths[99].vertical_speed == pytest.approx(-0.6 * GRAVITY * 0.1, rel=0.01)
    flight = truths[round(hops[0].liftoff_time / PERIOD) : round(hops[1].touchdown_time / PERIOD)]
    assert hops[0].height == pytest.approx(max(truth.height for truth in flight), abs=1e-4)
    plant.hand.hold(0.3)
    record(plant, 700, command())
    assert plant.truth().height == pytest.approx(0.3, abs=0.002)
