"""The stack on a mainboard. It starts disarmed: call the arm service."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction

from jerboa_core.config import Config
from jerboa_nodes.recording.bag_writer import new_bag_folder
from jerboa_nodes.runtime.launching import (
    argument,
    checked,
    common_arguments,
    is_on,
    launch_values,
    setpoint_arguments,
    stack_node,
    switch,
    user_path,
    warn_if_given,
    warn_of_idle_values,
)

_COMMAND_FLAGS = {
    "arm": "This file never arms the robot: call the arm service, or use `jerboa robot --arm`.",
    "hops": "This file runs until it is stopped. To count hops, use `jerboa robot --hops`.",
    "json": "For a result in JSON, use `jerboa robot --json`.",
}
_UNREAD = ("plant.", "sim.", "bag.namespace", "bag.rate", "bag.loop", "bag.start_paused")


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
    elif values.get("link.dry_run"):
        warn_if_given(context, "dry_run", reason="link.dry_run is true")
    if is_on(context, "record"):
        values["bag.folder"] = str(new_bag_folder("robot"))  # composed_robot records by itself
    external = Config().with_values(values).run.external
    composed = given["arrangement"] == "composed" and not external
    warn_of_idle_values(context, values, _UNREAD + (() if composed else ("bag.folder",)))
    if composed:
        if values.get("bag.folder") and not is_on(context, "record"):
            warn_if_given(context, "record", reason="bag.folder is set, which records a bag")
        return [stack_node(context, "composed_robot", values)]
    if given["arrangement"] == "composed":
        warn_if_given(context, "arrangement", reason="an external controller needs separate nodes")
    names = ["motor_bridge", "state_estimator", "boom_odometry"]
    names += [] if external else ["aoa_controller"]
    nodes = [stack_node(context, name, values) for name in names]
    if is_on(context, "record"):
        nodes.append(stack_node(context, "bag_recorder", values, essential=False))
    return nodes


def generate_launch_description() -> LaunchDescription:
    """Describe the arguments and the nodes."""
    return checked(
        "robot.launch.py",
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
        command_flags=_COMMAND_FLAGS,
    )
