"""The launch files under the real `ros2 launch`."""

import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
import yaml

from jerboa_analysis.bag import read_bag
from jerboa_core.signals import Mode
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.messages import from_header

pytest.importorskip("launch_ros", reason="launch_ros comes with a ROS 2 install, not with pip")
pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="needs the ros2 command")

BAG = Path(__file__).resolve().parents[3] / "bags/simulated"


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
