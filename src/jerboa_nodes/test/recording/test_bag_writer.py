import contextlib
import resource
import time
from xml.etree import ElementTree

import pytest
import yaml
from jerboa_msgs.msg import BoomCounts
from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory
from rclpy.serialization import serialize_message
from rosbags.highlevel import AnyReader

from jerboa_core.errors import BadInput
from jerboa_nodes.recording import bag_writer
from jerboa_nodes.recording.bag_writer import BagTopic, BagWriter, new_bag_folder
from jerboa_nodes.recording.graph_bag import GraphBag
from jerboa_nodes.runtime import topics

TOPIC = BagTopic("/boom_counts", BoomCounts, 10)


@pytest.fixture(autouse=True)
def flush_when_asked(monkeypatch):
    monkeypatch.setattr(bag_writer, "FLUSH_INTERVAL", 0.0)


def write(writer, yaws):
    for yaw in yaws:
        writer.write(TOPIC.name, serialize_message(BoomCounts(yaw=yaw)), yaw, yaw, yaw + 1)


def yaws_in(folder):
    """Return what both libraries read, from the embedded definitions alone."""
    with AnyReader([folder]) as reader:
        first = [reader.deserialize(data, kind.msgtype).yaw for kind, _, data in reader.messages()]
    with next(folder.glob("*.mcap")).open("rb") as stream:
        reader = make_reader(stream, validate_crcs=True, decoder_factories=[DecoderFactory()])
        second = [each.decoded_message.yaw for each in reader.iter_decoded_messages()]
    assert first == second
    return first


def closed(folder):
    information = yaml.safe_load((folder / "metadata.yaml").read_text())
    return information["rosbag2_bagfile_information"]["custom_data"]["jerboa_closed"] == "true"


@contextlib.contextmanager
def largest_file(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_the_bag_opens_in_both_libraries_after_every_flush_and_after_closing(tmp_path):
    writer = BagWriter(tmp_path / "bag", [TOPIC])
    for end in (0, 50, 100):
        write(writer, range(writer.count(TOPIC.name), end))
        writer.flush_if_due()
        assert yaws_in(writer.folder) == list(range(end)) and not closed(writer.folder)
    write(writer, [100])
    writer.close()
    assert yaws_in(writer.folder) == list(range(101)) and closed(writer.folder)


def test_every_topic_has_its_definition_and_the_hash_that_follows_from_it(tmp_path):
    bag = GraphBag(tmp_path / "bag", "lab/a", hardware=False)
    bag.writer.close()
    with AnyReader([bag.writer.folder]) as reader:
        found = {each.topic: each for each in reader.connections}
        assert all(e.digest == reader.typestore.hash_rihs01(e.msgtype) for e in found.values())
    assert {"/lab/a/leg_sensors", "/lab/a/tf", "/clock"} < set(found)
    offered = found[f"/lab/a/{topics.NODE_PARAMETERS.name}"].ext.offered_qos_profiles
    assert offered[0].durability.name == "TRANSIENT_LOCAL"


def test_a_full_disk_ends_the_recording_and_leaves_a_valid_bag(tmp_path):
    writer = BagWriter(tmp_path / "bag", [TOPIC])
    write(writer, range(100))
    writer.flush_if_due()
    with largest_file(next(writer.folder.glob("*.mcap")).stat().st_size + 500):
        write(writer, range(100, 2000))
        writer.flush_if_due()
        write(writer, [2000])
        writer.close()
    assert "stopped: File too large" in writer.failure
    assert yaws_in(writer.folder) == list(range(100))


def test_a_clock_that_steps_back_keeps_the_order(tmp_path):
    writer = BagWriter(tmp_path / "bag", [TOPIC])
    write(writer, [5, 9, 2, 3, 12])
    writer.close()
    assert yaws_in(writer.folder) == [5, 9, 2, 3, 12]


def test_nothing_is_overwritten(tmp_path, monkeypatch):
    (tmp_path / "notes").write_text("mine")
    for folder in (tmp_path, tmp_path / "notes"):
        with pytest.raises(BadInput, match="never overwritten"):
            BagWriter(folder, [TOPIC])
    with pytest.raises(BadInput, match="cannot record to"):
        BagWriter(tmp_path / "notes" / "bag", [TOPIC])
    monkeypatch.setattr(time, "strftime", lambda _: "noon")
    assert [new_bag_folder("sim", tmp_path).name for _ in "ab"] == ["sim_noon", "sim_noon_2"]
    assert (tmp_path / "notes").read_text() == "mine"


def test_the_metadata_is_true_from_the_first_flush_on(tmp_path):
    def information():
        text = (writer.folder / "metadata.yaml").read_text()
        return yaml.safe_load(text)["rosbag2_bagfile_information"]

    before = time.time_ns()
    writer = BagWriter(tmp_path / "bag", [TOPIC])
    assert information()["starting_time"]["nanoseconds_since_epoch"] >= before
    for count in (10, 20):
        write(writer, range(990 + count, 1000 + count))
        writer.flush_if_due()
        (file,), (topic,) = information()["files"], information()["topics_with_message_count"]
        assert file["starting_time"] == information()["starting_time"]
        assert file["starting_time"] == {"nanoseconds_since_epoch": 1000}
        assert file["duration"]["nanoseconds"] + 1 == topic["message_count"] == count


def test_a_kill_can_lose_under_a_second(tmp_path, monkeypatch):
    monkeypatch.undo()  # the real interval
    now = 100.0
    monkeypatch.setattr(bag_writer.time, "monotonic", lambda: now)
    writer = BagWriter(tmp_path / "bag", [TOPIC])
    write(writer, range(10))
    now += 0.5
    writer.flush_if_due()
    assert yaws_in(writer.folder) == list(range(10))


def test_a_layout_beside_the_bag_names_its_file_and_only_the_topics_that_it_holds(tmp_path):
    bag = GraphBag(tmp_path / "bag", "lab/a", hardware=False)
    for topic in (topics.LEG_SENSORS, topics.HOP_STATE):
        bag.writer.write(f"/lab/a/{topic.name}", serialize_message(topic.message()), 1, 1, 1)
    bag.writer.flush_if_due()
    layout = ElementTree.parse(bag.writer.folder / "plotjuggler.xml")
    assert (bag.writer.folder / layout.find(".//fileInfo").get("filename")).exists()
    computed = {each.get("name"): each.findtext("linked_source") for each in layout.iter("snippet")}
    names = {each.get("curve_y", each.get("name")) for each in layout.iter("curve")}
    used = {"/".join(computed.get(name, name).split("/")[:4]) for name in names}
    selected = layout.find(".//parameters").get("selected_topics").split(";")
    assert used == set(selected) == {"/lab/a/leg_sensors", "/lab/a/hop_state"}
