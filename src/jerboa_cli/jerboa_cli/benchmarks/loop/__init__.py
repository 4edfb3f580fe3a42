"""`jerboa bench loop`."""

import os
import sys
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

import click

from jerboa_cli.options import common_options, print_json
from jerboa_core.config import Config, Value

if TYPE_CHECKING:
    from jerboa_cli.benchmarks.loop.summary import Summary

_NAMES = ("echo", "composed", "held", "raw_relay", "relay", "separate", "default")
_WATCHED = "watched"  # the composed robot again, with the viewers and the recording
_ROUNDS = 2  # taking turns spreads a change in the machine's load over all the contenders
_RATIOS = {  # by name: the contender, the baseline, the figure and the target
    "composed_p50_to_echo": ("composed", "echo", "p50", 2.5),
    "held_p50_to_echo": ("held", "echo", "p50", 2.5),
    "separate_p50_to_relay": ("separate", "relay", "p50", 1.3),
    "separate_p50_to_raw_relay": ("separate", "raw_relay", "p50", 1.3),
    "watched_control_cpu_to_composed": (_WATCHED, "composed", "control_cpu", 1.15),
    # The default executor cannot keep up, so these say nothing, and are only in the JSON.
    "composed_p99_to_default": ("composed", "default", "p99", None),
    "separate_p50_to_default": ("separate", "default", "p50", None),
}


@click.command()
@click.option(
    "--seconds", default=16, type=click.IntRange(2, 7200), show_default=True, help="Each."
)
@click.option(
    "--only",
    type=click.Choice(_NAMES),
    help="One contender, in one run. For memory: --only composed --seconds 600.",
)
@click.option("--record", is_flag=True, help="While a bag is recorded.")
@click.option(
    "--viewers",
    default=0,
    type=click.IntRange(0, 16),
    metavar="N",
    help="While N take the streams.",
)
@click.option("--lock-step", is_flag=True, help="The board waits for each answer: no queues.")
@common_options
def command(
    seconds: int,
    only: str | None,
    record: bool,
    viewers: int,
    lock_step: bool,
    values: dict[str, Value],
    as_json: bool,
) -> None:
    """Time sensor frame to command frame, at the simulated board's end of its port.

    The floors are `echo`, a bare Python echo, and `relay`, three bare rclpy processes; `raw_relay`
    does not even make messages. `default` is the separate nodes on rclpy's default executor, which
    cannot keep up with 1 kHz. A frame counts until it or a later one is answered; --lock-step shows
    the times without any backlog.

    `held` is the composed robot, armed and kept in the hand. With --viewers, the composed robot
    runs once more as `watched`, and only that run has the viewers and the recording. With --only,
    the one contender has them.
    """
    from jerboa_cli.benchmarks.loop.summary import summarise
    from jerboa_cli.benchmarks.loop.trial import Conditions, Trial, run_trial

    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    # The bridge is told how well the simulated motors are cooled, or a long run would overheat.
    cooling = Config().with_values(values).plant.thermal_resistance
    values = {"motor.thermal_resistance": cooling, "link.connect_timeout": 30.0, **values}
    names, rounds = ([only], 1) if only else (list(_NAMES), _ROUNDS)
    each, stderr = seconds // rounds, sys.stderr
    conditions = Conditions(each, values, record, lock_step, viewers)
    runs = {name: (name, conditions) for name in names}
    if viewers and not only:
        alone = replace(conditions, record=False, viewers=0)
        runs = {name: (name, alone) for name in names} | {_WATCHED: ("composed", conditions)}
    trials: dict[str, list[Trial]] = {name: [] for name in runs}
    with click.progressbar(length=each * rounds * len(runs), label="Timing", file=stderr) as bar:
        for name in list(runs) * rounds:
            trials[name].append(run_trial(*runs[name], lambda: bar.update(1)))
    results = {name: summarise(done) for name, done in trials.items()}
    ratios = {
        ratio: getattr(results[name], figure) / getattr(results[baseline], figure)
        for ratio, (name, baseline, figure, _) in _RATIOS.items()
        if name in results and baseline in results
    }
    if as_json:
        print_json({"ratios": ratios, **{name: asdict(each) for name, each in results.items()}})
        return
    click.echo(_table(results))
    for ratio, value in ratios.items():
        if target := _RATIOS[ratio][3]:
            click.echo(f"{ratio:32}{value:8.3f}   target: at most {target:g}")


def _table(results: "dict[str, Summary]") -> str:
    rows = (
        ("p50 (us)", "p50", 1e6, 0),
        ("p99 (us)", "p99", 1e6, 0),
        ("p99.9 (us)", "p999", 1e6, 0),
        ("longest (us)", "longest", 1e6, 0),
        ("missed periods (%)", "missed_periods", 100, 2),
        ("CPU (% of a core)", "cpu", 100, 0),
        ("  the port's process", "control_cpu", 100, 1),
        ("hopping (% of the time)", "hopping", 100, 0),
        ("trips", "trips", 1, 0),
        ("garbage collections", "gc_collections", 1, 0),
        ("  longest (us)", "gc_longest", 1e6, 0),
        ("  of the tail's time (%)", "gc_in_tail", 100, 2),
        ("memory (MB)", "memory", 1e-6, 1),
        ("  growth (MB)", "memory_growth", 1e-6, 2),
    )
    lines = [" " * 24 + "".join(f"{name:>10}" for name in results)]
    for label, field, scale, digits in rows:
        figures = (getattr(result, field) * scale for result in results.values())
        lines.append(f"{label:24}" + "".join(f"{figure:10.{digits}f}" for figure in figures))
    return "\n".join(lines)
