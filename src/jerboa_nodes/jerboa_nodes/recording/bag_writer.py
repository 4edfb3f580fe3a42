"""Writes a rosbag2 folder (version 9, MCAP) that stays valid if the writer is killed."""

import contextlib
import os
import textwrap
import time
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import yaml

from jerboa_core import __version__
from jerboa_core.errors import BadInput
from jerboa_nodes.display import layout
from jerboa_nodes.recording.mcap_output import McapOutput
from jerboa_nodes.recording.message_definitions import MessageDefinition, message_definition

FLUSH_INTERVAL = 0.25  # s of the wall clock: what a kill can lose

_MOST_UNFLUSHED = 8192  # messages; keeps the chunks of a fast simulation small
_METADATA, _DRAFT = "metadata.yaml", ".draft"
_CLOSED = {"jerboa_closed": "true", "jerboa_version": __version__}  # no date: a seed gives one file
_FOR_EVER = {"sec": 9223372036, "nsec": 854775807}


@dataclass(frozen=True)
class BagTopic:
    """A topic to record. A player offers a `latched` one as transient-local."""

    name: str
    message_type: type
    depth: int
    latched: bool = False


def check_unused(folder: Path) -> None:
    """Raise `BadInput` unless a new bag can go in this folder."""
    try:
        if os.path.lexists(folder) and (not folder.is_dir() or any(folder.iterdir())):
            raise BadInput(f"{folder} exists already, and a bag is never overwritten")
    except OSError as error:
        raise BadInput(f"cannot record to {folder}: {error.strerror}") from None


def new_bag_folder(label: str, parent: Path = Path("bags")) -> Path:
    """Make an empty folder that is named by the time of day, and return its full path."""
    stem = f"{label}_{time.strftime('%Y-%m-%d_%H-%M-%S')}"
    folder, count = parent.absolute() / stem, 1
    while os.path.lexists(folder):
        count += 1
        folder = folder.with_name(f"{stem}_{count}")
    try:
        folder.mkdir(parents=True)
    except OSError as error:
        raise BadInput(f"cannot record to {folder}: {error.strerror}") from None
    return folder


class BagWriter:
    """A write that fails, as on a full disk, ends the recording and sets `failure`.

    Nothing is raised then, and the bag keeps all that was flushed before. Unless it is `live`, its
    messages are from another time, so the time of day is not noted.
    """

    def __init__(self, folder: Path, topics: list[BagTopic], live: bool = True) -> None:
        self.folder = folder
        self.failure = ""
        definitions = [message_definition(topic.message_type) for topic in topics]
        check_unused(folder)
        self._file_name = f"{folder.resolve().name}_0.mcap"
        self._channels: dict[str, int] = {}
        self._opened = time.time_ns()
        self._notes = {"jerboa_version": __version__}
        if live:
            self._notes["jerboa_started"] = datetime.now().astimezone().isoformat("T", "seconds")
        self._descriptions: dict[str, str] = {}  # kept as text: the metadata is written often
        self._laid_out: tuple[list[str], float] = ([], 0.0)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._output = McapOutput(folder / self._file_name, f"jerboa {__version__}")
        except OSError as error:
            raise BadInput(f"cannot record to {folder}: {error.strerror}") from None
        for topic, definition in zip(topics, definitions, strict=True):
            described = [{"topic_metadata": _describe_topic(topic, definition)}]
            self._descriptions[topic.name] = yaml.safe_dump(described, sort_keys=False)
            details = {
                "offered_qos_profiles": yaml.safe_dump(_qos(topic), sort_keys=False),
                "topic_type_hash": definition.type_hash,
            }
            self._channels[topic.name] = self._output.add_channel(
                topic.name, definition.name, definition.text, details
            )
        self._open = True
        self._flushed = -float("inf")
        self.flush_if_due()
        if self.failure:
            self.discard()
            raise BadInput(self.failure)

    def write(
        self, topic: str, data: bytes, log_time: int, publish_time: int, sequence: int
    ) -> None:
        """Add one serialised message. Times are in nanoseconds.

        `sequence` is the publisher's count of its messages, by which a reader sees a loss.
        """
        if self._open:
            self._output.add_message(self._channels[topic], data, log_time, publish_time, sequence)

    def flush_if_due(self) -> None:
        """Write out what has gathered, if it is old or large enough. Call this often."""
        now = time.monotonic()
        due = now - self._flushed >= FLUSH_INTERVAL or self._output.unflushed >= _MOST_UNFLUSHED
        if not due or not self._open:
            return
        try:
            self._output.flush()
            self._flushed = now
            self._write_beside(closed=False)
        except OSError as error:
            self._fail(error)

    def close(self) -> None:
        """Finish the bag."""
        if not self._open:
            return
        try:
            # Without this record, rosbag2 takes the channels' QoS for an older version's.
            self._output.finish("rosbag2", {"serialized_metadata": self._describe(_CLOSED)})
            self._write_beside(closed=True)
        except OSError as error:
            self._fail(error)
        else:
            self._open = False
            self._output.close()

    def discard(self) -> None:
        """Remove the bag."""
        self.close()
        with contextlib.suppress(OSError):
            for name in (self._file_name, _METADATA, layout.FILE_NAME):
                (self.folder / name).unlink(missing_ok=True)
            self.folder.rmdir()

    def count(self, topic: str) -> int:
        """Return how many messages of a topic were written."""
        return self._output.counts[self._channels[topic]]

    def _fail(self, error: OSError) -> None:
        self.failure = f"the recording in {self.folder} stopped: {error.strerror}"
        self._open = False
        with contextlib.suppress(OSError):
            self._output.close()
            (self.folder / _DRAFT).unlink()

    def _write_beside(self, closed: bool) -> None:
        """Bring the metadata and PlotJuggler's layout up to date with the last flush."""
        text = self._describe({"jerboa_closed": str(closed).lower(), **self._notes})
        self._replace(
            _METADATA, f"rosbag2_bagfile_information:\n{textwrap.indent(text, '  ')}".encode()
        )
        heard = [topic for topic in self._channels if self.count(topic)]
        duration = (self._output.last_time - self._output.first_time) / 1e9
        if heard and (closed or heard != self._laid_out[0] or duration > 1.2 * self._laid_out[1]):
            self._laid_out = heard, duration
            self._replace(layout.FILE_NAME, layout.bag_layout(self._file_name, heard, duration))

    def _replace(self, name: str, content: bytes) -> None:
        (self.folder / _DRAFT).write_bytes(content)
        (self.folder / _DRAFT).replace(self.folder / name)

    def _describe(self, notes: dict[str, str]) -> str:
        output = self._output
        count = sum(output.counts.values())

        def extent() -> dict[str, object]:
            # A player waits from the start to the first message, which a kill may leave unlisted.
            start = output.first_time if count else self._opened
            return {
                "starting_time": {"nanoseconds_since_epoch": start},
                "duration": {"nanoseconds": output.last_time - output.first_time},
                "message_count": count,
            }

        information = {
            "version": 9,
            "storage_identifier": "mcap",
            **extent(),
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._file_name],
            "files": [{"path": self._file_name, **extent()}],
            "custom_data": notes,
            "ros_distro": os.environ.get("ROS_DISTRO", "jazzy"),
        }
        topics = "".join(
            f"{text}  message_count: {self.count(topic)}\n"
            for topic, text in self._descriptions.items()
        )
        return f"{yaml.safe_dump(information, sort_keys=False)}topics_with_message_count:\n{topics}"


def _describe_topic(topic: BagTopic, definition: MessageDefinition) -> dict[str, object]:
    return {
        "name": topic.name,
        "type": definition.name,
        "serialization_format": "cdr",
        "offered_qos_profiles": _qos(topic),
        "type_description_hash": definition.type_hash,
    }


def _qos(topic: BagTopic) -> list[dict[str, object]]:
    return [
        {
            "history": "keep_last",
            "depth": topic.depth,
            "reliability": "reliable",
            "durability": "transient_local" if topic.latched else "volatile",
            "deadline": dict(_FOR_EVER),
            "lifespan": dict(_FOR_EVER),
            "liveliness": "automatic",
            "liveliness_lease_duration": dict(_FOR_EVER),
            "avoid_ros_namespace_conventions": False,
        }
    ]
