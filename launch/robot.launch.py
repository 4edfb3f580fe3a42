"""The stack on a mainboard. It starts disarmed: call the arm service."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction

from jerboa_core.config import Config
from jerboa_nodes.recording.bag_writer import new_bag_folder
from jerboa_nodes.runtime.launching import (
    argument,
    common_arguments,
    is_on,
    launch_values,
    scoped,
    setpoint_arguments,
    stack_node,
    switch,
    user_path,
)


def _nodes(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    values = launch_values(context, hardware=True) | {
        "run.hardware": True,
        "run.arm_on_start": False,
    }
    if given["port"]:
        values["link.port"] = str(user_path(given["port"]))
    if is_on(context, "dry_run"):
        values["link.dry_run"] = True
    if is_on(context, "record"):
        values["bag.folder"] = str(new_bag_folder("robot"))  # composed_robot records by itself
    external = Config().with_values(values).run.external
    if given["arrangement"] == "composed" and not external:
        return [stack_node(context, "composed_robot", values)]
    names = ["motor_bridge", "state_estimator", "boom_odometry"]
    names += [] if external else ["aoa_controller"]
    nodes = [stack_node(context, name, values) for name in names]
    if is_on(context, "record"):
        nodes.append(stack_node(context, "bag_recorder", values, essential=False))
    return nodes


def generate_launch_description() -> LaunchDescription:
    """Describe the arguments and the nodes."""
    return scoped(
        argument("port", "", "The mainboard's serial port. By default, link.port."),
        *common_arguments(namespace=""),
        *setpoint_arguments(),
        DeclareLaunchArgument(
            "arrangement",
            default_value="composed",
            choices=["composed", "separate"],
            description="The nodes in one process, which answers sooner, or in one each.",
        ),
        switch("dry_run", False, "Run everything, but never enable the motors."),
        switch("record", False, "Record a bag into a new folder under bags/."),
        OpaqueFunction(function=_nodes),
    )
