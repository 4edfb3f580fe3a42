"""Reads the logs that labs already have: CSV, OpenLog files, and bags of `JointState`."""

from collections.abc import Callable
from pathlib import Path

from jerboa_analysis.bag import is_bag
from jerboa_analysis.logs.delimited import read_delimited
from jerboa_analysis.logs.joints import read_joints
from jerboa_analysis.logs.log import Log, Signals
from jerboa_analysis.logs.openlog import is_openlog, read_openlog
from jerboa_core.errors import BadInput

__all__ = ["MAX_LOG_BYTES", "Log", "Signals", "read_log"]

MAX_LOG_BYTES = 256 * 2**20


def read_log(
    path: Path, signals: Signals, progress: Callable[[float], None] = lambda _: None
) -> Log:
    """Return the named signals of a file, whose contents tell its format."""
    if is_bag(path):
        return read_joints(path, signals, progress)
    try:
        if path.stat().st_size > MAX_LOG_BYTES or not path.is_file():
            raise BadInput(f"a log must be a file of at most {MAX_LOG_BYTES // 2**20} MiB")
        with path.open("rb") as file:
            packed = is_openlog(file.read(2**17))
            file.seek(0)
            if packed:
                return read_openlog(file.read(), signals)
            return read_delimited(file, signals, progress)
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None
