"""Signals of a fixed size straight to and from the CDR bytes that DDS carries.

Building a ROS message and having rclpy serialise it takes about five times as long, which at
1 kHz is most of a node's work. The layout is read from the generated message class.
"""

import dataclasses
import itertools
import struct
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import Any, Generic, TypeVar

import jerboa_msgs.msg
from rclpy.serialization import deserialize_message

from jerboa_nodes.runtime.messages import from_message

_Signal = TypeVar("_Signal")

_CODES = {"boolean": "?", "uint8": "B", "int32": "i", "uint32": "I", "uint64": "Q", "double": "d"}
_LITTLE_ENDIAN = b"\0\1\0\0"
_NO_FRAME = b"\1\0\0\0\0"  # a header's empty frame_id: its length, and a terminator
_HEAD, _HEAD_VALUES = "<4siI5s", 4  # the byte order, seconds, nanoseconds and the frame


class FixedCodec(Generic[_Signal]):
    """For a signal with a stamp and then only numbers. `fixed_codec` makes one."""

    def __init__(self, kind: type[_Signal], numbers: list[tuple[str, str]]) -> None:
        self._kind = kind
        layout = _HEAD
        for _, name in numbers:
            # Each number is aligned to its own size, counted from after the first four bytes.
            padding = (4 - struct.calcsize(layout)) % struct.calcsize(f"<{_CODES[name]}")
            layout += "x" * padding + _CODES[name]
        self._struct = struct.Struct(layout)
        self.encode = _packer(self._struct, [path for path, _ in numbers])
        """Return what `rclpy.serialization.serialize_message` would."""
        self._build = _builder(kind)

    def decode(self, data: bytes) -> _Signal:
        """Return the signal. An unknown code is a `ValueError`."""
        if len(data) >= self._struct.size:
            values = self._struct.unpack_from(data)
            if values[0] == _LITTLE_ENDIAN and values[3] == _NO_FRAME:
                signal: _Signal = self._build(values)
                return signal
        # Another publisher may set a frame_id, or use another byte order.
        message_type = getattr(jerboa_msgs.msg, self._kind.__name__)
        return from_message(self._kind, deserialize_message(data, message_type))


def fixed_codec(kind: type[_Signal]) -> FixedCodec[_Signal] | None:
    """Return the codec for this class of payload, if it is a signal of a fixed size."""
    if not dataclasses.is_dataclass(kind):
        return None
    (first, _), *numbers = _leaves(kind, "")
    fixed = first == "stamp" and all(name in _CODES for _, name in numbers)
    return FixedCodec(kind, numbers) if fixed else None


def _leaves(kind: Any, prefix: str) -> Iterator[tuple[str, str]]:
    """Yield each number's attribute path and ROS type, in the message's order."""
    types = {field.name: field.type for field in dataclasses.fields(kind)}
    declared = getattr(jerboa_msgs.msg, kind.__name__).get_fields_and_field_types()
    for ros_name, ros_type in declared.items():
        name = "stamp" if ros_name == "header" else ros_name
        if dataclasses.is_dataclass(types[name]):
            yield from _leaves(types[name], f"{prefix}{name}.")
        else:
            yield prefix + name, ros_type


def _packer(layout: struct.Struct, paths: list[str]) -> Callable[[Any], bytes]:
    """Return the function that packs a signal, as one expression."""
    head = f"{_LITTLE_ENDIAN!r}, s.stamp // 10**9, s.stamp % 10**9, {_NO_FRAME!r}"
    source = f"lambda s: pack({head}, {', '.join(f's.{path}' for path in paths)})"
    pack: Callable[[Any], bytes] = eval(source, {"pack": layout.pack})
    return pack


class _Members(dict[int, IntEnum]):
    """Calling an enum is slow, but names an unknown code."""

    def __init__(self, code: type[IntEnum]) -> None:
        super().__init__({int(member): member for member in code})
        self._code = code

    def __missing__(self, value: int) -> IntEnum:
        return self._code(value)


def _builder(kind: Any) -> Callable[[tuple[Any, ...]], Any]:
    """Return the function that makes the signal of an unpacked message, as one expression."""
    scope: dict[str, Any] = {}
    places = itertools.count(_HEAD_VALUES)

    def expression(part: Any, name: str = "") -> str:
        if name == "stamp":
            return "v[1] * 10**9 + v[2]"
        if hasattr(part, "__dataclass_fields__"):
            fields = (expression(field.type, field.name) for field in dataclasses.fields(part))
            scope[part.__name__] = part
            return f"{part.__name__}({', '.join(fields)})"
        if issubclass(part, IntEnum):
            scope[part.__name__] = _Members(part)
            return f"{part.__name__}[v[{next(places)}]]"
        return f"v[{next(places)}]"

    build: Callable[[tuple[Any, ...]], Any] = eval(f"lambda v: {expression(kind)}", scope)
    return build
