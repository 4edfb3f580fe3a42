"""Signals of a fixed size straight to and from the CDR bytes that DDS carries.

Building a ROS message and having rclpy serialise it takes about five times as long, which at
1 kHz is most of a node's work. The layout is read from the generated message class.
"""

import dataclasses
import operator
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
_HEAD = "<4siI5s"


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
        self._values = operator.attrgetter(*(path for path, _ in numbers))
        self._build = _builder(kind)

    def encode(self, signal: Any) -> bytes:
        """Return what `rclpy.serialization.serialize_message` would."""
        seconds, rest = divmod(signal.stamp, 10**9)
        return self._struct.pack(_LITTLE_ENDIAN, seconds, rest, _NO_FRAME, *self._values(signal))

    def decode(self, data: bytes) -> _Signal:
        """Return the signal. An unknown code is a `ValueError`."""
        if len(data) >= self._struct.size:
            encoding, seconds, rest, frame, *values = self._struct.unpack_from(data)
            if encoding == _LITTLE_ENDIAN and frame == _NO_FRAME:
                signal: _Signal = self._build([seconds * 10**9 + rest, *values])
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


def _builder(kind: Any) -> Callable[[list[Any]], Any]:
    """Return the function that makes the signal from its numbers, which share their order."""
    parts: list[tuple[int, Any, int]] = []
    codes: list[tuple[int, Any, dict[int, IntEnum]]] = []
    for index, field in enumerate(dataclasses.fields(kind)):
        part: Any = field.type
        if issubclass(part, IntEnum):
            codes.append((index, part, {int(member): member for member in part}))
        elif dataclasses.is_dataclass(part):
            parts.append((index, part, index + len(dataclasses.fields(part))))

    def build(values: list[Any]) -> Any:
        for index, part, end in parts:
            values[index:end] = [part(*values[index:end])]
        for index, code, members in codes:  # calling an enum is slow, but names an unknown code
            value = values[index]
            values[index] = members[value] if value in members else code(value)
        return kind(*values)

    return build
