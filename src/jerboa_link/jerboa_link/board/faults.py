"""What can be done to the simulated board, written as NAME[=VALUE][@SECONDS]."""

import math
from dataclasses import dataclass

from jerboa_core.errors import BadInput
from jerboa_core.plants.hand import HIGHEST_HOLD, STRONGEST_PUSH

_FORCE = ((-STRONGEST_PUSH, STRONGEST_PUSH),) * 2

# By name: the range of each number that it takes.
_RANGES: dict[str, tuple[tuple[float, float], ...]] = {
    "loss": ((0, 1),),
    "corruption": ((0, 1),),
    "delay": ((0, 1),),
    "bunching": ((0, 1),),
    "voltage": ((0, 60),),
    "version": ((0, 255),),
    "unplug": ((0, 3600),),
    "reboot": (),
    "stuck-left": (),
    "stuck-right": (),
    "hold": ((-3, 3), (-100, 100), (0, 1)),
    "grip": (),
    "carry": ((0, HIGHEST_HOLD),),
    "set-down": (),
    "let-go": (),
    "push": _FORCE,
    "push-left": _FORCE,
    "push-right": _FORCE,
    "pose": ((-1.5, 1.5), (-1.5, 1.5)),
    "pause": (),
    "resume": (),
}


@dataclass(frozen=True)
class Fault:
    """One fault. With `after`, it comes that many seconds after the motors first turn on."""

    name: str
    values: tuple[float, ...] = ()
    after: float | None = None


def parse_fault(text: str) -> Fault:
    """Return the fault that `text` names, or raise `BadInput`."""
    what, at, when = text.strip().partition("@")
    name, _, numbers = what.partition("=")
    if name not in _RANGES:
        raise BadInput(f"unknown fault {name[:40]!r}; choose from {', '.join(_RANGES)}")
    ranges, given = _RANGES[name], numbers.split(",") if numbers else []
    if len(given) != len(ranges):
        form = ",".join(f"<{low:g} to {high:g}>" for low, high in ranges)
        raise BadInput(f"write the fault as {name}={form}" if form else f"{name} takes no value")
    values = tuple(_number(name, word, *limits) for word, limits in zip(given, ranges, strict=True))
    return Fault(name, values, _number(f"the time of {name}", when, 0, 1e6) if at else None)


def _number(name: str, word: str, low: float, high: float) -> float:
    try:
        number = float(word)
    except ValueError:
        number = math.nan
    if not low <= number <= high:
        raise BadInput(f"{name} must be a number from {low:g} to {high:g}, not {word[:40]!r}")
    return number
