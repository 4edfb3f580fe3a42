"""Files that commands write. None replaces one that exists."""

import contextlib
import itertools
from collections.abc import Callable, Iterator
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
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from None
    finally:
        if not written:
            path.unlink(missing_ok=True)


@contextlib.contextmanager
def new_text_file(path: Path, *suffixes: str) -> Iterator[Callable[[str], object]]:
    """Claim a new file, as `new_file` does, and give the function that writes text to it."""
    with new_file(path, suffixes) as file:
        yield lambda text: file.write(text.encode(errors="replace"))


def unused_name(name: str) -> Path:
    """Return a name in the working folder, with a number added if it is taken."""
    plain = Path(name)
    numbered = (plain.with_stem(f"{plain.stem}_{count}") for count in itertools.count(2))
    return next(path for path in itertools.chain([plain], numbered) if not path.exists())
