"""`jerboa bench gaits`."""

from dataclasses import asdict

import click

from jerboa_cli.options import common_options, print_json
from jerboa_core.config import Config, Value


@click.command()
@click.option(
    "--hops",
    type=click.IntRange(100, 200_000),
    default=10_000,
    show_default=True,
    help="Hops in the batch. A second batch is ten times as large.",
)
@common_options
def command(hops: int, values: dict[str, Value], as_json: bool) -> None:
    """Time a batch of constant-momentum hops beside SciPy and heyoka, all to 1e-6."""
    from jerboa_cli.benchmarks.gaits.timing import compare

    body = Config().with_values(values).model
    result = compare(body, hops, lambda text: click.echo(text, err=True))
    if as_json:
        print_json(asdict(result))
        return
    click.echo(f"{'method':<14}{'hops':>8}{'us a hop':>10}{'largest error':>15}  tolerance")
    for row in result.timings:
        tolerance = f"{row.tolerance:.0e}" if row.tolerance else "fixed steps"
        click.echo(
            f"{row.method:<14}{row.hops:>8}{row.seconds_per_hop * 1e6:>10.2f}"
            f"{row.error:>15.1e}  {tolerance}"
        )
    for name, ratio in result.ratios.items():
        click.echo(f"{name}: {ratio:.1f}")
