"""A healthy battery's sag is no fault; a flat one and a brown-out are."""

from dataclasses import replace

import pytest

from jerboa_core.config import Config
from jerboa_core.controller import Controller
from jerboa_core.estimator import Estimator
from jerboa_core.physics.motor import motor_current
from jerboa_core.plants import make_plant
from jerboa_core.safety.supply import SupplyMonitor
from jerboa_core.signals import RequestKind

CONFIG = Config()
HOP = [0.1] * 200 + [0.5] * 3 + [1.0] * 90 + [0.3] * 7  # the duty in each millisecond


def battery(voltage, resistance):
    return lambda duty: voltage / (1 + 2 * duty * resistance / CONFIG.motor.resistance)


def first_failure(voltages, duties, swinging=0):
    monitor = SupplyMonitor(CONFIG.safety)
    samples = enumerate(zip(voltages, duties, strict=False))
    failing = [monitor.failing(*each, count >= swinging, 0.001) for count, each in samples]
    return failing.index(True) if any(failing) else None


@pytest.mark.parametrize("resistance", [0.0, 0.008, 0.016, 0.025, 0.04])
@pytest.mark.parametrize("delay", [0, 8])
def test_a_healthy_battery_may_sag_through_every_stance(resistance, delay):
    voltages = map(battery(15.6, resistance), [0.0] * delay + 5 * HOP)
    assert first_failure(voltages, 5 * HOP) is None


@pytest.mark.parametrize("gentle", [0.31, 0.5, 0.8])
@pytest.mark.parametrize("resistance", [0.01, 0.02, 0.04])
def test_a_gentle_gait_does_not_make_a_battery_look_stiff(gentle, resistance):
    duties = [min(duty, gentle) for duty in 2 * HOP] + 2 * HOP
    supply = battery(15.6, resistance)
    assert first_failure([supply(0.7 * d * d if d < 1 else d) for d in duties], duties) is None


def test_a_duty_that_draws_no_current_does_not_make_a_battery_look_stiff():
    sagging = list(map(battery(15.6, 0.03), 2 * HOP))
    assert first_failure([15.6] * 40 + sagging, [1.0] * 40 + 2 * HOP, swinging=40) is None
    assert first_failure(sagging + [15.6] * 40 + sagging, 2 * HOP + [1.0] * 40 + 2 * HOP) is None


def test_a_battery_that_drains_is_not_taken_for_a_stiff_one():
    duties = 40 * HOP
    voltages = [battery(16.8 - 2 * n / len(duties), 0.016)(d) for n, d in enumerate(duties)]
    assert min(voltages) < CONFIG.safety.lowest_voltage
    assert first_failure(voltages, duties) is None


def test_single_low_samples_are_no_fault_but_ripple_hides_no_flat_battery():
    assert first_failure(([16.0] * 9 + [6.0]) * 50, [0.0] * 500) is None
    assert first_failure([13.0, 13.0, 13.0, 13.3] * 50, [0.0] * 200) < 40


@pytest.mark.parametrize(("resistance", "voltage"), [(0.04, 9.0), (0.0, 9.0), (0.0, 12.0)])
def test_a_brown_out_is_found_in_25_ms_anywhere_in_the_hop(resistance, voltage):
    for start in range(len(HOP), 2 * len(HOP), 5):
        voltages = [*map(battery(15.6, resistance), (2 * HOP)[:start]), *[voltage] * 100]
        assert 0 < first_failure(voltages, 3 * HOP) - start <= 25


def test_a_flat_battery_stops_the_robot_at_its_first_load():
    assert first_failure(map(battery(13.4, 0.04), HOP), HOP) < 50


def test_a_controller_hops_through_the_sag_and_stops_at_a_brown_out():
    plant, estimator, controller = make_plant(CONFIG), Estimator(CONFIG), Controller(CONFIG)
    voltages = []
    for sample in range(1530):
        sensors = plant.sense()
        legs = sensors.left, sensors.right
        current = sum(abs(motor_current(CONFIG.motor, leg.duty, 0.0, 11.0)) for leg in legs)
        voltages.append(15.6 - 0.04 * current if sample < 1500 else 9.0)
        plant.step(controller.step(estimator.step(replace(sensors, bus_voltage=voltages[-1]))))
        if sample == 0:
            controller.handle(RequestKind.ARM)
        assert sample > 1500 or not controller.status().fault
    assert sum(voltage < 13.2 for voltage in voltages[:1500]) > 50
    assert controller.status().fault == "low voltage: 9.0 V"
