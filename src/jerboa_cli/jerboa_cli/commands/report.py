"""`jerboa report`."""

from dataclasses import asdict
from pathlib import Path

import click

from jerboa_cli.bag_io import load_bag, namespace_option, warn
from jerboa_cli.options import common_options, print_json
from jerboa_cli.outputs import new_text_file, unused_name
from jerboa_core.config import Value
from jerboa_core.errors import BadInput
from jerboa_core.power import cost_figures


@click.command()
@click.argument("bags", nargs=-1, required=True, metavar="BAG...", type=click.Path(path_type=Path))
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path),
    metavar="FILE.html",
    help="The new page.  [default: report.html, numbered if that exists]",
)
@namespace_option
@common_options
def command(
    bags: tuple[Path, ...],
    output: Path | None,
    namespace: str | None,
    values: dict[str, Value],
    as_json: bool,
) -> None:
    """Write one HTML page about the bags: a verdict, then plots that zoom. It works offline.

    Several bags are compared. With --config, gaits are predicted from those parameters.
    """
    from jerboa_analysis import report
    from jerboa_analysis.table import printable

    if len(bags) > report.MAX_BAGS:
        raise BadInput(f"a report takes at most {report.MAX_BAGS} bags, not {len(bags)}")

    def summarise(place: int, bag: Path) -> report.Run:
        recording = load_bag(bag, report.REPORT_TOPICS, namespace)
        run = report.summarise(recording, values, place, len(bags))
        for text in run.warnings[len(recording.warnings) :]:
            warn(bag, text)
        return run

    output = output or unused_name("report.html")
    with new_text_file(output, ".html", ".htm") as write:
        runs = [summarise(place, bag) for place, bag in enumerate(bags)]
        write(report.render_page(runs))
    if as_json:
        summaries = [
            {
                "name": run.name,
                "simulated": run.simulated,
                "imported": run.imported_from is not None,
                "made": run.made and run.made.isoformat(),
                "asked": run.wishes,
                "hops": len(run.hops),
                **asdict(run.verdict),
                "warnings": run.warnings,
                **cost_figures(run.cost),
            }
            for run in runs
        ]
        differing = report.differing_parameters(runs)
        print_json({"output": str(output), "bags": summaries, "differing_parameters": differing})
        return
    for run in runs:
        kind = " (simulated)" * run.simulated + " (imported)" * (run.imported_from is not None)
        click.echo(f"{run.name}{kind}: {printable(run.verdict.headline)}")
        if run.cost:
            click.echo(f"  {run.cost}")
    click.echo(f"Report: {output}")
