"""The robot's four nodes in one process, where the control path is a chain of direct calls."""

import sys

from jerboa_core.errors import BadInput
from jerboa_nodes import topics
from jerboa_nodes.aoa_controller import AoaController
from jerboa_nodes.boom_odometry import BoomOdometryNode
from jerboa_nodes.motor_bridge import MotorBridge
from jerboa_nodes.process import Process
from jerboa_nodes.state_estimator import StateEstimator
from jerboa_nodes.wiring import ComposedWiring


def robot_wiring() -> ComposedWiring:
    """Return the wiring in which the bridge and the other nodes call each other directly."""
    return ComposedWiring(
        {
            topics.LEG_SENSORS,
            topics.BOOM_COUNTS,
            topics.HOP_STATE,
            topics.MOTOR_COMMAND,
            topics.CONTROLLER_STATUS,
        }
    )


def add_robot(process: Process) -> tuple[MotorBridge, AoaController]:
    """Add the four nodes to a process that has this wiring."""
    process.add(StateEstimator)
    controller = process.add(AoaController)
    process.add(BoomOdometryNode)
    return process.add(MotorBridge), controller


def main() -> None:
    """Run the nodes."""
    try:
        with Process(robot_wiring(), {"run.hardware": True}, ros_arguments=sys.argv) as process:
            add_robot(process)
            process.spin()
    except BadInput as error:
        print(f"composed_robot: {error}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
