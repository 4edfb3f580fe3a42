"""Heat and a fading battery are foreseen: first a warning, then a stand."""

import pytest

from jerboa_core.safety.forecast import Forecast, Reserve
from safety.rig import HELD, above, below, configured, sample

HOT, WARM = "spent: the windings", "warning: the windings"
FLAT, LOW = "spent: the battery", "warning: the battery"


def fresh(values=None, **fields):
    return Forecast(configured(values), sample(**fields))


def verdict(forecast):
    """Return the kind of notice, with the part that it names."""
    notices = {"spent": forecast.spent, "warning": forecast.warning}
    return ", ".join(f"{k}: {' '.join(v.split()[:2])}" for k, v in notices.items() if v != "")


def window(forecast, **fields):
    forecast.step(sample(**fields), 0.25)
    return verdict(forecast)


def steady(values=None, **fields):
    return window(fresh(values, **fields), **fields)


def needed(levels):
    reserve = Reserve(2.0)
    for level in levels:
        reserve.follow(level)
    return reserve.needed


def test_a_reserve_is_what_five_seconds_of_a_two_second_trend_would_use():
    ramp = [50 + 0.75 * n for n in range(12)]  # 3 a second
    assert needed(ramp[:8]) == 2.0
    assert needed(ramp[:9]) == needed(ramp) == 15.0


def test_the_gentler_of_the_last_two_seconds_is_the_trend():
    assert needed([10, 11, 12, 13, 14, 16, 18, 20, 22]) == 20.0
    assert needed([10, 12, 14, 16, 18, 19, 20, 21, 22]) == 20.0


def test_a_step_a_fall_or_a_trend_that_has_ended_needs_only_the_least_reserve():
    assert {needed([10] * n + [40] * (9 - n)) for n in range(9)} == {2.0}
    assert needed(range(20, 0, -1)) == needed([*range(9), *[8] * 4]) == 2.0


@pytest.mark.parametrize(
    ("hottest", "warns", "stands"),
    [(110.0, 80.0, 100.0), (65.0, 50.0, 60.0)],  # a reserve of 10 K, or an eighth of the rise
)
def test_windings_warn_at_three_reserves_and_are_spent_at_one(hottest, warns, stands):
    temperatures = warns, above(warns), stands, above(stands)
    values = {"safety.highest_temperature": hottest}
    at_arming = [verdict(fresh(values, winding_temperature=each)) for each in temperatures]
    later = [window(fresh(values), winding_temperature=each) for each in temperatures]
    assert at_arming == later == ["", WARM, WARM, HOT]


@pytest.mark.parametrize("hot", [(101.0, 105.0), (105.0, 101.0)])
def test_hot_windings_recover_half_a_reserve_below_the_lowest_that_was_too_hot(hot):
    forecast = fresh()
    temperatures = *hot, 96.0, below(96.0), 99.0, 70.0
    verdicts = [window(forecast, winding_temperature=each) for each in temperatures]
    assert verdicts == [HOT, HOT, HOT, WARM, WARM, ""]


def test_windings_that_were_spent_by_their_trend_stay_so_when_it_ends():
    forecast = fresh()
    assert [window(forecast, winding_temperature=80.0 + n) for n in range(12)][-1] == HOT
    assert {window(forecast, winding_temperature=91.0) for _ in range(12)} == {HOT}
    assert window(forecast, winding_temperature=85.9) == WARM


def test_windings_that_heat_quickly_warn_15_s_and_stand_5_s_before_the_limit():
    forecast = fresh()
    verdicts = [window(forecast, winding_temperature=25.5 + n) for n in range(70)]  # 4 K/s
    assert (25.5 + verdicts.index(WARM), 25.5 + verdicts.index(HOT)) == (50.5, 90.5)


@pytest.mark.parametrize(("duty", "limit"), [(0.0, 13.2), (0.5, 11.7), (1.0, 10.2)])
def test_a_battery_warns_045_v_and_is_spent_015_v_above_its_limit_at_that_duty(duty, limit):
    for spare, expected in ((0.451, ""), (0.449, LOW), (0.151, LOW), (0.149, FLAT)):
        forecast = fresh(bus_voltage=13.2 + spare)
        assert verdict(forecast) == expected  # at arming already
        assert window(forecast, bus_voltage=limit + spare, duty=duty) == expected


@pytest.mark.parametrize(("spare", "expected"), [(3 * 0.15, ""), (0.15, LOW)])
def test_a_battery_with_just_its_reserve_still_has_it(spare, expected):
    forecast = fresh({"safety.voltage_sag": spare})
    assert [window(forecast, bus_voltage=13.2, duty=1.0) for _ in range(30)][-1] == expected


def test_a_flat_battery_stays_flat_when_it_seems_to_recover_but_a_warning_ends():
    flat, low = fresh(bus_voltage=13.3), fresh(bus_voltage=13.5)
    assert (window(flat, bus_voltage=13.3), window(low, bus_voltage=13.5)) == (FLAT, LOW)
    assert (window(flat), window(low)) == (FLAT, "")


def test_what_cannot_recover_or_forbids_most_is_named():
    assert steady(bus_voltage=13.3, winding_temperature=105.0) == FLAT
    assert steady(bus_voltage=13.5, winding_temperature=105.0) == HOT
    assert steady(bus_voltage=13.5, winding_temperature=90.0) == WARM


def test_each_notice_gives_its_limit():
    for fields, notice, limit in [
        ({"winding_temperature": 105.0}, "spent", "110 degC"),
        ({"winding_temperature": 90.0}, "warning", "110 degC"),
        ({"bus_voltage": 13.3}, "spent", "13.2 V"),
        ({"bus_voltage": 13.5}, "warning", "13.2 V"),
    ]:
        forecast = fresh(**fields)
        window(forecast, **fields)
        assert limit in getattr(forecast, notice)


def test_it_judges_four_times_a_second():
    forecast = fresh()
    for temperature, before, after in ((105.0, "", HOT), (25.0, HOT, "")):
        for _ in range(255):
            forecast.step(sample(winding_temperature=temperature), 1 / 1024)
        assert verdict(forecast) == before
        forecast.step(sample(winding_temperature=temperature), 1 / 1024)
        assert verdict(forecast) == after


@pytest.mark.parametrize(("dip", "expected"), [(4.69, ""), (4.71, LOW), (5.31, FLAT)])
def test_a_dip_of_15_ms_counts_by_half_even_if_it_is_over(dip, expected):
    forecast = fresh()  # 2.8 V above the limit
    forecast.step(sample(bus_voltage=HELD.bus_voltage - dip), 0.015)
    assert window(forecast) == expected


def fading(duty):
    """Return the verdicts on a battery that loses 0.1 V/s, by its voltage."""
    forecast, verdicts = fresh(), {}
    for voltage in (15.0 - 0.025 * n for n in range(60)):
        forecast.step(sample(bus_voltage=voltage, duty=duty), 0.1)
        forecast.step(sample(bus_voltage=voltage, duty=duty), 0.1)
        forecast.step(sample(bus_voltage=voltage - 2.99, duty=1.0), 0.1)
        verdicts.setdefault(verdict(forecast), voltage)
    return verdicts


def test_a_battery_that_fades_warns_15_s_and_stands_5_s_before_the_limit():
    verdicts = fading(duty=0.0)
    assert verdicts[LOW] == pytest.approx(13.2 + 1.5, abs=0.03)
    assert verdicts[FLAT] == pytest.approx(13.2 + 0.5, abs=0.03)


def test_only_the_voltage_under_a_light_load_shows_a_trend():
    assert FLAT in fading(duty=below(0.15)) and FLAT not in fading(duty=0.15)


def test_a_battery_that_is_never_unloaded_keeps_its_last_level():
    forecast = fresh()
    assert {window(forecast, bus_voltage=16.0 - 0.3 * n, duty=1.0) for n in range(12)} == {""}
