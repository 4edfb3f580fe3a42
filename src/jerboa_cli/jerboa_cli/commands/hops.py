"""`jerboa hops`."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from jerboa_cli.bag_io import load_bag, namespace_option, progress, warn
from jerboa_cli.log_options import log_options
from jerboa_cli.options import common_options, print_json
from jerboa_cli.outputs import new_file
from jerboa_core.config import DECLARATIONS, Config, Value
from jerboa_core.errors import BadInput

if TYPE_CHECKING:
    from jerboa_analysis.hops import Hop
    from jerboa_analysis.logs import Signals
    from jerboa_analysis.table import Floats

_DECIMALS = {"hop": 0, "compression": 4, "energy": 2, "gain": 2, "saturation": 2, "friction": 2}
_DECIMALS |= {"winding_loss": 1, "power": 1, "cost_of_transport": 2, "endurance": 0}


@dataclass(frozen=True)
class _Result:
    hops: list["Hop"]
    facts: dict[str, object]  # what else is said of the file
    warnings: Sequence[str]
    note: str
    time: "Floats"
    signals: Mapping[str, "Floats"]  # in which the stances were found
    rest: float | None = None


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--force", metavar="COL[,COL]", help="Ground force of each foot; any sign and unit.")
@click.option("--contact", metavar="COL[,COL]", help="A flag or a phase: numbers or words.")
@click.option("--stance", metavar="VALUE[,VALUE]", help="The values of --contact in stance.")
@log_options
@click.option(
    "--metres",
    is_flag=True,
    help="The length is hip to toe, in m unless a unit is stated. "
    "With --angle, gives speed, height and momentum too.",
)
@click.option(
    "--plot",
    type=click.Path(path_type=Path),
    metavar="FILE.png",
    help="Save the signal with the stances found.",
)
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, in SI units.")
@namespace_option
@common_options
def command(
    file: Path,
    signals: "Signals",
    metres: bool,
    plot: Path | None,
    as_csv: bool,
    namespace: str | None,
    values: dict[str, Value],
    as_json: bool,
) -> None:
    """Print a row for each hop of a bag, a CSV file or an OpenLog file.

    A log needs --time, and --length, --force or --contact. A column is given by name, or by number
    from 1; in a bag of JointState it is a joint's name. What a file cannot give is left empty.
    """
    from jerboa_analysis.bag import is_bag
    from jerboa_analysis.table import printable

    if as_csv and as_json:
        raise BadInput("give --csv or --json, but not both")
    if signals.force and signals.contact:
        raise BadInput("give --force or --contact, but not both")
    if signals.stance and not signals.contact:
        raise BadInput("--stance gives the values of --contact, which is missing")
    joints = signals.length or signals.force or signals.contact or signals.topic
    with contextlib.ExitStack() as files:
        picture = plot and files.enter_context(new_file(plot, (".png", ".svg", ".pdf")))
        if not is_bag(file) or joints:
            result = _of_log(file, signals, metres, values)
        elif signals != type(signals)() or metres:
            raise BadInput(f"{file} is a bag, and only a log has columns to name, or JointState")
        else:
            result = _of_bag(file, namespace, values)
        summary = f"{len(result.hops)} hop{'s' * (len(result.hops) != 1)}{result.note}"
        if plot and picture:
            from jerboa_analysis.hops.figure import save_hop_figure

            title, kind = f"{printable(file.name)}: {summary}", plot.suffix[1:].lower()
            traces = result.time, result.signals, result.rest
            save_hop_figure(*traces, result.hops, title, result.warnings, picture, kind)
            click.echo(f"Picture: {plot}", err=True)
    if as_json:
        rows = [asdict(hop) for hop in result.hops]
        print_json({"hops": rows, **result.facts, "warnings": result.warnings})
    elif as_csv:
        _print_csv(result.hops)
    else:
        _print_table(result.hops)
        count = len(result.warnings)
        click.echo(summary + f"; see the warning{'s' * (count > 1)} above" * (count > 0))


def _of_bag(path: Path, namespace: str | None, values: dict[str, Value]) -> _Result:
    from jerboa_analysis.hops import HOP_TOPICS, shortfalls
    from jerboa_analysis.hops.flights import boom_states
    from jerboa_analysis.hops.from_bag import recorded_stances, stance_hops

    recording = load_bag(path, HOP_TOPICS, namespace)
    config = recording.config(values)
    stances = recorded_stances(recording, config)
    hops = stance_hops(recording, stances, boom_states(recording, config), config)
    lacking = [each.text for each in shortfalls(recording)]
    for text in lacking:
        warn(path, text)
    facts: dict[str, object] = {
        "simulated": recording.simulated,
        "imported": bool(recording.imported),
    }
    note = " (simulated)" * recording.simulated + " (imported)" * bool(recording.imported)
    trace = {"leg length (m)": stances.states["leg_length"]}
    warnings = (*recording.warnings, *lacking)
    return _Result(hops, facts, warnings, note, stances.states["stamp"] / 1e9, trace)


def _of_log(path: Path, signals: "Signals", metres: bool, values: dict[str, Value]) -> _Result:
    import numpy as np

    from jerboa_analysis.bag import is_bag
    from jerboa_analysis.hops import analyse_log
    from jerboa_analysis.logs import read_log

    log = read_log(path, signals, progress(f"reading {path}"))
    if is_bag(path) and signals.length:  # JointState is in SI, but the joint may be a knee
        low, high = DECLARATIONS["model.leg_length"].limits or (0, 0)
        metres |= bool(signals.angle and low <= np.median(log.length) <= high)
    config = Config().with_values(values) if metres else None
    found = analyse_log(log, config, progress("estimating"))
    for text in found.warnings:
        warn(path, text)
    log, levels = found.log, found.levels if found.kind == "length" else None
    facts: dict[str, object] = {
        "records": log.records,
        "torn_records": log.torn_records,
        "time_unit": log.time_unit,
        "rest_level": levels.rest if levels else None,
        "touchdown_level": levels.touchdown if levels else None,
    }
    traces = {"length" + " (m)" * log.metres: log.length}
    if log.contact is not None:
        traces = {"contact": log.contact}
    elif log.forces:
        traces = {f"force {count}": force for count, force in enumerate(log.forces, 1)}
    rest = levels.rest if levels else None
    note = f" in {log.records} whole records, with time in {log.time_unit}"
    return _Result(found.hops, facts, found.warnings, note, log.time, traces, rest)


def _print_csv(hops: Sequence["Hop"]) -> None:
    from jerboa_analysis.hops import UNITS

    rows = (("" if x is None else repr(x) for x in asdict(hop).values()) for hop in hops)
    click.echo("\n".join(",".join(row) for row in (UNITS, *rows)))


def _print_table(hops: Sequence["Hop"]) -> None:
    """Columns that are empty all the way down are left out, to fit a terminal."""
    from jerboa_analysis.hops import UNITS

    columns = []
    for name, unit in UNITS.items():
        cells = [hop.cell(name, _DECIMALS.get(name, 3)) for hop in hops]
        if any(cells):
            upper, _, lower = name.replace("_", " ").rpartition(" ")
            cells = [upper, lower, unit, *cells]
            width = max(map(len, cells))
            columns.append([cell.rjust(width) for cell in cells])
    for row in zip(*columns, strict=True):
        click.echo(" ".join(row).rstrip())
