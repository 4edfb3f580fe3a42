"""Files that commands write. None replaces one that exists."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from jerboa_core.errors import BadInput


@contextlib.contextmanager
def new_file(path: Path, suffixes: tuple[str, ...]) -> Iterator[BinaryIO]:
    """Claim a file before the work begins, and remove it if the work leaves it empty or fails."""
    if path.suffix.lower() not in suffixes:
        raise BadInput(f"{path}: the name must end in {' or '.join(suffixes)}")
    try:
        with contextlib.suppress(FileExistsError):  # a file in the way is named by `open`
            path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("xb")
    except FileExistsError:
        raise BadInput(f"{path} exists, and is not overwritten: choose another name") from None
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from None
    written = False
    try:
        with file:
            yield file
            size = file.tell()
        written = size > 0
    finally:
        if not written:
            path.unlink(missing_ok=True)
