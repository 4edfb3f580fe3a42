"""What the commands that read bags share: loading, with progress and warnings."""

import shlex
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from jerboa_core.errors import BadInput

if TYPE_CHECKING:
    from jerboa_analysis.bag.recording import Recording, Wanted

_QUIET_TIME = 2.0  # s between lines of progress, and before the first

namespace_option = click.option(
    "--namespace", metavar="NS", help="Which robot, if the bag holds several; / is the root."
)


def progress(label: str) -> Callable[[float], None]:
    """Return a function that takes the share done, and now and then prints it."""
    due = time.monotonic() + _QUIET_TIME

    def show(share: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _QUIET_TIME
            click.echo(f"{label}: {share:.0%}", err=True)

    return show


def warn(path: Path, text: str) -> None:
    """Print a warning about a file."""
    click.echo(f"warning: {path}: {text}", err=True)


def load_bag(path: Path, wanted: "Wanted", namespace: str | None) -> "Recording":
    """Read a bag, and print its warnings."""
    from jerboa_analysis.bag import read_bag
    from jerboa_analysis.bag.files import is_log

    if is_log(path):
        raise BadInput(
            f"{path} is no bag. If it is a log, make a bag of it first: jerboa import "
            f"{shlex.quote(str(path))} --time COL --length COL --angle COL -o BAG"
        )
    recording = read_bag(path, wanted, namespace, progress(f"reading {path}"))
    for text in recording.warnings:
        warn(path, text)
    return recording
