"""Reads all files of a bag, after a quick count that tells whether they are within the limits."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path

from jerboa_analysis.bag import columns
from jerboa_analysis.bag.files import find_files, read_file, sample_file
from jerboa_analysis.bag.storage import Channel, Collector
from jerboa_analysis.memory import check_room
from jerboa_analysis.table import listing, printable
from jerboa_core.errors import BadInput

_COUNT_ERROR = 1.01  # a bag this close to the limit is left to the exact count
_WORKING_SPACE = 1.5  # over the size of the columns


class Reader:
    """The `Sink` of every file of one bag. A subclass says what to keep."""

    def __init__(self, progress: Callable[[float], None] | None) -> None:
        self._progress = progress
        self._file, self._files_read, self._file_count = "", 0, 1
        self.types: dict[str, str] = {}  # of all topics
        self.warnings: list[str] = []
        self.losses: list[str] = []  # the warnings that mean that messages may be missing
        self.started = ""

    def wants(self, channel: Channel) -> bool:
        """Whether to keep a topic."""
        raise NotImplementedError

    def row_bytes(self, channel: Channel) -> int:
        """Return the memory that each message of a wanted topic takes."""
        raise NotImplementedError

    def gather(self, channel: Channel) -> Collector:
        """Return what takes the messages of a wanted topic."""
        raise NotImplementedError

    def read(self, path: Path) -> None:
        """Read the bag, or raise `BadInput`."""
        try:
            files = find_files(path)
            self.warnings += [*files.warnings, *files.losses]
            self.losses += files.losses
            self.started, self._file_count = files.started, len(files.paths)
            try:
                self._check_size(files.paths)
                for file in files.paths:
                    self._file = printable(file.name)
                    read_file(file, self)
                    self._files_read += 1
            except BadInput as error:
                raise BadInput(f"{path}: {error}") from None
        except OSError as error:
            raise BadInput(f"{error.filename or path}: {error.strerror}") from None

    def contents(self) -> str:
        """Return what the bag holds, for an error message."""
        text = f"it lists {listing(sorted(self.types))}" if self.types else "it has no topics"
        return text + "".join(f"; {warning}" for warning in self.warnings[:3])

    def collector(self, channel: Channel) -> Collector | None:
        self.types[channel.topic] = channel.message_type
        return self.gather(channel) if self.wants(channel) else None

    def advance(self, share: float) -> None:
        if self._progress:
            self._progress((self._files_read + share) / self._file_count)

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self._file} {text}")
        self.losses.append(self.warnings[-1])

    def _check_size(self, paths: tuple[Path, ...]) -> None:
        counts: dict[Channel, float] = {}
        for path in paths:
            census = _Census(self.wants)
            scale = sample_file(path, census)
            for channel, count in census.counts.items():
                counts[channel] = counts.get(channel, 0.0) + scale * count
        for channel, total in counts.items():
            if total > _COUNT_ERROR * columns.MAX_MESSAGES:
                raise BadInput(
                    f"{channel.topic[:80]!r} has about {total / 1e6:.3g} million messages, and the "
                    f"limit is {columns.MAX_MESSAGES / 1e6:g} million"
                )
        needed = sum(total * self.row_bytes(channel) for channel, total in counts.items())
        check_room(_WORKING_SPACE * needed, "its messages")


class _Census:
    """A `Sink` that only counts."""

    def __init__(self, wants: Callable[[Channel], bool]) -> None:
        self._wants = wants
        self.counts: Counter[Channel] = Counter()

    def collector(self, channel: Channel) -> Collector | None:
        def count(_: bytes) -> None:
            self.counts[channel] += 1

        return count if self._wants(channel) else None

    def advance(self, share: float) -> None:
        pass

    def warn(self, text: str) -> None:
        pass
