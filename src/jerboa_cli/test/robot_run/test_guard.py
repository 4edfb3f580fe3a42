"""Who may turn the motors on, and what the operator is told when they stay off."""

import json
import re
import signal
import sys

from jerboa_msgs.msg import MotorCommand
from sensor_msgs.msg import Joy

from jerboa_core.signals import Mode
from link_rig import EXAMPLE, EXAMPLES, SETTINGS, Board


def test_each_reason_for_ignoring_commands_is_logged_once(robot):
    robot.start("motor_bridge", "state_estimator", "hopper_node")
    robot.await_log("motor_bridge", "they enable the motors, but it is not armed")
    publisher = robot.probe.node.create_publisher(MotorCommand, "motor_command", 10)
    reasons = {"copy `source` and `sample`": {}, "another robot": {"source": 5, "sample": 9}}

    def logged():
        for ids in reasons.values():
            publisher.publish(MotorCommand(enable=True, **ids))
        return all(map(robot.processes.output(robot.nodes["motor_bridge"]).count, reasons))

    robot.probe.wait_for(logged)
    logged()
    robot.assert_stays_off(Mode.DISARMED)
    # A node that starts late may also answer late, which is a fourth reason.
    logged = re.findall("ignoring commands.*", robot.processes.output(robot.nodes["motor_bridge"]))
    assert len(logged) == len(set(logged)) >= 3


def test_a_composed_robot_says_that_it_ignores_another_node(robot):
    robot.start("composed_robot", "hopper_node")
    robot.await_log("composed_robot", "ignoring another publisher on /motor_command")
    assert robot.board.switches == []


def test_a_composed_controller_that_is_remapped_away_drives_nothing(robot):
    values = [word for pair in robot.values.items() for word in ("-p", "{}:={}".format(*pair))]
    command = sys.executable, "-m", "jerboa_nodes.composed_robot", "--ros-args", *values
    robot.processes.start(*command, "-r", "aoa_controller:motor_command:=unused")
    unused = []
    robot.probe.node.create_subscription(MotorCommand, "unused", unused.append, 10)
    robot.probe.wait_for(lambda: len(unused) > 100)
    assert not robot.probe.trigger("arm").success
    robot.start("hopper_node")
    robot.hop()


def test_one_call_never_arms_two_robots(robot, tmp_path):
    with Board(tmp_path / "other", "--lock-step") as other:
        robot.start("composed_robot")
        second = robot.processes.jerboa("robot", "--port", other.link, *SETTINGS)
        robot.await_log("composed_robot", "it will not arm")
        robot.probe.wait_for(lambda: "it will not arm" in robot.processes.output(second))
        assert "namespace of its own" in robot.probe.trigger("arm").message
        robot.assert_stays_off(Mode.DISARMED)
        other.do("resume")
        assert other.switches == []
        second.terminate()
        robot.hop()


def test_a_stricter_limit_that_only_the_controller_has_prevents_arming(robot):
    robot.start("motor_bridge", "state_estimator")
    robot.values["safety.angle_limit"] = 0.8
    robot.start("aoa_controller")
    robot.await_log("motor_bridge", "safety.angle_limit is 0.8 for aoa_controller only")
    assert "give it to motor_bridge" in robot.probe.trigger("arm").message


def test_it_arms_and_hops_only_while_the_dead_man_is_held_and_fresh(robot):
    robot.values |= {"safety.deadman_button": 2, "safety.deadman_timeout": 2.0}
    robot.start("composed_robot")
    probe, joy = robot.probe, Joy(buttons=[1, 1, 0])
    assert "joystick is silent" in probe.trigger("arm").message
    publisher = probe.node.create_publisher(Joy, "joy", 10)
    timer = probe.node.create_timer(0.02, lambda: publisher.publish(joy))
    probe.wait_for(lambda: "button 2 is released" in probe.trigger("arm").message)
    joy.buttons[2] = 1
    robot.hop()
    timer.cancel()  # or later messages could push the release out of a stalled robot's queue
    publisher.publish(Joy(buttons=[1, 1, 0]))  # once is enough
    publisher.publish(joy)
    robot.assert_stays_off(Mode.FAULT, "button 2 is released")
    timer.reset()
    assert probe.trigger("clear_fault").success
    robot.hop()
    timer.cancel()
    robot.assert_stays_off(Mode.FAULT, "joystick is silent")


def test_the_heat_survives_a_restart(robot):
    robot.values |= {"motor.heat_capacity": 20.0, "motor.thermal_resistance": 20.0}
    robot.values["safety.highest_temperature"] = 40.0
    robot.start("composed_robot")
    robot.arm()
    robot.await_status(lambda status: "overheating" in status.notice + status.fault)
    robot.nodes["composed_robot"].terminate()
    robot.nodes["composed_robot"].wait(60)
    robot.values["safety.highest_temperature"] = 30.0
    robot.start("composed_robot")
    robot.probe.wait_for(lambda: "cannot arm: overheating" in robot.probe.trigger("arm").message)


def test_a_run_under_a_class_replays_only_when_the_user_names_it(jerboa, tmp_path):
    chosen = f"--set=run.controller={EXAMPLE}"
    assert jerboa("sim", "--hops", 2, "--record", "bag", chosen).returncode == 0
    refused = jerboa("replay", "bag")
    assert refused.returncode == 2 and "SimpleHopper. No code is loaded" in refused.stderr
    result = json.loads(jerboa("replay", "bag", chosen, "--json").stdout)
    assert result["commands"] > 300 < result["decisions"]
    assert result["mismatches"] == result["wrong_decisions"] == 0


def test_a_node_of_ones_own_hops_in_the_simulator(processes):
    processes.start(sys.executable, EXAMPLES / "hopper_node.py", "--ros-args", "-r", "__ns:=/sim")
    sim = processes.jerboa("sim", "--hops", 3, "--set", "run.controller=external")
    assert sim.wait(120) == 0 and "3 hops" in processes.output(sim)


def test_the_guards_decisions_over_a_node_of_ones_own_replay(robot, jerboa):
    own = "--set=run.controller=external", "--record=bag", "--arm"
    run = robot.processes.jerboa("robot", "--port", robot.board.link, *own, *SETTINGS)
    robot.start("hopper_node")
    robot.await_status(lambda status: status.mode == Mode.HOPPING)
    robot.board.do("voltage=9")
    for _ in range(5):
        robot.await_status(lambda status: "low voltage" in status.fault)
    run.send_signal(signal.SIGINT)
    assert run.wait(60) == 1
    same = jerboa("replay", "bag")
    assert same.returncode == 0 and "The guard decides the same" in same.stdout
    other = jerboa("replay", "bag", "--set", "safety.lowest_voltage=8")
    assert other.returncode == 1 and "The guard first decides otherwise" in other.stdout


def test_it_does_not_arm_while_the_controller_expects_another_start(robot):
    robot.start("motor_bridge", "state_estimator")
    robot.values |= {"run.start": "stand"}
    robot.start("aoa_controller")

    def refused():
        answer = robot.probe.trigger("arm")
        robot.probe.trigger("disarm")  # the guard may not yet have heard the controller's values
        return "run.start differs" in answer.message

    robot.await_status(lambda status: status.header.stamp.sec)
    robot.probe.wait_for(refused)
