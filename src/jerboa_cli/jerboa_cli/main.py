"""The entry point, which turns errors into one line and an exit status."""

import signal
import sys
from typing import Any

import click

from jerboa_cli import commands
from jerboa_cli.lazy_group import LazyGroup
from jerboa_core import __version__
from jerboa_core.errors import BadInput, RunFailed


class _Main(LazyGroup):
    def invoke(self, ctx: click.Context) -> Any:
        for number in (signal.SIGTERM, signal.SIGHUP):  # unwind, so that no half-made file stays
            signal.signal(number, lambda received, _: sys.exit(128 + received))
        try:
            return super().invoke(ctx)
        except (BadInput, RunFailed) as error:
            click.echo(f"jerboa: {error}", err=True)
            sys.exit(2 if isinstance(error, BadInput) else 1)
        except MemoryError:
            click.echo("jerboa: out of memory; the input is too large for this computer", err=True)
            sys.exit(2)


@click.group(cls=_Main, package=commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="jerboa")
def main() -> None:
    """Angle-of-attack hopping for the Penn Jerboa.

    Exit status: 0 done, 1 the run failed, 2 bad input.
    """
