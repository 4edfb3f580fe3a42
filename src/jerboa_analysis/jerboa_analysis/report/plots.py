"""What the page's script draws, and how the numbers travel to it."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from jerboa_analysis.table import Column, Floats

_STEPS = 65534  # of 16 bits; the last code means "no value"
_FEW = 4096  # values; more go in 16 bits, unless they are times


@dataclass(frozen=True)
class Series:
    """A line breaks at NaN."""

    label: str
    x: Column
    y: Column
    style: Literal["line", "dashed", "faint", "dots", "rings"] = "line"
    colour: int | None = None  # place in the palette; by default, that of the series


@dataclass(frozen=True)
class Plot:
    """Plots with the same `link` share a rising x axis, and zoom together."""

    title: str
    x_label: str
    series: Sequence[Series]
    link: str = ""
    view: tuple[float, float] | None = None  # the x range shown first
    bands: tuple[Floats, Floats] | None = None  # x ranges to shade


class PlotData:
    """Gathers a page's plots. An array that several of them use is stored once."""

    def __init__(self) -> None:
        self._plots: list[Plot] = []

    def add(self, plot: Plot) -> int:
        """Return the number by which the script knows this plot."""
        self._plots.append(plot)
        return len(self._plots) - 1

    def json(self) -> dict[str, object]:
        """Return all plots and their arrays."""
        arrays: list[dict[str, object]] = []
        places: dict[int, int] = {}

        def store(values: Column, precise: bool) -> int:
            if id(values) not in places:
                places[id(values)] = len(arrays)
                arrays.append(_encode(values, precise or len(values) <= _FEW))
            return places[id(values)]

        plots = [
            {
                "title": plot.title,
                "xLabel": plot.x_label,
                "link": plot.link,
                "view": plot.view,
                "bands": plot.bands and [store(edges, True) for edges in plot.bands],
                "series": [
                    {
                        "label": series.label,
                        "style": series.style,
                        "colour": place if series.colour is None else series.colour,
                        "x": store(series.x, bool(plot.link)),
                        "y": store(series.y, False),
                    }
                    for place, series in enumerate(plot.series)
                ],
            }
            for plot in self._plots
        ]
        return {"plots": plots, "arrays": arrays}


def floats(values: Sequence[float | None]) -> Floats:
    """Return an array with NaN for None."""
    return np.array(values, np.float64)


def _encode(values: Column, precise: bool) -> dict[str, object]:
    known = np.abs(values) < 1e30
    if precise or not known.any():
        data = np.where(known, values, np.nan).astype("<f4")
        return {"data": base64.b64encode(data.tobytes()).decode()}
    low = float(values[known].min())
    step = (float(values[known].max()) - low) / _STEPS or 1.0
    codes = np.where(known, np.round((np.where(known, values, low) - low) / step), _STEPS + 1)
    data = codes.astype("<u2")
    return {"data": base64.b64encode(data.tobytes()).decode(), "low": low, "step": step}
