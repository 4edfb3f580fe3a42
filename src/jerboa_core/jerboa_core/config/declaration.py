"""How a parameter is declared, once, for validation, ROS descriptors and the reference page."""

import math
import reprlib
from dataclasses import dataclass, field
from typing import TypeVar

from jerboa_core.errors import BadInput

Value = bool | int | float | str
_V = TypeVar("_V", bool, int, float, str)

MAX_TEXT_LENGTH = 4096


@dataclass(frozen=True)
class Declaration:
    """One parameter. Its type is that of its default."""

    default: Value
    unit: str
    description: str
    limits: tuple[float, float] | None = None
    choices: tuple[str, ...] = ()
    live: bool = False  # may change while running
    assumed: bool = False  # the default is a guess: the real figure is not public
    scaled: bool = False  # the default is the Jerboa's, and follows the size of another robot

    def check(self, name: str, value: object) -> Value:
        """Return `value` as this parameter's type, or raise `BadInput`. Text is parsed."""
        if isinstance(self.default, bool):
            return _boolean(name, value)
        if isinstance(self.default, str):
            return self._text(name, value)
        number = _number(name, value)
        if self.limits and not self.limits[0] <= number <= self.limits[1]:
            low, high = self.limits
            allowed = f"{low:.10g} to {high:.10g} {self.unit}".rstrip()
            raise BadInput(f"{name} is {number:.10g}, outside its range of {allowed}")
        if isinstance(self.default, float):
            return number
        if not number.is_integer():
            raise BadInput(f"{name} must be a whole number, not {number:g}")
        return int(number)

    def _text(self, name: str, value: object) -> str:
        if self.choices and value not in self.choices:
            raise BadInput(
                f"{name} must be one of {', '.join(self.choices)}, not {reprlib.repr(value)}"
            )
        if not isinstance(value, str) or len(value) > MAX_TEXT_LENGTH:
            raise BadInput(
                f"{name} must be text of at most {MAX_TEXT_LENGTH} characters, "
                f"not {reprlib.repr(value)}"
            )
        return value


def parameter(
    default: _V,
    unit: str,
    description: str,
    limits: tuple[float, float] | None = None,
    *,
    choices: tuple[str, ...] = (),
    live: bool = False,
    assumed: bool = False,
    scaled: bool = False,
) -> _V:
    """Declare a field of a parameter group."""
    declaration = Declaration(default, unit, description, limits, choices, live, assumed, scaled)
    return field(default=default, metadata={Declaration: declaration})


def _boolean(name: str, value: object) -> bool:
    if isinstance(value, bool):
        return value
    if isinstance(value, str) and value.strip().lower() in ("true", "false"):
        return value.strip().lower() == "true"
    raise BadInput(f"{name} must be true or false, not {reprlib.repr(value)}")


def _number(name: str, value: object) -> float:
    number = math.nan
    if isinstance(value, int | float | str) and not isinstance(value, bool):
        try:
            number = float(value)
        except (ValueError, OverflowError):
            number = math.nan
    if not math.isfinite(number):
        raise BadInput(f"{name} must be a finite number, not {reprlib.repr(value)}")
    return number
