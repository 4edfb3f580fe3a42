"""A run that stands, hops in place, runs and stands, through each reader of bags."""

import numpy as np
import pytest

from bag_factory import ARM, run, signals, write_numbered
from jerboa_analysis.bag import read_bag
from jerboa_analysis.hops import HOP_TOPICS, bag_hops
from jerboa_analysis.identify.whole_hops import Run
from jerboa_analysis.replay import REPLAY_TOPICS, replay
from jerboa_analysis.report import REPORT_TOPICS, render_page, summarise
from jerboa_core.signals import RequestKind

VALUES = {
    "run.start": "stand",
    "setpoint.at_zero": "hop",
    "setpoint.mode": "speed",
    "setpoint.speed": 0.0,
}
GO = (3000, RequestKind.SET_PARAMETERS, '{"setpoint.speed": -1.0}')
REQUESTS = ARM, (1, RequestKind.START, ""), GO, (10500, RequestKind.STOP, "")
pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def messages():
    return run(13000, tuple(VALUES.items()), REQUESTS)


@pytest.fixture(scope="module")
def bag(messages, tmp_path_factory):
    return write_numbered(tmp_path_factory.mktemp("apart") / "bag.mcap", messages)


def test_the_hop_table_gives_the_split_and_each_toes_friction(bag, messages):
    recording = read_bag(bag, HOP_TOPICS)
    hops = bag_hops(recording, recording.config())
    in_place = [hop for hop in hops if 1.2 < hop.touchdown_time < 2.7]
    truths = signals(messages, "true_hops")
    assert len(in_place) >= 5
    for hop in in_place:
        truth = min(truths, key=lambda each: abs(each.liftoff_time - hop.liftoff_time))
        assert hop.liftoff_time == pytest.approx(truth.liftoff_time, abs=0.003)
        assert (hop.height, hop.boom_height) == pytest.approx([truth.height] * 2, abs=0.002)
        assert abs(hop.speed) < 0.03 and abs(hop.touchdown_angle) + abs(hop.liftoff_angle) < 0.03
        assert 1.3 < hop.split < 1.5 and 0.015 < hop.compression < 0.03
        assert hop.friction == pytest.approx(0.78, abs=0.1)  # though the forward forces cancel
        assert (hop.momentum, hop.target_momentum, hop.gain) == (None, None, None)
    running = [hop for hop in hops if 7 < hop.touchdown_time < 10]
    assert all(hop.split < 0.05 and hop.momentum > 0.4 for hop in running) and len(running) > 8
    stride = max((hop for hop in hops if hop.split > 0.5), key=lambda hop: hop.compression)
    assert stride.compression > 0.03 and stride.saturation > 0.1


def test_the_report_draws_both_legs_and_judges_the_running(bag):
    summary = summarise(read_bag(bag, REPORT_TOPICS), {})
    assert summary.verdict.outcome == "steady" and "settling at -1.0" in summary.verdict.headline
    (plot,) = [plot for plot in summary.traces.leg if plot.title == "Leg angle (rad)"]
    left, right = (series.y for series in plot.series)
    assert np.nanmax(left) > 0.7 and np.nanmin(right) < -0.7
    assert not any("split" in event.text for event in summary.events)
    assert "Hip torque of each leg" in render_page([summary])


def test_it_replays_bit_for_bit(bag):
    result = replay(read_bag(bag, REPLAY_TOPICS), None)
    assert (result.commands, result.mismatches, result.unchecked) == (13000, 0, 0)


def test_only_the_stances_on_legs_together_are_fitted(bag):
    fitted = Run.of(read_bag(bag, HOP_TOPICS), {})
    assert 10 < len(fitted.hops) <= (~fitted.stances.apart).sum() < len(fitted.stances.first) - 10
