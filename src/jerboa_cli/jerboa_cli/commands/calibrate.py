"""`jerboa calibrate`."""

import contextlib
import itertools
import os
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Callable, Mapping
from datetime import datetime
from pathlib import Path
from typing import TypeVar

import click

from jerboa_cli.options import common_options, config_files, print_json, typed_settings
from jerboa_core.config import Config, Value
from jerboa_core.config.robot_file import RobotFile, new_file
from jerboa_core.errors import BadInput, RunFailed
from jerboa_link.calibration import BadPose, Pose, boom_values, leg_values, mean_pose
from jerboa_link.port import Port
from jerboa_link.protocol import INCREMENTAL_BOOM_FLAG, SIMULATED_FLAG, SensorFrame
from jerboa_nodes.runtime.config_files import read_file, read_values, warn

_T = TypeVar("_T")
_FRAMES = 300
_TRIES = 3
_NAMESPACE = re.compile(r"[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)
_UPRIGHT = "Hold the robot at the start mark, legs straight down, toes just touching the ground."
_SWUNG = "Lift it clear of the ground, and swing both toes ahead by about 30 degrees."
_CARRIED = "Carry it about 30 cm forward of the mark, 10 cm above the ground."


def _robots_namespace(context: click.Context, _: click.Parameter, given: str | None) -> str:
    """Return --namespace, or else that of the one robot that --out has a calibration for."""
    if given is not None:
        if given.strip("/") and not _NAMESPACE.fullmatch(given.strip("/")):
            raise BadInput(f"{given!r} is not a valid ROS namespace")
        return given.strip("/")
    out = context.params["out"]  # it is eager, so click has read it by now
    known = _open(Path(out)).calibrated_robots() if Path(out).is_file() else []
    robots = ["/".join(each) for each in known]
    namespace = robots[0] if len(robots) == 1 else ""
    if any(robots):
        warn(
            f"{out} has a calibration for {', '.join(f'/{each}' for each in robots)}. This one is "
            f"for the robot in /{namespace}; for another, start again with --namespace"
        )
    return namespace


@click.command()
@click.option("--port", metavar="PATH", help="The mainboard's serial port. [default: link.port]")
@click.option("--out", default="calibration.yaml", show_default=True, metavar="FILE", is_eager=True)
@click.option("--no-boom", is_flag=True, help="Leave the boom's encoders out.")
@click.option(
    "--namespace",
    callback=_robots_namespace,
    help="The robot's. [default: the one that FILE has a calibration for, or none]",
)
@common_options
def command(
    port: str | None,
    out: str,
    no_boom: bool,
    namespace: str,
    values: dict[str, Value],
    as_json: bool,
) -> None:
    """Measure the hips' zeros and directions, the legs' rest length and the boom's zero.

    You pose the robot by hand; the motors stay off. An existing FILE keeps its other parameters,
    sections and comments, and is saved as FILE.1, FILE.2 and so on. The legs' true rest length is
    model.leg_length.
    """
    path = Path(os.path.realpath(out))
    if not os.access(path.parent, os.W_OK) or not path.parent.is_dir():
        raise BadInput(f"{out}: cannot write in {path.parent}")
    if path.exists() and not path.is_file():
        raise BadInput(f"{out}: not a file")
    kept = read_values([path], (), namespace, hardware=True) if path.exists() else {}
    config = Config().with_values(kept | values | ({"link.port": port} if port else {}))
    # If the file cannot take a calibration, say so before the robot has been carried about.
    trial = config.values("calibration") | {"model.leg_length": config.model.leg_length}
    trial |= {} if no_boom else config.values("boom")
    _open(path).updated(namespace, trial, "trial")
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
    occasion = (
        f"{'a simulated board' if simulated else 'the robot'}, {datetime.now():%Y-%m-%d %H:%M}"
    )
    backup = _save(path, _open(path).updated(namespace, found, occasion))
    next_command = _next_command(config.link.port, namespace, out, values, found)
    if as_json:
        saved = {"file": str(path), "backup": backup and str(backup)}
        print_json(saved | {"values": found, "next": next_command})
        return
    for name, value in found.items():
        click.echo(f"{name:32} {value}")
    click.echo(f"Wrote {out}" + (f"; the old one is now {backup.name}" if backup else ""))
    click.echo(f"Next: {next_command}")


def _open(path: Path) -> RobotFile:
    return RobotFile(read_file(path), str(path)) if path.exists() else new_file(str(path))


def _can_be_reread(file: str) -> bool:
    """Whether another command could read this file too. It could not read a shell's `<(...)`."""
    return Path(file).is_file() and not file.startswith(("/dev/stdin", "/dev/fd/", "/proc/"))


def _next_command(
    port: str, namespace: str, out: str, given: Mapping[str, Value], found: Mapping[str, Value]
) -> str:
    """Return the dry run with every value that the user has `given`, and the new calibration."""
    # The calibration's file comes last, so that it wins over an old calibration in another.
    files = [
        file for file in config_files() if _can_be_reread(file) and not Path(file).samefile(out)
    ]
    files.append(out)
    in_files = read_values(files, (), namespace, hardware=True, quiet=True)
    typed = typed_settings()
    words = ["jerboa", "robot", "--port", port, *(["--namespace", namespace] if namespace else [])]
    for file in files:
        words += ["--config", file]
    for name, value in given.items():
        settled = name in found or name == "link.port"
        if not settled and (name in typed or in_files.get(name) != value):
            words += ["--set", f"{name}={str(value).lower() if isinstance(value, bool) else value}"]
    return shlex.join([*words, "--dry-run"])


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


def _save(path: Path, content: bytes) -> Path | None:
    """Replace the file in one step, once its old content is safe. Return where that is."""
    backup = None
    try:
        if path.exists():
            names = (path.with_name(f"{path.name}.{count}") for count in itertools.count(1))
            backup = next(name for name in names if not os.path.lexists(name))
            with backup.open("xb") as stream:
                stream.write(path.read_bytes())
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            draft = Path(folder, path.name)
            draft.write_bytes(content)
            if backup:
                shutil.copymode(path, draft)
            draft.replace(path)
    except OSError as error:
        raise RunFailed(f"{path}: cannot write the calibration: {error.strerror}") from None
    return backup
