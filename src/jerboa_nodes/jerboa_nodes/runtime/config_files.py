"""Reads parameter files and NAME=VALUE settings, for the command line and the launch files."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from jerboa_core.config import Value, check_value
from jerboa_core.config.text import MAX_FILE_BYTES, parse_parameters
from jerboa_core.errors import BadInput


def read_values(
    files: Iterable[str | Path],
    settings: Iterable[str] = (),
    namespace: str | None = None,
    hardware: bool | None = None,
) -> dict[str, Value]:
    """Return checked values by dotted name. Later files win, and settings win over files.

    Whatever starts nodes gives their `namespace`, and says whether they drive `hardware`: these
    select the files' sections.
    """
    values: dict[str, Value] = {}
    for file in files:
        try:
            with Path(file).open("rb") as stream:
                content = stream.read(MAX_FILE_BYTES + 1)
        except OSError as error:
            raise BadInput(f"{file}: cannot read the parameter file: {error.strerror}") from None
        values |= parse_parameters(content, str(file), namespace, hardware, _warn)
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals:
            raise BadInput(f"expected NAME=VALUE, not {setting[:100]!r}")
        name = name.strip().removesuffix(":")  # ROS users type NAME:=VALUE
        values[name] = check_value(name, text.strip())
    return values


def setpoint_values(given: Mapping[str, str | None]) -> dict[str, Value]:
    """Return the parameters for the momentum, gain, speed and height that are not None."""
    values = {
        f"setpoint.{leaf}": check_value(f"setpoint.{leaf}", text)
        for leaf, text in given.items()
        if text is not None
    }
    by_momentum = "setpoint.momentum" in values or "setpoint.gain" in values
    by_speed = "setpoint.speed" in values or "setpoint.height" in values
    if by_momentum and by_speed:
        raise BadInput("give momentum and gain, or speed and height, but not both")
    if values:
        values["setpoint.mode"] = "speed" if by_speed else "momentum"
    return values


def _warn(text: str) -> None:
    print(f"warning: {text}", file=sys.stderr)
