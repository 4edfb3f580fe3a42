"""What speed mode costs, beside the paper's PID and beside the best torque profile."""

import math
import os
from statistics import fmean

import numpy as np
import pytest
from scipy.optimize import minimize

from jerboa_core.config import Config
from jerboa_core.physics.motor import winding_loss
from jerboa_core.signals import Mode, Phase
from jerboa_core.simulation import MeanHop, Simulation

SWEEP = pytest.mark.skipif(not os.environ.get("JERBOA_FULL_SWEEP"), reason="in the full sweep")
STEP, KNOTS, KNOT_TIME = 0.0005, 10, 0.01  # s; of the torque profile; s
UNSEEN = 0.0035  # s from touchdown to the first torque, as on the `robot` plant


def asking(speed, height, values=None):
    request = {"setpoint.mode": "speed", "setpoint.speed": speed, "setpoint.height": height}
    return Simulation(Config().with_values(request | (values or {})))


def heat_of(simulation):
    """In W, of one winding."""
    return fmean(hop.winding_loss for hop in simulation.run(16)[-5:]) / 2


def open_loop_hops(choices, speed, height):
    """For rows of a touchdown angle and torques: heat, and the errors in speed and in height."""
    config = Config()
    m, r0, g = config.model.mass, config.model.leg_length, config.model.gravity
    k, b = config.model.stiffness, config.model.damping
    angle = choices[:, 0]
    falling = np.sqrt(2 * g * (height - r0 * np.cos(angle)))
    r, rate = np.full(len(choices), r0), -speed * np.sin(angle) - falling * np.cos(angle)
    p = -m * r0 * (speed * np.cos(angle) - falling * np.sin(angle))
    lasted, energy = falling / g, 0.0

    def radial(r, rate):
        return p * p / (m * m * r**3) + (k * (r0 - r) - b * rate) / m - g * np.cos(angle)

    for time in np.arange(0.0, 0.13, STEP):
        knot = min(int(time / KNOT_TIME), KNOTS - 2)
        share = min(time / KNOT_TIME - knot, 1.0)
        torque = ((1 - share) * choices[:, 1 + knot] + share * choices[:, 2 + knot]) * (
            time > UNSEEN
        )
        force, push = k * (r0 - r) - b * rate, radial(r, rate)
        cone = np.clip(math.atan(config.controller.friction) + angle, 0.0, 1.4)
        torque = np.maximum(torque, -np.maximum(force, 0.0) * r * np.tan(cone))
        step = np.where(rate > 0, np.clip(force / (k * rate + b * push + 1e-9), 0, STEP), STEP)
        r = r + (rate + push * step / 2) * step
        rate = rate + (push + radial(r, rate + push * step)) / 2 * step
        angle = angle + p / (m * r * r) * step
        p = p + (torque + m * g * r * np.sin(angle)) * step
        lasted, energy = lasted + step, energy + winding_loss(config.motor, torque / 2) * step
    kept, across = 1 - config.model.toe_loss, p / (m * r)
    forward = kept * (-rate * np.sin(angle) - across * np.cos(angle))
    up = kept * (rate * np.cos(angle) - across * np.sin(angle))
    apex = r * np.cos(angle) + up**2 / (2 * g)
    return np.array([energy / (lasted + up / g), forward - speed, apex - height])


def least_heat(speed, height):
    """Of one winding in stance, in W, over every profile and touchdown angle that repeats a hop."""
    scales, weights, known = np.r_[0.1, np.ones(KNOTS)], np.array([[0.05], [10], [100]]), {}

    def linearised(x):
        if x.tobytes() not in known:
            rows = np.vstack([x, x + 1e-5 * np.eye(len(x))]) * scales
            out = weights * open_loop_hops(rows, speed, height)
            known[x.tobytes()] = out[:, 0], (out[:, 1:] - out[:, :1]) / 1e-5
        return known[x.tobytes()]

    best = minimize(
        lambda x: linearised(x)[0][0],
        np.r_[4.5, np.full(KNOTS, -3.0)],
        jac=lambda x: linearised(x)[1][0].copy(),
        method="SLSQP",
        bounds=[(1, 9), *[(-7, 0)] * KNOTS],
        constraints={
            "type": "eq",
            "fun": lambda x: linearised(x)[0][1:],
            "jac": lambda x: linearised(x)[1][1:],
        },
        options={"ftol": 1e-4},
    )
    assert best.success
    return best.fun / weights[0, 0]


@pytest.mark.parametrize(("speed", "height"), [(1.2, 0.23), (1.5, 0.24)])
def test_the_heat_is_within_15_per_cent_of_the_least_that_any_profile_gives(speed, height):
    heat, least = heat_of(asking(speed, height)), least_heat(speed, height)
    print(f"{heat:.1f} W in each winding, swing included; the least is {least:.1f} W")
    assert least < heat < 1.15 * least


def test_the_papers_pid_takes_over_twice_the_heat_for_the_same_gait():
    by_pid = Simulation(Config().with_values({"setpoint.momentum": -0.735, "setpoint.gain": 0.458}))
    by_speed = asking(1.2, 0.23)
    assert heat_of(by_speed) < 0.4 * heat_of(by_pid)
    for run in (by_pid, by_speed):
        mean = MeanHop.of(run.hops)
        assert (mean.speed, mean.height) == pytest.approx((1.2, 0.23), rel=0.01)
    assert by_speed.hops[-1].peak_torque < 5 < 6.9 < by_pid.hops[-1].peak_torque


def test_a_request_that_needs_the_full_torque_gets_it():
    assert asking(1.5, 0.275).run(12)[-1].peak_torque == pytest.approx(7.0, abs=0.05)


@SWEEP
def test_it_runs_for_30_minutes_under_the_guards_heat_limit():
    simulation = asking(1.2, 0.24, {"plant.thermal_resistance": 1.0})
    while simulation.state.stamp < 1800e9:
        assert simulation.run(50) and simulation.controller.mode == Mode.HOPPING
        assert simulation.controller.status().notice == ""
    print(f"{simulation.state.winding_temperature:.0f} degC")
    assert MeanHop.of(simulation.hops).speed == pytest.approx(1.2, rel=0.01)


def test_lost_samples_do_not_reverse_the_torque():
    simulation = asking(1.2, 0.23)
    simulation.run(8)
    while simulation.state.phase != Phase.COMPRESSION or simulation.state.since_touchdown < 0.008:
        simulation.step()
    for _ in range(45):
        simulation.plant.step(simulation.command)
    simulation.step()
    assert simulation.command.enable and simulation.command.torque < 0.0
