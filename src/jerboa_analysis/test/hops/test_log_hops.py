"""The stances of a log are right, or a warning says why they may not be."""

import io
import itertools

import numpy as np
import pytest

from jerboa_analysis.hops import analyse_log
from jerboa_analysis.hops.figure import save_hop_figure
from jerboa_analysis.logs import Signals
from jerboa_analysis.logs.log import assemble
from log_factory import (
    LEG,
    PERIOD,
    STANCE,
    TIME,
    TOUCHDOWNS,
    assert_right,
    load,
    noise,
    since_touchdown,
)

SINCE = since_touchdown()
AFTER = np.where(SINCE > STANCE, SINCE - STANCE, 0.0)  # s since liftoff
FORCE = 200 * load() + noise(0.3)
DOWN = (SINCE < STANCE).astype(float)


def find(kind, *columns, time=TIME):
    names = ["t", *(f"c{place}" for place in range(len(columns)))]
    signals = Signals("t", time_unit="s", **{kind: tuple(names[1:])})
    return analyse_log(assemble(names, [time, *columns].__getitem__, signals))


def between(start, end):
    return (start <= TIME) & (end > TIME)


def ramp(start, end):
    return ((TIME - start) / (end - start)).clip(0, 1)


@pytest.mark.parametrize(
    ("kind", "columns"),
    [
        ("length", [LEG]),
        ("length", [np.round(LEG * 2000)]),
        ("length", [LEG + 0.001 * TIME]),
        ("length", [LEG + 0.009 * np.sin(400 * AFTER) * np.exp(-AFTER / 0.02)]),
        ("force", [FORCE]),
        ("force", [200 * load()]),
        ("force", [900 - FORCE]),
        ("force", [FORCE - 300 + 6 * TIME]),
        ("force", [-FORCE - 700 * np.cos(1000 * SINCE) * np.exp(-SINCE / 0.007)]),
        ("force", [200 * load() - 12 * np.sin(np.pi * AFTER / 0.05) * (AFTER < 0.05)]),
        ("force", [FORCE * (np.floor((TIME - 0.4) / PERIOD) % 2 == foot) for foot in (0, 1)]),
        ("force", [FORCE / 2, 40 - FORCE / 2]),
        ("force", [FORCE, noise(0.3)]),
        ("contact", [DOWN]),
        ("contact", [DOWN * (SINCE < 0.08), DOWN * (SINCE > 0.04)]),
    ],
    ids=[
        *("leg", "counts", "creep", "ringing leg", "force", "zeroed", "falling", "drift"),
        *("impact", "undershoot", "alternate feet", "opposite feet", "idle foot", "flag", "flags"),
    ],
)
def test_a_sound_signal_gives_the_right_stances_and_no_warning(kind, columns):
    found = find(kind, *columns)
    assert_right(found.hops)
    assert found.warnings == ()


@pytest.mark.parametrize(
    ("kind", "column", "warning"),
    [
        ("length", LEG * (TIME > 0.2), "left out 201 samples in which the length drops out"),
        ("length", LEG * ~between(1.05, 1.06) * ~between(1.25, 1.254), "drops out"),
        ("length", np.where(between(1.05, 1.08), 65.535, LEG), "drops out"),
        ("length", LEG - 0.18 * ramp(2.55, 2.7), "left out as standing"),
        ("length", LEG - 0.18 * (1 - ramp(0.1, 0.3)), "no touchdown in the log"),
        ("length", LEG - 0.02 * between(1.08, 1.086), "at 1.080 s, a contact too brief"),
        ("length", 0.25 - LEG, "taken as a compression"),
        ("force", FORCE + 60 * ramp(2.55, 2.6), "left out as standing"),
        ("contact", DOWN * ~between(0.9, 0.905), "chatter"),
    ],
)
def test_what_is_no_hop_is_left_out_and_named(kind, column, warning):
    found = find(kind, column)
    assert_right(found.hops)
    assert len(found.warnings) == 1 and warning in found.warnings[0]


@pytest.mark.parametrize(
    ("column", "warning"),
    [
        (LEG + 0.03 * np.interp(SINCE, [0.08, STANCE, 0.19], [0, 1, 0]), "pushes out past"),
        (LEG + 0.03 * np.interp(SINCE, [0, STANCE, PERIOD], [0, 1, 0]), "no passive spring"),
        (LEG + 4.9 * AFTER * (PERIOD - STANCE - AFTER), "does not rest at one length in flight"),
        (np.where(between(1.1, 1.4), 0.25, LEG), "at 0.850 s, a flight unlike those around"),
        (np.where(between(1.23, 1.57), 0.225, LEG), "too long for a hop"),
        (np.where(between(1.23, 1.42), 0.225, LEG), "a stance unlike those around"),
        (0.25 + noise(1e-3), "no dip in the length stands out"),
    ],
    ids=["driven", "retracting", "body height", "missed", "joined", "long", "noise"],
)
def test_a_doubtful_result_gets_a_warning_that_names_the_cause(column, warning):
    assert warning in " ".join(find("length", column).warnings)


@pytest.mark.parametrize("hertz", [9, 18, 40])
@pytest.mark.parametrize("share", [0.05, 0.17, 0.35])
@pytest.mark.parametrize("count", [1, 3, 12])
def test_a_spring_that_rings_for_long_gives_only_its_stances(hertz, share, count):
    time = np.arange(0, 4 + 0.65 * count, 0.002)
    touchdowns = 1 + 0.65 * np.arange(count)
    since = time - touchdowns[(np.searchsorted(touchdowns, time) - 1).clip(min=0)]
    ringing = share * np.exp((0.3 - since) / 0.8) * np.sin(2 * np.pi * hertz * (since - 0.3))
    dip = np.where(since < 0.3, np.sin(np.pi * since / 0.3), -ringing) * (since > 0)
    found = find("length", 0.45 - 0.08 * dip + noise(5e-5, time), time=time)
    assert [hop.touchdown_time for hop in found.hops] == pytest.approx(touchdowns, abs=0.03)
    assert [hop.liftoff_time for hop in found.hops] == pytest.approx(touchdowns + 0.3, abs=0.01)
    assert found.warnings == ()


@pytest.mark.parametrize("reach", [0.1, 0.25, 0.5])
def test_a_leg_that_reaches_out_before_it_lands_rests_where_it_lingers(reach):
    found = find(
        "length",
        LEG
        + 0.03
        * reach
        * np.interp(SINCE, [0.28, 0.33, PERIOD - 1e-3], [0, 1, 0])
        * (SINCE < PERIOD),
    )
    assert_right(found.hops)


@pytest.mark.parametrize("seed", range(10))
def test_no_stance_begins_before_the_last_has_ended(seed):
    wandering = np.convolve(np.random.default_rng(seed).normal(size=3299), np.ones(100), "valid")
    for kind in ("length", "force"):
        hops = find(kind, wandering).hops
        assert all(a.liftoff_time < b.touchdown_time for a, b in itertools.pairwise(hops))


@pytest.mark.parametrize("sag", [0.03, 0.06])
def test_a_force_that_sags_after_the_impact_is_not_taken_for_the_zero(sag):
    shape = [0, 0.007, 0.014, sag, (sag + STANCE) / 2, STANCE], [0, 300, 20, 20, 80, 0]
    found = find("force", np.interp(SINCE, *shape) + noise(0.3))
    assert_right(found.hops, slack=0.005)
    assert found.warnings == ()


@pytest.mark.parametrize(
    ("kind", "column"),
    [("force", FORCE + 60 * ramp(2.55, 2.57)), ("length", LEG - 0.01 * ramp(2.55, 2.57))],
)
def test_the_last_flight_ends_where_the_stand_begins(kind, column):
    hops = find(kind, column).hops
    assert hops[-1].flight_time == pytest.approx(2.55 - TOUCHDOWNS[-1] - STANCE, abs=0.003)


def test_time_in_the_wrong_unit_or_too_coarse_is_doubted():
    assert "check the unit of time" in find("contact", DOWN, time=TIME * 100).warnings[0]
    assert "only 3.0 samples" in find("contact", DOWN[::40], time=TIME[::40]).warnings[0]


def test_no_hop_spans_a_gap():
    kept = ~between(1.25, 1.6)
    found = find("force", FORCE[kept], time=TIME[kept])
    assert [hop.touchdown_time for hop in found.hops] == pytest.approx(
        np.delete(TOUCHDOWNS, 3), abs=0.002
    )
    assert found.hops[2].liftoff_time is None and "jump in time" in found.warnings[0]


@pytest.mark.parametrize("seed", range(30))
def test_any_numbers_give_a_table_or_a_warning_and_no_error(seed):
    dice = np.random.default_rng(seed)
    size = int(dice.choice([2, 3, 9, 40, 700]))
    time = np.cumsum(dice.choice([0.004, 0.004, 0.004, 0.004, 0.003, 0.3], size))
    column = dice.choice([dice.normal(size=size).cumsum(), dice.integers(0, 2, size) * 1.0])
    for kind in ("length", "force", "contact")[: 3 if column.max() == 1 else 2]:
        found = find(kind, column, time=time)
        assert found.hops or found.warnings
        assert all(hop.stance_time is None or hop.stance_time > 0 for hop in found.hops)


def test_the_picture_shades_each_stance_and_keeps_a_name_as_text():
    picture, hops = io.BytesIO(), find("length", LEG).hops
    save_hop_figure(TIME, {"leg": LEG}, 0.25, hops, r"$\nosuch$", ["$_$"], picture, "svg")
    assert picture.getvalue().count(b"fill: #d9640a; opacity: 0.2") == 6 + 4
