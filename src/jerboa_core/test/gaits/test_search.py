"""Finding one gait in either direction, and what is said where there is none."""

import numpy as np
import pytest

from jerboa_core.config import Config
from jerboa_core.errors import BadInput, RunFailed
from jerboa_core.gaits.search import find_gait, find_inputs, nearest_to_apex, nearest_to_inputs
from jerboa_core.maps.gait import MODELS, Limit
from jerboa_core.maps.states import Apex
from jerboa_core.maps.survey import Survey
from jerboa_core.simulation import MeanHop, Simulation

CONFIG = Config()


def simulated(momentum, gain, values=None):
    setpoint = {"setpoint.momentum": momentum, "setpoint.gain": gain, "plant.seed": 7}
    return Simulation(CONFIG.with_values(setpoint | (values or {}))).run(25)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("speed", [1.5, -1.0])
def test_the_inverse_gives_inputs_that_give_the_request(model, speed):
    inverse = find_inputs(model, CONFIG, speed, 0.24)
    gait = find_gait(model, CONFIG, inverse.momentum, inverse.gain)
    tolerance = 0.005 if model == "robot" else 1e-5
    assert (gait.speed, gait.height) == pytest.approx((speed, 0.24), rel=tolerance)
    assert gait.momentum * speed < 0 < gait.touchdown_angle * speed and gait.stable


@pytest.mark.parametrize(
    ("momentum", "gain", "values"),
    [(-0.79, 0.64, {}), (-0.4, 0.5, {}), (-1.2, 0.5, {"plant.stiffness": 4600})],
)
def test_the_robot_gait_and_its_reduced_map_agree_with_another_simulation(momentum, gain, values):
    config, mean = CONFIG.with_values(values), MeanHop.of(simulated(momentum, gain, values))
    reduced = Survey("robot", config).from_inputs(np.array([momentum]), np.array([gain])).gait(0)
    for gait in (find_gait("robot", config, momentum, gain), reduced):
        assert gait.speed == pytest.approx(mean.speed, rel=0.025)
        assert gait.height == pytest.approx(mean.height, abs=0.002)


def test_the_torque_sticks_the_speed_at_a_high_gain():
    speeds = [find_gait("ideal", CONFIG, momentum, 0.75).speed for momentum in (-0.85, -1.47, -3)]
    assert speeds == pytest.approx([1.15] * 3, abs=0.01)


@pytest.mark.parametrize(
    ("speed", "height", "values", "limit"),
    [
        (1.5, 0.24, {}, Limit.NONE),
        (1.5, 0.203, {}, Limit.CLEARANCE),
        (0.4, 0.24, {}, Limit.GAIN),
        (2.5, 0.28, {}, Limit.TORQUE),
        (2.5, 0.25, {}, Limit.FRICTION),
        (1.5, 0.24, {"plant.friction": 0.3}, Limit.FRICTION),
        (2.2, 0.24, {"safety.angle_limit": 0.55}, Limit.LEG_ANGLE),
    ],
)
def test_each_edge_of_the_robots_range_is_named(speed, height, values, limit):
    apex = Apex(np.array([speed]), np.array([height]))
    assert Survey("robot", CONFIG.with_values(values)).from_apex(apex).limit[0] == limit


def test_the_closed_form_gives_no_spurious_root_anywhere():
    momentum, gain = (
        a.ravel() for a in np.meshgrid(np.linspace(-3, 3, 121), np.linspace(0, 1, 41))
    )
    gaits = Survey("closed-form", CONFIG).from_inputs(momentum, gain)
    found = gaits.limit != Limit.APPROXIMATION
    assert 0.3 < found.mean() < 0.9
    assert (gaits.hop.apex.height[found] > 0.14).all()
    assert (gaits.hop.apex.speed[found] * momentum[found] < 0).all()
    assert all(gaits.gait(i) is None for i in np.flatnonzero(~found))


@pytest.mark.parametrize(
    ("model", "momentum", "gain", "why"),
    [
        ("closed-form", -1.7, 0.4, "no root"),
        ("closed-form", -0.05, 0.5, "no root"),
        ("constant-momentum", -0.8, 0.05, "too little energy"),
        ("ideal", 0.0, 0.5, "cannot hop in place"),
        ("robot", 1.4, 0.3, "premature touchdown"),
    ],
)
def test_inputs_with_no_gait_get_a_reason_and_the_nearest_gait(model, momentum, gain, why):
    with pytest.raises(RunFailed, match=why):
        find_gait(model, CONFIG, momentum, gain)
    nearest = nearest_to_inputs(model, CONFIG, momentum, gain)
    assert nearest.stable and nearest.momentum * momentum >= 0
    assert abs(nearest.momentum - momentum) < 0.3 and abs(nearest.gain - gain) < 0.25


def test_an_unreachable_speed_and_height_get_a_reason_and_the_nearest_gait():
    with pytest.raises(RunFailed, match="no gain from 0 to 1"):
        find_inputs("ideal", CONFIG, -0.4, 0.24)
    nearest = nearest_to_apex("ideal", CONFIG, -0.4, 0.24)
    assert (nearest.speed, nearest.height) == pytest.approx((-0.44, 0.238), rel=0.03)


def test_the_closed_form_refuses_a_leg_too_damped_to_bounce():
    config = CONFIG.with_values({"model.damping": 100, "model.stiffness": 500})
    with pytest.raises(RunFailed):
        find_gait("closed-form", config, -0.3, 0.6)


@pytest.mark.parametrize(
    ("model", "momentum", "named"), [("slip", -0.8, "closed-form"), ("ideal", np.nan, "momentum")]
)
def test_bad_arguments_are_named(model, momentum, named):
    with pytest.raises(BadInput, match=named):
        find_gait(model, CONFIG, momentum, 0.5)
