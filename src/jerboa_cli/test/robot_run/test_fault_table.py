"""The fault table of docs/robot.md, on real nodes and a board that runs in lock-step with them.

Board time is paused while a fault is set off, and waits for the nodes afterwards, so the 50 ms
do not depend on the machine's load.
"""

import signal
import sys

import pytest

from jerboa_core.signals import Drive, Mode
from jerboa_nodes.runtime import topics
from link_rig import PATIENT, Board

CONTROL_PATH = ("motor_bridge", "state_estimator", "aoa_controller")
NAN_CONTROLLER = """
import dataclasses, math
from jerboa_core.controller import Controller
from jerboa_nodes.aoa_controller import main
sound = Controller.step
def step(self, state):
    command = sound(self, state)
    if state.hop < 2:
        return command
    print("NaN at sample", state.sample, flush=True)
    return dataclasses.replace(command, left=dataclasses.replace(command.left, duty=math.nan))
Controller.step = step
main()
"""


class Robot:
    """A board and the nodes that a test starts on it."""

    def __init__(self, board, processes, probe):
        self.board, self.processes, self.probe = board, processes, probe
        self.values = PATIENT | {"run.hardware": True, "link.port": board.link}
        self.statuses = probe.collect(topics.CONTROLLER_STATUS)
        self.nodes = {}

    def start(self, *names):
        for name in names:
            self.nodes[name] = self.processes.node(name, self.values)

    def await_status(self, condition):
        self.statuses.clear()
        return self.probe.wait_for(lambda: next(filter(condition, self.statuses), None))

    def hop(self):
        self.await_status(lambda status: status.header.stamp.sec)
        self.probe.wait_for(lambda: self.probe.trigger("arm").success)
        self.await_status(lambda status: status.mode == Mode.HOPPING)

    def assert_off_within_50_ms(self, since, reason=None):
        off = self.board.switch(2)
        assert off["event"] == "disabled"
        assert 0 <= off["time"] - since <= 0.05
        assert reason in (None, off["reason"])
        print(f"off after {1000 * (off['time'] - since):.0f} ms, by {off['reason']}")

    def assert_stays_off(self, mode, fault=""):
        """Let the controller answer for a fifth of a second of board time."""
        for _ in range(10):
            status = self.await_status(lambda each: each.mode == mode and each.header.stamp.sec)
        assert fault in status.fault
        self.board.do("resume")
        assert len(self.board.switches) == 2


@pytest.fixture
def robot(tmp_path, processes, probe):
    with Board(tmp_path / "port", "--lock-step") as board:
        yield Robot(board, processes, probe)


@pytest.fixture
def hopping(robot):
    robot.start("composed_robot")
    robot.hop()
    return robot


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL", "SIGSTOP"])
@pytest.mark.parametrize("node", [*CONTROL_PATH, "composed_robot"])
def test_a_signal_to_a_node_stops_the_motors(robot, node, name):
    robot.start(*(CONTROL_PATH if node in CONTROL_PATH else [node]))
    robot.hop()
    since = robot.board.do("pause")["time"]
    robot.nodes[node].send_signal(getattr(signal, name))
    robot.board.do("resume")
    says_off = name in ("SIGINT", "SIGTERM") and node != "state_estimator"
    robot.assert_off_within_50_ms(since, "command" if says_off else "watchdog")
    if name == "SIGSTOP":
        robot.nodes[node].send_signal(signal.SIGCONT)
        robot.assert_stays_off(Mode.FAULT)
    elif name == "SIGTERM":
        assert robot.nodes[node].wait(60) == 0
        robot.start(node)
        starts_afresh = node in ("aoa_controller", "composed_robot")
        robot.assert_stays_off(Mode.DISARMED if starts_afresh else Mode.FAULT)


def test_a_pulled_usb_cable_stops_the_motors_until_the_operator_arms_again(hopping):
    hopping.assert_off_within_50_ms(hopping.board.do("unplug=0.2")["time"], "watchdog")
    hopping.assert_stays_off(Mode.FAULT, "reconnected")
    assert not hopping.probe.trigger("arm").success
    assert hopping.probe.trigger("clear_fault").success
    hopping.assert_stays_off(Mode.DISARMED)
    hopping.hop()
    assert hopping.board.switch(3)["event"] == "enabled"


def test_a_cut_wire_stops_the_motors(hopping):
    diagnostics = hopping.probe.collect(topics.DIAGNOSTICS)
    hopping.assert_off_within_50_ms(hopping.board.do("loss=1")["time"], "watchdog")
    hopping.probe.wait_for(lambda: any("sends nothing" in d.status[0].message for d in diagnostics))
    hopping.board.do("loss=0")
    hopping.assert_stays_off(Mode.FAULT)


@pytest.mark.parametrize(
    ("fault", "reason", "latched"),
    [
        ("reboot", "reboot", "restarted"),
        ("delay=0.06", "watchdog", "stopped the motors"),
        ("voltage=12", "command", "low voltage"),
    ],
)
def test_a_fault_of_the_board_stops_the_motors(hopping, fault, reason, latched):
    hopping.assert_off_within_50_ms(hopping.board.do(fault)["time"], reason)
    hopping.assert_stays_off(Mode.FAULT, latched)


def test_a_stuck_encoder_stops_the_motors_within_a_hop(hopping):
    since = hopping.board.do("stuck-left")["time"]
    assert hopping.board.switch(2)["time"] - since < 0.3
    assert hopping.board.switch(2)["fall"] == ""
    hopping.assert_stays_off(Mode.FAULT)


@pytest.mark.parametrize("nodes", [CONTROL_PATH, ["composed_robot"]], ids=["separate", "composed"])
def test_an_emergency_stop_stops_the_motors(robot, nodes):
    robot.start(*nodes)
    robot.hop()
    since = robot.board.do("pause")["time"]
    assert robot.probe.trigger("emergency_stop").success
    robot.board.do("resume")
    robot.assert_off_within_50_ms(since, "command")
    robot.assert_stays_off(Mode.FAULT, "emergency stop")


def test_nan_from_the_controller_stops_the_motors(robot):
    """The controller is made to get NaN past its own safety layer."""
    robot.start("motor_bridge", "state_estimator")
    arguments = ["--ros-args", "-p", "run.hardware:=true", "-p", "safety.stale_time:=1.0"]
    controller = robot.processes.start(sys.executable, "-c", NAN_CONTROLLER, *arguments)
    robot.hop()
    robot.board.switch(2)
    sample = int(robot.processes.output(controller).split("NaN at sample")[1].split()[0])
    robot.assert_off_within_50_ms(sample / 1000, "command")
    robot.assert_stays_off(Mode.FAULT)


def test_the_motors_never_start_without_a_controller(robot):
    states = robot.probe.collect(topics.HOP_STATE)
    robot.start("motor_bridge", "state_estimator")
    robot.probe.wait_for(lambda: len(states) > 300)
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
