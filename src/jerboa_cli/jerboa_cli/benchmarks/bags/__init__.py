"""`jerboa bench bags`."""

from dataclasses import asdict

import click

from jerboa_cli.options import common_options, print_json
from jerboa_core.config import Value


@click.command()
@click.option(
    "--minutes",
    type=click.FloatRange(0.5, 60),
    default=10.0,
    show_default=True,
    help="Length of the long bag. The short one is a tenth of it.",
)
@common_options
def command(minutes: float, values: dict[str, Value], as_json: bool) -> None:
    """Time the report of a long simulated bag, beside reading and decoding it with rosbags."""
    from jerboa_cli.benchmarks.bags.timing import compare

    result = compare(minutes, values, lambda text: click.echo(text, err=True))
    if as_json:
        print_json(asdict(result))
        return
    click.echo(f"{'job':<10}{'minutes':>8}{'messages':>10}{'s':>8}{'peak MB':>9}{'page MB':>9}")
    for row in result.timings:
        page = "" if row.page_bytes is None else f"{row.page_bytes / 1e6:.2f}"
        click.echo(
            f"{row.job:<10}{row.minutes:>8g}{row.messages:>10}{row.seconds:>8.1f}"
            f"{row.peak_bytes / 1e6:>9.0f}{page:>9}"
        )
    for name, ratio in result.ratios.items():
        click.echo(f"{name}: {ratio:.2f}")
