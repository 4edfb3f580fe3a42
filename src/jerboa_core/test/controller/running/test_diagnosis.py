"""A robot that stays far from its request says the true cause."""

from dataclasses import replace

import pytest

from jerboa_core.config import Config
from jerboa_core.controller.running.diagnosis import boom_notice
from jerboa_core.signals import BoomFlaw, BoomUse
from jerboa_core.simulation import Simulation


def notice_after(hops, speed, height, values):
    request = {"setpoint.mode": "speed", "setpoint.speed": speed, "setpoint.height": height}
    simulation = Simulation(Config().with_values(request | values))
    assert len(simulation.run(hops)) == hops
    return simulation.controller.status().notice


@pytest.mark.parametrize(
    ("speed", "height", "values", "cause"),
    [
        (2.2, 0.25, {"plant.bus_voltage": 9.0, "safety.lowest_voltage": 6.0}, "supply's voltage"),
        (2.0, 0.26, {"plant.damping": 25}, "the hips are short of torque"),
        (1.5, 0.22, {"plant.toe_loss": 0.0, "tracking.correction_rate": 0}, "jerboa identify"),
        (1.5, 0.23, {"plant.landing_slide": 0.1, "model.landing_slide": 0.1}, "mid-swing"),
    ],
)
def test_each_cause_is_named(speed, height, values, cause):
    assert cause in notice_after(22, speed, height, values)


def test_speeding_up_at_full_torque_is_no_cause():
    assert notice_after(9, 2.5, 0.22, {}) == ""


@pytest.mark.parametrize(
    ("flaw", "size", "text"),
    [
        (BoomFlaw.RADIUS, 2.75, "boom.radius were 2.75 m"),
        (BoomFlaw.TILT, 0.0524, "3.0 degrees"),
        (BoomFlaw.BACKLASH, 0.00436, "0.25 degrees of backlash"),
        (BoomFlaw.GRAVITY, 0.3, "model.counterweight were 0.30"),
    ],
)
def test_a_flaw_of_the_boom_is_told_with_its_size(flaw, size, text):
    state = replace(Simulation(Config()).state, boom=BoomUse.USED)
    assert boom_notice(state) == ""
    assert text in boom_notice(replace(state, boom_flaw=flaw, boom_flaw_size=size))
