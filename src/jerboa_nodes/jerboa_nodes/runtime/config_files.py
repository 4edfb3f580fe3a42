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
    *,
    quiet: bool = False,
) -> dict[str, Value]:
    """Return checked values by dotted name. Later files win, and settings win over files.

    Whatever starts nodes gives their `namespace`, and says whether they drive `hardware`: these
    select the files' sections. A warning names the sections that are ignored, unless `quiet`.
    """
    values: dict[str, Value] = {}
    for file in files:
        report = (lambda _: None) if quiet else warn
        values |= parse_parameters(read_file(file), str(file), namespace, hardware, report)
    for setting in settings:
        name, equals, text = setting.partition("=")
        if not equals:
            raise BadInput(f"expected NAME=VALUE, not {setting[:100]!r}")
        name = name.strip().removesuffix(":")  # ROS users type NAME:=VALUE
        values[name] = check_value(name, text.strip())
    return values


def read_file(file: str | Path) -> bytes:
    """Return a parameter file's content, or enough of it to show that it is too long."""
    try:
        with Path(file).open("rb") as stream:
            return stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise BadInput(f"{file}: cannot read the parameter file: {error.strerror}") from None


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


def warn(*remarks: str) -> None:
    """Print each remark as one line on the standard error."""
    for remark in remarks:
        print(f"warning: {remark}", file=sys.stderr)
