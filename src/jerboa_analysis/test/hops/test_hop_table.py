import pytest

from bag_factory import ARM, run, signals, without, write_plain
from jerboa_analysis.bag import read_bag
from jerboa_analysis.hops import HOP_TOPICS, bag_hops
from jerboa_core.config import Config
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
