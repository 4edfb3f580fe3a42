"""The guard on simulated robots: what it foresees ends in a stand, and its bounds hold."""

import os
from pathlib import Path

import pytest

from jerboa_core.safety import bounds
from jerboa_core.signals import GuardState, Mode
from lab_rig import DROP, MULTIBODY, STAND, Lab, own_class, peak_torque, travel

EXAMPLE = {"run.controller": f"{Path(__file__).parents[3]}/examples/simple_hopper.py:SimpleHopper"}
GAITS = {
    "running": STAND,
    "fast": DROP | {"setpoint.speed": 2.4},
    "momentum": {},
    "in place": STAND | {"setpoint.speed": 0.0, "setpoint.at_zero": "hop"},
    "a class": EXAMPLE,
}
AS_ASSUMED = {"plant.thermal_resistance": 1.0}  # the plant heats as the guard takes a motor to
# With these, even the coolest gait overheats.
POORLY_COOLED = {"plant.thermal_resistance": 6.0, "motor.thermal_resistance": 6.0}
SWEEP = pytest.mark.skipif(not os.environ.get("JERBOA_FULL_SWEEP"), reason="in the full sweep")


def until_it_rests(values, seconds):
    lab = Lab(values).must("arm")
    lab.ask("start")
    lab.run(seconds, until=lambda: lab.guard.current in (GuardState.RESTING, GuardState.FAULT))
    assert (lab.mode, lab.plant.fall, lab.guard.fault) == (Mode.STANDING, "", "")
    return lab


@pytest.mark.slow
@pytest.mark.parametrize(
    ("gait", "motors", "notice"),
    [(gait, POORLY_COOLED | {"motor.heat_capacity": 20}, 2) for gait in GAITS]
    + [pytest.param(gait, AS_ASSUMED, 30, marks=SWEEP) for gait in ("momentum", "a class")],
)
def test_heat_ends_every_gait_in_a_stand_after_a_warning(gait, motors, notice):
    lab = until_it_rests(GAITS[gait] | motors, 200)
    warned, stopped = lab.first_told("getting hot"), lab.first_told("close to overheating")
    print(f"warned at {warned:.0f} s, stopped at {stopped:.0f} s, stood at {lab.ms / 1000:.0f} s")
    assert stopped - warned > notice and 60 < lab.state.winding_temperature < 110


def test_a_hot_robot_neither_starts_nor_arms_until_it_has_cooled():
    hot = {"motor.heat_capacity": 10, "safety.highest_temperature": 80}
    lab = until_it_rests(STAND | POORLY_COOLED | hot, 30)
    assert "too hot" in lab.ask("start").message and "dropped" in lab.set(speed=1.0).message
    assert travel(lab.run(30, until=lambda: lab.guard.current is GuardState.STOPPED)) < 0.02
    assert travel(lab.run(0.5)) < 0.01
    assert travel(lab.must("start").run(1.3)) > 0.1


@pytest.mark.slow
@pytest.mark.parametrize("gait", GAITS)
@pytest.mark.parametrize(
    ("fade", "resistance"), [(0.25, 0.01), pytest.param(0.12, 0.03, marks=SWEEP)]
)
def test_a_fading_battery_ends_every_gait_in_a_stand_after_a_warning(gait, fade, resistance):
    battery = {"plant.voltage_fade": fade, "plant.supply_resistance": resistance}
    lab = until_it_rests(GAITS[gait] | battery, 60)
    assert lab.first_told("battery is close") - lab.first_told("running low") > 3
    assert not lab.ask("start").accepted and lab.state.bus_voltage < 15.6


def test_a_battery_that_only_sags_is_no_reason_to_stop():
    lab = Lab(DROP | {"plant.bus_voltage": 15.6, "plant.supply_resistance": 0.04}).must("arm")
    lab.run(2)
    lab.set(speed=2.2)
    lab.run(3)
    assert lab.mode == Mode.HOPPING and "battery" not in " ".join(lab.notices)


BUGS = {
    "degrees": ("8.0, 2.0, 0.02, 0.0", bounds.TRAVEL),
    "wrong sign": ("0.0, 0.0, 0.0, 2.0 * (state.leg_angle - 0.15)", ""),
    "huge gain": ("0.15, 15.0, 0.0, 0.0", bounds.GAINS),
    "negative damping": ("0.3, 2.0, -0.05, 0.0", bounds.GAINS),
    "full duty": ("0.0, 0.0, 0.0, -5.0", ""),
    "square wave": ("1.0 if state.sample // 120 % 2 else -1.0, 2.0, 0.02, 0.0", ""),
}
LEGS = {
    "light": {},
    "slow": {"plant.delay": 0.005, "plant.hip_counts": 4096},
    "heavy": MULTIBODY | {"plant.delay": 0.005},
}


def commanding(folder, hip, values):
    body = f"  hip = HipCommand({hip})\n  return MotorCommand.answer(state, hip, hip)"
    text = f"class Mine:\n def step(self, state):\n{body}"
    return Lab(own_class(folder, text) | values, held=True).must("arm")


@pytest.mark.parametrize("bug", BUGS)
@pytest.mark.parametrize("legs", LEGS)
@pytest.mark.parametrize("limit", [1.0, 2.0, 7.0])
def test_a_buggy_class_keeps_to_the_torque_limit_and_off_the_stops(tmp_path, bug, legs, limit):
    lab = commanding(tmp_path, BUGS[bug][0], LEGS[legs] | {"motor.torque_limit": limit})
    truths = lab.run(0.35)
    assert peak_torque(truths) <= 1.05 * limit
    assert max(abs(each.left_angle) for each in truths) < 1.05 and lab.guard.armed
    status = lab.controller.status()
    assert status.cuts and f"the guard cut the command: {BUGS[bug][1]}" in status.notice


@pytest.mark.parametrize("legs", LEGS)
def test_a_gentle_swing_passes_a_low_limit_unchanged(tmp_path, legs):
    swing = "0.3 - 0.3 * math.cos((state.stamp - 2e7) * 1e-8), 2.0, 0.02, 0.0"
    lab = commanding(tmp_path, swing, LEGS[legs] | {"motor.torque_limit": 2.0})
    assert max(each.left_angle for each in lab.run(0.6)) > 0.55 and lab.guard.cuts == 0


@pytest.mark.parametrize(
    "values", [{}, DROP | {"setpoint.speed": 2.5}, DROP | MULTIBODY, GAITS["in place"], EXAMPLE]
)
def test_the_usual_gaits_are_never_cut(values):
    lab = Lab(values).must("arm")
    lab.ask("start")
    lab.run(2.5)
    assert len(lab.hops) > 4 and lab.guard.cuts == 0
