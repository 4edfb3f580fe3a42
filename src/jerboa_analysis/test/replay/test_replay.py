import dataclasses
import json

import pytest

from bag_factory import ARM, run, without, write_numbered, write_plain
from jerboa_analysis.bag import read_bag
from jerboa_analysis.replay import REPLAY_TOPICS, replay
from jerboa_core.config import Config
from jerboa_core.errors import BadInput
from jerboa_core.signals import RequestKind

CHANGE = (600, RequestKind.SET_PARAMETERS, '{"setpoint.gain": 0.5}')
RUN = run(1500, (("controller.momentum_i", 150.0),), (ARM, CHANGE), (150, 151, 430, 777))
TWO_DROPS = run(1500, (), (ARM, CHANGE, (700, RequestKind.DISARM, ""), (800, RequestKind.ARM, "")))
STREAMS = {"leg_sensors", "hop_state", "motor_command"}


@pytest.fixture(params=["numbered", "plain"])
def replayed(request, tmp_path):
    def go(messages, values=None):
        write = write_numbered if request.param == "numbered" else write_plain
        bag = write(tmp_path / f"{len(list(tmp_path.iterdir()))}.mcap", messages)
        return replay(read_bag(bag, REPLAY_TOPICS), values)

    go.numbered = request.param == "numbered"
    return go


def outcome(result):
    return result.commands, result.mismatches, result.unchecked


def test_a_run_with_live_changes_and_lost_frames_matches(replayed):
    assert outcome(replayed(RUN)) == (1496, 0, 0)


def test_a_changed_gain_is_found_at_the_first_command_that_it_moves(replayed):
    result = replayed(RUN, {"controller.swing_rate_gain": 0.03})
    first = result.first_difference
    assert (first.sample, first.estimate) == (1, ()) and result.unchecked == 0
    assert first.replayed["left.rate_gain"] == 0.03 != first.recorded["left.rate_gain"]


def test_a_changed_estimator_is_named(replayed):
    assert replayed(RUN, {"estimator.smoothing": 0.003}).first_difference.estimate


def test_a_given_value_holds_through_recorded_changes(replayed):
    result = replayed(RUN, {"setpoint.gain": Config().setpoint.gain})
    assert result.first_difference.sample > 600


def test_the_last_bit_counts(replayed):
    def nudged(message):
        if (message.topic, message.sample) != ("motor_command", 170):
            return message
        torque = message.signal.torque * (1 + 2**-52)
        return dataclasses.replace(
            message, signal=dataclasses.replace(message.signal, torque=torque)
        )

    result = replayed(list(map(nudged, RUN)))
    assert result.mismatches == 1 and list(result.first_difference.recorded) == ["torque"]


def test_a_sample_that_the_recorder_lost_is_no_mismatch(replayed):
    result = replayed(without(TWO_DROPS, {"leg_sensors"}, {160, 161}))
    assert result.mismatches == 0 and "lost samples before 0.162 s" in result.reasons[-1]
    assert result.unchecked >= 701 - 160  # up to the disarming
    assert (result.time > 0.8).sum() >= 698  # the second drop is checked again


def test_a_loss_on_every_topic_at_once_is_seen_by_its_sequence_numbers(replayed):
    result = replayed(without(RUN, STREAMS, {170, 171}))
    if replayed.numbered:
        assert result.mismatches == 0 and result.unchecked > 1000
    else:
        assert result.first_difference.after_gap
    assert replayed(without(RUN, STREAMS, range(170, 290))).mismatches == 0


def test_lost_commands_and_states_do_no_harm(replayed):
    assert outcome(replayed(without(RUN, STREAMS - {"leg_sensors"}, {170, 900}))) == (1494, 0, 0)
    assert outcome(replayed(without(RUN, {"motor_command"}, range(5)))) == (1491, 0, 0)


def test_a_recording_that_began_after_arming_says_so(replayed):
    result = replayed(without(RUN, STREAMS, range(300)))
    assert outcome(result) == (0, 0, 1198) and result.reasons == (
        "the recording began after arming",
    )


def test_a_later_arming_is_checked_with_the_changes_made_before_the_recording(replayed):
    result = replayed(without(TWO_DROPS, STREAMS, range(650)))
    assert result.mismatches == 0 and result.commands >= 698 and result.unchecked >= 51
    result = replayed(without(TWO_DROPS, STREAMS, range(750)))
    assert result.mismatches == 0 and result.commands >= 698 and result.unchecked <= 1


def test_missing_requests_and_parameters_are_no_mismatch(replayed):
    result = replayed(without(RUN, {"controller_requests"}))
    assert result.mismatches == 0 and "request that armed it" in result.reasons[0]
    result = replayed(without(RUN, {"node_parameters"}))
    assert result.mismatches == 0 and "no parameters were recorded" in result.reasons[0]


def test_a_lost_parameter_change_is_seen_by_its_sequence_number(tmp_path):
    bag = write_numbered(tmp_path / "x.mcap", without(TWO_DROPS, {"controller_requests"}, {600}))
    result = replay(read_bag(bag, REPLAY_TOPICS))
    assert result.mismatches == 0 and "lost requests" in result.reasons[0]


def test_a_controller_that_retired_does_not_silence_the_next(tmp_path):
    first = run(300, (), (ARM, (299, RequestKind.RETIRE, "")))
    result = replay(read_bag(write_plain(tmp_path / "bag", [*first, *first]), REPLAY_TOPICS))
    assert outcome(result) == (600, 0, 0)


def test_a_restarted_simulator_matches_in_both_runs(tmp_path):
    bag = write_plain(tmp_path / "bag", [*RUN, *without(RUN, {"node_parameters"})])
    assert outcome(replay(read_bag(bag, REPLAY_TOPICS))) == (2992, 0, 0)


@pytest.mark.parametrize("node", ["aoa_controller", "state_estimator"])
def test_no_code_is_loaded_because_a_bag_names_it(replayed, tmp_path, node):
    (tmp_path / "named.py").write_text("open(__file__ + '.loaded', 'w').close()")
    values = json.dumps({"run.controller": f"{tmp_path}/named.py:Named"})
    start = dataclasses.replace(RUN[0].signal, node=node, values=values)
    messages = [dataclasses.replace(RUN[0], signal=start), *RUN]
    if node == "aoa_controller":
        with pytest.raises(BadInput, match="No code is loaded"):
            replayed(messages)
    else:
        assert outcome(replayed(messages)) == (1496, 0, 0)
    assert not list(tmp_path.glob("*.loaded"))
