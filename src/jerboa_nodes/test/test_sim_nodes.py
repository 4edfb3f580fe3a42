import signal
import sys

import pytest
from geometry_msgs.msg import Twist, Vector3
from rcl_interfaces.srv import DescribeParameters, GetParameters

from jerboa_core.config import Config
from jerboa_core.signals import Mode, TrueHop
from jerboa_core.simulation import Simulation
from jerboa_nodes.aoa_controller import AoaController
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.messages import from_message
from jerboa_nodes.runtime.process import Process
from jerboa_nodes.runtime.wiring import Wiring

NODES = ("slip_sim", "state_estimator", "aoa_controller", "boom_odometry")


@pytest.mark.parametrize("order", [NODES, NODES[::-1]], ids=["simulator first", "simulator last"])
def test_four_processes_in_lock_step_hop_exactly_as_the_core(processes, probe, order):
    values = {"sim.lock_step": True, "run.arm_on_start": True, "plant.seed": 5, "plant.damping": 18}
    hops = probe.collect(topics.TRUE_HOPS, "lab/one")
    odometry = probe.collect(topics.ODOM, "lab/one")
    frames = probe.collect(topics.TF, "lab/one")
    clock = probe.collect(topics.CLOCK)
    children = []
    for name in order:
        children.append(processes.node(name, values, "lab/one"))
        probe.wait_for(lambda name=name: name in probe.node.get_node_names())
    probe.wait_for(lambda: len(hops) >= 6 and odometry and frames and clock)
    heard = [from_message(TrueHop, hop) for hop in hops[:6]]
    expected = Simulation(Config().with_values(values)).run(heard[-1].hop)
    assert heard == expected[-6:]
    assert odometry[-1].pose.pose.position.z == pytest.approx(0.21, abs=0.08)
    assert frames[-1].transforms[0].child_frame_id == odometry[-1].child_frame_id == "base_link"
    for child in children:
        child.send_signal(signal.SIGINT)
    assert [child.wait(60) for child in children] == [0] * 4
    assert not any("Traceback" in processes.output(child) for child in children)


def test_a_simulation_that_is_armed_before_its_controller_is_up_waits_for_it(processes, probe):
    processes.node("slip_sim")
    hops = probe.collect(topics.TRUE_HOPS)
    probe.wait_for(lambda: probe.trigger("arm").success)
    processes.node("state_estimator")
    processes.node("aoa_controller")
    assert probe.wait_for(lambda: hops)[0].speed > 0


def test_an_operator_arms_retunes_stops_and_emergency_stops_in_real_time(processes, probe):
    for name in NODES[:3]:
        processes.node(name)
    status, hops = probe.collect(topics.CONTROLLER_STATUS), probe.collect(topics.TRUE_HOPS)

    def wait_for_mode(mode):
        probe.wait_for(lambda: status and status[-1].mode == mode and status[-1].header.stamp.sec)

    wait_for_mode(Mode.DISARMED)
    assert not hops and probe.trigger("arm").success
    probe.wait_for(lambda: hops)

    assert probe.set_parameter("aoa_controller", "setpoint.gain", 0.5).successful
    assert probe.set_parameter("aoa_controller", "controller.momentum_p", 150).successful
    for name, value, reason in (
        ("setpoint.gain", 3.0, "out of range"),
        ("setpoint.gain", float("nan"), "nan"),
        ("setpoint.gain", "high", "type"),
        ("model.mass", 4.0, "read-only"),
    ):
        refusal = probe.set_parameter("aoa_controller", name, value)
        assert not refusal.successful and reason in refusal.reason
    names = ["setpoint.gain", "controller.momentum_p"]
    kept = probe.call(
        GetParameters, "aoa_controller/get_parameters", GetParameters.Request(names=names)
    )
    assert [value.double_value for value in kept.values] == [0.5, 150.0]
    request = DescribeParameters.Request(names=["model.mass"])
    (mass,) = probe.call(
        DescribeParameters, "aoa_controller/describe_parameters", request
    ).descriptors
    assert "kg" in mass.description and mass.floating_point_range[0].to_value == 20
    probe.wait_for(lambda: status[-1].gain == 0.5)

    assert probe.trigger("stop").success
    wait_for_mode(Mode.STANDING)
    assert probe.trigger("emergency_stop").success
    wait_for_mode(Mode.FAULT)
    assert "emergency stop" in probe.trigger("arm").message
    assert probe.trigger("clear_fault").success
    wait_for_mode(Mode.DISARMED)


@pytest.mark.parametrize(
    ("node", "arguments", "message"),
    [
        ("slip_sim", ["-p", "plant.stifness:=1"], "did you mean plant.stiffness"),
        ("state_estimator", ["-p", "model.mass:=.nan"], "model.mass must be a finite number"),
        ("boom_odometry", ["-p", "boom.radius:=-1"], "boom.radius is -1, outside its range"),
        ("slip_sim", ["--params-file", "broken.yaml"], "broken.yaml"),
        ("aoa_controller", ["-p", "run.hardware:=true", "-p", "run.arm_on_start:=true"], "arm_on"),
    ],
)
def test_bad_input_stops_start_up_with_one_line(processes, tmp_path, node, arguments, message):
    (tmp_path / "broken.yaml").write_text("a: [")
    child = processes.start(sys.executable, "-m", f"jerboa_nodes.{node}", "--ros-args", *arguments)
    assert child.wait(120) == 2
    (line,) = (each for each in processes.output(child).splitlines() if "[rcl]" not in each)
    assert line.startswith(f"{node}: ") and message in line


def test_cmd_vel_is_read_but_can_never_queue_ahead_of_an_emergency_stop(probe):
    requests = probe.collect(topics.CONTROLLER_REQUESTS)
    teleop = probe.node.create_publisher(Twist, "cmd_vel", 10)
    with Process(Wiring()) as process:
        controller = process.add(AoaController)
        assert "/cmd_vel" not in [each.topic_name for each in controller.subscriptions]

        def heard():
            teleop.publish(Twist(linear=Vector3(x=1.5)))
            process.spin_once()
            return requests

        assert probe.wait_for(heard)[0].value == "1.5"
