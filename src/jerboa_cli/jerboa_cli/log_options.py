"""The options that name a log's columns, which `hops` and `import` share."""

import functools
import math
from typing import Any

import click

from jerboa_cli.options import Command
from jerboa_core.errors import BadInput

_LISTS = ("length", "angle", "force", "contact", "stance")
_COLUMNS = "COL[,COL]"

_SHARED = (
    click.option(
        "--time", metavar=_COLUMNS, help="Times or frame numbers; or seconds and their fraction."
    ),
    click.option("--length", metavar=_COLUMNS, help="The leg's length, which dips in stance."),
    click.option("--angle", metavar=_COLUMNS, help="The leg's angle from straight down."),
    click.option(
        "--rate", type=float, metavar="HZ", help="Of the frames; with no --time, of rows."
    ),
    click.option(
        "--time-unit",
        type=click.Choice(["s", "ms", "us", "ns"]),
        help="[default: from the column's name, or its step]",
    ),
    click.option(
        "--length-unit",
        type=click.Choice(["m", "cm", "mm", "in"]),
        help="[default: from the column's name]",
    ),
    click.option(
        "--angle-unit",
        type=click.Choice(["rad", "deg"]),
        help="[default: from the column's name, or rad]",
    ),
    click.option("--topic", help="Which JointState topic, if a bag has several."),
)


def log_options(command: Command) -> Command:
    """Add the options. The command gets `signals`, which takes up its --force and --contact too."""

    @functools.wraps(command)
    def wrapper(rate: float | None, **others: Any) -> None:
        from jerboa_analysis.logs import Signals

        if rate is not None and not (math.isfinite(rate) and 1 <= rate <= 1e6):
            raise BadInput(f"--rate must be 1 to 1000000 Hz, not {rate:g}")
        texts = ("time", "time_unit", "length_unit", "angle_unit", "topic")
        given: dict[str, Any] = {name: others.pop(name) or "" for name in texts}
        for name in _LISTS:
            given[name] = tuple(filter(str.strip, (others.pop(name, "") or "").split(",")))
        command(signals=Signals(rate=rate, **given), **others)

    for option in reversed(_SHARED):
        option(wrapper)
    return wrapper
