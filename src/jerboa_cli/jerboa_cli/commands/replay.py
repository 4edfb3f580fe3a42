"""`jerboa replay`."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from jerboa_cli.bag_io import load_bag, namespace_option, progress
from jerboa_cli.options import common_options, print_json
from jerboa_cli.outputs import new_text_file
from jerboa_core import __version__
from jerboa_core.config import Value
from jerboa_core.errors import BadInput, RunFailed

if TYPE_CHECKING:
    from jerboa_analysis.replay import Difference, Replay


@click.command()
@click.argument("bag", type=click.Path(path_type=Path))
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write every recorded and replayed command to a new CSV file.",
)
@namespace_option
@common_options
def command(
    bag: Path, output: Path | None, namespace: str | None, values: dict[str, Value], as_json: bool
) -> None:
    """Run estimator, guard and controller again on a bag's sensors, and compare what they do.

    With --set or --config, see what other parameters would have commanded for the same motion.
    A controller class of your own runs only if you name it, with --set run.controller=...
    Exit status: 0 all match, 1 a mismatch, 2 the bag cannot be replayed exactly.
    """
    from jerboa_analysis.replay import REPLAY_TOPICS, replay

    with new_text_file(output, ".csv") if output else contextlib.nullcontext() as write:
        recording = load_bag(bag, REPLAY_TOPICS, namespace)
        result = replay(recording, values, progress("replaying"))
        if write:
            _write_csv(write, result)
    versions = sorted({start.software_version for start in recording.starts})
    other_version = bool(versions) and versions != [__version__]
    if as_json:
        first = result.first_difference
        print_json(
            {
                "commands": result.commands,
                "mismatches": result.mismatches,
                "decisions": result.decisions,
                "wrong_decisions": result.wrong_decisions,
                "cuts": [asdict(cut) for cut in result.cuts],
                "first_difference": _without_nan(first) if first else None,
                "largest_differences": result.largest_differences(),
                "unchecked": result.unchecked,
                "reasons": result.reasons,
                "recorded_with": versions,
                "warnings": recording.warnings,
            }
        )
    else:
        if other_version:
            click.echo(f"Recorded with Jerboa {', '.join(versions)}; this is {__version__}.")
        _print(result)
        _print_decisions(result)
    older = f"; it was recorded with Jerboa {', '.join(versions)}" * other_version
    if result.mismatches:
        raise RunFailed(f"{result.mismatches} of {result.commands} commands differ{older}")
    if result.wrong_decisions:
        raise RunFailed(f"{result.wrong_decisions} of the guard's decisions differ{older}")
    if result.unchecked or not (result.decisions if result.foreign else result.commands):
        reasons = "; ".join(result.reasons[:3]) or "no command has a recorded sample"
        raise BadInput(f"{bag} cannot be replayed exactly: {reasons}")


def _print(result: "Replay") -> None:
    first = result.first_difference
    if result.unchecked:
        click.echo(f"{result.unchecked} commands with the motors on could not be checked.")
    if result.foreign:
        click.echo("Another node sent the commands, so they cannot be made again here.")
        return
    if first is None:
        if result.commands:
            which = "The other" if result.unchecked else "All"
            click.echo(f"{which} {result.commands} commands match bit for bit.")
        if not result.unchecked and not result.recorded[:, 0].any():
            click.echo("None of them turns the motors on.")
        return
    click.echo(f"First difference at {first.time:.3f} s, sample {first.sample}:")
    click.echo(f"  {'':<18}{'recorded':>24}{'replayed':>24}")
    for name, recorded in first.recorded.items():
        click.echo(f"  {name:<18}{recorded!r:>24}{first.replayed[name]!r:>24}")
    if first.estimate:
        click.echo(f"The estimate differs there too, in {', '.join(first.estimate)}.")
    elif first.estimate is not None:
        click.echo("The estimate is the same there.")
    if first.after_gap:
        click.echo("Samples are missing just before it. If the recorder lost them, that is why.")
    click.echo("Largest differences:")
    for name, size in result.largest_differences().items():
        click.echo(f"  {name:<18}{size:>24.4g}")


def _print_decisions(result: "Replay") -> None:
    if result.first_wrong_decision is not None:
        click.echo(f"The guard first decides otherwise at {result.first_wrong_decision:.3f} s.")
    elif result.decisions:
        click.echo(f"The guard decides the same at all {result.decisions} samples.")
    for cut in result.cuts:
        when = f"from {cut.first:.3f} s to {cut.last:.3f} s"
        click.echo(f"The guard cuts the command at {cut.commands} samples {when}: {cut.reason}.")


def _without_nan(difference: "Difference") -> dict[str, object]:
    return asdict(difference) | {
        side: {name: x if math.isfinite(x) else None for name, x in figures.items()}
        for side, figures in (("recorded", difference.recorded), ("replayed", difference.replayed))
    }


def _write_csv(write: Callable[[str], object], result: "Replay") -> None:
    from jerboa_analysis.replay import COMMAND_FIELDS

    names = [f"{side}.{name}" for side in ("recorded", "replayed") for name in COMMAND_FIELDS]
    write(",".join(["time", *names]) + "\n")
    for time, *sides in zip(result.time.tolist(), result.recorded, result.replayed, strict=True):
        write(",".join(map(repr, [time, *sides[0].tolist(), *sides[1].tolist()])) + "\n")
