"""The entry point: finds the subcommand, and turns errors into one line and an exit status."""

import importlib
import pkgutil
import sys
from typing import Any

import click

from jerboa_cli import commands
from jerboa_core import __version__
from jerboa_core.errors import BadInput, RunFailed


class _Commands(click.Group):
    """Imports only the subcommand that runs, so that each starts quickly."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (BadInput, RunFailed) as error:
            click.echo(f"jerboa: {error}", err=True)
            sys.exit(2 if isinstance(error, BadInput) else 1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="jerboa")
def main() -> None:
    """Angle-of-attack hopping for the Penn Jerboa.

    Exit status: 0 done, 1 the run failed, 2 bad input.
    """
