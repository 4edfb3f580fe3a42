"""Nothing outside the loop can stop a robot: not a terminal, a viewer or its own child."""

import os
import signal
import subprocess
import termios

import pytest

from jerboa_core.signals import Mode
from jerboa_nodes.runtime import topics
from link_rig import SETTINGS, children


def hops_on(robot, count=4):
    """By the board's own count, which needs no topic."""
    goal = robot.board.do("resume")["hops"] + count
    robot.probe.wait_for(
        lambda: robot.board.do("resume")["hops"] >= goal or robot.board.switches[1:]
    )
    assert len(robot.board.switches) == 1


@pytest.mark.parametrize(
    ("trouble", "arrangement"),
    [("paused", "composed"), ("paused", "separate"), ("full", "composed"), ("closed", "composed")],
)
def test_trouble_with_the_output_does_not_stop_it(robot, trouble, arrangement):
    far, near = os.openpty() if trouble == "paused" else os.pipe()
    if trouble == "paused":
        termios.tcflow(near, termios.TCOOFF)  # as Ctrl-S does
    elif trouble == "full":
        os.dup2(os.open("/dev/full", os.O_WRONLY), near)
    else:
        os.close(far)
    options = "--port", robot.board.link, "--arm", f"--arrangement={arrangement}", *SETTINGS
    run = robot.processes.jerboa("robot", *options, stdout=near, stderr=subprocess.STDOUT)
    robot.board.switch(1)
    assert not robot.probe.set_parameter("aoa_controller", "setpoint.mode", "?").successful  # logs
    diagnostics = robot.probe.collect(topics.DIAGNOSTICS)
    robot.probe.wait_for(lambda: len(diagnostics) > 1)  # by now it has printed, too
    hops_on(robot, 1)
    assert robot.probe.trigger("emergency_stop").success
    assert robot.board.switch(2)["reason"] == "command"
    os.killpg(run.pid, signal.SIGKILL)


def test_it_hops_and_can_be_stopped_whatever_befalls_its_publisher(robot):
    robot.start("composed_robot")
    robot.hop()
    (publisher,) = children(robot.nodes["composed_robot"].pid)
    os.kill(publisher, signal.SIGSTOP)
    hops_on(robot)
    os.kill(publisher, signal.SIGCONT)
    robot.await_status(lambda status: status.mode == Mode.HOPPING and status.hop > 4)
    os.kill(publisher, signal.SIGKILL)
    robot.await_log("composed_robot", "robot_publisher has ended")
    hops_on(robot)
    assert robot.probe.trigger("emergency_stop").success
    assert robot.board.switch(2)["reason"] == "command"
    robot.nodes["composed_robot"].terminate()
    assert robot.nodes["composed_robot"].wait(60) == 0


def test_with_a_peer_set_it_shares_no_memory_with_a_viewer_that_may_crash(robot, monkeypatch):
    monkeypatch.setenv("ROS_STATIC_PEERS", "127.0.0.1")
    robot.start("composed_robot")
    states = robot.probe.collect(topics.HOP_STATE)
    robot.probe.wait_for(lambda: states)
    control = robot.nodes["composed_robot"].pid
    for pid in (control, *children(control)):
        with open(f"/proc/{pid}/maps") as maps:  # noqa: PTH123
            assert "/dev/shm/fast" not in maps.read()
    names = robot.probe.nodes_of(
        lambda: robot.probe.node.get_publishers_info_by_topic("/hop_state")
    )
    assert names == ["/robot_publisher"]
