"""Teleoperation of a running simulation, over DDS."""

from geometry_msgs.msg import Twist, TwistStamped, Vector3

from jerboa_core.signals import Mode
from jerboa_nodes.runtime import topics


def test_cmd_vel_turns_the_robot_round_is_limited_and_times_out(processes, probe):
    hops = probe.collect(topics.TRUE_HOPS, "sim")
    statuses = probe.collect(topics.CONTROLLER_STATUS, "sim")
    publisher = probe.node.create_publisher(Twist, "/sim/cmd_vel", 10)
    # The simulation may outrun this test, so the timeout is long until silence is wanted.
    processes.jerboa("sim", "--speed", 1, "--hops", 0, "--set", "tracking.cmd_vel_timeout=60")

    def drive(speed, condition):
        twist = Twist(linear=Vector3(x=speed))
        probe.wait_for(lambda: publisher.publish(twist) or (hops and statuses and condition()))

    drive(1.5, lambda: abs(hops[-1].speed - 1.5) < 0.04)
    drive(-1.5, lambda: abs(hops[-1].speed + 1.5) < 0.04)
    drive(-9.0, lambda: "out of reach" in statuses[-1].notice)
    assert -3.0 < statuses[-1].target_speed < -2.0

    assert probe.set_parameter("/sim/aoa_controller", "tracking.cmd_vel_timeout", 0.05).successful
    probe.wait_for(lambda: statuses[-1].mode == Mode.STANDING)
    assert any(each.mode == Mode.STOPPING and "silent" in each.notice for each in statuses)
    assert not any(status.fault for status in statuses)


def test_stamped_commands_are_followed_too(processes, probe):
    statuses = probe.collect(topics.CONTROLLER_STATUS, "sim")
    publisher = probe.node.create_publisher(TwistStamped, "/sim/cmd_vel", 10)
    processes.jerboa("sim", "--speed", 1, "--hops", 0, "--set", "tracking.cmd_vel_timeout=60")
    stamped = TwistStamped(twist=Twist(linear=Vector3(x=1.25)))
    probe.wait_for(
        lambda: publisher.publish(stamped) or (statuses and statuses[-1].target_speed == 1.25)
    )
