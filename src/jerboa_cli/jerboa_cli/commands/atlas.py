"""`jerboa atlas`."""

import contextlib
from collections import Counter
from dataclasses import asdict
from pathlib import Path

import click

from jerboa_cli.options import common_options, print_json
from jerboa_cli.outputs import new_file, unused_name
from jerboa_core.config import Config, Value
from jerboa_core.maps.gait import Limit

_FIGURES = ("speed.png", "height.png", "error.png", "reach.png")
_TABLES = ("gaits.csv", "accuracy.csv", "reach.csv")


@click.command()
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="The folder for the files.  [default: atlas, or atlas_2 and so on if that exists]",
)
@click.option(
    "--grid",
    type=click.IntRange(4, 100),
    default=29,
    show_default=True,
    help="Points along each side of the paper's range. The reachable map has three times as many.",
)
@common_options
def command(output: Path | None, grid: int, values: dict[str, Value], as_json: bool) -> None:
    """Compute the paper's figures and accuracy table, and the map of reachable gaits."""
    from jerboa_analysis.atlas import data, paper_figures, tables
    from jerboa_analysis.atlas.reach_figure import reach_figure

    config = Config().with_values(values)
    folder = output or unused_name("atlas")
    with contextlib.ExitStack() as stack:
        files = {
            name: stack.enter_context(new_file(folder / name, (".png", ".csv")))
            for name in _FIGURES + _TABLES
        }
        click.echo("finding the gaits of the paper's range", err=True)
        paper = data.paper_range(config, grid)
        accuracy = data.accuracy(config, paper)
        click.echo(f"mapping what the {config.model.slip_kind} plant can reach", err=True)
        reach = data.reach(config, 3 * grid)
        click.echo("drawing", err=True)
        figures = (
            paper_figures.speed_figure(paper),
            paper_figures.height_figure(paper),
            paper_figures.error_figure(paper),
            reach_figure(reach),
        )
        for name, figure in zip(_FIGURES, figures, strict=True):
            figure.savefig(files[name], format="png", dpi=120)
        texts = (tables.gaits_csv(paper), tables.accuracy_csv(accuracy), tables.reach_csv(reach))
        for name, text in zip(_TABLES, texts, strict=True):
            files[name].write(text.encode())

    if as_json:
        print_json(
            {
                "files": [str(folder / name) for name in files],
                "accuracy": [asdict(row) for row in accuracy],
                "limits": Counter(Limit(limit).label for limit in reach.gaits.limit),
            }
        )
        return
    click.echo(f"{'error against the numerical map':<36}{'here':>8}{'paper':>8}")
    for row in accuracy:
        name = f"{row.quantity}, {row.statistic.removesuffix('_percent')} ({row.unit})"
        value = "no gait" if row.value is None else f"{row.value:.3g}"
        click.echo(f"{name:<36}{value:>8}{row.paper:>8g}")
    click.echo(f"wrote {', '.join(files)} in {folder}")
