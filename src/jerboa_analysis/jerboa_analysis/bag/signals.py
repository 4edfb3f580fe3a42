"""Between a topic's columns and the core's signal objects."""

import dataclasses
import typing
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import Any, TypeVar

import numpy as np

from jerboa_analysis.table import Table
from jerboa_core.errors import BadInput

_Signal = TypeVar("_Signal")
_BATCH = 4096


def to_signals(table: Table, kind: type[_Signal]) -> Iterator[_Signal]:
    """Yield each row as a signal, with Python's own numbers in it, as a node would have."""
    for start in range(0, len(table), _BATCH):
        yield from _convert(table.rows(slice(start, start + _BATCH)), kind, "")


def to_table(origin: str, signals: Iterable[object], fields: Iterable[str]) -> Table:
    """Return these top-level fields of the signals as columns."""
    names = list(fields)
    rows = (tuple(getattr(signal, name) for name in names) for signal in signals)
    data = np.fromiter(rows, np.dtype((np.float64, len(names))))
    return Table(origin, {name: data[:, index] for index, name in enumerate(names)})


def _convert(table: Table, kind: type[_Signal], prefix: str) -> list[_Signal]:
    columns: list[list[Any]] = []
    defaults = {field.name: field.default for field in dataclasses.fields(kind)}  # type: ignore[arg-type]
    for name, hint in typing.get_type_hints(kind).items():
        if isinstance(hint, type) and dataclasses.is_dataclass(hint):
            columns.append(_convert(table, hint, f"{prefix}{name}."))
            continue
        if prefix + name not in table.columns and defaults[name] is not dataclasses.MISSING:
            columns.append([defaults[name]] * len(table))  # the bag is older than the field
            continue
        values = table[prefix + name].tolist()
        if issubclass(hint, IntEnum):
            try:
                members = {value: hint(value) for value in set(values)}
            except ValueError as error:
                raise BadInput(f"{table.origin}: {error}") from None
            values = [members[value] for value in values]
        columns.append(values)
    return list(map(kind, *columns))
