"""`jerboa bench`."""

import click

from jerboa_cli import benchmarks
from jerboa_cli.lazy_group import LazyGroup


@click.group(cls=LazyGroup, package=benchmarks)
def command() -> None:
    """Run a benchmark beside its baselines."""
