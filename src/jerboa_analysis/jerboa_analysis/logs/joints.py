"""A bag's `sensor_msgs/JointState` as a log: a joint's name is the column of its position."""

import math
import struct
from array import array
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from rosbags.serde import SerdeError
from rosbags.typesys import Stores, get_typestore

from jerboa_analysis.bag.columns import unpacked
from jerboa_analysis.bag.reader import Reader
from jerboa_analysis.bag.storage import JOINT_STATE, RECEIPT, Channel, Collector
from jerboa_analysis.logs.log import Log, Signals, assemble, check_size
from jerboa_analysis.logs.names import Names, fold
from jerboa_analysis.table import Floats, listing, printable
from jerboa_core.errors import BadInput

_STAMP = "stamp (s)"
_PARTS = {"position": "", "velocity": "/velocity", "effort": "/effort"}
_MOST_NAMES = 1000


def read_joints(path: Path, signals: Signals, progress: Callable[[float], None] | None) -> Log:
    """Return the named joints. `NAME/effort` and `NAME/velocity` are columns too."""
    reader = _JointReader(signals, progress)
    reader.read(path)
    topics = {name: each for name, each in reader.joints.items() if each.stamps}
    if len(topics) > 1:
        topics = {name: each for name, each in topics.items() if each.columns} or topics
    if not topics:
        where = f" on {printable(signals.topic)}" * bool(signals.topic)
        raise BadInput(f"{path}: no JointState messages{where}; {reader.contents()}")
    if len(topics) > 1:
        raise BadInput(f"{path}: has JointState on {listing(topics)}; choose one with --topic")
    (joints,) = topics.values()
    try:
        return joints.log(signals, reader.warnings)
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None


class _JointReader(Reader):
    def __init__(self, signals: Signals, progress: Callable[[float], None] | None) -> None:
        super().__init__(progress)
        self._signals = signals
        self.joints: dict[str, _Joints] = {}

    def wants(self, channel: Channel) -> bool:
        chosen = self._signals.topic.strip("/")
        return channel.message_type == JOINT_STATE and chosen in ("", channel.topic.strip("/"))

    def row_bytes(self, channel: Channel) -> int:
        return 200

    def gather(self, channel: Channel) -> Collector:
        return self.joints.setdefault(channel.topic, _Joints(self._signals)).collect


class _Joints:
    """One topic. A message need not name every joint."""

    def __init__(self, signals: Signals) -> None:
        self._signals, self._wanted = signals, set(map(fold, signals.wanted))
        self._decode = get_typestore(Stores.ROS2_JAZZY).deserialize_cdr
        self._layouts: dict[tuple[str, ...], list[tuple[str, str, int]]] = {}
        self._names: dict[str, None] = {}
        self._undecodable = 0
        self.stamps, self._log_times = array("q"), array("q")
        self.columns: dict[str, array[float]] = {}

    def collect(self, row: bytes) -> None:
        try:
            state = vars(self._decode(unpacked(row)[RECEIPT.size :], JOINT_STATE))
        except (SerdeError, ValueError, AssertionError, IndexError, struct.error):
            self._undecodable += 1
            return
        if not (count := len(self.stamps)) % 2**16:
            check_size(count, self._signals)
        for name, part, place in self._layout(tuple(state["name"])):
            if place < len(state[part]):
                column = self.columns.setdefault(name, array("d"))
                if len(column) <= count:
                    column.extend([math.nan] * (count - len(column)) + [state[part][place]])
        stamp = state["header"].stamp
        self.stamps.append(stamp.sec * 10**9 + stamp.nanosec)
        self._log_times.append(RECEIPT.unpack_from(row)[1])

    def _layout(self, joints: tuple[str, ...]) -> list[tuple[str, str, int]]:
        if joints not in self._layouts:
            if len(self._layouts) + len(self._names) > _MOST_NAMES:
                raise BadInput(f"a JointState topic names over {_MOST_NAMES} joints, the limit")
            self._names |= dict.fromkeys(joints)
            self._layouts[joints] = [
                (joint + ending, part, place)
                for place, joint in enumerate(joints)
                for part, ending in _PARTS.items()
                if fold(joint + ending) in self._wanted
            ]
        return self._layouts[joints]

    def log(self, signals: Signals, warnings: list[str]) -> Log:
        if not self._wanted or not self._wanted <= set(map(fold, self.columns)):
            absent = [name for name in signals.wanted if fold(name) not in map(fold, self.columns)]
            lack = f"has no values of {listing(absent)}; " * bool(absent)
            raise BadInput(
                f"{lack}name joints with --length and --angle; it has {listing(self._names)}"
            )
        stamps = np.frombuffer(self.stamps, np.int64)
        if not np.ptp(stamps):
            stamps = np.frombuffer(self._log_times, np.int64)
            warnings.append("its messages have no stamps, so the recorder's times are used")
        if self._undecodable:
            warnings.append(f"messages that cannot be decoded: {self._undecodable}")
        # Recorders and publishers swap neighbours; a longer step back starts another run.
        order = np.lexsort((stamps, np.cumsum(np.diff(stamps, prepend=stamps[0]) < -(10**8))))
        columns: list[Floats] = [stamps / 1e9]
        for values in self.columns.values():
            columns.append(np.append(values, np.full(len(stamps) - len(values), np.nan)))
        signals = replace(signals, time=_STAMP, time_unit="s")
        names = Names.of([_STAMP, *self.columns])
        return assemble(names, lambda i: columns[i][order], signals, self._undecodable, warnings)
