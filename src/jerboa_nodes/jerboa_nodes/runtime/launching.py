"""What the launch files share. Only this module and `launch_tree` need `launch` to import."""

import os
import shlex
from collections.abc import Mapping
from pathlib import Path

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, OpaqueFunction, Shutdown
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.utilities import prefix_namespace

from jerboa_core.config import DECLARATIONS, Value, check_value
from jerboa_core.errors import BadInput
from jerboa_nodes.runtime.config_files import read_values, setpoint_values, warn
from jerboa_nodes.runtime.launch_names import LaunchFile, review_names, review_repeats
from jerboa_nodes.runtime.launch_tree import JerboaDescription, LaunchTree
from jerboa_nodes.runtime.process import OWNER_VARIABLE
from jerboa_nodes.runtime.unused_settings import idle_setpoint, idle_settings

_SETPOINT = ("momentum", "gain", "speed", "height")
_GIVEN = "jerboa_given_arguments"  # in the context's locals: those that are not mere defaults


def scoped(*actions: Action) -> LaunchDescription:
    """Return a description whose arguments' defaults do not reach the files included after it."""
    return LaunchDescription([GroupAction(list(actions))])


def checked(
    name: str, *actions: Action, command_flags: Mapping[str, str] | None = None
) -> LaunchDescription:
    """Return a scoped description that first refuses a near miss of one of its arguments.

    `command_flags` says what to do in place of each flag of the command that this file lacks.
    """
    arguments = [each.name for each in actions if isinstance(each, DeclareLaunchArgument)]
    file = LaunchFile(name, arguments, command_flags or {})
    check = OpaqueFunction(function=_check_names, args=[file])
    return JerboaDescription(file, scoped(check, *actions).entities)


def _check_names(context: LaunchContext, file: LaunchFile) -> None:
    given, tree = context.launch_configurations, LaunchTree(context)
    # A file that comes later would refuse only once the nodes of this one had started.
    for other, passed in tree.other_files:
        names = {name: given.get(name, "VALUE") for name in (*tree.typed, *passed)}
        review_names(names, other, tree.surroundings(passed))
    warn(*review_names(given, file, tree.surroundings(tree.passed)))
    warn(*review_repeats(context.argv, file))
    context.extend_locals({_GIVEN: {name for name in file.arguments if given.get(name)}})


def warn_if_given(context: LaunchContext, *names: str, reason: str) -> None:
    """Say that these arguments have no effect, and why. Those left at their defaults pass."""
    for name in names:
        if name in context.get_locals_as_dict().get(_GIVEN, ()):
            warn(f"{name}:={context.launch_configurations[name]} has no effect, since {reason}")


def warn_of_idle_values(
    context: LaunchContext, values: Mapping[str, Value], unread: tuple[str, ...]
) -> None:
    """Say which parts of `set` and of the setpoint have no effect, given the nodes' `values`.

    `unread` holds the parameters, or their beginnings, that no node of this file reads.
    """
    if values.get("run.controller") == "external":
        reason = "run.controller is external, and your own node does not get it"
        warn_if_given(context, *_SETPOINT, reason=reason)
        unread += ("setpoint.", "controller.", "tracking.")
    settings = read_values((), _settings(context))
    warn(*idle_settings(settings, values, unread), *idle_setpoint(values, settings))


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
    """Whether a switch is true. Anything but `true` and `false` raises `BadInput`."""
    text = context.launch_configurations[name]
    if text not in ("true", "false"):
        raise BadInput(f"{name} must be true or false, not {text!r}")
    return bool(text == "true")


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
    return read_values(files, _settings(context), namespace, hardware) | setpoint


def _settings(context: LaunchContext) -> list[str]:
    try:
        return shlex.split(context.launch_configurations["set"])
    except ValueError as error:
        raise BadInput(f"cannot read set:=, since a quote or an escape is open: {error}") from None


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
