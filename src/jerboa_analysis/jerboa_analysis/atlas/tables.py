"""The atlas as CSV, in SI units. A figure that does not exist is an empty cell."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import asdict, astuple, fields

from jerboa_analysis.atlas.data import Accuracy, PaperRange, Reach
from jerboa_core.maps.gait import Gait, Limit

_GAIT = [field.name for field in fields(Gait)]


def gaits_csv(paper: PaperRange) -> str:
    """A row for each model, momentum and gain."""
    rows = []
    for model, gaits in paper.gaits.items():
        for i, (momentum, gain) in enumerate(zip(paper.momentum, paper.gain, strict=True)):
            gait = gaits.gait(i)
            figures = astuple(gait)[2:] if gait else [None] * (len(_GAIT) - 2)
            rows.append([model, Limit(gaits.limit[i]).label, momentum, gain, *figures])
    return _text(["model", "limit", *_GAIT], rows)


def accuracy_csv(table: Sequence[Accuracy]) -> str:
    """The accuracy table."""
    return _text([field.name for field in fields(Accuracy)], map(astuple, table))


def reach_csv(reach: Reach) -> str:
    """A row for each speed and height, with the gait where it is reachable."""
    others = [name for name in _GAIT if name not in ("speed", "height")]
    points = ((speed, height) for height in reach.heights for speed in reach.speeds)
    rows = []
    for i, point in enumerate(points):
        limit = Limit(reach.gaits.limit[i])
        gait = reach.gaits.gait(i) if limit == Limit.NONE else None
        figures = asdict(gait) if gait else {}
        rows.append([*point, limit.label, *(figures.get(name) for name in others)])
    return _text(["speed", "height", "limit", *others], rows)


def _text(header: list[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    for row in rows:
        writer.writerow(f"{cell:.6g}" if isinstance(cell, float) else cell for cell in row)
    return text.getvalue()
