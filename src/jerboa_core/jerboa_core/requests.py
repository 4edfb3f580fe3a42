"""A request's value and its outcome, as the guard and the controller both treat them."""

import math
import reprlib
from collections.abc import Callable

from jerboa_core.errors import BadInput
from jerboa_core.signals import ControllerRequest, HopState, RequestKind


def outcome(
    apply: Callable[[RequestKind, str], str], kind: RequestKind, value: str, last: HopState | None
) -> ControllerRequest:
    """Apply a request after the state `last`. `apply` answers it, or refuses with `BadInput`."""
    try:
        accepted, message = True, apply(kind, value)
    except BadInput as refusal:
        accepted, message = False, str(refusal)
    place = (0, 0, 0) if last is None else (last.stamp, last.source, last.sample)
    return ControllerRequest(*place, kind, value, accepted, message)


def finite_number(text: str, what: str) -> float:
    """Return a request's value as a number, or raise `BadInput`."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise BadInput(f"{what} must be finite, not {reprlib.repr(text)}")
    return number
