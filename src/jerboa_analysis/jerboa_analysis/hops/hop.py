"""One row of the hop table."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields

from jerboa_analysis.table import Column


@dataclass(frozen=True, slots=True)
class Hop:
    """One stance and the flight after it. What the file cannot give is None."""

    hop: int  # counted through the whole file, from 1
    touchdown_time: float  # on the file's own clock
    liftoff_time: float | None = None
    stance_time: float | None = None
    flight_time: float | None = None
    touchdown_angle: float | None = None
    liftoff_angle: float | None = None
    compression: float | None = None
    speed: float | None = None  # at the apex, from the legs
    height: float | None = None
    boom_speed: float | None = None  # the same two, from the boom
    boom_height: float | None = None
    momentum: float | None = None  # at liftoff
    target_momentum: float | None = None
    gain: float | None = None
    energy: float | None = None  # kinetic and potential, at the apex
    saturation: float | None = None  # share of the stance at full duty or at the torque limit
    friction: float | None = None  # the least coefficient that holds the toe
    split: float | None = None  # the widest angle between the legs in the stance
    winding_loss: float | None = None  # of both windings together, over the stance and the flight
    power: float | None = None  # from the supply, likewise
    cost_of_transport: float | None = None
    endurance: float | None = None  # of such hops, from cold. None beside a power means for ever

    def cell(self, name: str, decimals: int) -> str:
        """Return a figure as the text of a table's cell."""
        if (figure := getattr(self, name)) is not None:
            return f"{figure:.{decimals}f}"
        return "for ever" if name == "endurance" and self.power is not None else ""


UNITS: Mapping[str, str] = {
    **dict.fromkeys((field.name for field in fields(Hop)), ""),
    **dict.fromkeys(("touchdown_time", "liftoff_time", "stance_time", "flight_time"), "s"),
    **dict.fromkeys(("touchdown_angle", "liftoff_angle", "split"), "rad"),
    **dict.fromkeys(("compression", "height", "boom_height"), "m"),
    **dict.fromkeys(("speed", "boom_speed"), "m/s"),
    **dict.fromkeys(("momentum", "target_momentum"), "kg m^2/s"),
    "energy": "J",
    **dict.fromkeys(("winding_loss", "power"), "W"),
    "endurance": "s",
}
"""The unit of each column, in the table's order."""


def hop_rows(columns: Mapping[str, Column]) -> list[Hop]:
    """Return the rows of columns that are named as `Hop`'s fields, with None for NaN."""
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [
        Hop(number, **{name: x for name, x in zip(columns, row, strict=True) if math.isfinite(x)})
        for number, row in enumerate(rows, 1)
    ]
