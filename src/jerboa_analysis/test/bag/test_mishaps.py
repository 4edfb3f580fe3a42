"""Bags as other recorders and mishaps leave them."""

import sqlite3

import mcap.writer
import pytest

from bag_factory import TYPES, run, signals, without, write_numbered, write_plain
from jerboa_analysis.bag import columns, mcap_file, read_bag
from jerboa_analysis.bag.signals import to_signals
from jerboa_analysis.hops import HOP_TOPICS, bag_hops, shortfalls
from jerboa_analysis.memory import check_room
from jerboa_core.errors import BadInput
from jerboa_core.signals import LegSensors

RUN = run(1500)
ALL = {message.topic for message in RUN}
WANTED = {**HOP_TOPICS, "controller_requests": None}
EPOCH = 18 * 10**17


def write(path, messages, clock=lambda time: time, names=None, defined=True, cut=0):
    with path.open("wb") as stream:
        writer = mcap.writer.Writer(stream)
        writer.start("ros2")
        channels = {}
        for message in messages:
            if message.topic not in channels:
                text = TYPES.generate_msgdef(message.kind, ros_version=2)[0] * defined
                schema = writer.register_schema(message.kind, "ros2msg", text.encode())
                name = (names or {}).get(message.topic, f"/sim/{message.topic}")
                channels[message.topic] = writer.register_channel(name, "cdr", schema)
            time = EPOCH + clock(message.sample * 10**6)
            data = message.data[: cut if cut and message.topic == "leg_sensors" else None]
            writer.add_message(channels[message.topic], time, data, time)
        writer.finish()
    return read_bag(path, WANTED)


def hops(recording):
    return bag_hops(recording, recording.config())


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    recording = write(tmp_path_factory.mktemp("plain") / "bag.mcap", RUN)
    assert len(hops(recording)) > 3 and not recording.warnings and not shortfalls(recording)
    return recording


@pytest.mark.parametrize("step", [-5 * 10**6, -2 * 10**8, -3600 * 10**9, 3600 * 10**9])
@pytest.mark.parametrize("sorted_by_log_time", [False, True])
def test_a_step_of_the_recorders_clock_changes_nothing(tmp_path, plain, step, sorted_by_log_time):
    def clock(time):
        return time + step * (time > 7 * 10**8)

    messages = sorted(RUN, key=lambda m: clock(m.sample * 10**6) * sorted_by_log_time)
    recording = write(tmp_path / "bag.mcap", messages, clock)
    assert hops(recording) == hops(plain) and not recording.warnings
    for name, table in plain.tables.items():
        assert recording[name]["time"].tolist() == table["time"].tolist()
    assert (
        recording["leg_sensors"]["log_time"][1:] > recording["leg_sensors"]["log_time"][:-1]
    ).all()


def test_messages_that_were_stored_twice_count_once(tmp_path, plain):
    twice = [message for message in RUN for _ in range(2)]
    assert hops(write(tmp_path / "bag.mcap", twice)) == hops(plain)


@pytest.mark.parametrize("name", ["/sim/legs/raw", "/sim/hw/leg_sensors", "/legs"])
def test_a_remapped_topic_is_known_by_its_type(tmp_path, plain, name):
    recording = write(tmp_path / "bag.mcap", RUN, names={"leg_sensors": name})
    assert hops(recording) == hops(plain)
    assert recording.warnings == (f"took {name} as /sim/leg_sensors",)


def test_a_bag_with_no_definitions_uses_ours(tmp_path, plain):
    assert hops(write(tmp_path / "bag.mcap", RUN, defined=False)) == hops(plain)
    bag = write_plain(tmp_path / "humble", RUN, "SQLITE3")
    database = sqlite3.connect(bag / "humble.db3")
    database.executescript("DROP TABLE message_definitions")
    database.close()
    assert hops(read_bag(bag, WANTED)) == hops(plain)


def test_our_definitions_read_the_shorter_messages_of_an_older_version(tmp_path):
    recording = write(tmp_path / "bag.mcap", RUN, defined=False, cut=103)  # ends at `superseded`
    read = list(to_signals(recording["leg_sensors"], LegSensors))
    assert [each.right for each in read] == [each.right for each in signals(RUN, "leg_sensors")]
    assert not recording.warnings and {each.boom_pitch for each in read} == {0}


@pytest.mark.parametrize(
    ("messages", "text", "serious"),
    [
        (without(RUN, ALL, range(700, 1000)), "a gap of 0.301 s after 0.699 s", True),
        (without(RUN, {"hop_state"}, range(700, 1000)), "hop_state is incomplete: a gap", True),
        (without(RUN, {"controller_status"}, range(600, 1500)), "status is incomplete", True),
        (without(RUN, {"controller_status"}), "no fault could be recorded", True),
        (without(RUN, {"motor_command"}), "there is no motor_command", False),
        (without(RUN, ALL, range(5, 1500, 100)), "15 of 1500, a few at a time", False),
        (without(RUN, ALL, range(5, 1500, 10)), "150 of 1500", True),
        (without(RUN, ALL - {"node_parameters"}, range(500)), "begins in hop 2", False),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_missing_is_stated(tmp_path, messages, text, serious):
    (found,) = shortfalls(write(tmp_path / "bag.mcap", messages))
    assert text in found.text and found.serious == serious


@pytest.mark.parametrize("topics", [ALL, {"leg_sensors"}])
def test_a_gap_makes_no_false_hop(tmp_path, plain, topics):
    whole = hops(plain)
    gap = range(
        round(1e3 * whole[1].touchdown_time) + 40, round(1e3 * whole[2].touchdown_time) + 40
    )
    found = hops(write(tmp_path / "bag.mcap", without(without(RUN, ALL - topics), ALL, gap)))
    truths = [hop.touchdown_time for hop in whole]
    assert all(min(abs(hop.touchdown_time - time) for time in truths) < 0.003 for hop in found)
    assert len(found) >= len(whole) - 1 and found[1].stance_time is found[1].compression is None


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_too_many_messages_are_refused_by_a_count_before_reading(tmp_path, monkeypatch, storage):
    monkeypatch.setattr(columns, "MAX_MESSAGES", 1000)
    monkeypatch.setattr(mcap_file, "_SMALL_BYTES", 0)
    with pytest.raises(BadInput, match=r"has about 0\.001[45]\d* million messages, and the limit"):
        read_bag(write_plain(tmp_path / "bag", RUN, storage), WANTED)


@pytest.mark.parametrize("compression", list(mcap.writer.CompressionType))
def test_a_chunk_past_the_limit_is_not_called_damaged(tmp_path, monkeypatch, compression):
    monkeypatch.setattr(mcap_file, "MAX_RECORD_BYTES", 2**19)
    path = write_numbered(tmp_path / "bag.mcap", RUN, chunk_size=2**30, compression=compression)
    with pytest.raises(BadInput, match="has a chunk of 1 MiB, and the limit is"):
        read_bag(path, WANTED)


def test_work_that_cannot_fit_in_memory_is_refused():
    check_room(1e6, "little")
    with pytest.raises(BadInput, match=r"much would take about 1000000\.5 GB"):
        check_room(1e15, "much")
