"""One robot's topics and parameters, as read from a bag."""

import contextlib
import json
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import datetime, timezone
from pathlib import Path

from jerboa_analysis.bag.columns import TopicColumns
from jerboa_analysis.bag.reader import Reader
from jerboa_analysis.bag.robots import Robots, join_strays, place_of
from jerboa_analysis.bag.storage import JOINT_STATE, Channel, Collector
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
IMPORTER = "import"  # in place of a node, in the node_parameters of an imported bag

_WALL_CLOCK = 10**18  # ns; a later time is a date, since 2001, and an earlier one is not


@dataclass(frozen=True)
class Origin:
    """The log from which a bag was imported, and what was doubtful in it."""

    file: str
    warnings: tuple[str, ...]

    def as_json(self, values: Mapping[str, Value]) -> str:
        """Return the importer's `NodeParameters.values`."""
        return json.dumps({**values, "import.file": self.file, "import.warnings": self.warnings})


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
    losses: tuple[str, ...] = ()  # the warnings that mean that messages may be missing
    imported: Origin | None = None
    made: datetime | None = None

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
    reader.read(path)
    robots, contents = reader.tables(), reader.contents()
    found = sorted(name for name, tables in robots.items() if set(tables) - {"node_parameters"})
    found = [name for name in found if namespace in (None, name)]
    if not found:
        names = " or ".join(f"{printable(namespace or '')}/{topic}" for topic in list(wanted)[:2])
        if JOINT_STATE in reader.types.values():
            contents += "; for JointState, run: jerboa import BAG --length JOINT --angle JOINT"
        raise BadInput(f"{path}: no Jerboa messages on {names}; {contents}")
    if len(found) > 1:
        names = listing(name or "/" for name in found)
        raise BadInput(f"{path}: holds several robots, in {names}; choose one with --namespace")
    first_time = int(max(robots[found[0]].values(), key=len)["log_time"][0])
    tables = with_time(robots[found[0]], reader.warnings)
    starts, origin = _node_starts(path, tables.pop("node_parameters", None), reader.warnings)
    warnings, losses = tuple(reader.warnings), tuple(reader.losses)
    made = _date(reader.started, first_time)
    return Recording(path, found[0], tables, contents, starts, warnings, losses, origin, made)


class _Reader(Reader):
    def __init__(self, wanted: Wanted, namespace: str | None, progress: Progress | None) -> None:
        super().__init__(progress)
        self._wanted, self._namespace = wanted, namespace
        self._gathered: dict[tuple[str, str], TopicColumns] = {}

    def wants(self, channel: Channel) -> bool:
        if (place := place_of(channel)) is None or place[1] not in self._wanted:
            return False
        within = bool(self._namespace) and place[0].startswith(f"{self._namespace}/")
        return self._namespace in (None, place[0]) or within or place[0] == channel.topic

    def row_bytes(self, channel: Channel) -> int:
        return self._columns(channel).row_bytes

    def gather(self, channel: Channel) -> Collector:
        return self._columns(channel).collect

    def tables(self) -> Robots:
        robots: Robots = {}
        for (namespace, topic), gathered in self._gathered.items():
            if len(table := gathered.table()):
                robots.setdefault(namespace, {})[topic] = table
            if gathered.undecodable:
                text = f"messages on {table.origin} that cannot be decoded: {gathered.undecodable}"
                self.warnings.append(text)
                self.losses.append(text)
        return join_strays(robots, self.warnings)

    def _columns(self, channel: Channel) -> TopicColumns:
        place = place_of(channel) or ("", "")
        if place not in self._gathered:
            self._gathered[place] = TopicColumns(channel, self._wanted[place[1]])
        return self._gathered[place]


def _date(noted: str, log_time: int) -> datetime | None:
    with contextlib.suppress(ValueError):
        return datetime.fromisoformat(noted)
    return (
        datetime.fromtimestamp(log_time // 10**9, timezone.utc) if log_time > _WALL_CLOCK else None
    )


def _node_starts(
    path: Path, table: Table | None, warnings: list[str]
) -> tuple[tuple[NodeStart, ...], Origin | None]:
    if table is None:
        warnings.append("no parameters were recorded; using the defaults, --config and --set")
        return (), None
    if (version := int(table["format_version"].max())) > FORMAT_VERSION:
        raise BadInput(
            f"{path}: written in format {version}, and this Jerboa reads up to format "
            f"{FORMAT_VERSION}; upgrade it"
        )
    starts, ignored, origin = [], set(), None
    columns = [table[name].tolist() for name in ("node", "log_time", "software_version", "values")]
    for node, log_time, software, text in zip(*columns, strict=True):
        try:
            recorded = dict(json.loads(text))
        except (ValueError, TypeError, RecursionError):
            raise BadInput(f"{path}: the parameters of {node[:80]!r} are not JSON") from None
        if node == IMPORTER:
            notes = recorded.pop("import.warnings", [])
            notes = [printable(str(note)) for note in notes] if isinstance(notes, list) else []
            origin = Origin(printable(str(recorded.pop("import.file", ""))), tuple(notes))
            warnings += [f"on import: {note}" for note in notes]
        values = {}
        for name, value in recorded.items():
            try:
                values[name] = check_value(str(name), value)
            except BadInput:
                ignored.add(str(name))
        starts.append(NodeStart(node.rpartition("/")[2], log_time, printable(software), values))
    if ignored:
        warnings.append(f"ignored parameters that this version rejects: {listing(sorted(ignored))}")
    return tuple(starts), origin
