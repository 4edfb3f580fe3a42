"""The map of reachable speeds and heights."""

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from jerboa_analysis.atlas.data import Reach
from jerboa_core.maps.gait import Limit

_COLOURS = {
    Limit.NONE: "white",
    Limit.LIFTOFF: "#d9d9d9",
    Limit.CLEARANCE: "#bcd7ea",
    Limit.GAIN: "#cde5c0",
    Limit.MOMENTUM: "#e5d8bd",
    Limit.TORQUE: "#f6b9b0",
    Limit.FRICTION: "#fbd77f",
    Limit.LEG_ANGLE: "#d3c0e3",
    Limit.STABILITY: "#f7c6e3",
    Limit.APPROXIMATION: "#999999",
}


def reach_figure(reach: Reach) -> Figure:
    """The reachable gaits in white, under lines of equal input, and around them what limits."""
    figure = Figure(figsize=(10, 7), layout="constrained")
    axes = figure.add_subplot()
    shape = (len(reach.heights), len(reach.speeds))
    limits = reach.gaits.limit.reshape(shape)
    colours = ListedColormap([_COLOURS[limit] for limit in Limit])
    axes.pcolormesh(
        reach.speeds, reach.heights, limits, cmap=colours, vmin=-0.5, vmax=len(Limit) - 0.5
    )
    handles: list[Patch | Line2D] = [
        Patch(facecolor=_COLOURS[limit], edgecolor="0.4", label=_legend(limit))
        for limit in map(Limit, np.unique(limits))
    ]
    inputs = (
        (reach.gaits.momentum, np.arange(-3, 0, 0.2), "#1f4e9c", "momentum (kg m²/s)"),
        (reach.gaits.gain, np.arange(0.1, 0.75, 0.1), "#a04a00", "gain"),
    )
    for values, levels, colour, label in inputs if (limits == Limit.NONE).any() else ():
        shown = np.ma.masked_array(values.reshape(shape), limits != Limit.NONE)
        lines = axes.contour(
            reach.speeds, reach.heights, shown, levels, colors=colour, linestyles="-", linewidths=1
        )
        axes.clabel(lines, fmt="%.1f", fontsize=9)
        handles.append(Line2D([], [], color=colour, linewidth=1, label=label))
    axes.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.09),
        ncols=2,
        fontsize=9,
        frameon=False,
    )
    axes.set(
        xlabel="apex speed (m/s)",
        ylabel="apex height (m)",
        title=f"Steady gaits of the {reach.plant} plant, and what limits them (computed)",
    )
    return figure


def _legend(limit: Limit) -> str:
    return "reachable" if limit == Limit.NONE else f"{limit.label}: {limit.reason}"
