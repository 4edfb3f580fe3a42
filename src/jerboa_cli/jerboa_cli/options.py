"""The options that the subcommands share."""

import functools
import json
from collections.abc import Callable, Mapping
from typing import Any

import click

from jerboa_core.config import Value
from jerboa_nodes.runtime.config_files import read_values, setpoint_values, warn
from jerboa_nodes.runtime.unused_settings import idle_setpoint

Command = Callable[..., None]

_ON_HARDWARE = {"robot": True, "calibrate": True, "sim": False}  # the commands that run a graph


def common_options(command: Command) -> Command:
    """Add --config, --set and --json. The command gets `values`, by dotted name, and `as_json`.

    Its `--namespace`, if it has one, selects the sections of the files.
    """

    @click.option("--config", multiple=True, metavar="FILE", help="A parameter file; repeatable.")
    @click.option(
        "--set", "settings", multiple=True, metavar="NAME=VALUE", help="A parameter; repeatable."
    )
    @click.option("--json", "as_json", is_flag=True, help="Print one JSON object, in SI units.")
    @functools.wraps(command)
    def wrapper(config: tuple[str, ...], settings: tuple[str, ...], **others: Any) -> None:
        hardware = _ON_HARDWARE.get(click.get_current_context().info_name or "")
        namespace = others.get("namespace", "/" if hardware else None)
        command(values=read_values(config, settings, namespace, hardware), **others)

    return wrapper


def setpoint_options(command: Command) -> Command:
    """Add the setpoint's options to `values`. Goes below `common_options`."""

    @click.option("--momentum", metavar="P", help="Angular momentum, kg m^2/s; negative: forward.")
    @click.option("--gain", metavar="K", help="Touchdown angle over angle of attack, 0 to 1.")
    @click.option("--speed", metavar="V", help="Forward speed, m/s.")
    @click.option("--height", metavar="H", help="Apex height of the hip, m.")
    @functools.wraps(command)
    def wrapper(values: dict[str, Value], **others: Any) -> None:
        given = {leaf: others.pop(leaf) for leaf in ("momentum", "gain", "speed", "height")}
        values = values | setpoint_values(given)
        warn(*idle_setpoint(values, typed_settings()))
        command(values=values, **others)

    return wrapper


def start_option(command: Command) -> Command:
    """Add --start to `values`. Goes below `common_options`."""

    @click.option(
        "--start",
        type=click.Choice(["drop", "stand"]),
        help="From a drop, or from a stand with the legs apart.  [default: drop]",
    )
    @functools.wraps(command)
    def wrapper(values: dict[str, Value], start: str | None, **others: Any) -> None:
        command(values=values | ({"run.start": start} if start else {}), **others)

    return wrapper


def config_files() -> tuple[str, ...]:
    """Return the running command's --config files."""
    return tuple(click.get_current_context().params["config"])


def typed_settings() -> dict[str, Value]:
    """Return the values of the running command's --set options."""
    return read_values((), click.get_current_context().params["settings"])


def print_json(result: Mapping[str, object]) -> None:
    """Print the one JSON object of a command. NaN is an error, never output."""
    click.echo(json.dumps(result, allow_nan=False))
