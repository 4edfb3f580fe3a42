"""The robot's four nodes in one process, where the control path is a chain of direct calls."""

import contextlib
from pathlib import Path

from jerboa_nodes.aoa_controller import AoaController
from jerboa_nodes.boom_odometry import BoomOdometryNode
from jerboa_nodes.motor_bridge import MotorBridge
from jerboa_nodes.recording.piped_recorder import PipedRecorder
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.discovery import use_loopback_udp
from jerboa_nodes.runtime.process import Process, run_process
from jerboa_nodes.runtime.wiring import ComposedWiring
from jerboa_nodes.state_estimator import StateEstimator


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
    """Run the nodes, and record them if `bag.folder` is set."""
    use_loopback_udp()
    wiring = robot_wiring()
    with contextlib.ExitStack() as stack:

        def add_nodes(process: Process) -> None:
            bridge, _ = add_robot(process)
            if folder := bridge.config.bag.folder:
                stack.enter_context(PipedRecorder(Path(folder), bridge.get_namespace(), wiring))
                bridge.get_logger().info(f"recording to {folder}")

        run_process("composed_robot", wiring, add_nodes, {"run.hardware": True})


if __name__ == "__main__":
    main()
