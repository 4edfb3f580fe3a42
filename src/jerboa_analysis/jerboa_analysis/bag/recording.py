"""One robot's topics and parameters, as read from a bag."""

import json
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from jerboa_analysis.bag.columns import TopicColumns
from jerboa_analysis.bag.files import find_files, read_file
from jerboa_analysis.bag.storage import Channel, Collector
from jerboa_analysis.bag.timeline import with_time
from jerboa_analysis.table import Table, listing, printable
from jerboa_core.config import Config, Value, check_value
from jerboa_core.constants import FORMAT_VERSION
from jerboa_core.errors import BadInput

Wanted = Mapping[str, Collection[str] | None]
"""The fields to keep of each topic, by relative name; None keeps them all."""

Progress = Callable[[float], None]
"""Told the share of the work that is done."""

CONTROLLER, ESTIMATOR = "aoa_controller", "state_estimator"

_PACKAGE = "jerboa_msgs/msg/"


@dataclass(frozen=True)
class NodeStart:
    """The parameters with which a node started."""

    node: str
    log_time: int
    software_version: str
    values: Mapping[str, Value]


@dataclass(frozen=True)
class Recording:
    """Tables by relative topic name, each with at least one row.

    Beside `stamp`, a stamped table has `time`: the same, but carried on where time jumps back.
    """

    path: Path
    namespace: str
    tables: Mapping[str, Table]
    contents: str  # what the bag holds, for error messages
    starts: tuple[NodeStart, ...]
    warnings: tuple[str, ...]

    def __getitem__(self, topic: str) -> Table:
        if topic not in self.tables:
            name = printable(f"{self.namespace}/{topic}")
            raise BadInput(f"{self.path}: no messages on {name}; {self.contents}")
        return self.tables[topic]

    @property
    def name(self) -> str:
        """The name of the bag's folder, or of its one file."""
        path = self.path.resolve()
        return printable(path.parent.name if path.name == "metadata.yaml" else path.name)

    @property
    def simulated(self) -> bool:
        """Whether any sample came from the simulator or the simulated board."""
        sensors = self.tables.get("leg_sensors")
        return sensors is not None and bool(sensors["simulated"].any())

    @property
    def parameters(self) -> dict[str, Value]:
        """The start-up parameters of all nodes. Where they disagree, the controller's stand."""
        starts = sorted(self.starts, key=lambda start: start.node != CONTROLLER)
        values = {name: value for start in starts[::-1] for name, value in start.values.items()}
        values.pop("run.controller", None)  # it names code to load, which no bag may cause
        return values

    def config(self, values: Mapping[str, Value] | None = None) -> Config:
        """Return the recorded start-up parameters, with `values` in their place where given."""
        return Config().with_values({**self.parameters, **(values or {})})


def read_bag(
    path: Path, wanted: Wanted, namespace: str | None = None, progress: Progress | None = None
) -> Recording:
    """Read these topics of the one robot in a bag, or of the one in `namespace`."""
    if namespace is not None:
        namespace = f"/{namespace.strip('/')}".rstrip("/")
    reader = _Reader({**wanted, "node_parameters": None}, namespace, progress)
    try:
        reader.read(path)
    except OSError as error:
        raise BadInput(f"{error.filename or path}: {error.strerror}") from None
    robots = reader.tables()
    contents = f"it lists {listing(sorted(reader.topics))}" if reader.topics else "it has no topics"
    contents += "".join(f"; {warning}" for warning in reader.warnings[:3])
    found = sorted(name for name, tables in robots.items() if set(tables) - {"node_parameters"})
    if not found:
        names = " or ".join(f"{printable(namespace or '')}/{topic}" for topic in list(wanted)[:2])
        raise BadInput(f"{path}: no Jerboa messages on {names}; {contents}")
    if len(found) > 1:
        names = listing(name or "/" for name in found)
        raise BadInput(f"{path}: holds several robots, in {names}; choose one with --namespace")
    tables = robots[found[0]]
    starts = _node_starts(path, tables.pop("node_parameters", None), reader.warnings)
    tables = with_time(tables, reader.warnings)
    return Recording(path, found[0], tables, contents, starts, tuple(reader.warnings))


class _Reader:
    """The `Sink` of every file of one bag."""

    def __init__(self, wanted: Wanted, namespace: str | None, progress: Progress | None) -> None:
        self._wanted, self._namespace, self._progress = wanted, namespace, progress
        self._gathered: dict[tuple[str, str], TopicColumns] = {}
        self._file, self._files_read, self._file_count = "", 0, 1
        self.topics: set[str] = set()
        self.warnings: list[str] = []

    def read(self, path: Path) -> None:
        files = find_files(path)
        self.warnings += files.warnings
        self._file_count = len(files.paths)
        for file in files.paths:
            self._file = printable(file.name)
            read_file(file, self)
            self._files_read += 1

    def tables(self) -> dict[str, dict[str, Table]]:
        robots: dict[str, dict[str, Table]] = {}
        for (namespace, topic), gathered in self._gathered.items():
            if len(table := gathered.table()):
                robots.setdefault(namespace, {})[topic] = table
            if gathered.undecodable:
                self.warnings.append(
                    f"messages on {table.origin} that cannot be decoded: {gathered.undecodable}"
                )
        return robots

    def collector(self, channel: Channel) -> Collector | None:
        self.topics.add(channel.topic)
        namespace, _, topic = channel.topic.rpartition("/")
        ours = topic in self._wanted and channel.message_type.startswith(_PACKAGE)
        if not ours or self._namespace not in (None, namespace):
            return None
        if (namespace, topic) not in self._gathered:
            self._gathered[namespace, topic] = TopicColumns(channel, self._wanted[topic])
        return self._gathered[namespace, topic].collect

    def advance(self, share: float) -> None:
        if self._progress:
            self._progress((self._files_read + share) / self._file_count)

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self._file} {text}")


def _node_starts(path: Path, table: Table | None, warnings: list[str]) -> tuple[NodeStart, ...]:
    if table is None:
        warnings.append("no parameters were recorded; using the defaults, --config and --set")
        return ()
    if (version := int(table["format_version"].max())) > FORMAT_VERSION:
        raise BadInput(
            f"{path}: written in format {version}, and this Jerboa reads up to format "
            f"{FORMAT_VERSION}; upgrade it"
        )
    starts, ignored = [], set()
    columns = [table[name].tolist() for name in ("node", "log_time", "software_version", "values")]
    for node, log_time, software, text in zip(*columns, strict=True):
        try:
            recorded = dict(json.loads(text))
        except (ValueError, TypeError, RecursionError):
            raise BadInput(f"{path}: the parameters of {node[:80]!r} are not JSON") from None
        values = {}
        for name, value in recorded.items():
            try:
                values[name] = check_value(str(name), value)
            except BadInput:
                ignored.add(str(name))
        starts.append(NodeStart(node.rpartition("/")[2], log_time, printable(software), values))
    if ignored:
        warnings.append(f"ignored parameters that this version rejects: {listing(sorted(ignored))}")
    return tuple(starts)
