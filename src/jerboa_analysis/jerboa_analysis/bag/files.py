"""Finds a bag's storage files, and reads each in whatever form it has. Writes to none of them."""

import io
import os
import re
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import yaml
import zstandard

from jerboa_analysis.bag import mcap_file, sqlite_file
from jerboa_analysis.bag.storage import ZSTD_MAGIC, Sink
from jerboa_analysis.table import listing
from jerboa_core.errors import BadInput

MAX_UNPACKED_BYTES = 16 * 2**30  # of a compressed sqlite3 file, which needs a temporary copy

_METADATA = "metadata.yaml"
_MAX_METADATA_BYTES = 4 * 2**20
_SUFFIXES = (".mcap", ".db3", ".mcap.zstd", ".db3.zstd")


@dataclass(frozen=True)
class BagFiles:
    """A bag's storage files in order, and what is amiss with the folder."""

    paths: tuple[Path, ...]
    warnings: tuple[str, ...] = ()
    losses: tuple[str, ...] = ()  # warnings that mean that messages may be missing
    started: str = ""  # the time of day, if our recorder noted it


def is_bag(path: Path) -> bool:
    """Whether the path is meant as a bag, and not as a log."""
    return path.is_dir() or path.name == _METADATA or path.name.lower().endswith(_SUFFIXES)


def is_log(path: Path) -> bool:
    """Whether the path is a file that is no bag, by its name or by its first bytes."""
    if is_bag(path) or not path.is_file() or not os.access(path, os.R_OK):
        return False
    with path.open("rb") as file:
        return not file.read(8).startswith((mcap_file.MAGIC, sqlite_file.MAGIC, ZSTD_MAGIC))


def find_files(path: Path) -> BagFiles:
    """Return the files of a bag, given its folder, its metadata.yaml or one storage file."""
    if not path.exists():
        raise BadInput(f"{path}: no such file or folder")
    folder = path.parent if path.name == _METADATA else path
    if not folder.is_dir():
        return BagFiles((path,))
    names = sorted((entry.name for entry in folder.iterdir()), key=_counting_order)
    # A player unpacks x.zstd beside itself, and a recorder stopped while packing leaves both.
    present: dict[str, Path] = {}
    for name in names:
        if name.endswith(_SUFFIXES):
            present.setdefault(name.removesuffix(".zstd"), folder / name)
    if not present:
        raise BadInput(f"{path}: not a bag: no .mcap or .db3 file; it holds {listing(names)}")
    try:
        listed, custom = _read_metadata(folder / _METADATA)
    except (OSError, yaml.YAMLError, ValueError, LookupError, TypeError, RecursionError):
        state = "unreadable" if _METADATA in names else "missing"
        return BagFiles(tuple(present.values()), (f"{_METADATA} is {state}; read the files there",))
    losses = []
    if custom.get("jerboa_closed") == "false":
        losses.append("the recording was not closed; its last second may be missing")
    if missing := [name for name in listed if name not in present]:
        losses.append(f"{_METADATA} lists files that are missing: {listing(missing)}")
    paths = [present[name] for name in listed if name in present] or present.values()
    return BagFiles(tuple(paths), (), tuple(losses), str(custom.get("jerboa_started", "")))


def read_file(path: Path, sink: Sink) -> None:
    """Hand the messages of one storage file to `sink`."""
    size = max(path.stat().st_size, 1)
    with path.open("rb") as file:
        packed = file.peek(4).startswith(ZSTD_MAGIC)
        stated = _stated_size(file.peek(32)) if packed else 0
        stream = io.BufferedReader(_Unpacked(file)) if packed else file
        magic = stream.read(len(mcap_file.MAGIC))
        if magic == mcap_file.MAGIC:
            mcap_file.read_mcap(stream, sink, lambda: file.tell() / size)
        elif magic == sqlite_file.MAGIC:
            _check_unpacked(stated)
            _read_database(path, stream, sink, packed)
        elif len(magic) < len(mcap_file.MAGIC):
            sink.warn("is empty")
        else:
            sink.warn("is neither MCAP nor sqlite3")


def sample_file(path: Path, sink: Sink) -> float:
    """Hand some of a file's messages to `sink`, quickly. Return how many each stands for.

    A file that is compressed as a whole cannot be sampled, and gives 0.
    """
    with path.open("rb") as file:
        magic = file.read(len(mcap_file.MAGIC))
        if magic == mcap_file.MAGIC:
            return mcap_file.sample_mcap(file, sink)
    return sqlite_file.sample_sqlite(path, sink) if magic == sqlite_file.MAGIC else 0.0


def _read_database(path: Path, rest: IO[bytes], sink: Sink, packed: bool) -> None:
    journal = path.with_name(f"{path.name}-wal")  # a killed recorder's newest rows are here
    if not (packed or journal.exists() or sqlite_file.whole_pages(path) < path.stat().st_size):
        sqlite_file.read_sqlite(path, sink, scratch=False)
        return
    with tempfile.TemporaryDirectory(prefix="jerboa-") as folder:
        copy = Path(folder, "bag.db3")
        with copy.open("wb") as stream:
            stream.write(sqlite_file.MAGIC)
            while block := rest.read(2**20):
                stream.write(block)
                _check_unpacked(stream.tell())
        os.truncate(copy, sqlite_file.whole_pages(copy))
        if journal.exists():
            shutil.copyfile(journal, f"{copy}-wal")
        sqlite_file.read_sqlite(copy, sink, scratch=True)


def _stated_size(head: bytes) -> int:
    try:
        return int(zstandard.frame_content_size(head))
    except zstandard.ZstdError:
        return 0


def _check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise BadInput(f"unpacks to over {MAX_UNPACKED_BYTES // 2**30} GiB, the limit")


class _Unpacked(io.RawIOBase):
    """A zstd file's contents, which end where the damage begins."""

    def __init__(self, file: IO[bytes]) -> None:
        self._reader = zstandard.ZstdDecompressor().stream_reader(file, read_across_frames=True)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "memoryview") -> int:  # type: ignore[override]
        try:
            return int(self._reader.readinto(buffer))
        except zstandard.ZstdError:
            return 0


def _read_metadata(path: Path) -> tuple[list[str], dict[str, object]]:
    """Return the names of the files, and the notes of the recorder."""
    with path.open("rb") as stream:
        tree = yaml.load(stream.read(_MAX_METADATA_BYTES), yaml.BaseLoader)
    information = tree["rosbag2_bagfile_information"]
    names = [Path(name).name.removesuffix(".zstd") for name in information["relative_file_paths"]]
    custom = information.get("custom_data")
    return list(dict.fromkeys(names)), custom if isinstance(custom, dict) else {}


def _counting_order(name: str) -> list[str]:
    """Sorts run_2 before run_10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
