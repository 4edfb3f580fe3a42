"""What the readers of the two storage formats hand their messages to."""

import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

# The publisher's count of a message, or 0; then when it was logged and published, in ns.
RECEIPT = struct.Struct("<Iqq")
JOINT_STATE = "sensor_msgs/msg/JointState"
ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"

Collector = Callable[[bytes], None]


@dataclass(frozen=True)
class Channel:
    """A topic as a storage file describes it."""

    topic: str
    message_type: str
    definition: str


class Sink(Protocol):
    """Takes the contents of a storage file."""

    def collector(self, channel: Channel) -> Collector | None:
        """Return what takes each message, as `RECEIPT` and then the payload; None to skip them."""

    def advance(self, share: float) -> None:
        """Note that this share of the file has been read."""

    def warn(self, text: str) -> None:
        """Note damage that was read around."""
