"""What the commands that read bags share: loading with progress, and writing without loss."""

import contextlib
import itertools
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from jerboa_cli.outputs import new_file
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

    recording = read_bag(path, wanted, namespace, progress(f"reading {path}"))
    for text in recording.warnings:
        warn(path, text)
    return recording


def unused_name(name: str) -> Path:
    """Return a file name in the working folder, with a number added if it is taken."""
    plain = Path(name)
    numbered = (plain.with_stem(f"{plain.stem}_{count}") for count in itertools.count(2))
    return next(path for path in itertools.chain([plain], numbered) if not path.exists())


@contextlib.contextmanager
def new_text_file(path: Path, *suffixes: str) -> Iterator[Callable[[str], object]]:
    """Claim a new file, as `new_file` does, and give the function that writes text to it."""
    try:
        with new_file(path, suffixes) as file:
            yield lambda text: file.write(text.encode(errors="replace"))
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from None
