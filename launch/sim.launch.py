"""The stack on the SLIP simulator, each node in its own process."""

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import OpaqueFunction

from jerboa_core.config import Config, check_value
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
    warn_if_given,
    warn_of_idle_values,
)

_PARAMETER_ARGUMENTS = {"plant": "model.kind", "seed": "plant.seed"}
_COMMAND_FLAGS = {
    "hops": "This file runs until it is stopped. To count hops, use `jerboa sim --hops`.",
    "reverse": "To turn round, change the setpoint as it runs, or use `jerboa sim --reverse`.",
    "real_time": "This file keeps to the wall clock unless you give lock_step:=true.",
    "plot": "Give record:=true and run `jerboa report` on the bag, or use `jerboa sim --plot`.",
    "animate": "For a film, use `jerboa sim --animate`.",
    "json": "For a result in JSON, use `jerboa sim --json`.",
}
_UNREAD = ("link.", "calibration.", "bag.")


def _nodes(context: LaunchContext) -> list[Action]:
    values = launch_values(context, hardware=False)
    for name, parameter in _PARAMETER_ARGUMENTS.items():
        if text := context.launch_configurations[name]:
            values[parameter] = check_value(parameter, text)
    values["run.hardware"] = False
    values["run.arm_on_start"] = is_on(context, "arm")
    if is_on(context, "lock_step"):
        values["sim.lock_step"] = True
    elif values.get("sim.lock_step"):
        warn_if_given(context, "lock_step", reason="sim.lock_step is true")
    if values.get("model.kind") == "ideal":
        warn_if_given(context, "seed", reason="the ideal plant has no sensor noise")
    recorder = []
    if is_on(context, "record"):
        values["sim.wait_for_recorder"] = True
        folder = {"bag.folder": str(new_bag_folder("sim"))}
        recorder.append(stack_node(context, "bag_recorder", values | folder, essential=False))
    warn_of_idle_values(context, values, _UNREAD)
    names = ["slip_sim", "state_estimator", "boom_odometry"]
    names += [] if Config().with_values(values).run.external else ["aoa_controller"]
    return [stack_node(context, name, values | {"use_sim_time": True}) for name in names] + recorder


def generate_launch_description() -> LaunchDescription:
    """Describe the arguments and the nodes."""
    return checked(
        "sim.launch.py",
        *common_arguments(namespace="sim"),
        *setpoint_arguments(),
        argument("plant", "", "`robot`, the default, `ideal` or `multibody`."),
        argument("seed", "", "Seed of the sensor noise."),
        switch("arm", True, "Arm, and drop or start, at once. If false, call the arm service."),
        switch("lock_step", False, "Run as fast as the nodes answer, the same every time."),
        switch("record", False, "Record a bag in a new folder under bags/."),
        OpaqueFunction(function=_nodes),
        command_flags=_COMMAND_FLAGS,
    )
