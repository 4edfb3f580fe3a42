"""`jerboa sim`."""

import contextlib
import dataclasses
from collections import deque
from pathlib import Path

import click

from jerboa_cli.options import common_options, print_json, setpoint_options, start_option
from jerboa_cli.outputs import new_file
from jerboa_core.config import Config, Value
from jerboa_core.errors import BadInput, RunFailed
from jerboa_core.power import GaitCost, cost_figures
from jerboa_core.safety import falls
from jerboa_core.signals import GroundTruth, Mode, TrueHop
from jerboa_core.simulation import STEADY_HOPS, MeanHop

_KEPT_SAMPLES = 60_000  # pictures show at most the last minute
_LONGEST_STOP_NS, _STAND_NS = 15 * 10**9, 5 * 10**8
_ENDINGS = {Mode.STANDING: "came to a stand", Mode.DISARMED: "disarmed"}
_FILE = click.Path(path_type=Path)


@click.command()
@common_options
@setpoint_options
@start_option
@click.option(
    "--hops", default=30, type=click.IntRange(0), show_default=True, help="0 runs until Ctrl-C."
)
@click.option("--reverse", is_flag=True, help="Then turn round, make as many hops back, and stand.")
@click.option(
    "--plant", type=click.Choice(["robot", "ideal", "multibody"]), help="[default: robot]"
)
@click.option("--seed", metavar="S", help="Seed of the sensor noise.  [default: 0]")
@click.option("--real-time", is_flag=True, help="Keep to the wall clock, to watch or to drive.")
@click.option("--namespace", default="sim", show_default=True, help="Of the nodes and topics.")
@click.option("--plot", type=_FILE, metavar="FILE.png", help="Save the traces and limit cycle.")
@click.option("--animate", type=_FILE, metavar="FILE.gif", help="Save the last 12 s as a film.")
@click.option("--record", type=_FILE, metavar="DIR", help="Record a bag in this new folder.")
def command(
    values: dict[str, Value],
    as_json: bool,
    hops: int,
    reverse: bool,
    plant: str | None,
    seed: str | None,
    real_time: bool,
    namespace: str,
    plot: Path | None,
    animate: Path | None,
    record: Path | None,
) -> None:
    """Hop on the simulator, through the real ROS nodes."""
    from jerboa_nodes.composed_sim import ComposedSim, sim_wiring
    from jerboa_nodes.recording.graph_bag import ComposedRecorder
    from jerboa_nodes.runtime import topics
    from jerboa_nodes.runtime.discovery import use_loopback_udp
    from jerboa_nodes.runtime.process import Process

    chosen = {"model.kind": plant, "plant.seed": seed}
    values = values | {name: value for name, value in chosen.items() if value is not None}
    values |= {"run.hardware": False, "run.arm_on_start": True, "sim.lock_step": not real_time}
    values["sim.wait_for_recorder"] = False  # here the recorder is called directly
    config = Config().with_values(values)
    if reverse and (config.run.external or not hops):
        raise BadInput("--reverse needs a number of --hops, and a controller that is not external")
    use_loopback_udp()
    wiring = sim_wiring(config.run.external)
    wiring.listen(topics.TRUE_HOPS, lambda hop: click.echo(_hop_line(hop), err=as_json))
    truths: deque[GroundTruth] = deque(maxlen=_KEPT_SAMPLES if plot or animate else 0)
    wiring.listen(topics.GROUND_TRUTH, truths.append)
    with contextlib.ExitStack() as files:
        picture = plot and files.enter_context(new_file(plot, (".png", ".svg", ".pdf")))
        film = animate and files.enter_context(new_file(animate, (".gif",)))
        if record:
            files.enter_context(ComposedRecorder(record, namespace, wiring))
        quiet = ["--ros-args", "--log-level", "warn"]
        with Process(wiring, values, namespace, quiet, guard=True) as process:
            sim = ComposedSim(process, wiring)
            sim.run(lambda: 0 < hops <= len(sim.hops), until_still=hops > 0)
            if reverse and len(sim.hops) >= hops:
                sim.reverse()
                sim.run(lambda: len(sim.hops) >= 2 * hops, until_still=True)
            mean = MeanHop.of(sim.hops) if sim.hops else None
            cost = GaitCost.of_hops(config, sim.hops[-STEADY_HOPS:]) if sim.hops else None
            if reverse and len(sim.hops) >= 2 * hops and sim.stop():
                last = sim.status.stamp + _LONGEST_STOP_NS
                sim.run(lambda: sim.status.stamp > last, until_still=True)
                last = sim.status.stamp + _STAND_NS
                sim.run(lambda: sim.status.stamp > last, until_still=False)
            failure, status = sim.failure, sim.status
        ending = "interrupted" if process.interrupted else _ENDINGS.get(status.mode, "")
        summary = _summary(config, len(sim.hops), mean, failure or ending)
        if plot and picture and truths:
            from jerboa_analysis.sim_figure import save_sim_figure

            save_sim_figure(truths, status.target_momentum, summary, picture, plot.suffix[1:])
            click.echo(f"Picture: {plot}", err=as_json)
        if film and truths:
            from jerboa_analysis.animation import save_animation

            save_animation(truths, "Simulated Jerboa", film)
            click.echo(f"Animation: {animate}", err=as_json)
    if record and record.exists():
        click.echo(f"Bag: {record}", err=as_json)
    if as_json:
        names = (field.name for field in dataclasses.fields(MeanHop))
        means = dataclasses.asdict(mean) if mean else dict.fromkeys(names)
        outcome = {"hops": len(sim.hops), "fell": failure in falls.ALL, "failure": failure}
        outcome["ending"] = "failed" if failure else ending or "done"
        notes = {"notice": status.notice, "simulated": True}
        print_json(outcome | means | notes | cost_figures(cost))
    else:
        # The last hops before a fall or an unplanned stand are no gait to put a price on.
        steady = cost and not failure and (reverse or ending != _ENDINGS[Mode.STANDING])
        click.echo("\n".join(filter(None, (summary, str(cost) if steady else "", status.notice))))
    if failure:
        raise RunFailed(f"the run ended early: {failure}")


def _hop_line(hop: TrueHop) -> str:
    return (
        f"hop {hop.hop:3d}  {hop.liftoff_time:6.2f} s  speed {hop.speed:+.2f} m/s  "
        f"apex {hop.height:.3f} m  touchdown {hop.touchdown_angle:+.2f} rad  "
        f"liftoff {hop.liftoff_angle:+.2f} rad  {hop.power:4.0f} W"
    )


def _summary(config: Config, hops: int, mean: MeanHop | None, early_end: str) -> str:
    text = f"Simulated Jerboa ({config.model.kind} plant): {hops} hop{'' if hops == 1 else 's'}"
    if early_end:
        return f"{text}, then {early_end}"
    if mean is None:
        return text
    speed = round(mean.speed, 2) or 0.0  # never -0.00
    return f"{text}, the last few at {speed:.2f} m/s with an apex of {mean.height:.3f} m"
