"""The URDF and the viewers' files, against the graph as it runs."""

import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml
from rclpy.qos import (
    DurabilityPolicy,
    QoSCompatibility,
    QoSProfile,
    ReliabilityPolicy,
    qos_check_compatible,
)
from scipy.spatial.transform import Rotation

from jerboa_nodes.display.layout import in_namespace, live_layout
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.messages import from_header, to_header

CONFIG = Path(__file__).resolve().parents[3] / "config"
RVIZ_TYPES = {
    "RobotModel": "std_msgs/msg/String",
    "MarkerArray": "visualization_msgs/msg/MarkerArray",
    "Odometry": "nav_msgs/msg/Odometry",
}


def matrix(translation, rotation):
    result = np.eye(4)
    result[:3, :3], result[:3, 3] = rotation.as_matrix(), translation
    return result


def xyz(message):
    return [getattr(message, name) for name in "xyzw" if hasattr(message, name)]


def forward_kinematics(urdf, joint_state):
    """Each link in the root's frame, from the URDF's text alone."""
    positions = dict(zip(joint_state.name, joint_state.position, strict=True))
    links = {"odom": np.eye(4)}
    for joint in ElementTree.fromstring(urdf).iter("joint"):
        origin, motion = np.array(joint.find("origin").get("xyz").split(), float), np.zeros(3)
        if joint.get("type") != "fixed":
            axis = np.array(joint.find("axis").get("xyz").split(), float)
            motion = positions[joint.get("name")] * axis
        if joint.get("type") == "prismatic":
            origin, motion = origin + motion, np.zeros(3)
        parent = links[joint.find("parent").get("link")]
        links[joint.find("child").get("link")] = parent @ matrix(
            origin, Rotation.from_rotvec(motion)
        )
    return links


def by_stamp(messages):
    return {from_header(message.header): message for message in messages}


def test_the_urdf_stands_on_the_ground_where_odometry_says_and_tf_agrees(processes, probe):
    wanted = (topics.JOINT_STATES, topics.ODOM, topics.TRUE_HOPS, topics.TF, topics.MARKERS)
    joints, odometry, hops, frames, markers = (probe.collect(each, "sim") for each in wanted)
    descriptions = probe.collect(topics.ROBOT_DESCRIPTION, "sim")
    processes.node("robot_display", namespace="sim")
    boom = ("--set", "boom.radius=2", "--set", "boom.pivot_height=0.22")
    processes.jerboa("sim", "--real-time", "--hops", 0, *boom)
    probe.wait_for(lambda: descriptions and 'xyz="0 -2 0"' in descriptions[-1].data)
    for heard in (joints, markers):
        heard.clear()

    def in_stance(stamp):
        return any(hop.touchdown_time < stamp * 1e-9 < hop.liftoff_time for hop in hops)

    def stance_samples():
        return sum(map(in_stance, by_stamp(joints).keys() & by_stamp(odometry).keys()))

    while stance_samples() <= 40:
        seen = len(hops)
        assert seen < 300
        probe.wait_for(lambda seen=seen: len(hops) > seen)

    odometry = by_stamp(odometry)
    edges = {(from_header(t.header), t.child_frame_id): t for m in frames for t in m.transforms}
    toes, bodies, tree = [], [], []
    for stamp, joint_state in by_stamp(joints).items():
        if stamp not in odometry:
            continue
        links = forward_kinematics(descriptions[-1].data, joint_state)
        pose = odometry[stamp].pose.pose
        body = matrix(xyz(pose.position), Rotation.from_quat(xyz(pose.orientation)))
        bodies.append(np.abs(links["base_link"] - body).max())
        if in_stance(stamp):
            toes += [links["left_toe"][2, 3], links["right_toe"][2, 3]]
        for child, link in links.items():
            if edge := edges.get((stamp, child)):
                step = matrix(
                    xyz(edge.transform.translation),
                    Rotation.from_quat(xyz(edge.transform.rotation)),
                )
                tree.append(np.abs(links[edge.header.frame_id] @ step - link).max())
    print(f"toe {np.abs(toes).max() * 1e3:.2f} mm, body {max(bodies) * 1e3:.4f} mm")
    assert len(toes) > 40 and np.abs(toes).max() < 0.003
    assert max(bodies) < 0.003 and len(tree) > 500 and max(tree) < 1e-6

    drawn = [marker for array in markers for marker in array.markers if marker.points]
    forces = [marker.points for marker in drawn if marker.ns == "ground_force"]
    assert max(abs(foot.z) for foot, _ in forces) < 0.003 and max(tip.z for _, tip in forces) > 0.1
    apexes = [marker.points[-1].z for marker in drawn if marker.ns == "apex"]
    assert apexes[-1] == pytest.approx(0.26, abs=0.02)


def test_all_that_the_viewers_files_name_is_in_a_robots_graph(processes, probe, tmp_path):
    link = tmp_path / "board"
    processes.jerboa("board", "--link", link, "--lock-step")
    probe.wait_for(link.exists)
    processes.jerboa("robot", "--port", link, "--namespace", "lab", "--set=link.connect_timeout=60")
    processes.node("robot_display", namespace="lab")
    heard = {f"/lab/{topic.name}": probe.collect(topic, "lab") for topic in topics.ALL}

    def check_offer(topic, request):
        offers = probe.wait_for(lambda: probe.node.get_publishers_info_by_topic(topic))
        probe.wait_for(lambda: heard[topic])
        for offer in offers:
            assert qos_check_compatible(offer.qos_profile, request)[0] != QoSCompatibility.ERROR
        return offers[0].topic_type

    def curves():
        names = set()
        for topic, messages in heard.items():
            names |= {name for message in messages[-1:] for name in curve_names(topic, message)}
        return names

    layout = ElementTree.fromstring(in_namespace((CONFIG / "plotjuggler.xml").read_bytes(), "lab"))
    selected = layout.find(".//selected_topics").get("value").split(";")
    for topic in selected:
        check_offer(topic, QoSProfile(depth=10))
    computed = {each.get("name"): each.findtext("linked_source") for each in layout.iter("snippet")}
    plotted = {
        computed.get(name := curve.get(axis, curve.get("name")), name)
        for curve in layout.iter("curve")
        for axis in ("curve_x", "curve_y")
    }
    assert len(plotted) > 20 and all(name.startswith(tuple(selected)) for name in plotted)
    probe.wait_for(lambda: plotted <= curves())

    view = yaml.safe_load((CONFIG / "jerboa.rviz").read_text())["Visualization Manager"]
    displays = {display["Class"].split("/")[1]: display for display in view["Displays"]}
    for kind, message_type in RVIZ_TYPES.items():
        wish = displays[kind].get("Topic") or displays[kind]["Description Topic"]
        request = QoSProfile(
            depth=wish["Depth"],
            reliability=ReliabilityPolicy[wish["Reliability Policy"].upper()],
            durability=DurabilityPolicy[wish["Durability Policy"].upper().replace(" ", "_")],
        )
        assert check_offer(f"/lab/{wish['Value']}", request) == message_type
    markers = heard["/lab/markers"][-1].markers
    assert {marker.ns for marker in markers} == displays["MarkerArray"]["Namespaces"].keys()

    check_offer("/lab/tf", QoSProfile(depth=100))
    model = ElementTree.fromstring(heard["/lab/robot_description"][-1].data)
    links = {link.get("name") for link in model.iter("link")}

    def edges():
        return {
            (t.child_frame_id, t.header.frame_id) for m in heard["/lab/tf"] for t in m.transforms
        }

    probe.wait_for(lambda: dict(edges()).keys() == links - {"odom"})
    assert len(edges()) == len(links) - 1 and ("base_link", "odom") in edges()
    # rviz draws each link at its newest frame, so those that it draws must come in one message.
    drawn = {link.get("name") for link in model.iter("link") if len(link)} - {"odom"}
    for message in heard["/lab/tf"]:
        parents = {each.child_frame_id: each.header.frame_id for each in message.transforms}
        whole = drawn <= parents.keys() and set(parents.values()) <= {"odom", *parents}
        assert whole or not drawn & parents.keys()
    assert all(len({m.get("name") for m in link.iter("material")}) <= 1 for link in model)
    assert view["Views"]["Current"] | {"Name": "Side"} in view["Views"]["Saved"]
    cameras = [view["Views"]["Current"], *view["Views"]["Saved"]]
    frames = {view["Global Options"]["Fixed Frame"], *(each["Target Frame"] for each in cameras)}
    assert frames | {marker.header.frame_id for marker in markers} <= links


def curve_names(prefix, message):
    """The numeric series that PlotJuggler's ROS parser makes of a message."""
    if isinstance(message, topics.DIAGNOSTICS.message):
        for status in message.status:
            for pair in status.values:
                if pair.value.replace(".", "").isdigit():
                    yield f"{prefix}/{status.hardware_id}/{status.name}/{pair.key}"
    elif isinstance(message, int | float):
        yield prefix
    elif hasattr(message, "get_fields_and_field_types"):
        for field in message.get_fields_and_field_types():
            yield from curve_names(f"{prefix}/{field}", getattr(message, field))


def test_the_plotjuggler_layout_has_the_shape_that_its_loader_walks():
    assert (CONFIG / "plotjuggler.xml").read_bytes() == live_layout()
    assert in_namespace(live_layout(), "/lab/a") == live_layout("lab/a")
    layout = ElementTree.parse(CONFIG / "plotjuggler.xml").getroot()
    path = "tabbed_widget[@name='Main Window']/Tab/Container/DockSplitter"
    assert len(layout.findall(f"{path}/DockArea/plot/curve")) == len(layout.findall(".//curve"))
    splitters = layout.findall(path)
    assert len(splitters) == 4
    for splitter in splitters:
        assert int(splitter.get("count")) == len(splitter) == len(splitter.get("sizes").split(";"))


@pytest.mark.parametrize("cause", ["loop", "rewind"])
def test_time_goes_back_only_when_the_display_has_sent_its_last_frames(processes, probe, cause):
    clocks, sensors = probe.collect(topics.CLOCK), probe.collect(topics.LEG_SENSORS, "replay")
    display = probe.node.create_publisher(topics.JOINT_STATES.message, "/replay/joint_states", 10)
    for name in ("state_estimator", "aoa_controller"):
        processes.node(name, {"run.arm_on_start": False}, "replay")
    settings = f"bag.folder:={CONFIG.parent / 'bags/simulated'}", "bag.loop:=true"
    settings += ("bag.start_paused:=true",)
    arguments = [word for setting in settings for word in ("-p", setting)]
    processes.start(sys.executable, "-m", "jerboa_cli.bag_player", "--ros-args", *arguments)

    def newest():
        return max((from_header(each.header) for each in sensors[-50:]), default=0)

    def went_back():
        times = [(each.clock.sec, each.clock.nanosec) for each in clocks]
        return times != sorted(times)

    def draw(stamp):
        display.publish(topics.JOINT_STATES.message(header=to_header(stamp)))
        return True

    lagging = probe.node.create_timer(0.05, lambda: draw(0))
    probe.wait_for(display.get_subscription_count)
    while not sensors:  # paused, it sends one sample, maybe before it has discovered the probe
        probe.trigger("/replay/rewind")
    probe.trigger("/replay/resume")
    probe.wait_for(lambda: newest() > (10**9 if cause == "loop" else 2 * 10**8))
    if cause == "rewind":
        probe.trigger("/replay/rewind")
    still = {}
    probe.wait_for(
        lambda: (
            went_back() or time.monotonic() - still.setdefault(len(sensors), time.monotonic()) > 1
        )
    )
    assert not went_back()
    lagging.cancel()
    draw(newest())
    probe.wait_for(went_back)


def test_a_header_comes_before_any_constant_or_plotjuggler_ignores_its_stamp():
    for file in (CONFIG.parent / "src/jerboa_msgs/msg").glob("*.msg"):
        entries = [line for line in file.read_text().splitlines() if line.partition("#")[0].strip()]
        assert not any(line.startswith("std_msgs/Header") for line in entries[1:]), file.name
