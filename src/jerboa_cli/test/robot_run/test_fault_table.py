"""The fault table of docs/robot.md, on real nodes and a board that runs in lock-step with them.

Board time is paused while a fault is set off, and waits for the nodes afterwards, so the 50 ms
do not depend on the machine's load.
"""

import os
import signal
import sys

import pytest

from jerboa_core.signals import Drive, Mode
from jerboa_nodes.runtime import topics
from link_rig import CONTROL_PATH, EXAMPLE

OWN_NODE = ("motor_bridge", "state_estimator", "hopper_node")
COMPOSED = ("composed_robot",)
# By controller: the nodes, and `run.controller`.
GRAPHS = {
    "separate": (CONTROL_PATH, ""),
    "composed": (COMPOSED, ""),
    "example": (COMPOSED, EXAMPLE),
    "example apart": (CONTROL_PATH, EXAMPLE),
    "always enable": (OWN_NODE, "external"),
}
FAILING = """
import math, pathlib, time
from jerboa_core.signals import HipCommand, MotorCommand
class Failing:
    def __init__(self):
        self.ways = ["nan", "raise", "hang"]
    def step(self, state):
        duty = 0.0
        if state.hop and state.drive == 1:
            pathlib.Path("failed at").write_text(str(state.sample))
            way = self.ways.pop(0)
            duty = math.nan if way == "nan" else 1 / 0 if way == "raise" else time.sleep(1e6)
        return MotorCommand.answer(state, *[HipCommand(0.0, 2.0, 0.02, duty)] * 2)
"""
NAN_NODE = """
import math, pathlib, rclpy
from jerboa_msgs.msg import HipCommand, HopState, MotorCommand
rclpy.init()
node = rclpy.create_node("nan")
publisher = node.create_publisher(MotorCommand, "motor_command", 10)
def answer(state):
    bad = state.hop and state.drive == 1
    if bad and not pathlib.Path("failed at").exists():
        pathlib.Path("failed at").write_text(str(state.sample))
    hip = HipCommand(angle_gain=2.0, rate_gain=0.02, duty=math.nan if bad else 0.0)
    ids = dict(header=state.header, source=state.source, sample=state.sample)
    publisher.publish(MotorCommand(**ids, enable=True, left=hip, right=hip))
node.create_subscription(HopState, "hop_state", answer, 10)
rclpy.spin(node)
"""


def start(robot, graph):
    nodes, controller = GRAPHS[graph]
    robot.values |= {"run.controller": controller} if controller else {}
    robot.start(*nodes)


def signal_rows():
    sweep = pytest.mark.skipif(not os.environ.get("JERBOA_FULL_SWEEP"), reason="in the full sweep")
    for graph, (nodes, controller) in GRAPHS.items():
        for node in nodes:
            for name in ("SIGINT", "SIGTERM", "SIGKILL", "SIGSTOP"):
                usual = not controller and (name != "SIGINT" or nodes == COMPOSED)
                usual = usual or (node, name) == ("hopper_node", "SIGSTOP")
                yield pytest.param(graph, node, name, marks=() if usual else sweep)


@pytest.mark.parametrize(("graph", "node", "name"), list(signal_rows()))
def test_a_signal_to_a_node_stops_the_motors(robot, graph, node, name):
    start(robot, graph)
    robot.hop()
    since = robot.board.do("pause")["time"]
    robot.nodes[node].send_signal(getattr(signal, name))
    robot.board.do("resume")
    says_off = name in ("SIGINT", "SIGTERM") and node not in ("state_estimator", "hopper_node")
    robot.assert_off_within_50_ms(since, "command" if says_off else "watchdog")
    holds_guard = node in ("motor_bridge", "composed_robot")
    if name == "SIGSTOP":
        robot.nodes[node].send_signal(signal.SIGCONT)
        robot.assert_stays_off(Mode.FAULT, "computer stalled" if holds_guard else "no commands")
    elif name == "SIGTERM" and node != "hopper_node":
        assert robot.nodes[node].wait(60) == 0
        robot.start(node)
        robot.assert_stays_off(Mode.DISARMED if says_off else Mode.FAULT)


@pytest.mark.parametrize("graph", ["composed", "example", "always enable"])
def test_each_fault_stops_the_motors_until_the_operator_arms_again(robot, graph):
    start(robot, graph)
    board, probe = robot.board, robot.probe
    robot.assert_stays_off(Mode.DISARMED)
    for fault, by, cause, cure in (
        ("unplug=0.2", "watchdog", "the port was lost", "resume"),
        ("reboot", "reboot", "restarted", "resume"),
        ("voltage=9", "command", "low voltage: 9.0 V", "voltage=16.8"),
        ("voltage=12", "command", "low voltage: 12.0 V", "voltage=16.8"),
        ("loss=1", "watchdog", "stale sensors", "loss=0"),
        ("delay=0.06", "watchdog", "the link delayed", "delay=0"),
    ):
        robot.hop(2 if fault == "voltage=12" else 0)  # by then it knows that the supply is stiff
        print(fault, end=": ")
        robot.assert_off_within_50_ms(board.do(fault)["time"], by)
        if fault == "loss=1":
            board.do(cure)
        robot.assert_stays_off(Mode.FAULT, cause)
        board.do(cure)
        assert not probe.trigger("arm").success and probe.trigger("clear_fault").success
        robot.assert_stays_off(Mode.DISARMED)
    robot.hop()
    since = board.do("stuck-left")["time"]
    robot.await_status(lambda status: status.fault)
    assert board.switch(14)["time"] - since < 0.3
    assert board.switch(14)["fall"] == ""
    robot.assert_stays_off(Mode.FAULT, "encoder")


@pytest.mark.parametrize("graph", ["separate", "composed", "example", "always enable"])
def test_an_emergency_stop_stops_the_motors(robot, graph):
    start(robot, graph)
    robot.hop()
    since = robot.board.do("pause")["time"]
    assert robot.probe.trigger("emergency_stop").success
    robot.board.do("resume")
    robot.assert_off_within_50_ms(since, "command")
    robot.assert_stays_off(Mode.FAULT, "emergency stop")


@pytest.mark.parametrize("nodes", [CONTROL_PATH, COMPOSED], ids=["separate", "composed"])
def test_a_class_that_fails_stops_the_motors_and_is_named(robot, nodes, tmp_path):
    (tmp_path / "failing.py").write_text(FAILING)
    robot.values["run.controller"] = "failing.py:Failing"
    robot.start(*nodes)
    for cause in ("NaN in the command", "raised ZeroDivisionError", "hung for 1 s (failing.py:12)"):
        robot.arm()
        robot.assert_stays_off(Mode.FAULT, cause)
        robot.assert_off_within_50_ms(int((tmp_path / "failed at").read_text()) / 1000)
        assert robot.probe.trigger("clear_fault").success


def test_nan_from_a_node_stops_the_motors(robot, tmp_path):
    robot.start("motor_bridge", "state_estimator")
    robot.processes.start(sys.executable, "-c", NAN_NODE)
    robot.arm()
    robot.assert_stays_off(Mode.FAULT, "NaN in the command")
    robot.assert_off_within_50_ms(int((tmp_path / "failed at").read_text()) / 1000, "command")


def test_the_motors_never_start_without_a_controller(robot):
    states = robot.probe.collect(topics.HOP_STATE)
    robot.start("motor_bridge", "state_estimator")
    robot.probe.wait_for(lambda: len(states) > 300)
    assert "locked until a controller" in robot.probe.trigger("arm").message
    robot.board.do("resume")
    assert {state.drive for state in states} == {Drive.TRIPPED}
    assert robot.board.switches == []


def test_a_simulation_on_the_same_topics_cannot_command_the_robot(robot):
    robot.start(*CONTROL_PATH)
    robot.await_status(lambda status: status.header.stamp.sec)
    commands = robot.probe.collect(topics.MOTOR_COMMAND)
    robot.processes.jerboa("sim", "--namespace", "/", "--hops", 0, "--real-time")
    robot.probe.wait_for(lambda: "ignoring" in robot.processes.output(robot.nodes[CONTROL_PATH[1]]))
    commands.clear()
    robot.probe.wait_for(lambda: sum(command.enable for command in commands) > 300)
    robot.board.do("resume")
    assert robot.board.switches == []
