import base64
import dataclasses
import json
import re

import numpy as np
import pytest

from bag_factory import ARM, run, signals, without, write_plain
from jerboa_analysis.bag import read_bag
from jerboa_analysis.report import REPORT_TOPICS, render_page, summarise
from jerboa_core.config import Config
from jerboa_core.power import GaitCost
from jerboa_core.signals import BoomFlaw, RequestKind

MARKUP = "</script><b>{{ 7 * 7 }}"
SLOWER = (5000, RequestKind.SET_PARAMETERS, '{"setpoint.momentum": -0.6, "setpoint.gain": 0.5}')
TWO_GAITS = run(12000, (), (ARM, SLOWER, (9500, RequestKind.STOP, "")))


def summary(folder, messages, **options):
    return summarise(read_bag(write_plain(folder, messages), REPORT_TOPICS), {}, **options)


@pytest.fixture(scope="module")
def two_gaits(tmp_path_factory):
    return summary(tmp_path_factory.mktemp("report") / "bag", TWO_GAITS, bags=40)


def test_a_run_that_ends_in_a_stop_is_judged_by_the_hops_before_it(two_gaits):
    truth = [hop for hop in signals(TWO_GAITS, "true_hops") if hop.liftoff_time < 9.2][-1]
    assert two_gaits.verdict.outcome == "steady"
    assert two_gaits.verdict.headline.endswith("then stopped on request")
    assert two_gaits.apex.speed == pytest.approx(truth.speed, rel=0.02)


def test_the_cost_is_that_of_the_hops_before_the_stop(two_gaits):
    truths = [hop for hop in signals(TWO_GAITS, "true_hops") if hop.liftoff_time < 9.2][-5:]
    true = GaitCost.of_hops(Config(), truths)
    assert dataclasses.astuple(two_gaits.cost)[:3] == pytest.approx(
        dataclasses.astuple(true)[:3], rel=0.04
    )
    assert str(two_gaits.cost) in render_page([two_gaits])


@pytest.mark.parametrize(
    ("flaw", "size", "words"),
    [
        (BoomFlaw.RADIUS, 2.75, "2.75 m"),
        (BoomFlaw.TILT, 0.0524, "leans by 3.0 degrees"),
        (BoomFlaw.BACKLASH, 0.00436, "0.25 degrees of backlash"),
        (BoomFlaw.GRAVITY, 0.3, "counterweight of 0.30"),
    ],
)
def test_a_flaw_that_the_estimator_found_in_the_boom_is_named(tmp_path, flaw, size, words):
    states = [
        dataclasses.replace(
            message, signal=dataclasses.replace(message.signal, boom_flaw=flaw, boom_flaw_size=size)
        )
        for message in run(900)
        if message.topic == "hop_state" and message.sample < 300
    ]
    assert words in summary(tmp_path / "bag", states).verdict.advice[-1]


def test_each_setpoint_is_measured_and_predicted(two_gaits):
    labels = [setpoint.label for setpoint in two_gaits.setpoints]
    assert labels == ["momentum -0.79 kg m²/s, gain 0.64", "momentum -0.60 kg m²/s, gain 0.50"]
    assert two_gaits.wishes == labels
    for setpoint in two_gaits.setpoints:
        gait, measured = setpoint.predicted["robot"], setpoint.measured
        assert (gait.speed, gait.height) == pytest.approx((measured.speed, measured.height), 0.04)
        assert setpoint.predicted["closed-form"].speed > 0


def test_thinned_traces_keep_every_sample_of_the_first_view(two_gaits):
    page = render_page([two_gaits])
    data = json.loads(re.search(r'id="data">(.*?)</script>', page)[1])
    plot = next(plot for plot in data["plots"] if plot["title"] == "Leg length (m)")
    x, y = (data["arrays"][plot["series"][0][axis]] for axis in "xy")
    time = np.frombuffer(base64.b64decode(x["data"]), "<f4")
    length = y["low"] + y["step"] * np.frombuffer(base64.b64decode(y["data"]), "<u2")
    recorded = np.array([state.leg_length for state in signals(TWO_GAITS, "hop_state")])
    assert length == pytest.approx(recorded[np.round(time * 1e3).astype(int)], abs=1e-5)
    assert len(time) < 7000 and ((time > plot["view"][0]) & (time < plot["view"][1])).sum() > 1495


@pytest.mark.parametrize(
    ("values", "requests", "outcome", "headline"),
    [
        ((), (), "no hops", "No hops"),
        ((), (ARM,), "unsteady", "Too short to call steady: 3 hops"),
        (
            (),
            (ARM, (599, RequestKind.EMERGENCY_STOP, "")),
            "fault",
            "Fault in hop 2.*emergency stop",
        ),
        ((("plant.friction", 0.1),), (ARM,), "fell", "Fell in hop 1, at 0.[12].*slip"),
    ],
)
def test_the_verdict_names_how_the_run_ended(tmp_path, values, requests, outcome, headline):
    result = summary(tmp_path / "bag", run(900, values, requests))
    assert result.verdict.outcome == outcome and re.search(headline, result.verdict.headline)
    assert result.verdict.headline in render_page([result])


def test_a_gait_that_is_still_changing_is_not_steady(tmp_path):
    assert summary(tmp_path / "bag", run(2000)).verdict.headline.startswith("Not steady")


@pytest.mark.parametrize("topics", [(), ("hop_state",)], ids=["recorded", "estimated now"])
@pytest.mark.parametrize("used", [True, False])
def test_the_page_says_whether_the_boom_is_an_independent_check(tmp_path, used, topics):
    messages = without(run(1500, () if used else (("estimator.use_boom", False),)), topics)
    page = render_page([summary(tmp_path / "bag", messages)])
    assert ("not an independent check" in page) == used != ("legs alone" in page)


def test_lost_frames_are_counted(tmp_path):
    timing = summary(tmp_path / "bag", run(900, (), (ARM,), (7, 8, 301))).timing
    assert (timing.samples, timing.missing, timing.unanswered) == (897, 3, 0)
    assert timing.spreads[0].largest == 3.0


@pytest.mark.parametrize("topic", ["leg_sensors", "hop_state"])
def test_a_bag_of_one_topic_still_gets_a_page(tmp_path, topic):
    result = summary(tmp_path / "bag", [message for message in run(900) if message.topic == topic])
    assert len(result.hops) == 3 and "no moving boom" in render_page([result])


def test_markup_in_parameters_requests_and_faults_stays_text(tmp_path):
    def faulted(message):
        if message.topic != "controller_status" or message.sample < 800:
            return message
        return dataclasses.replace(
            message, signal=dataclasses.replace(message.signal, fault=MARKUP)
        )

    marked = run(900, (("link.port", MARKUP),), (ARM, (9, RequestKind.SET_PARAMETERS, MARKUP)))
    runs = [summary(tmp_path / "<b>", map(faulted, marked)), summary(tmp_path / "b", run(900))]
    page = render_page(runs)
    assert "<b>" not in page and page.count("</script>") == 2
    assert page.count("&lt;/script&gt;&lt;b&gt;{{ 7 * 7 }}") >= 4


def test_the_page_says_when_and_what_and_explains_its_words(two_gaits):
    page = render_page([dataclasses.replace(two_gaits, warnings=["mind this"])])
    text = re.sub(r"<script.*?</script>|<details.*?</details>", "", page, flags=re.DOTALL)
    green = re.search(r'<section class="verdict steady">.*?</section>', page, re.DOTALL)[0]
    assert "2001-09-09 01:46 UTC" in green and "gain 0.64; then momentum -0.60" in green
    assert "mind this" in text and "mind this" not in green
    assert not re.search(r">robot<|>measured<|superseded|\bp -", text)
    assert all(title in page for title in ("Bus voltage", "Winding temperature", "Hip torque"))


@pytest.mark.parametrize(
    ("topics", "samples", "cause"),
    [
        ({"controller_status"}, None, "no fault could be recorded"),
        ({"leg_sensors", "hop_state", "motor_command"}, range(900, 1200), "a gap of 0.301 s"),
    ],
)
def test_a_verdict_is_not_green_on_evidence_that_it_lacks(tmp_path, topics, samples, cause):
    steady = [message for message in TWO_GAITS if message.sample < 5000]
    result = summary(tmp_path / "bag", without(steady, topics, samples))
    assert result.verdict.outcome == "incomplete" and cause in result.verdict.headline
    page = render_page([result])
    assert "No fall or fault" not in page and 'class="verdict steady"' not in page


def test_a_run_that_the_guard_ended_says_why(tmp_path):
    hot = ("motor.heat_capacity", 5.0), ("plant.thermal_resistance", 1.0)
    verdict = summary(tmp_path / "bag", run(4500, hot)).verdict
    assert "stopped by the guard" in verdict.headline and not verdict.failures
    assert "close to overheating" in verdict.advice[0]
