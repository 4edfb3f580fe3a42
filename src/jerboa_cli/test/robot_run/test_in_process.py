"""Programs that run the nodes in their own process, and the order in which stops are taken."""

import time

import pytest
from std_srvs.srv import Trigger

from jerboa_core.signals import Drive, Mode, RequestKind
from jerboa_nodes.aoa_controller import AoaController
from jerboa_nodes.composed_robot import add_robot, robot_wiring
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.process import Process
from jerboa_nodes.runtime.wiring import Wiring


def spin(robot, process, condition):
    def spun():
        for _ in range(5):
            process.spin_once(0.001)
        return condition()

    return robot.probe.wait_for(spun)


@pytest.fixture
def composed(robot):
    with Process(robot_wiring(), robot.values) as process:
        bridge, node = add_robot(process)
        spin(robot, process, lambda: node.request(RequestKind.ARM).accepted)
        spin(robot, process, lambda: bridge.board.latest.drive is Drive.ON)
        yield process, bridge, node


def test_a_programs_stop_reaches_the_guard_beside_it(robot, composed):
    process, bridge, node = composed
    assert node.controller.handle(RequestKind.EMERGENCY_STOP).accepted
    spin(robot, process, lambda: bridge.board.latest.drive is Drive.OFF)
    assert node.controller.mode == bridge.post.status.mode == Mode.FAULT


def test_a_program_can_listen_to_the_robot_and_tap_it(robot, composed):
    process, states, tapped = composed[0], [], set()
    process.wiring.listen(topics.HOP_STATE, states.append)
    process.wiring.taps.append(lambda topic, _: tapped.add(topic))
    spin(robot, process, lambda: len(states) > 3)
    assert states[-1].sample > states[0].sample and tapped >= set(topics.CONTROL_PATH)


def test_a_programs_stop_reaches_the_guard_in_another_process(robot):
    robot.start("motor_bridge", "state_estimator")
    with Process(Wiring(), robot.values) as process:
        node = process.add(AoaController)

        def stopped():
            node.controller.handle(RequestKind.EMERGENCY_STOP)
            return robot.statuses and robot.statuses[-1].fault == "emergency stop"

        spin(robot, process, stopped)


def test_no_earlier_call_undoes_a_stop_that_overtakes_it(robot, composed):
    process, bridge, _ = composed
    names = ("clear_fault", "arm", "emergency_stop")
    clients = [robot.probe.node.create_client(Trigger, name) for name in names]
    for client in clients[:2]:  # once each has been answered, discovery is over
        spin(robot, process, client.service_is_ready)
        spin(robot, process, client.call_async(Trigger.Request()).done)
    spin(robot, process, clients[2].service_is_ready)
    calls = [client.call_async(Trigger.Request()) for client in clients]
    robot.probe.wait_for(lambda: bridge.post.mind_stop() or bridge.post.guard.fault)
    spin(robot, process, lambda: all(call.done() for call in calls))
    assert [call.result().success for call in calls] == [False, False, True]
    assert bridge.post.guard.fault == "emergency stop"


def test_a_slow_law_gives_way_to_the_services_by_time_and_not_by_count(composed, monkeypatch):
    _, bridge, node = composed
    step = node.controller.pilot.step
    monkeypatch.setattr(node.controller.pilot, "step", lambda *a: time.sleep(0.012) or step(*a))
    before = bridge.board.latest.sample
    bridge.poll()
    assert bridge.board.latest.sample - before <= 3
