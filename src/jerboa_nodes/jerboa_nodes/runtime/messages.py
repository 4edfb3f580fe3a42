"""The one boundary between the core's signals and ROS messages.

rclpy sends garbage, or aborts, for an `int` or a NumPy scalar in a float field. So every value is
converted to its field's own type here.
"""

import dataclasses
import functools
from collections.abc import Callable, Iterable
from enum import IntEnum
from typing import Any, TypeVar

import jerboa_msgs.msg
from builtin_interfaces.msg import Time
from std_msgs.msg import Header

_Signal = TypeVar("_Signal")
_Field = tuple[str, Callable[[Any], Any], Callable[[Any], Any]]  # name, to ROS, from ROS


def to_time(stamp: int) -> Time:
    """Return nanoseconds as a ROS time."""
    return Time(sec=stamp // 10**9, nanosec=stamp % 10**9)


def to_header(stamp: int, frame: str = "") -> Header:
    """Return a header with a stamp in nanoseconds."""
    return Header(stamp=to_time(stamp), frame_id=frame)


def from_header(header: Header) -> int:
    """Return a header's stamp in nanoseconds."""
    return int(header.stamp.sec * 10**9 + header.stamp.nanosec)


def set_xyz(message: Any, values: Iterable[float]) -> None:
    """Set x, y and z of a point or a vector, and w as well of a quaternion."""
    for name, value in zip("xyzw", values, strict=False):
        setattr(message, name, float(value))


def to_message(signal: Any) -> Any:
    """Return the `jerboa_msgs` message that has the signal's name and fields."""
    kind: Any = type(signal)
    values = {name: convert(getattr(signal, name)) for name, convert, _ in _fields(kind)}
    if "stamp" in values:
        values["header"] = values.pop("stamp")
    return getattr(jerboa_msgs.msg, kind.__name__)(**values)


def from_message(kind: type[_Signal], message: Any) -> _Signal:
    """Return the signal of this class that a message holds. An unknown code is a `ValueError`."""
    fields = _fields(kind)  # type: ignore[arg-type]
    return kind(
        *(
            convert(getattr(message, "header" if name == "stamp" else name))
            for name, _, convert in fields
        )
    )


@functools.cache
def _fields(kind: Any) -> tuple[_Field, ...]:
    return tuple(_field(field.name, field.type) for field in dataclasses.fields(kind))


def _field(name: str, kind: Any) -> _Field:
    if name == "stamp":
        return name, to_header, from_header
    if issubclass(kind, IntEnum):
        return name, int, kind
    if kind in (bool, int, float, str):
        return name, kind, kind
    return name, to_message, functools.partial(from_message, kind)
