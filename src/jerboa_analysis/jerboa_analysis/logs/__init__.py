"""Reads the logs that labs already have: OpenLog files and CSV."""

from pathlib import Path

from jerboa_analysis.logs.delimited import read_delimited
from jerboa_analysis.logs.log import Log, Signals
from jerboa_analysis.logs.openlog import is_openlog, read_openlog
from jerboa_core.errors import BadInput

__all__ = ["MAX_LOG_BYTES", "Log", "Signals", "read_log"]

MAX_LOG_BYTES = 256 * 2**20


def read_log(path: Path, signals: Signals) -> Log:
    """Return the named signals of a file, whose contents tell its format."""
    try:
        if path.stat().st_size > MAX_LOG_BYTES or not path.is_file():
            raise BadInput(f"{path}: a log must be a file of at most {MAX_LOG_BYTES // 2**20} MiB")
        content = path.read_bytes()
    except OSError as error:
        raise BadInput(f"{path}: {error.strerror}") from None
    try:
        return (read_openlog if is_openlog(content) else read_delimited)(content, signals)
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None
