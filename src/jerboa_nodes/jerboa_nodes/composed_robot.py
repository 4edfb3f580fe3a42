"""The robot as a control process, in which a sample's way is a chain of direct calls.

Its child, `robot_publisher`, does all else.
"""

from jerboa_nodes.aoa_controller import AoaController
from jerboa_nodes.motor_bridge import MotorBridge
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.piped_wiring import PipedWiring
from jerboa_nodes.runtime.process import Process, run_process
from jerboa_nodes.state_estimator import StateEstimator


def robot_wiring() -> PipedWiring:
    """Return the wiring in which the bridge and the other nodes call each other directly."""
    return PipedWiring({*topics.CONTROL_PATH, topics.CONTROLLER_REPORT})


def add_robot(process: Process) -> tuple[MotorBridge, AoaController | None]:
    """Add the nodes to a process that has this wiring. They are recorded if `bag.folder` is set."""
    wiring = process.wiring
    assert isinstance(wiring, PipedWiring)
    estimator = process.add(StateEstimator)
    controller = None if estimator.config.run.external else process.add(AoaController)
    wiring.start(process.values, process.namespace, process.ros_arguments)
    bridge = process.add(MotorBridge, estimator=estimator.estimator)
    if controller:
        controller.join(bridge.post)
    wiring.open_remapped()
    return bridge, controller


def main() -> None:
    """Run the nodes."""
    values = {"run.hardware": True}
    run_process("composed_robot", robot_wiring(), add_robot, values, guard=True, control=True)


if __name__ == "__main__":
    main()
