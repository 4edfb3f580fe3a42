import dataclasses
import json
import random
import shutil
import sqlite3
import struct
import subprocess
import sys

import mcap.writer
import numpy as np
import pytest
from rosbags.rosbag2 import Writer

from bag_factory import TYPES, Message, run, signals, without, write_numbered, write_plain
from jerboa_analysis.bag import read_bag
from jerboa_analysis.bag.signals import to_signals
from jerboa_core.errors import BadInput
from jerboa_core.signals import (
    ControllerRequest,
    HopState,
    LegSensors,
    NodeParameters,
    RequestKind,
)

WANTED = {"leg_sensors": None, "hop_state": None, "controller_requests": None}
RUN = run(600)
SENSORS = signals(RUN, "leg_sensors")


def sensors_in(path, **options):
    recording = read_bag(path, WANTED, **options)
    return list(to_signals(recording["leg_sensors"], LegSensors)), " ".join(recording.warnings)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
@pytest.mark.parametrize("compression", ["NONE", "FILE", "MESSAGE"])
def test_every_storage_and_compression_gives_the_same_signals(tmp_path, storage, compression):
    bag = write_plain(tmp_path / "bag", RUN, storage, compression)
    before = contents(bag)
    recording = read_bag(bag, WANTED)
    assert list(to_signals(recording["leg_sensors"], LegSensors)) == SENSORS
    assert list(to_signals(recording["hop_state"], HopState)) == signals(RUN, "hop_state")
    assert recording.warnings == () and contents(bag) == before
    (bag / "metadata.yaml").unlink()
    assert sensors_in(bag) == (SENSORS, "metadata.yaml is missing; read the files there")


@pytest.mark.parametrize(
    "options",
    [{"compression": kind} for kind in mcap.writer.CompressionType] + [{"use_chunking": False}],
)
def test_a_cut_mcap_file_gives_all_that_is_whole(tmp_path, options):
    path = write_numbered(tmp_path / "bag.mcap", RUN, **options)
    assert sensors_in(path) == (SENSORS, "")
    whole = path.read_bytes()
    for share in (0.3, 0.55, 0.8):
        path.write_bytes(whole[: int(len(whole) * share)] + bytes(4096 if share == 0.55 else 0))
        found, warnings = sensors_in(path)
        assert len(found) > (share - 0.15) * len(SENSORS) and "cut short" in warnings
        assert found[:-1] == SENSORS[: len(found) - 1]


def test_a_torn_chunk_gives_its_whole_messages(tmp_path):
    plain = mcap.writer.CompressionType.NONE
    path = write_numbered(tmp_path / "bag.mcap", RUN, chunk_size=2**30, compression=plain)
    last = next(m.data for m in RUN if m.topic == "leg_sensors" and m.sample == 400)
    whole = path.read_bytes()
    for cut, count in ((0, 401), (1, 400)):
        path.write_bytes(whole[: whole.index(last) + len(last) - cut])
        assert sensors_in(path)[0] == SENSORS[:count]


def test_a_damaged_chunk_is_skipped_and_the_rest_read(tmp_path):
    path = write_numbered(tmp_path / "bag.mcap", RUN, compression=mcap.writer.CompressionType.NONE)
    victim = next(m.data for m in RUN if m.topic == "leg_sensors" and m.sample == 300)
    path.write_bytes(path.read_bytes().replace(victim, victim[:40] + b"\x55" * 8 + victim[48:]))
    found, warnings = sensors_in(path)
    assert "1 damaged block" in warnings and found[-1] == SENSORS[-1]
    assert set(found) < set(SENSORS) and len(found) > 500


@pytest.mark.parametrize("compression", ["NONE", "FILE"])
def test_a_cut_sqlite_file_gives_its_whole_pages_and_stays_untouched(tmp_path, compression):
    messages = run(3000)
    bag = write_plain(tmp_path / "bag", messages, "SQLITE3", compression)
    (path,) = bag.glob("*.db3*")
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * 0.6)])
    before = contents(bag)
    found, warnings = sensors_in(bag)
    assert "cut short" in warnings and contents(bag) == before
    assert len(found) > 1500 and found == signals(messages, "leg_sensors")[: len(found)]


def test_rows_that_are_still_in_the_write_ahead_log_are_read(tmp_path):
    bag = write_plain(tmp_path / "bag", RUN, "SQLITE3")
    database = sqlite3.connect(bag / "bag.db3")
    rows = database.execute("SELECT * FROM messages WHERE id > 1000").fetchall()
    database.executescript("DELETE FROM messages WHERE id > 1000; PRAGMA journal_mode = WAL")
    database.executemany("INSERT INTO messages VALUES (?, ?, ?, ?)", rows)
    database.commit()
    killed = shutil.copytree(bag, tmp_path / "killed")
    database.close()
    before = contents(killed)
    assert sensors_in(killed)[0] == SENSORS and contents(killed) == before


def test_split_files_are_joined_and_a_missing_one_is_named(tmp_path):
    bag, size = tmp_path / "bag", len(RUN) // 12 + 1
    bag.mkdir()
    for part in range(12):
        messages = RUN[part * size :][:size]
        folder = write_plain(tmp_path / f"bag_{part}", messages, start=part * size)
        shutil.move(folder / f"bag_{part}.mcap", bag)
    assert sensors_in(bag)[0] == SENSORS
    names = {"relative_file_paths": [f"bag_{part}.mcap" for part in range(13)]}
    (bag / "metadata.yaml").write_text(json.dumps({"rosbag2_bagfile_information": names}))
    assert sensors_in(bag) == (SENSORS, "metadata.yaml lists files that are missing: bag_12.mcap")
    (bag / "metadata.yaml").write_text("rosbag2_bagfile_information: [")
    assert "metadata.yaml is unreadable" in sensors_in(bag)[1]


def test_one_namespace_just_works_and_several_ask_for_a_choice(tmp_path):
    assert sensors_in(write_plain(tmp_path / "one", RUN, namespaces=["/lab/a"]))[0] == SENSORS
    bag = write_plain(tmp_path / "two", RUN, namespaces=["", "/sim"])
    with pytest.raises(BadInput, match="several robots, in /, /sim; choose one with --namespace"):
        read_bag(bag, WANTED)
    assert sensors_in(bag, namespace="/")[0] == sensors_in(bag, namespace="sim")[0] == SENSORS


def test_errors_list_what_is_there(tmp_path):
    with Writer(tmp_path / "other", version=9) as writer:
        scan = writer.add_connection("/leg_sensors", "std_msgs/msg/Bool", typestore=TYPES)
        writer.add_connection("/scan", "sensor_msgs/msg/LaserScan", typestore=TYPES)
        writer.write(scan, 1, b"\0\1\0\0\1")
    with pytest.raises(BadInput, match=r"no Jerboa messages.*it lists /leg_sensors, /scan"):
        read_bag(tmp_path / "other", WANTED)
    with pytest.raises(BadInput, match="it has no topics"):
        read_bag(write_plain(tmp_path / "empty", []), WANTED)
    with pytest.raises(BadInput, match=r"not a bag.*it holds empty, other"):
        read_bag(tmp_path, WANTED)
    recording = read_bag(write_plain(tmp_path / "part", without(RUN, {"hop_state"})), WANTED)
    with pytest.raises(BadInput, match=r"no messages on /hop_state; it lists /boom_counts"):
        recording["hop_state"]
    with pytest.raises(BadInput, match=r"no column 'toe'; it has .*left\.angle"):
        recording["leg_sensors"]["toe"]


def test_strings_of_changing_length_keep_their_order(tmp_path):
    texts = [("ab", "cdef"), ("abcd", "ef"), ("", "é<b>"), ("ab", "cdef"), ("abcde", "")]
    requests = [ControllerRequest(7, 0, 7, RequestKind.STOP, a, True, b) for a, b in texts]
    messages = [Message("controller_requests", 0, 0, request) for request in requests]
    table = read_bag(write_plain(tmp_path / "bag", messages), WANTED)["controller_requests"]
    assert list(to_signals(table, ControllerRequest)) == requests


def test_a_message_that_is_too_short_is_counted_and_left_out(tmp_path):
    messages = [dataclasses.replace(message) for message in RUN]
    victim = next(m for m in messages if m.topic == "leg_sensors" and m.sample == 5)
    vars(victim)["data"] = victim.data[:12] + struct.pack("<I", 2**31) + victim.data[16:]
    found, warnings = sensors_in(write_plain(tmp_path / "bag", messages))
    assert found == SENSORS[:5] + SENSORS[6:] and "cannot be decoded: 1" in warnings


def test_a_newer_format_is_refused_and_an_unknown_parameter_is_ignored(tmp_path):
    def bag(name, version):
        values = '{"model.mass": 4, "tail.mass": 1}'
        start = Message("node_parameters", 0, 1, NodeParameters("x", "9.0", version, values))
        return write_plain(tmp_path / name, [start, *RUN[1:]])

    with pytest.raises(BadInput, match="written in format 999"):
        read_bag(bag("newer", 999), WANTED)
    recording = read_bag(bag("same", 1), WANTED)
    assert recording.config().model.mass == 4.0 and "tail.mass" in recording.warnings[0]


def test_time_that_jumps_back_is_carried_on(tmp_path):
    recording = read_bag(write_plain(tmp_path / "bag", RUN + RUN), WANTED)
    sensors = recording["leg_sensors"]
    assert (np.diff(sensors["time"]) > 0).all() and "jumps back" in recording.warnings[0]
    assert np.array_equal(recording["hop_state"]["time"], sensors["time"])
    assert recording["controller_requests"]["time"].tolist() == sensors["time"][[0, 600]].tolist()


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_random_damage_gives_data_or_one_line(tmp_path, storage):
    bag = write_plain(tmp_path / "bag", RUN[:120], storage)
    (path,) = bag.glob("bag.*")
    whole, dice, read = path.read_bytes(), random.Random(1), 0
    for _ in range(40):
        damaged = bytearray(whole[: dice.randrange(len(whole) // 2, 2 * len(whole))])
        for _ in range(dice.randrange(8)):
            damaged[dice.randrange(len(damaged))] = dice.randrange(256)
        path.write_bytes(damaged)
        try:
            read += len(read_bag(bag, WANTED).tables) > 0
        except BadInput as error:
            refusal = str(error)
        else:
            refusal = ""
        assert "\n" not in refusal
    assert read > 10


def test_the_analysis_never_imports_ros():
    modules = ", ".join(f"jerboa_analysis.{x}" for x in ("hops", "replay", "identify", "report"))
    code = f"import sys, {modules}; assert not {{'rclpy', 'jerboa_nodes'}} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
