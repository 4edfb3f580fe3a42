"""The same controller as a node of its own. It always says "enable": arming is the guard's job.

jerboa sim --set run.controller=external &
python examples/hopper_node.py --ros-args -r __ns:=/sim
"""

import contextlib

import rclpy
from jerboa_msgs.msg import HopState, LegSensors, MotorCommand
from rclpy.executors import ExternalShutdownException
from rclpy.experimental import EventsExecutor
from simple_hopper import SimpleHopper

from jerboa_core import signals
from jerboa_core.config import Config
from jerboa_nodes.runtime.messages import from_message, to_message


def main() -> None:
    rclpy.init()
    node = rclpy.create_node("hopper")
    hopper = SimpleHopper(Config())
    publisher = node.create_publisher(MotorCommand, "motor_command", 10)

    def answer(state: HopState) -> None:
        if state.arming != LegSensors.ARMING_ARMED:
            hopper.reset()
        if not state.superseded:  # the answer carries the state's header, source and sample
            publisher.publish(to_message(hopper.step(from_message(signals.HopState, state))))

    node.create_subscription(HopState, "hop_state", answer, 10)
    executor = EventsExecutor()  # the default executor cannot keep up with 1 kHz
    executor.add_node(node)
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        while rclpy.ok():
            executor.spin_once(timeout_sec=0.1)


if __name__ == "__main__":
    main()
