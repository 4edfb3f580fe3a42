import dataclasses
import os

import numpy as np
import pytest

from bag_factory import run, signals, without, write_plain
from jerboa_analysis.bag import read_bag
from jerboa_analysis.identify import IDENTIFY_TOPICS, identify
from jerboa_analysis.identify.measurement import Measurement
from jerboa_analysis.identify.whole_hops import Run
from jerboa_core.config import Config
from jerboa_core.errors import BadInput
from jerboa_core.maps.reach import believed_table
from jerboa_core.simulation import MeanHop, Simulation
from jerboa_core.trials import random_robot

OFF_NOMINAL = [
    {"stiffness": 3000.0, "damping": 25.0, "mass": 3.3, "toe_loss": 0.06, "delay": 0.001},
    {"stiffness": 5000.0, "damping": 15.0, "mass": 4.0, "toe_loss": 0.1, "delay": 0.003},
]


def sensor_bag(folder, messages, keep=("leg_sensors", "motor_command")):
    kept = [message for message in messages if message.topic in keep]
    return read_bag(write_plain(folder, kept), IDENTIFY_TOPICS)


def plant(figures):
    return tuple((f"plant.{name}", value) for name, value in figures.items())


@pytest.mark.parametrize("truth", OFF_NOMINAL)
def test_the_fit_finds_the_plant_and_predicts_other_gaits(tmp_path, truth):
    messages = run(9000, plant(truth))
    assert 24 <= len(signals(messages, "true_hops")) <= 33
    fit = identify([sensor_bag(tmp_path / "bag", messages)], truth["mass"])
    assert fit.stiffness.value == pytest.approx(truth["stiffness"], rel=0.03)
    assert fit.damping.value == pytest.approx(truth["damping"], rel=0.1)
    assert fit.toe_loss.value == pytest.approx(truth["toe_loss"], abs=0.005)
    assert fit.delay.value == pytest.approx(truth["delay"])
    assert 0 < fit.stiffness.uncertainty < 0.01 * fit.stiffness.value
    for momentum, gain in ((-0.6, 0.55), (-1.1, 0.45)):
        fitted = Config().with_values(
            fit.values() | {"setpoint.momentum": momentum, "setpoint.gain": gain}
        )
        predicted, real = (
            MeanHop.of(Simulation(config).run(20))
            for config in (fitted, fitted.with_values(dict(plant(truth))))
        )
        assert (predicted.speed, predicted.height) == pytest.approx(
            (real.speed, real.height), rel=0.05
        )


def test_uneven_legs_alone_give_all_but_the_delay(tmp_path):
    messages = run(3400, (("plant.leg_mismatch", 0.003),))
    fit = identify([sensor_bag(tmp_path / "bag", messages, keep=("leg_sensors",))], 3.3)
    assert fit.stiffness.value == pytest.approx(4000, rel=0.01)
    assert fit.delay is None and "model.delay" not in fit.values()
    assert fit.values()["model.stiffness"] == fit.values()["plant.stiffness"]


@pytest.mark.parametrize("mismatch", [0.006, -0.012])
def test_legs_far_from_even_give_the_spring_of_both(tmp_path, mismatch):
    fit = identify(
        [sensor_bag(tmp_path / "bag", run(3400, plant({"leg_mismatch": mismatch})))], 3.3
    )
    assert (fit.stiffness.value, fit.damping.value) == pytest.approx((4000, 20), rel=0.02)
    assert fit.leg_length == 0.2 and fit.warnings == []


def test_every_whole_stance_is_fitted_and_counted(tmp_path):
    messages = run(3400)
    end = round(1000 * signals(messages, "true_hops")[8].liftoff_time) + 50
    fit = identify([sensor_bag(tmp_path / "bag", [m for m in messages if m.sample < end])], 3.3)
    assert fit.hops == 9 and fit.stiffness.value == pytest.approx(4000, rel=0.01)
    assert fit.toe_loss.value == pytest.approx(0.08, abs=0.01) and fit.check


def test_a_long_stand_is_not_taken_for_the_rest_length(tmp_path):
    messages = [message for message in run(3400) if message.topic == "leg_sensors"]
    last = next(m for m in reversed(messages) if abs(m.signal.left.length - 0.192) < 0.001)
    stand = [
        dataclasses.replace(
            last, signal=dataclasses.replace(last.signal, stamp=last.signal.stamp + i * 10**7)
        )
        for i in range(1, 12000)
    ]
    fit = identify([sensor_bag(tmp_path / "bag", messages[: last.sample + 1] + stand)], 3.3)
    assert fit.leg_length == 0.2 and fit.preload.value == 0
    assert fit.stiffness.value == pytest.approx(4000, rel=0.01)


def test_a_failed_check_and_a_gain_of_energy_are_warned_of(tmp_path):
    fit = identify([sensor_bag(tmp_path / "bag", run(3400))], 3.3)
    assert fit.warnings == []
    missed = dataclasses.replace(fit.check, heights=fit.check.heights + 0.007)
    assert "misses the next apex" in dataclasses.replace(fit, check=missed).warnings[0]
    gained = dataclasses.replace(fit, toe_loss=Measurement(-0.06, 0.004))
    assert "toe_loss is negative" in gained.warnings[0]


def test_no_flight_is_timed_across_a_gap_in_the_bag(tmp_path):
    messages = run(4000)
    truth = signals(messages, "true_hops")
    gap = range(*(round(1000 * hop.liftoff_time) + 50 for hop in truth[5:7]))
    whole, torn = (
        Run.of(sensor_bag(tmp_path / name, each), {}).hops
        for name, each in (("whole", messages), ("torn", without(messages, {"leg_sensors"}, gap)))
    )
    assert max(max(hop.heights) for hop in torn) < max(max(hop.heights) for hop in whole) + 0.005
    assert len(torn) == len(whole) - 3  # the stance in the gap, and one on each side


def test_weak_data_is_refused(tmp_path):
    with pytest.raises(BadInput, match=r"too weak to fit: it has \d whole stances"):
        identify([sensor_bag(tmp_path / "short", run(1500))], 3.3)
    with pytest.raises(BadInput, match="it has 0 whole stances"):
        identify([sensor_bag(tmp_path / "held", run(300, (), ()))], 3.3)
    with pytest.raises(BadInput, match="is the mass right"):
        identify([sensor_bag(tmp_path / "heavy", run(3400))], 20.0)


@pytest.mark.parametrize(("every", "cause"), [(5, "over 222 Hz"), (4, "under 25 samples")])
def test_a_refusal_names_the_limit_that_left_the_stances_out(tmp_path, every, cause):
    messages = [m for m in run(9000, plant(OFF_NOMINAL[1]))[:14000] if not m.sample % every]
    with pytest.raises(BadInput, match=cause):
        identify([sensor_bag(tmp_path / "bag", messages)], 4.0)


def test_a_leg_that_is_no_spring_is_named_and_the_rest_is_kept(tmp_path):
    def bottomed_out(message):
        leg = dataclasses.replace(
            message.signal.left, length=max(message.signal.left.length, 0.175)
        )
        signal = dataclasses.replace(message.signal, left=leg, right=leg)
        return dataclasses.replace(message, signal=signal)

    messages = [bottomed_out(m) for m in run(3400) if m.topic == "leg_sensors"]
    fit = identify([sensor_bag(tmp_path / "bag", messages)], 3.3)
    assert fit.stiffness is fit.toe_loss is fit.check is None
    assert "a spring and damper miss" in fit.unfitted["stiffness"]
    assert fit.values()["model.leg_inertia"] == pytest.approx(0.0015, rel=0.05)
    assert "model.stiffness" not in fit.values()


def test_bags_of_two_robots_are_refused(tmp_path):
    runs = run(3400), run(9000, plant(OFF_NOMINAL[0]))[:12000]
    with pytest.raises(BadInput, match="not of one robot"):
        identify([sensor_bag(tmp_path / str(i), each) for i, each in enumerate(runs)], 3.3)


def test_preload_stiffening_and_both_losses_are_found_and_predict_other_hops(tmp_path):
    truth = {"preload": 25.0, "stiffening": 0.3, "toe_loss": 0.05, "extra_forward_loss": 0.04}
    messages = run(6000, plant(truth | {"supply_resistance": 0.02}))
    fit = identify([sensor_bag(tmp_path / "bag", messages)], 3.3)
    assert fit.stiffness.value == pytest.approx(4000, rel=0.03)
    assert fit.preload.value == pytest.approx(25, abs=2)
    assert fit.stiffening.value == pytest.approx(0.3, abs=0.06)
    assert (fit.toe_loss.value, fit.forward_loss.value) == pytest.approx((0.05, 0.09), abs=0.01)
    assert fit.supply_resistance.value == pytest.approx(0.02, rel=0.03)
    errors = fit.check.errors()
    assert len(fit.check.hops) >= 4 and errors["speed"] < 0.02 and errors["height"] < 0.002


def test_with_no_boom_the_forward_loss_is_named_as_not_fitted(tmp_path):
    messages = run(4000, plant({"boom_encoders": "missing"}))
    fit = identify([sensor_bag(tmp_path / "bag", messages)], 3.3)
    assert "boom" in fit.unfitted["forward_loss"] and "model.extra_forward_loss" not in fit.values()
    assert fit.toe_loss.value == pytest.approx(0.08, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(9300, 9320 if os.environ.get("JERBOA_FULL_SWEEP") else 9301))
def test_a_random_robot_is_identified_and_its_other_gaits_predicted(tmp_path, seed):
    pytest.importorskip("mujoco", reason='needs the extra: pip install ".[multibody]"')
    robot = random_robot(seed, {}, rigid_boom=True) | {"model.kind": "multibody"}
    request = {"setpoint.mode": "speed", "setpoint.speed": 1.5, "setpoint.height": 0.24}
    messages = run.__wrapped__(9000, tuple((robot | request).items()))
    fit = identify([sensor_bag(tmp_path / "bag", messages)], robot["plant.mass"])
    assert fit.stiffness and fit.toe_loss and fit.forward_loss
    fitted, errors = Config().with_values(fit.values()), []
    for gait in ((1.0, 0.23), (1.9, 0.25)):
        inputs = believed_table(fitted).nearest(*gait)  # held fixed, so that nothing corrects them
        model = fitted.with_values(
            {"setpoint.momentum": inputs.momentum, "setpoint.gain": inputs.gain}
        )
        real = dataclasses.replace(model, plant=Config().plant).with_values(robot)
        runs = [Simulation(config).run(22) for config in (model, real)]
        assert [len(hops) for hops in runs] == [22, 22]
        predicted, true = (np.mean([(h.speed, h.height) for h in hops[-10:]], 0) for hops in runs)
        errors += (100 * (predicted / true - 1)).tolist()
    print(f"robot {seed}: errors of {np.round(errors, 1)} %")
    assert np.abs(errors).max() < 5
