"""The launch files under the real `ros2 launch`."""

import os
import runpy
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
import yaml

from jerboa_analysis.bag import read_bag
from jerboa_cli.main import main
from jerboa_core.signals import Mode
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.messages import from_header

pytest.importorskip("launch_ros", reason="launch_ros comes with a ROS 2 install, not with pip")
pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="needs the ros2 command")

ROOT = Path(__file__).resolve().parents[3]
BAG = ROOT / "bags/simulated"
OURS = "$(find-pkg-share jerboa_bringup)/launch"
NO_VIEWERS = ("display:=false", "rviz:=false", "plotjuggler:=false")
# A lab's file in Python, whose arguments and include come into being only as it runs.
LAB_WITH_FUNCTIONS = """
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.actions import OpaqueFunction, TimerAction

def declare(context):
    return [DeclareLaunchArgument("sources", default_value="2")]

def include(context):
    return [IncludeLaunchDescription("{file}", launch_arguments={passed}.items())]

def generate_launch_description():
    return LaunchDescription([OpaqueFunction(function=declare), {action}])
"""


def launch(processes, name, *arguments):
    # As from a terminal: the launcher then expects Ctrl-C to reach every node by itself.
    _, terminal = os.openpty()
    return processes.start(
        "ros2", "launch", "jerboa_bringup", f"{name}.launch.py", *arguments, stdin=terminal
    )


def press_ctrl_c(processes, child):
    os.killpg(child.pid, signal.SIGINT)
    assert child.wait(60) == 0
    with pytest.raises(ProcessLookupError):
        os.killpg(child.pid, 0)
    output = processes.output(child)
    assert "Traceback" not in output and "has died" not in output
    return output


def recorded_states(folder):
    return any(
        each["message_count"] and each["topic_metadata"]["name"] == "/hop_state"
        for file in folder.glob("bags/*/metadata.yaml")
        for bag in yaml.safe_load(file.read_text()).values()
        for each in bag["topics_with_message_count"]
    )


@pytest.mark.parametrize("name", ["sim", "robot", "replay", "monitor"])
def test_every_argument_is_described(name):
    command = ["ros2", "launch", "jerboa_bringup", f"{name}.launch.py", "--show-args"]
    shown = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "'namespace'" in shown and "no description given" not in shown


def test_the_simulation_hops_records_and_is_monitored(processes, probe, tmp_path):
    hops = probe.collect(topics.TRUE_HOPS, "sim")
    joints = probe.collect(topics.JOINT_STATES, "sim")
    odometry = probe.collect(topics.ODOM, "sim")
    sim = launch(processes, "sim", "momentum:=0.6", "set:=plant.damping=19", "record:=true")
    monitor = launch(processes, "monitor", "source:=sim", "rviz:=false", "plotjuggler:=false")
    probe.wait_for(lambda: len(hops) > 3 and joints and odometry)
    assert hops[-1].speed < -0.5
    press_ctrl_c(processes, monitor)
    assert press_ctrl_c(processes, sim).count("finished cleanly") == 5
    assert list(tmp_path.glob("bags/*/metadata.yaml"))


@pytest.mark.parametrize("arrangement", ["composed", "separate"])
def test_the_robot_starts_disarmed_and_hops_once_armed(processes, probe, tmp_path, arrangement):
    processes.jerboa("board", "--link", tmp_path / "board", "--lock-step")
    probe.wait_for((tmp_path / "board").exists)
    status, odometry = probe.collect(topics.CONTROLLER_STATUS), probe.collect(topics.ODOM)
    options = "set:=safety.stale_time=1 link.connect_timeout=60", "record:=true"
    robot = launch(processes, "robot", "port:=board", f"arrangement:={arrangement}", *options)
    probe.wait_for(lambda: status and status[-1].header.stamp.sec and odometry)
    assert status[-1].mode == Mode.DISARMED
    probe.wait_for(lambda: recorded_states(tmp_path))  # the recorder may be the last to start
    probe.wait_for(lambda: probe.trigger("arm").success)
    probe.wait_for(lambda: status[-1].hop > 5)  # a recorder apart may be a little behind
    assert status[-1].mode == Mode.HOPPING
    press_ctrl_c(processes, robot)
    (bag,) = tmp_path.glob("bags/*")
    assert read_bag(bag, {"hop_state": None})["hop_state"]["hop"].max() > 3


def test_a_robot_that_is_set_down_stands_until_its_start_service_is_called(processes, probe):
    status, hops = (
        probe.collect(topics.CONTROLLER_STATUS, "sim"),
        probe.collect(topics.TRUE_HOPS, "sim"),
    )
    sim = launch(processes, "sim", "start:=stand", "arm:=false", "lock_step:=true")
    probe.wait_for(lambda: probe.trigger("/sim/arm").success)
    probe.wait_for(lambda: status and "waiting for `start`" in status[-1].notice)
    armed = from_header(status[-1].header)
    probe.wait_for(lambda: from_header(status[-1].header) > armed + 10**9)
    assert status[-1].mode == Mode.STANDING and not hops
    assert probe.trigger("/sim/start").success
    probe.wait_for(lambda: hops and hops[-1].speed > 0.9)
    press_ctrl_c(processes, sim)


def test_a_replay_hops_and_loops(processes, probe):
    status = probe.collect(topics.CONTROLLER_STATUS, "replay")
    replay = launch(processes, "replay", f"bag:={BAG}", "loop:=true")
    probe.wait_for(lambda: status and status[-1].hop > 2)
    probe.wait_for(lambda: status[-1].hop < 2)
    probe.wait_for(lambda: status[-1].hop > 2 and status[-1].mode == Mode.HOPPING)
    press_ctrl_c(processes, replay)


def test_a_missing_viewer_is_named_with_what_to_install(processes):
    from ament_index_python import get_packages_with_prefixes

    if "plotjuggler_ros" in get_packages_with_prefixes():
        pytest.skip("PlotJuggler is installed")
    monitor = launch(processes, "monitor", "display:=false", "rviz:=false")
    assert monitor.wait(60) == 0
    assert "apt install ros-jazzy-plotjuggler-ros" in processes.output(monitor)


def test_a_bad_parameter_stops_the_launch_before_any_node_starts(processes):
    sim = launch(processes, "sim", "set:=plant.mas=3")
    assert sim.wait(60) == 1
    output = processes.output(sim)
    assert "did you mean plant.mass" in output and "process started" not in output


@pytest.mark.parametrize("pushed", ["", "lab"])
def test_included_files_keep_their_own_namespaces(processes, probe, tmp_path, pushed):
    processes.jerboa("board", "--link", tmp_path / "board", "--lock-step")
    probe.wait_for((tmp_path / "board").exists)
    folder = "$(find-pkg-share jerboa_bringup)/launch"
    (tmp_path / "lab.launch.xml").write_text(
        f"""<launch><group>{f'<push_ros_namespace namespace="{pushed}"/>' if pushed else ""}
        <include file="{folder}/sim.launch.py"><arg name="arm" value="false"/></include>
        <include file="{folder}/robot.launch.py"><arg name="port" value="board"/></include>
        </group></launch>"""
    )
    processes.start("ros2", "launch", "./lab.launch.xml", "set:=link.connect_timeout=60")

    def homes():
        found = dict(probe.node.get_node_names_and_namespaces())
        return all(map(found.get, ("motor_bridge", "slip_sim", "robot_publisher"))) and found

    found = probe.wait_for(homes)
    assert found["motor_bridge"] == found["robot_publisher"] == f"/{pushed}"
    assert found["slip_sim"] == str(Path("/", pushed, "sim"))


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_the_robot_does_not_outlive_its_launcher(robot, name):
    patient = "set:=safety.stale_time=1 link.connect_timeout=60"
    launcher = launch(robot.processes, "robot", f"port:={robot.board.link}", patient)
    robot.hop()
    launcher.send_signal(getattr(signal, name))
    assert robot.board.switch(2)["reason"] == "command"
    robot.probe.wait_for(lambda: robot.probe.node.get_node_names() == ["probe"])


def outcome(processes, *arguments):
    """Run a launch that ends by itself, with no process started. Return its status and output."""
    child = processes.start("ros2", "launch", *arguments, stdin=subprocess.DEVNULL)
    status, output = child.wait(120), processes.output(child)
    assert "process started" not in output
    return status, output


@pytest.mark.parametrize(
    ("name", "arguments", "advice"),
    [
        ("robot", ["dry-run:=true"], "Did you mean dry_run:=?"),
        ("robot", ["dry_run:=yes"], "Valid options are"),
        ("robot", ["set:=link.dry_run=true", "set:=model.mass=3"], "more than once"),
        ("sim", ["safety.angle_limit:=0.8"], "set:=safety.angle_limit=0.8"),
        ("replay", [f"bag:={BAG}", "Loop:=true"], "Did you mean loop:=?"),
        ("monitor", ["sorce:=sim"], "Did you mean source:=?"),
    ],
)
def test_a_near_miss_is_refused_before_anything_starts(processes, name, arguments, advice):
    status, output = outcome(processes, "jerboa_bringup", f"{name}.launch.py", *arguments)
    assert status == 1 and advice in output


@pytest.mark.parametrize("name", ["sim", "robot", "replay", "monitor"])
def test_every_flag_of_the_command_is_an_argument_or_is_explained(name):
    file = runpy.run_path(ROOT / f"launch/{name}.launch.py")["generate_launch_description"]().file
    flags = {each.opts[0] for each in main.get_command(None, name).params}
    flags = {flag.removeprefix("--").replace("-", "_") for flag in flags}
    assert flags - set(file.arguments) == set(file.command_flags)


@pytest.mark.parametrize(
    ("typed", "passed"), [(["dry-run:=true"], ""), ([], '<arg name="dryrun" value="true"/>')]
)
def test_a_near_miss_for_a_later_include_stops_the_earlier_one_too(
    processes, tmp_path, typed, passed
):
    (tmp_path / "lab.launch.xml").write_text(
        f"""<launch><include file="{OURS}/sim.launch.py"/>
        <include file="{OURS}/robot.launch.py">{passed}</include></launch>"""
    )
    status, output = outcome(processes, "./lab.launch.xml", *typed)
    assert status == 1 and "Did you mean dry_run:=?" in output


def test_a_labs_own_arguments_pass_without_a_word(processes, tmp_path):
    (tmp_path / "camera.launch.xml").write_text(
        '<launch><arg name="displays" default=""/></launch>'
    )
    (tmp_path / "lab.launch.xml").write_text(
        f"""<launch><arg name="sources" default="2"/><let name="rviz2" value="1"/>
        <include file="camera.launch.xml"><arg name="name_space" value="x"/></include>
        <include file="{OURS}/monitor.launch.py"/><include file="{OURS}/monitor.launch.py"/>
        <arg name="Source" default="later"/></launch>"""
    )
    own = "sources:=3", "displays:=2", "Source:=x"
    status, output = outcome(processes, "./lab.launch.xml", *own, *NO_VIEWERS)
    assert status == 0 and "warning" not in output


@pytest.mark.parametrize(
    ("passed", "timed", "status"), [({}, False, 0), ({}, True, 0), ({"sorce": "sim"}, False, 1)]
)
def test_a_lab_may_build_its_launch_as_it_runs(processes, tmp_path, passed, timed, status):
    action = "OpaqueFunction(function=include)"
    action = f"TimerAction(period=0.0, actions=[{action}])" if timed else action
    file = ROOT / "launch/monitor.launch.py"
    text = LAB_WITH_FUNCTIONS.format(file=file, passed=passed, action=action)
    (tmp_path / "lab.launch.py").write_text(text)
    assert outcome(processes, "./lab.launch.py", "sources:=3", *NO_VIEWERS)[0] == status


@pytest.mark.parametrize(
    ("name", "given", "remarks"),
    [
        ("robot", {"speed": "1.5", "set": "setpoint.height=0.25", "dry_run": "false"}, []),
        ("robot", {"set": "setpoint.speed=1.5"}, ["while setpoint.mode is momentum"]),
        ("robot", {"set": "link.dry_run=true", "dry_run": "false"}, ["dry_run:=false has no"]),
        (
            "robot",
            {"set": "run.arm_on_start=true plant.mass=3"},
            ["sets it to False", "plant.mass"],
        ),
        ("robot", {"set": "run.controller=external", "speed": "1"}, ["speed:=1 has no effect"]),
        ("sim", {"plant": "ideal", "seed": "3"}, ["seed:=3 has no effect"]),
        ("sim", {"dry_run": "true"}, ["has no argument 'dry_run', and ignores it"]),
        ("replay", {"bag": str(BAG), "set": "bag.rate=2"}, ["bag.rate=2.0 has no effect"]),
    ],
)
def test_an_argument_with_no_effect_gets_a_remark(capsys, name, given, remarks):
    from launch import LaunchContext
    from launch.actions import GroupAction
    from launch_ros.actions import Node

    # The file's own actions are executed, but the nodes that they return are not.
    context = LaunchContext(argv=[f"{key}:={value}" for key, value in given.items()])
    context.launch_configurations.update(given)
    description = runpy.run_path(ROOT / f"launch/{name}.launch.py")["generate_launch_description"]()
    (group,) = description.entities
    assert isinstance(group, GroupAction)
    nodes = [node for action in group.execute(context) for node in action.visit(context) or ()]
    assert nodes and all(isinstance(node, Node) for node in nodes)
    lines = capsys.readouterr().err.splitlines()
    assert all(remark in line for remark, line in zip(remarks, lines, strict=True))
