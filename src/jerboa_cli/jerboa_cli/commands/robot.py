"""`jerboa robot`."""

import contextlib
from pathlib import Path

import click

from jerboa_cli.options import common_options, print_json, setpoint_options, start_option
from jerboa_core.config import Config, Value
from jerboa_core.errors import BadInput, RunFailed


@click.command()
@click.option("--port", metavar="PATH", help="The mainboard's serial port. [default: link.port]")
@click.option("--arm", is_flag=True, help="Arm once, when it is ready; from a stand, start it too.")
@click.option("--dry-run", is_flag=True, help="Run everything, but never enable the motors.")
@click.option(
    "--hops", default=0, type=click.IntRange(0), help="Then stand, switch off and end. 0: go on."
)
@click.option(
    "--arrangement",
    type=click.Choice(["composed", "separate"]),
    default="composed",
    show_default=True,
    help="The nodes in one process, which answers sooner, or in one each.",
)
@click.option("--record", type=click.Path(path_type=Path), metavar="DIR", help="Record a bag.")
@click.option("--namespace", default="", help="Of the nodes and topics. [default: none]")
@common_options
@setpoint_options
@start_option
def command(
    port: str | None,
    arm: bool,
    dry_run: bool,
    hops: int,
    arrangement: str,
    record: Path | None,
    namespace: str,
    values: dict[str, Value],
    as_json: bool,
) -> None:
    """Run the nodes on a mainboard. Ctrl-C turns the motors off.

    Without --arm, call the arm service. Without --hops it keeps running after a fault, with the
    motors off, so that you can clear the fault and arm again.
    """
    from jerboa_cli.robot_run.children import child, ros_arguments
    from jerboa_cli.robot_run.operator import Operator, Orders
    from jerboa_nodes.composed_robot import add_robot, robot_wiring
    from jerboa_nodes.motor_bridge import MotorBridge
    from jerboa_nodes.recording.recorder_process import RecorderProcess
    from jerboa_nodes.runtime.discovery import use_loopback_udp
    from jerboa_nodes.runtime.output import unblocked_output
    from jerboa_nodes.runtime.process import Process
    from jerboa_nodes.runtime.wiring import Wiring

    values = values | {"run.hardware": True, "run.arm_on_start": False}
    values |= {"link.port": port} if port else {}
    values |= {"link.dry_run": True} if dry_run else {}
    config = Config().with_values(values)
    if config.model.kind == "ideal":
        raise BadInput("a mainboard drives real motors, so model.kind must be robot")
    if hops and config.link.dry_run:
        raise BadInput("a dry run does not hop, so --hops would never end it")
    use_loopback_udp()
    composed = arrangement == "composed" and not config.run.external
    values["bag.folder"] = str(record) if record and composed else ""
    names = [] if composed else ["state_estimator", "boom_odometry"]
    names += [] if composed or config.run.external else ["aoa_controller"]
    with contextlib.ExitStack() as stack:
        stack.enter_context(unblocked_output())
        wiring = robot_wiring() if composed else Wiring()
        recorder = None
        if record and not composed:
            recorder = stack.enter_context(RecorderProcess(record, namespace))
        others = contextlib.ExitStack()
        stack.push(others)  # so that they end after the bridge, which is what stops the motors
        quiet = ["--ros-args", "--log-level", "warn"]
        process = Process(wiring, values, namespace, quiet, guard=True, control=True)
        stack.enter_context(process)
        bridge, controller = add_robot(process) if composed else (process.add(MotorBridge), None)
        arguments = ros_arguments(values, namespace)
        children = {
            name: others.enter_context(child(f"jerboa_nodes.{name}", arguments)) for name in names
        }
        orders = Orders(arm, hops, lambda: recorder is None or recorder.ready)
        operator = process.add(Operator, orders=orders, bridge=bridge, controller=controller)

        def ended() -> list[str]:
            return [name for name, each in children.items() if each.poll() is not None]

        process.spin(lambda: operator.done or bool(children and ended()))
        failure = f"{ended()[0]} ended" if ended() else operator.failure
        fault = bridge.post.guard.fault
        simulated = bridge.board.simulated
    if as_json:
        outcome = {"hops": operator.hops, "fault": fault, "failure": failure or fault}
        print_json(outcome | {"simulated": simulated, "dry_run": config.link.dry_run})
    else:
        board = "a simulated board" if simulated else config.link.port
        click.echo(f"{operator.hops} hops on {board}. The motors are off.")
    if failure or fault:
        raise RunFailed(failure or f"fault: {fault}")
