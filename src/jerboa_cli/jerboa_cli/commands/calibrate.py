"""`jerboa calibrate`."""

import contextlib
import itertools
import os
import sys
import tempfile
from collections.abc import Callable, Mapping
from datetime import datetime
from pathlib import Path
from typing import TypeVar

import click

from jerboa_cli.options import common_options, print_json
from jerboa_core.config import Config, Value
from jerboa_core.config.text import format_parameters
from jerboa_core.errors import BadInput, RunFailed
from jerboa_link.calibration import BadPose, Pose, boom_values, leg_values, mean_pose
from jerboa_link.port import Port
from jerboa_link.protocol import INCREMENTAL_BOOM_FLAG, SIMULATED_FLAG, SensorFrame
from jerboa_nodes.runtime.config_files import read_values

_T = TypeVar("_T")
_FRAMES = 300
_TRIES = 3
_UPRIGHT = "Hold the robot at the start mark, legs straight down, toes just touching the ground."
_SWUNG = "Lift it clear of the ground, and swing both toes ahead by about 30 degrees."
_CARRIED = "Carry it about 30 cm forward of the mark, 10 cm above the ground."


@click.command()
@click.option("--port", metavar="PATH", help="The mainboard's serial port. [default: link.port]")
@click.option("--out", default="calibration.yaml", show_default=True, metavar="FILE")
@click.option("--no-boom", is_flag=True, help="Leave the boom's encoders out.")
@common_options
def command(
    port: str | None, out: str, no_boom: bool, values: dict[str, Value], as_json: bool
) -> None:
    """Measure the hips' zeros and directions, the legs' rest length and the boom's zero.

    You pose the robot by hand; the motors stay off. An existing FILE keeps its other parameters,
    and is saved as FILE.1, FILE.2 and so on. The legs' true rest length is model.leg_length.
    """
    path = Path(os.path.realpath(out))
    if not os.access(path.parent, os.W_OK) or not path.parent.is_dir():
        raise BadInput(f"{out}: cannot write in {path.parent}")
    if path.exists() and not path.is_file():
        raise BadInput(f"{out}: not a file")
    kept = read_values([path]) if path.exists() else {}
    config = Config().with_values(kept | values | ({"link.port": port} if port else {}))
    with contextlib.closing(Port(config.link)) as board:
        flags = board.await_board().flags
        simulated = bool(flags & SIMULATED_FLAG)
        click.echo(
            f"The motors stay off. The legs are taken to be {config.model.leg_length:g} m from hip "
            "to toe;\nif yours differ, start again with --set model.leg_length=METRES.",
            err=True,
        )
        upright = _ask(board, config, _UPRIGHT, lambda pose: pose)
        found = _ask(board, config, _SWUNG, lambda pose: leg_values(upright, pose, config))
        if not no_boom:
            found |= _ask(board, config, _CARRIED, lambda pose: boom_values(upright, pose, config))
            for name in ("radius", "pivot_height", "counts_per_turn"):  # the zeros rest on these
                found[f"boom.{name}"] = getattr(config.boom, name)
            found["boom.incremental"] = config.boom.incremental or bool(
                flags & INCREMENTAL_BOOM_FLAG
            )
    found |= {"calibration.done": True, "calibration.simulated": simulated}
    found["model.leg_length"] = config.model.leg_length
    backup = _save(path, kept | found, simulated)
    if as_json:
        print_json({"file": str(path), "backup": backup and str(backup), "values": found})
        return
    for name, value in found.items():
        click.echo(f"{name:32} {value}")
    click.echo(f"Wrote {out}" + (f"; the old one is now {backup.name}" if backup else ""))
    click.echo(f"Next: jerboa robot --port {config.link.port} --config {out} --dry-run")


def _ask(board: Port, config: Config, instruction: str, use: Callable[[Pose], _T]) -> _T:
    for tries_left in reversed(range(_TRIES)):
        click.echo(f"\n{instruction}\nKeep it still and press Enter.", err=True)
        if not sys.stdin.readline():
            raise RunFailed("the input ended before the calibration did; nothing was written")
        try:
            return use(mean_pose(_fresh_frames(board), config))
        except BadPose as problem:
            if not tries_left:
                raise RunFailed(f"{problem}; nothing was written") from None
            click.echo(f"Once more: {problem}.", err=True)
    raise AssertionError("unreachable")


def _fresh_frames(board: Port) -> list[SensorFrame]:
    board.discard()
    frames: list[SensorFrame] = []
    try:
        while len(frames) < _FRAMES:
            frames.append(board.await_board())
    except BadInput:
        raise RunFailed("the board stopped sending; nothing was written") from None
    return frames


def _save(path: Path, values: Mapping[str, Value], simulated: bool) -> Path | None:
    """Replace the file in one step, once its old content is safe. Return where that is."""
    board = "a simulated board" if simulated else "the robot"
    text = format_parameters(values, f"Calibrated on {board}, {datetime.now():%Y-%m-%d %H:%M}.")
    backup = None
    try:
        if path.exists():
            names = (path.with_name(f"{path.name}.{count}") for count in itertools.count(1))
            backup = next(name for name in names if not os.path.lexists(name))
            with backup.open("xb") as stream:
                stream.write(path.read_bytes())
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, path.name)
            draft.write_text(text, encoding="utf-8")
            draft.replace(path)
    except OSError as error:
        raise RunFailed(f"{path}: cannot write the calibration: {error.strerror}") from None
    return backup
