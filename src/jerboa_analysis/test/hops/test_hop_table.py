import dataclasses

import pytest

from bag_factory import ARM, run, signals, without, write_plain
from jerboa_analysis.bag import read_bag
from jerboa_analysis.hops import HOP_TOPICS, bag_hops
from jerboa_core.config import Config
from jerboa_core.power import endurance
from jerboa_core.signals import RequestKind

TRUTH = {"ground_truth", "true_hops"}


def hops_of(folder, messages):
    recording = read_bag(write_plain(folder, messages), HOP_TOPICS)
    return bag_hops(recording, recording.config())


@pytest.mark.parametrize("kind", ["robot", "ideal"])
def test_each_hop_agrees_with_the_simulated_truth(tmp_path, kind):
    messages = run(3000, (("model.kind", kind),))
    truths, states = signals(messages, "true_hops"), signals(messages, "hop_state")
    hops = hops_of(tmp_path / "bag", without(messages, TRUTH))
    assert len(truths) > 6 and len(hops) - len(truths) in (0, 1)
    for hop, truth, following in zip(hops, truths[:-1], truths[1:], strict=False):
        assert hop.touchdown_time == pytest.approx(truth.touchdown_time, abs=0.002)
        assert hop.liftoff_time == pytest.approx(truth.liftoff_time, abs=0.002)
        flight = following.touchdown_time - truth.liftoff_time
        assert hop.flight_time == pytest.approx(flight, abs=0.003)
        assert hop.touchdown_angle == pytest.approx(truth.touchdown_angle, abs=0.02)
        assert hop.liftoff_angle == pytest.approx(truth.liftoff_angle, abs=0.02)
        assert hop.speed in {state.apex_speed for state in states if state.hop == hop.hop}
        assert hop.boom_speed == pytest.approx(truth.speed, abs=0.005)
        assert (hop.height, hop.boom_height) == pytest.approx([truth.height] * 2, abs=0.002)
        energy = 3.3 * (hop.speed**2 / 2 + 9.81 * truth.height)
        assert hop.energy == pytest.approx(energy, rel=0.01)
        assert hop.friction == pytest.approx(truth.friction, abs=0.2)
        assert hop.saturation > 0 or truth.peak_torque < 6.9
    # The truth's means run from liftoff to liftoff, and the table's from landing to landing. The
    # gait is still settling, so they share only the stance, where nearly all the energy goes.
    for hop, truth, before in zip(hops[1:], truths[1:-1], truths, strict=False):
        ours, theirs = hop.stance_time + hop.flight_time, truth.liftoff_time - before.liftoff_time
        assert hop.winding_loss * ours == pytest.approx(truth.winding_loss * theirs, rel=0.03)
        assert hop.power * ours == pytest.approx(truth.power * theirs, rel=0.03)
    hop = hops[4]
    assert hop.cost_of_transport == pytest.approx(hop.power / (3.3 * 9.81 * hop.boom_speed))
    assert hop.endurance == pytest.approx(endurance(Config(), hop.winding_loss / 2), rel=0.01)


def test_a_hop_has_no_power_without_all_its_samples(tmp_path):
    whole = hops_of(tmp_path / "whole", run(1500))
    start = round(whole[1].touchdown_time * 1000)
    holed = hops_of(tmp_path / "gap", without(run(1500), {"leg_sensors"}, range(start, start + 50)))
    assert [hop.power for hop in holed[1:3]] == [None, whole[2].power] and whole[1].power > 0
    assert whole[-1].power is None and whole[-1].cell("endurance", 0) == ""
    assert dataclasses.replace(whole[1], endurance=None).cell("endurance", 0) == "for ever"


def test_the_booms_flights_allow_for_a_counterweight(tmp_path):
    messages = run(1500, (("model.counterweight", 0.3), ("plant.counterweight", 0.3)))
    hop, truth = hops_of(tmp_path / "bag", messages)[1], signals(messages, "true_hops")[1]
    assert hop.boom_height == pytest.approx(truth.height, abs=0.0005)
    assert hop.energy == pytest.approx(3.3 * (hop.speed**2 / 2 + 0.7 * 9.81 * hop.height))


def test_a_bag_of_leg_sensors_alone_gives_what_it_can(tmp_path):
    messages = run(1500)
    everything = hops_of(tmp_path / "all", messages)
    alone = hops_of(tmp_path / "legs", [m for m in messages if m.topic == "leg_sensors"])
    assert [hop.speed for hop in alone] == [hop.speed for hop in everything]
    assert everything[2].gain == Config().setpoint.gain
    assert (alone[2].boom_speed, alone[2].gain) == (None, None)


def test_motors_that_go_off_in_stance_make_no_liftoff(tmp_path):
    (hop,) = hops_of(tmp_path / "bag", run(600, (), (ARM, (170, RequestKind.DISARM, ""))))
    assert hop.compression > 0.02 and (hop.liftoff_time, hop.speed, hop.energy) == (None,) * 3
