"""A healthy battery's sag is no fault; a flat one and a brown-out are."""

import pytest

from jerboa_core.config import Config
from jerboa_core.safety.supply import SupplyMonitor
from safety.rig import above, below, configured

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


def after(samples, values=None):
    """Return a monitor that has taken these pairs of voltage and duty, on planted legs."""
    monitor = SupplyMonitor(configured(values).safety)
    assert not any(monitor.failing(*each, True, 0.001) for each in samples)
    return monitor


def excuses_a_sag(monitor):
    return not monitor.failing(11.0, 1.0, True, 0.02)


def test_a_supply_under_one_volt_fails_at_once():
    assert not after([]).failing(1.0, 1.0, True, 0.001)
    assert after([]).failing(below(1.0), 1.0, True, 0.001)


def test_a_low_voltage_is_borne_for_15_ms_however_long_it_was_sound():
    for sound in ([], [(16.0, 0.0)] * 30):
        assert not after(sound).failing(13.0, 0.0, True, 0.015)
        assert after(sound).failing(13.0, 0.0, True, above(0.015))


@pytest.mark.parametrize(("duty", "lowest"), [(0.0, 13.2), (0.5, 11.7), (1.0, 10.2)])
def test_the_voltage_may_sag_under_the_limit_by_3_v_at_full_duty(duty, lowest):
    assert not after([]).failing(lowest, duty, True, 0.02)
    assert after([]).failing(below(lowest), duty, True, 0.02)


@pytest.mark.parametrize(
    ("duty", "samples", "stiff"), [(0.3, 15, True), (below(0.3), 15, False), (1.0, 14, False)]
)
def test_a_supply_is_stiff_once_it_has_held_a_duty_of_03_for_15_ms(duty, samples, stiff):
    for idle in ([], [(16.0, 0.0)] * 20):
        assert excuses_a_sag(after(idle + [(16.0, duty)] * samples)) != stiff


def test_a_stiff_supply_stays_so_through_a_later_brief_load():
    assert not excuses_a_sag(after([(16.0, 0.5)] * 15 + [(16.0, 0.0), (16.0, 1.0)]))


def test_a_swing_does_not_count_towards_the_time_under_load():
    monitor = after([])
    assert not any(monitor.failing(16.0, 1.0, n >= 10, 0.001) for n in range(20))
    assert excuses_a_sag(monitor)


@pytest.mark.parametrize(("sag", "stiff"), [(0.375, False), (0.374, True)])
def test_a_supply_is_stiff_if_twice_its_sag_at_full_duty_clears_the_limit(sag, stiff):
    # 3 V of room allow 1.5 V at full duty, and a quarter of that at half duty.
    samples = [(16.0, 0.0), *[(16.0 - sag, 0.5)] * 15, (16.0, 0.0)]
    assert excuses_a_sag(after(samples, {"safety.lowest_voltage": 13.0})) != stiff


def test_a_sag_down_to_the_limit_itself_shows_that_a_supply_is_soft():
    assert excuses_a_sag(after([*[(16.0, 1.0)] * 15, (13.2, 1.0)]))
