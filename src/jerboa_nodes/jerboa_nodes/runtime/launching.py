"""What the launch files share. This is the only module that needs `launch` and `launch_ros`."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.utilities import prefix_namespace

from jerboa_core.config import DECLARATIONS, Value, check_value
from jerboa_nodes.runtime.config_files import read_values, setpoint_values
from jerboa_nodes.runtime.process import OWNER_VARIABLE

_SETPOINT = ("momentum", "gain", "speed", "height")


def scoped(*actions: Action) -> LaunchDescription:
    """Return a description whose arguments' defaults do not reach the files included after it."""
    return LaunchDescription([GroupAction(list(actions))])


def common_arguments(namespace: str) -> list[DeclareLaunchArgument]:
    """Declare `namespace`, with this default, `config` and `set`."""
    return [
        argument("namespace", namespace, "Namespace of the nodes, their topics and tf."),
        argument("config", "", "Parameter files, separated by commas. Later ones win."),
        argument("set", "", "NAME=VALUE pairs, separated by spaces. They win over files."),
    ]


def setpoint_arguments() -> list[DeclareLaunchArgument]:
    """Declare momentum and gain, speed and height, and the start."""
    declarations = {leaf: DECLARATIONS[f"setpoint.{leaf}"] for leaf in _SETPOINT}
    return [
        argument(leaf, "", f"{each.description} {f'In {each.unit}.' if each.unit else ''}".strip())
        for leaf, each in declarations.items()
    ] + [argument("start", "", "`drop`, the default, or `stand`, with the legs apart.")]


def argument(name: str, default: str, description: str) -> DeclareLaunchArgument:
    """Declare a text argument."""
    return DeclareLaunchArgument(name, default_value=default, description=description)


def switch(name: str, default: bool, description: str) -> DeclareLaunchArgument:
    """Declare an argument that is true or false."""
    return DeclareLaunchArgument(
        name, default_value=str(default).lower(), description=description, choices=["true", "false"]
    )


def is_on(context: LaunchContext, name: str) -> bool:
    """Whether a switch is true."""
    return bool(context.launch_configurations[name] == "true")


def user_path(text: str) -> Path:
    """Return an argument as a path. No shell expands a `~` that follows `:=`."""
    return Path(os.path.expanduser(text))  # noqa: PTH111 (Path's own raises on an unknown user)


def launch_values(context: LaunchContext, hardware: bool | None = None) -> dict[str, Value]:
    """Return the checked parameters of `config`, `set` and the setpoint, or raise `BadInput`."""
    given = context.launch_configurations
    files = [user_path(file.strip()) for file in given["config"].split(",") if file.strip()]
    setpoint = setpoint_values({leaf: given.get(leaf) or None for leaf in _SETPOINT})
    if start := given.get("start"):
        setpoint["run.start"] = check_value("run.start", start)
    namespace = prefix_namespace(given.get("ros_namespace"), given["namespace"])  # if it is pushed
    return read_values(files, shlex.split(given["set"]), namespace, hardware) | setpoint


def stack_node(
    context: LaunchContext,
    executable: str,
    values: Mapping[str, Value],
    *,
    package: str = "jerboa_nodes",
    essential: bool = True,
) -> Node:
    """Return a node's process. If an essential one ends, all do; none is ever restarted.

    None outlives the launcher.
    """
    parameters = {
        name: ParameterValue(each, value_type=type(each)) for name, each in values.items()
    }
    return Node(
        package=package,
        executable=executable,
        namespace=context.launch_configurations["namespace"],
        parameters=[parameters],
        output="both",
        additional_env={OWNER_VARIABLE: str(os.getpid())},
        on_exit=Shutdown(reason=f"{executable} ended") if essential else None,
    )
