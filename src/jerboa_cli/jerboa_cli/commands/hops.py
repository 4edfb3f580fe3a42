"""`jerboa hops`."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from jerboa_cli.bag_io import load_bag, namespace_option, warn
from jerboa_cli.options import common_options, print_json
from jerboa_core.config import Config, Value
from jerboa_core.errors import BadInput

if TYPE_CHECKING:
    from jerboa_analysis.hops import Hop
    from jerboa_analysis.logs import Signals

_Result = tuple[list["Hop"], dict[str, object]]  # the hops, and what else is said of the file
_DECIMALS = {"hop": 0, "compression": 4, "energy": 2, "gain": 2, "saturation": 2, "friction": 2}


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--time", default="", metavar="COL", help="A log's column of time.")
@click.option(
    "--length", default="", metavar="COL[,COL]", help="Columns whose mean dips in stance; any unit."
)
@click.option("--angle", default="", metavar="COL[,COL]", help="Columns of leg angle, in rad.")
@click.option(
    "--time-unit",
    type=click.Choice(["s", "ms", "us", "ns"]),
    help="[default: from the column's name, or its step]",
)
@click.option(
    "--metres",
    is_flag=True,
    help="The length is hip to toe, in m. With --angle, gives speed, height and momentum too.",
)
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, in SI units.")
@namespace_option
@common_options
def command(
    file: Path,
    time: str,
    length: str,
    angle: str,
    time_unit: str | None,
    metres: bool,
    as_csv: bool,
    namespace: str | None,
    values: dict[str, Value],
    as_json: bool,
) -> None:
    """Print a row for each hop of a bag, an OpenLog file or a CSV file.

    A log needs --time and --length. What a file cannot give is left empty.
    """
    from jerboa_analysis.bag import is_bag
    from jerboa_analysis.logs import Signals

    if as_csv and as_json:
        raise BadInput("give --csv or --json, but not both")
    if not is_bag(file):
        signals = Signals(time, _names(length), _names(angle), time_unit or "")
        hops, facts = _of_log(file, signals, Config().with_values(values) if metres else None)
    elif time or length or angle or time_unit or metres:
        raise BadInput(f"{file} is a bag, and only a log has columns to name")
    else:
        hops, facts = _of_bag(file, namespace, values)
    if as_json:
        print_json({"hops": [asdict(hop) for hop in hops], **facts})
    elif as_csv:
        _print_csv(hops)
    else:
        _print_table(hops)
        notes = [f"{len(hops)} hop{'s' * (len(hops) != 1)}"]
        if "records" in facts:
            notes.append(f"in {facts['records']} whole records, with time in {facts['time_unit']}")
        click.echo(" ".join(notes) + " (simulated)" * bool(facts.get("simulated")))


def _names(text: str) -> tuple[str, ...]:
    return tuple(name for name in text.split(",") if name.strip())


def _of_bag(path: Path, namespace: str | None, values: dict[str, Value]) -> _Result:
    from jerboa_analysis.hops import HOP_TOPICS, bag_hops

    recording = load_bag(path, HOP_TOPICS, namespace)
    facts: dict[str, object] = {"simulated": recording.simulated, "warnings": recording.warnings}
    return bag_hops(recording, recording.config(values)), facts


def _of_log(path: Path, signals: "Signals", config: Config | None) -> _Result:
    from jerboa_analysis.hops import find_levels, log_hops
    from jerboa_analysis.logs import read_log

    log = read_log(path, signals)
    levels = find_levels(log.time, log.length)
    warnings = log.warnings if levels else (*log.warnings, "no dip in the length stands out")
    for text in warnings:
        warn(path, text)
    return log_hops(log, levels, config) if levels else [], {
        "records": log.records,
        "torn_records": log.torn_records,
        "time_unit": log.time_unit,
        "rest_level": levels.rest if levels else None,
        "touchdown_level": levels.rest - levels.thresholds.touchdown if levels else None,
        "warnings": warnings,
    }


def _print_csv(hops: Sequence["Hop"]) -> None:
    from jerboa_analysis.hops import UNITS

    rows = (("" if x is None else repr(x) for x in asdict(hop).values()) for hop in hops)
    click.echo("\n".join(",".join(row) for row in (UNITS, *rows)))


def _print_table(hops: Sequence["Hop"]) -> None:
    """Columns that are empty all the way down are left out, to fit a terminal."""
    from jerboa_analysis.hops import UNITS

    columns = []
    for name, unit in UNITS.items():
        figures = [getattr(hop, name) for hop in hops]
        if any(figure is not None for figure in figures):
            cells = ["" if x is None else f"{x:.{_DECIMALS.get(name, 3)}f}" for x in figures]
            upper, _, lower = name.rpartition("_")
            cells = [upper, lower, unit, *cells]
            width = max(map(len, cells))
            columns.append([cell.rjust(width) for cell in cells])
    for row in zip(*columns, strict=True):
        click.echo(" ".join(row).rstrip())
