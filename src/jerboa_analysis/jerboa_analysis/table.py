"""Named columns of equal length: one topic of a bag, or a whole log."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jerboa_core.errors import BadInput

Column = NDArray[Any]
Floats = NDArray[np.float64]

_MOST_NAMES_LISTED = 60


@dataclass(frozen=True)
class Table:
    """Columns by name. `origin` names the file or topic in error messages."""

    origin: str
    columns: Mapping[str, Column]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, name: str) -> Column:
        if name not in self.columns:
            raise BadInput(f"{self.origin} has no column {name!r}; it has {listing(self.columns)}")
        return self.columns[name]

    def rows(self, selection: slice | NDArray[np.bool_] | NDArray[np.intp]) -> "Table":
        """Return a table of these rows."""
        return Table(self.origin, {name: data[selection] for name, data in self.columns.items()})


def listing(names: Iterable[str]) -> str:
    """Return names from a user's file as one printable line of bounded length."""
    shown = [printable(name[:80]) for name in names]
    more = len(shown) - _MOST_NAMES_LISTED
    return (", ".join(shown[:_MOST_NAMES_LISTED]) or "none") + f" and {more} more" * (more > 0)


def printable(text: str) -> str:
    """Return text from a user's file with nothing in it that a terminal would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
