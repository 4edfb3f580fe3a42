"""Stops, starts and the guard's bounds, across real nodes and a simulated board."""

import json
import signal
import sys

import pytest
from sensor_msgs.msg import Joy

from jerboa_core.signals import GuardState, Mode
from jerboa_nodes.runtime import topics
from link_rig import CONTROL_PATH, EXAMPLES, SETTINGS, Board, Robot

STAND = {"run.start": "stand", "setpoint.mode": "speed", "setpoint.speed": 1.2}
FULL_DUTY = """
from jerboa_core.signals import HipCommand, MotorCommand
class Mine:
    def step(self, state):
        return MotorCommand.answer(state, *[HipCommand(0.0, 0.0, 0.0, 1.0)] * 2)
"""
LIMP_NODE = """
import rclpy
from jerboa_msgs.msg import HipCommand, HopState, MotorCommand
from std_srvs.srv import Trigger
rclpy.init()
node = rclpy.create_node("limp")
publisher = node.create_publisher(MotorCommand, "motor_command", 10)
def answer(state):
    hip, ids = HipCommand(), dict(header=state.header, source=state.source, sample=state.sample)
    publisher.publish(MotorCommand(**ids, enable=True, left=hip, right=hip))
node.create_service(Trigger, "stop", lambda _, done: print("told to stop", flush=True) or done)
node.create_subscription(HopState, "hop_state", answer, 10)
rclpy.spin(node)
"""


@pytest.mark.parametrize(
    ("calls", "arrangement"),
    [
        (["disarm"], "composed"),
        (["emergency_stop", "clear_fault"], "composed"),
        (["stop"], "composed"),
        (["stop"], "separate"),
    ],
    ids=str,
)
def test_any_stop_ends_the_wait_to_arm(robot, calls, arrangement):
    """The dead-man keeps it waiting, so that no call can come too late."""
    waiting = "--arm", "--set=safety.deadman_button=0", "--set=safety.deadman_timeout=60"
    options = "--port", robot.board.link, "--arrangement", arrangement, *waiting, *SETTINGS
    run, probe = robot.processes.jerboa("robot", *options), robot.probe
    assert all(probe.trigger(name).success for name in calls)
    publisher = probe.node.create_publisher(Joy, "joy", 10)
    probe.node.create_timer(0.02, lambda: publisher.publish(Joy(buttons=[1])))
    probe.wait_for(lambda: f"--arm is called off by: {calls[0]}" in robot.processes.output(run))
    robot.assert_stays_off(Mode.DISARMED)
    robot.hop()  # the service still arms it


def test_separate_nodes_start_stop_and_replay_through_the_guards_table(
    tmp_path, processes, probe, jerboa
):
    with Board(tmp_path / "port", "--lock-step", "--start", "stand") as board:
        robot = Robot(board, processes, probe)
        values = [f"--set={name}={value}" for name, value in STAND.items()]
        options = "--port", board.link, "--arrangement=separate", "--record=bag", "--arm"
        run = processes.jerboa("robot", *options, *values, *SETTINGS)
        robot.await_status(lambda status: status.mode == Mode.HOPPING and status.hop > 4)
        board.do("pause")
        assert probe.trigger("stop").success
        assert "come to a stand first" in probe.trigger("start").message
        assert "dropped" in probe.set_parameter("aoa_controller", "setpoint.speed", 1.0).reason
        board.do("resume")
        stood = robot.await_status(lambda status: status.guard_state == GuardState.STOPPED)
        assert probe.set_parameter("aoa_controller", "setpoint.speed", -1.2).successful
        robot.await_status(lambda status: status.mode == Mode.HOPPING and status.hop > stood.hop)
        run.send_signal(signal.SIGINT)
        run.wait(60)
    result = json.loads(jerboa("replay", "bag", "--json").stdout)
    assert result["decisions"] > 2000 and result["wrong_decisions"] == result["mismatches"] == 0


def test_a_speed_that_the_mode_ignores_is_remarked_on(robot):
    robot.start("composed_robot")
    result = robot.probe.set_parameter("aoa_controller", "setpoint.speed", 0.0)
    assert result.successful and "no effect while setpoint.mode is momentum" in result.reason
    robot.await_log("composed_robot", "no effect while setpoint.mode is momentum")


def test_two_controllers_never_both_drive(robot):
    robot.start("motor_bridge", "state_estimator", "hopper_node")
    robot.hop()
    second = robot.processes.start(sys.executable, EXAMPLES / "hopper_node.py")
    robot.assert_stays_off(Mode.FAULT, "a second controller")
    assert robot.probe.trigger("clear_fault").success
    assert "a second controller" in robot.probe.trigger("arm").message
    second.terminate()
    robot.hop()


def test_a_node_of_ones_own_is_asked_to_stop_by_its_service_when_the_battery_fades(robot):
    robot.values["run.controller"] = "external"
    robot.start("motor_bridge", "state_estimator")
    node = robot.processes.start(sys.executable, "-c", LIMP_NODE)
    robot.board.do("grip")
    robot.probe.wait_for(lambda: robot.probe.node.count_services("/stop"))
    robot.arm()
    robot.board.do("voltage=13.25")
    robot.await_status(lambda status: status.guard_state == GuardState.RESTING)
    robot.probe.wait_for(lambda: "told to stop" in robot.processes.output(node))


@pytest.mark.parametrize("nodes", [CONTROL_PATH, ["composed_robot"]], ids=["separate", "composed"])
def test_a_command_is_cut_on_its_way_to_the_board(robot, tmp_path, nodes):
    (tmp_path / "mine.py").write_text(FULL_DUTY)
    robot.values |= {"run.controller": "mine.py:Mine", "motor.torque_limit": 2.0}
    samples = robot.probe.collect(topics.LEG_SENSORS)
    robot.board.do("grip")
    robot.start(*nodes)
    robot.probe.wait_for(lambda: samples)
    robot.arm()
    status = robot.await_status(lambda status: status.cuts > 400)
    robot.probe.wait_for(lambda: samples[-1].left.angle > 0.9)
    assert status.mode == Mode.READY and "the guard cut the command" in status.notice
    assert max(sample.left.duty for sample in samples) < 0.35
    assert max(sample.left.angle for sample in samples) < 1.05


def test_replay_shows_the_cuts_and_those_that_a_lower_limit_would_make(jerboa):
    limit = "--set=motor.torque_limit=4"
    assert jerboa("sim", "--hops", 2, "--record", "bag", limit).returncode == 0
    replayed = jerboa("replay", "bag")
    assert replayed.returncode == 0 and "more than motor.torque_limit" in replayed.stdout
    other = json.loads(jerboa("replay", "bag", "--set=safety.angle_gain_limit=1", "--json").stdout)
    assert "gain" in other["cuts"][0]["reason"] and other["cuts"][0]["commands"] > 200
