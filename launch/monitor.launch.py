"""rviz and PlotJuggler on a robot, a simulation or a replay that is running."""

import tempfile
from pathlib import Path

from ament_index_python import PackageNotFoundError, get_package_prefix, get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, RegisterEventHandler
from launch.event_handlers import OnProcessExit
from launch_ros.actions import Node

from jerboa_nodes.display.layout import BUFFER_TIME, FILE_NAME, live_layout
from jerboa_nodes.runtime.launching import (
    argument,
    checked,
    is_on,
    stack_node,
    switch,
    warn_if_given,
)

_NAMESPACES = {"robot": "/", "sim": "/sim", "replay": "/replay"}
_CONFIG = get_package_share_path("jerboa_bringup") / "config"
_COMMAND_FLAGS = {
    "config": "The viewers take the parameters from the running nodes: give it to those.",
    "set": "The viewers take the parameters from the running nodes: give it to those.",
    "json": "For a result in JSON, use `jerboa monitor --json`.",
}


def _missing(package: str, *debs: str) -> list[Action]:
    try:
        get_package_prefix(package)
    except PackageNotFoundError:
        install = " ".join(f"ros-jazzy-{deb}" for deb in debs)
        return [LogInfo(msg=f"{package} is not installed. With ROS 2: sudo apt install {install}")]
    return []


def _rviz(namespace: str, simulated: bool) -> list[Action]:
    viewer = Node(
        package="rviz2",
        executable="rviz2",
        namespace=namespace,
        arguments=["-d", str(_CONFIG / "jerboa.rviz")],
        parameters=[{"use_sim_time": simulated}],
        remappings=[("/tf", "tf"), ("/tf_static", "tf_static")],
    )
    return [viewer]


def _plotjuggler(namespace: str) -> list[Action]:
    folder = tempfile.TemporaryDirectory(prefix="jerboa-")
    layout = Path(folder.name, FILE_NAME)
    layout.write_bytes(live_layout(namespace))
    viewer = Node(
        package="plotjuggler",
        executable="plotjuggler",
        arguments=["--nosplash", "--buffer_size", str(BUFFER_TIME), "--layout", str(layout)],
    )
    tidy = OnProcessExit(target_action=viewer, on_exit=lambda *_: folder.cleanup())
    return [RegisterEventHandler(tidy), viewer]


def _viewers(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    if given["namespace"] and not is_on(context, "rviz"):
        warn_if_given(context, "source", reason="the namespace is given and rviz is off")
    namespace = given["namespace"] = given["namespace"] or _NAMESPACES[given["source"]]
    actions: list[Action] = []
    if is_on(context, "display"):
        actions.append(stack_node(context, "robot_display", {}))
    if is_on(context, "rviz"):
        actions += _missing("rviz2", "rviz2") or _rviz(namespace, given["source"] != "robot")
    if is_on(context, "plotjuggler"):
        actions += _missing("plotjuggler_ros", "plotjuggler-ros") or _plotjuggler(namespace)
    return actions


def generate_launch_description() -> LaunchDescription:
    """Describe the arguments and the viewers."""
    return checked(
        "monitor.launch.py",
        DeclareLaunchArgument(
            "source",
            default_value="robot",
            choices=list(_NAMESPACES),
            description="What to watch. It sets the clock, and the default namespace.",
        ),
        argument("namespace", "", "The source's namespace, if it is not the default."),
        switch("rviz", True, "Open rviz."),
        switch("plotjuggler", True, "Open PlotJuggler."),
        switch("display", True, "Run robot_display, which gives rviz the model and markers."),
        OpaqueFunction(function=_viewers),
        command_flags=_COMMAND_FLAGS,
    )
