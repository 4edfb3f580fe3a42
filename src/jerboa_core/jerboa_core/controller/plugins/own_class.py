"""Loads a user's class, and calls it under a time limit. The core's only file I/O and clock."""

import hashlib
import importlib
import importlib.machinery
import importlib.util
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

from jerboa_core.errors import BadInput

_AGAIN = 0.05  # s between interruptions of code that catches them


class Overdue(BaseException):
    """Raised inside a call that has run too long. `except Exception` lets it through."""


def load_class(name: str) -> Any:
    """Return the class with `step` that `FILE.py:CLASS` or `MODULE:CLASS` names."""
    where, _, class_name = name.strip().rpartition(":")
    if not where or not class_name.isidentifier():
        raise BadInput(f"run.controller must be FILE.py:CLASS or MODULE:CLASS, not {name[:200]!r}")
    try:
        is_file = where.lower().endswith(".py")
        module = _load_file(where) if is_file else importlib.import_module(where)
    except (Exception, SystemExit) as error:
        hint = "; save it as UTF-8" * ("null bytes" in describe(error))
        raise BadInput(f"run.controller: cannot load {where}: {describe(error)}{hint}") from None
    classes = {
        key: each
        for key, each in vars(module).items()
        if isinstance(each, type) and callable(getattr(each, "step", None))
    }
    if class_name not in classes:
        others = f"; it has {', '.join(classes)}" if classes else ""
        raise BadInput(f"run.controller: {where} has no class {class_name} with `step`{others}")
    return classes[class_name]


def describe(error: BaseException) -> str:
    """Return an exception as one line, with the place in the user's code where it was raised."""
    text = " ".join("".join(traceback.format_exception_only(error)[-1:]).split())[:300]
    return text + place(error)


def place(error: BaseException) -> str:
    """Return ` (FILE:LINE)` for the innermost frame that is not this folder's, or nothing."""
    frames = [(frame.f_code.co_filename, n) for frame, n in traceback.walk_tb(error.__traceback__)]
    for file, line in reversed(frames):
        if Path(file).parent != Path(__file__).parent and "importlib" not in file:
            return f" ({Path(file).name}:{line})"
    return ""


class _Alarm:
    """Interrupts the main thread by SIGALRM. The program's own handler and timer live on."""

    def __init__(self) -> None:
        self._calling = False
        self._handler = self._ring
        self._other: Any = None

    def call(self, seconds: float, function: Callable[..., Any], *arguments: object) -> Any:
        if threading.current_thread() is not threading.main_thread():
            return function(*arguments)
        if signal.getsignal(signal.SIGALRM) is not self._handler:
            self._other = signal.signal(signal.SIGALRM, self._handler)
        timer = signal.setitimer(signal.ITIMER_REAL, seconds, _AGAIN)
        try:
            self._calling = True
            return function(*arguments)
        finally:
            self._calling = False
            signal.setitimer(signal.ITIMER_REAL, *timer)

    def _ring(self, number: int, frame: FrameType | None) -> None:
        if self._calling:
            raise Overdue
        if callable(self._other):
            self._other(number, frame)


call_within = _Alarm().call
"""Call a function, and raise `Overdue` inside it once it has taken this many seconds."""


def _load_file(where: str) -> ModuleType:
    path = Path(where).expanduser().resolve(strict=True)
    name = f"{path.stem}_{hashlib.sha256(bytes(path)).hexdigest()[:8]}"  # shadows no module
    loader = importlib.machinery.SourceFileLoader(name, str(path))
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec is not None  # as it is whenever a loader is given
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # so that it can import the files beside it
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    return module
