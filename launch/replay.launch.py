"""A bag played into the live nodes, for rviz and PlotJuggler."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction

from jerboa_analysis.bag import read_bag
from jerboa_core.config import check_value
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
    warn_of_idle_values,
)

_COMMAND_FLAGS = {
    "output": "This file writes nothing. To save a replay, use `jerboa replay --output`.",
    "json": "For a result in JSON, use `jerboa replay --json`.",
}
_UNREAD = ("link.", "calibration.", "plant.", "sim.", "bag.")


def _nodes(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    bag = user_path(given["bag"]).absolute()
    rate, chosen = check_value("bag.rate", given["rate"]), launch_values(context, hardware=False)
    recording = read_bag(bag, {"leg_sensors": ()}, given["bag_namespace"] or None)
    values = recording.parameters | chosen
    values |= {"run.hardware": False, "run.arm_on_start": False}
    playing = {
        "bag.folder": str(bag),
        "bag.namespace": given["bag_namespace"],
        "bag.rate": rate,
        "bag.loop": is_on(context, "loop"),
        "bag.start_paused": is_on(context, "paused"),
    }
    warn_of_idle_values(context, values | playing, _UNREAD)
    names = ("state_estimator", "aoa_controller", "boom_odometry")
    return [
        *(stack_node(context, name, values | {"use_sim_time": True}) for name in names),
        stack_node(context, "bag_player", playing, package="jerboa_cli"),
    ]


def generate_launch_description() -> LaunchDescription:
    """Describe the arguments and the nodes."""
    return checked(
        "replay.launch.py",
        DeclareLaunchArgument("bag", description="The bag's folder. Its parameters are used."),
        *common_arguments(namespace="replay"),
        *setpoint_arguments(),
        argument("bag_namespace", "", "Which robot to play, if the bag holds several."),
        argument("rate", "1.0", "Speed of playing; 1 is real time."),
        switch("loop", False, "Play again from the start at the end."),
        switch("paused", False, "Wait for the resume service before playing."),
        OpaqueFunction(function=_nodes),
        command_flags=_COMMAND_FLAGS,
    )
