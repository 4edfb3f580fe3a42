"""The paper's maps, against the reference values and against SciPy on Cartesian equations."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, fsolve

from jerboa_core.config import Config
from jerboa_core.gaits.accuracy import angle_of_attack_error, error_of, paper_grid
from jerboa_core.gaits.search import find_gait
from jerboa_core.maps.closed_form import AnalyticalMap, StanceFlow
from jerboa_core.maps.closed_form_fixed_point import closed_form_fixed_point
from jerboa_core.maps.fixed_points import spectral_radius, steady_apex
from jerboa_core.maps.flight import ANGLE_OF_ATTACK, land, stance_to_flight
from jerboa_core.maps.numerical import ConstantMomentumMap
from jerboa_core.maps.states import Apex, Stance
from jerboa_core.physics.angle_of_attack import approximate_angle_of_attack, exact_angle_of_attack

G = 9.81
CONFIG = Config()
BODY = CONFIG.model

# momentum, gain; speed, height, touchdown, liftoff, stance time; radius; closed-form speed, height
REFERENCE = [
    (-0.50, 0.40, 0.84040, 0.21485, 0.34434, -0.10490, 0.09679, 0.4142, 0.73440, 0.21502),
    (-0.50, 0.75, 0.78922, 0.24697, 0.45202, -0.01165, 0.09228, 0.5788, 0.66702, 0.22102),
    (-0.79, 0.64, 1.48348, 0.26893, 0.52737, -0.17530, 0.08174, 0.5452, 1.31760, 0.24468),
    (-1.10, 0.40, 2.03826, 0.21082, 0.47752, -0.30865, 0.07239, 0.3847, 1.94200, 0.20042),
    (-1.10, 0.64, 2.29188, 0.28367, 0.62581, -0.30660, 0.07176, 0.5817, 2.04334, 0.24550),
    (-1.55, 0.75, 3.76302, 0.32833, 0.82094, -0.46481, 0.05832, 0.6950, 3.18246, 0.25930),
]


def one(value):
    return np.array([float(value)])


def scipy_angle(speed, height, gain, r0):
    def miss(angle):
        fall = math.sqrt(2 * G * max(height - r0 * math.cos(gain * angle), 0))
        return angle - math.atan2(speed, fall)

    return brentq(miss, 0, math.pi / 2, xtol=1e-14)


def scipy_hop(body, speed, height, momentum, gain, torque_limit=None, loads=False):
    """One forward hop in x and y. With no torque limit, the momentum is set and held."""
    m, r0, k, b = body.mass, body.leg_length, body.stiffness, body.damping
    angle = gain * scipy_angle(speed, height, gain, r0)
    out, across = (
        np.array([-math.sin(angle), math.cos(angle)]),
        np.array([-math.cos(angle), -math.sin(angle)]),
    )
    velocity = np.array([speed, -math.sqrt(2 * G * (height - r0 * math.cos(angle)))])
    if torque_limit is None:
        velocity = (velocity @ out) * out + momentum / (m * r0) * across

    def force(_, state):
        x, y, vx, vy = state
        r = math.hypot(x, y)
        return k * (r0 - r) - b * (x * vx + y * vy) / r

    def rates(time, state):
        x, y, vx, vy = state
        r, torque = math.hypot(x, y), m * G * x
        if torque_limit is not None:
            torque += 200 * (momentum - m * (x * vy - y * vx))
            torque = max(-torque_limit, min(torque_limit, torque))
        along, side = force(time, state) / r, torque / r**2
        return [vx, vy, (along * x - side * y) / m, (along * y + side * x) / m - G]

    force.terminal, force.direction = True, -1
    start = [*(r0 * out), *velocity]
    run = solve_ivp(
        rates, (0, 1), start, "DOP853", events=force, rtol=1e-11, atol=1e-12, dense_output=loads
    )
    if loads:
        path = run.sol(np.linspace(0, run.t[-1], 500))
        forward, up = m * (np.array([rates(0, state)[2:] for state in path.T]) + np.array([0, G])).T
        return abs(path[0] * up - path[1] * forward).max(), abs(forward / up)[up > m * G / 2].max()
    _, y, vx, vy = run.y[:, -1]
    return np.array([vx, y + vy**2 / (2 * G)])


@pytest.mark.parametrize("row", REFERENCE)
def test_constant_momentum_and_closed_form_match_the_reference(row):
    gait = find_gait("constant-momentum", CONFIG, *row[:2])
    found = (gait.speed, gait.height, gait.touchdown_angle, gait.liftoff_angle, gait.stance_time)
    assert found == pytest.approx(row[2:7], abs=1e-5)
    assert gait.spectral_radius == pytest.approx(row[7], abs=2e-4)
    closed = find_gait("closed-form", CONFIG, *row[:2])
    assert (closed.speed, closed.height) == pytest.approx(row[8:], abs=1e-5)


@pytest.mark.parametrize(
    ("momentum", "gain", "speed", "height"),
    [
        (-0.50, 0.40, 0.840, 0.218),
        (-0.79, 0.40, 1.438, 0.222),
        (-0.79, 0.64, 1.512, 0.321),
        (-1.10, 0.40, 2.071, 0.215),
    ],
)
def test_torque_limited_map_matches_the_reference(momentum, gain, speed, height):
    config = CONFIG.with_values({"controller.momentum_p": 200, "controller.momentum_i": 0})
    gait = find_gait("ideal", config, momentum, gain)
    assert (gait.speed, gait.height) == pytest.approx((speed, height), abs=6e-4)
    again = scipy_hop(config.plant, gait.speed, gait.height, momentum, gain, torque_limit=7.0)
    assert again == pytest.approx([gait.speed, gait.height], abs=2e-4)


@pytest.mark.parametrize(
    ("momentum", "gain", "values"),
    [
        (-0.62, 0.47, {}),
        (-0.93, 0.72, {}),
        (-1.37, 0.55, {}),
        (-1.5, 0.4, {}),  # the apex is below the leg's length
        (-1.0, 0.6, {"model.stiffness": 2500, "model.damping": 35, "model.mass": 4}),
        (-1.2, 0.5, {"model.leg_length": 0.3}),
    ],
)
def test_fixed_points_and_stability_match_scipy(momentum, gain, values):
    config = CONFIG.with_values(values)
    gait = find_gait("constant-momentum", config, momentum, gain)

    def step(apex):
        return scipy_hop(config.model, *apex, momentum, gain)

    root = fsolve(lambda apex: step(apex) - apex, [1.05 * gait.speed, 1.05 * gait.height])
    assert (gait.speed, gait.height) == pytest.approx(root, abs=1e-5)
    jacobian = [(step(root + nudge) - step(root - nudge)) / 2e-5 for nudge in 1e-5 * np.eye(2)]
    assert gait.spectral_radius == pytest.approx(abs(np.linalg.eigvals(jacobian)).max(), abs=1e-3)


@pytest.mark.parametrize(("model", "limit"), [("constant-momentum", None), ("ideal", 7.0)])
def test_peak_torque_and_friction_match_scipy(model, limit):
    config = CONFIG.with_values({"controller.momentum_p": 200, "controller.momentum_i": 0})
    gait = find_gait(model, config, -0.9, 0.5)
    loads = scipy_hop(BODY, gait.speed, gait.height, -0.9, 0.5, limit, loads=True)
    assert (gait.peak_torque, gait.friction) == pytest.approx(loads, rel=0.03)


def test_an_unstable_gait_is_found():
    gait = find_gait("constant-momentum", CONFIG, -0.1, 0.8)
    assert gait.spectral_radius > 1.2 and not gait.stable
    again = scipy_hop(BODY, gait.speed, gait.height, -0.1, 0.8)
    assert again == pytest.approx([gait.speed, gait.height], abs=1e-5)


def test_a_batch_of_hops_is_accurate_to_1e_6_and_failures_stay_apart():
    momentum, gain = paper_grid(4)
    speed, height = -1.7 * momentum, np.linspace(0.21, 0.3, 16)
    height[5] = 0.05  # the toe is underground
    apex = ConstantMomentumMap(BODY).hop(Apex(speed, height), momentum, gain).apex
    assert np.flatnonzero(np.isnan(apex.height)).tolist() == [5]
    for i in set(range(16)) - {5}:
        expected = scipy_hop(BODY, speed[i], height[i], momentum[i], gain[i])
        assert [apex.speed[i], apex.height[i]] == pytest.approx(expected, abs=1e-6)


def test_a_stance_that_never_ends_has_no_liftoff():
    touchdown = Stance(one(0.2), one(-0.05), one(0.0), one(0.0))
    liftoff, time = ConstantMomentumMap(BODY).stance(touchdown, one(0.0))
    assert np.isnan([liftoff.length, time]).all()


@pytest.mark.parametrize("momentum", [-0.5, -1.2, 0.9])
def test_closed_form_flow_solves_the_linearised_dynamics(momentum):
    m, k, b = BODY.mass, BODY.stiffness, BODY.damping
    r_g, q = 0.2 - m * G / k, momentum / m

    def rates(_, state):
        r, r_dot, _ = state
        r_ddot = q**2 / r_g**3 - (3 * q**2 / r_g**4 + k / m) * (r - r_g) - b / m * r_dot
        return [r_dot, r_ddot, 3 * q / r_g**2 - 2 * q * r / r_g**3]

    times = np.linspace(0, 0.1, 201)
    r, r_dot, theta = solve_ivp(
        rates, (0, 0.1), [0.2, -1.8, 0.5], t_eval=times, rtol=1e-11, atol=1e-12
    ).y
    flow = StanceFlow(BODY, Stance(one(0.2), one(-1.8), one(0.5), one(0)), one(momentum))
    path = flow.at(times)
    assert np.array([path.length, path.length_rate, path.angle]) == pytest.approx(
        np.array([r, r_dot, theta]), abs=1e-8
    )
    assert flow.bottom_time()[0] == pytest.approx(times[r.argmin()], abs=5e-4)
    unloaded = times[np.argmax(k * (0.2 - r) - b * r_dot < 0)]
    assert flow.liftoff_time()[0] == pytest.approx(unloaded, abs=1e-3)


def test_closed_form_is_no_worse_than_the_papers_table():
    momentum, gain = paper_grid(8)
    true = steady_apex(ConstantMomentumMap(BODY), BODY, momentum, gain)
    closed = closed_form_fixed_point(BODY, momentum, gain).apex
    speed, height = error_of(closed.speed, true.speed), error_of(closed.height, true.height)
    assert speed.points == height.points == 64
    assert speed.rms <= 0.488 and speed.rms_percent <= 20.3
    assert height.rms <= 0.037 and height.rms_percent <= 13.3
    angle = angle_of_attack_error(true, gain, BODY.leg_length)
    assert (round(angle.largest, 2), round(angle.mean, 2)) == (0.12, 0.03)


def test_the_analytical_map_has_stable_fixed_points_near_the_numerical_ones():
    momentum, gain = paper_grid(4)
    true = steady_apex(ConstantMomentumMap(BODY), BODY, momentum, gain)
    apex = steady_apex(AnalyticalMap(BODY), BODY, momentum, gain)
    assert apex.speed == pytest.approx(true.speed, rel=0.12)
    assert (spectral_radius(AnalyticalMap(BODY), apex, momentum, gain) < 1).all()


def test_the_resets_undo_each_other():
    apex = Apex(np.array([1.5, -0.7]), np.array([0.25, 0.22]))
    flight = stance_to_flight(land(apex, np.array([0.6, 0.4]), 0.2))
    assert flight.speed == pytest.approx(apex.speed)
    assert flight.height + flight.vertical_speed**2 / (2 * G) == pytest.approx(apex.height)


def test_at_gain_one_the_velocity_at_touchdown_is_along_the_leg():
    touchdown = land(Apex(one(1.5), one(0.25)), one(1.0), 0.2)
    assert touchdown.angle_rate[0] == pytest.approx(0, abs=1e-9)


def test_the_angle_of_attack_is_one_law_for_floats_and_arrays():
    cases = np.random.default_rng(0).uniform([-3, 0.17, 0], [3, 0.4, 1], (200, 3))
    exact = [exact_angle_of_attack(*case, 0.2) for case in cases.tolist()]
    roots = [math.copysign(scipy_angle(abs(v), y, k, 0.2), v) for v, y, k in cases]
    assert exact == pytest.approx(roots, abs=1e-8)
    assert ANGLE_OF_ATTACK.exact(*cases.T, 0.2) == pytest.approx(exact, abs=1e-9)
    approximate = [approximate_angle_of_attack(*case, 0.2) for case in cases.tolist()]
    assert ANGLE_OF_ATTACK.approximate(*cases.T, 0.2) == pytest.approx(approximate, abs=1e-12)


@pytest.mark.parametrize("law", [exact_angle_of_attack, approximate_angle_of_attack])
def test_the_angle_of_attack_at_rest_is_zero_and_nan_gets_through(law):
    assert law(0.0, 0.25, 0.6, 0.2) == law(0.0, 0.15, 0.0, 0.2) == 0.0
    assert math.isnan(law(math.nan, 0.25, 0.6, 0.2))
