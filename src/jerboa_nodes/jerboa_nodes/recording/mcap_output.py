"""An MCAP file that is valid after every flush, so that any tool opens a killed recording."""

import contextlib
import io
import os
from collections.abc import Mapping
from pathlib import Path

from mcap.data_stream import RecordBuilder
from mcap.records import Channel, DataEnd, Footer, Schema, Statistics
from mcap.writer import MCAP0_MAGIC, Writer


class _Pending(io.BytesIO):
    """Holds what the MCAP writer has made since the last flush, and tells its place in the file."""

    written = 0

    def tell(self) -> int:
        return self.written + super().tell()


class McapOutput:
    """Each flush adds its chunks and a short ending, which the next flush overwrites.

    That ending has no chunk index, so its cost does not grow. `finish` writes the full one.
    """

    def __init__(self, path: Path, library: str) -> None:
        self.counts: dict[int, int] = {}  # messages by channel
        self.first_time = self.last_time = 0
        self._file = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o644)
        self._pending = _Pending()
        self._writer = Writer(self._pending, chunk_size=2**62)  # one chunk a flush
        self._writer.start("ros2", library)
        self._schemas: dict[str, Schema] = {}
        self._channels: list[Channel] = []
        self._ending = b""
        self._chunks = 0
        self.unflushed = 0  # messages

    def add_channel(self, topic: str, kind: str, text: str, metadata: Mapping[str, str]) -> int:
        """Declare a topic of the type `kind`, defined by `text`, and return its id."""
        if kind not in self._schemas:
            key = self._writer.register_schema(kind, "ros2msg", text.encode())
            self._schemas[kind] = Schema(id=key, name=kind, encoding="ros2msg", data=text.encode())
        schema = self._schemas[kind].id
        key = self._writer.register_channel(topic, "cdr", schema, dict(metadata))
        self._channels.append(
            Channel(
                id=key,
                topic=topic,
                message_encoding="cdr",
                metadata=dict(metadata),
                schema_id=schema,
            )
        )
        self.counts[key] = 0
        return key

    def add_message(
        self, channel: int, data: bytes, log_time: int, publish_time: int, sequence: int
    ) -> None:
        """Add a message in memory. Its log time is raised, if need be, to keep the order."""
        if not self.unflushed and not self._chunks:
            self.first_time = log_time
        self.unflushed += 1
        self.last_time = max(self.last_time, log_time)
        self._writer.add_message(channel, self.last_time, data, publish_time, sequence % 2**32)
        self.counts[channel] += 1

    def flush(self) -> None:
        """Hand all to the operating system. After an `OSError` the file is as it was before."""
        self._writer.flush()  # type: ignore[no-untyped-call]
        self._chunks, self.unflushed = self._chunks + bool(self.unflushed), 0
        self._commit(self._short_ending())

    def finish(self, name: str, metadata: Mapping[str, str]) -> None:
        """Write a metadata record and the index, and wait for the disk."""
        self.flush()
        self._writer.add_metadata(name, dict(metadata))
        self._writer.finish()  # type: ignore[no-untyped-call]
        self._commit(b"")
        os.fsync(self._file)

    def close(self) -> None:
        """Let go of the file."""
        os.close(self._file)

    def _commit(self, ending: bytes) -> None:
        data = self._pending.getvalue()
        try:
            self._replace_ending(data + ending)
        except OSError:
            with contextlib.suppress(OSError):
                self._replace_ending(self._ending)  # needs no space that the file did not have
            raise
        self._ending = ending
        self._pending.written += len(data)
        self._pending.seek(0)
        self._pending.truncate()

    def _replace_ending(self, data: bytes) -> None:
        offset = self._pending.written
        while data:
            count = os.pwrite(self._file, data, offset)
            data, offset = data[count:], offset + count
        os.ftruncate(self._file, offset)

    def _short_ending(self) -> bytes:
        records = RecordBuilder()
        DataEnd(0).write(records)
        summary_start = self._pending.tell() + records.count
        for record in (*self._schemas.values(), *self._channels):
            record.write(records)
        Statistics(
            attachment_count=0,
            channel_count=len(self._channels),
            channel_message_counts=self.counts,
            chunk_count=self._chunks,
            message_count=sum(self.counts.values()),
            message_end_time=self.last_time,
            message_start_time=self.first_time,
            metadata_count=0,
            schema_count=len(self._schemas),
        ).write(records)
        Footer(summary_start=summary_start, summary_offset_start=0, summary_crc=0).write(records)
        return bytes(records.end() + MCAP0_MAGIC)  # type: ignore[no-untyped-call]
