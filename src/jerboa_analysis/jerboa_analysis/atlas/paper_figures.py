"""The paper's figures of speed, height and the closed form's error."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from jerboa_analysis.atlas.data import PaperRange
from jerboa_core.maps.states import Array

_TITLES = {
    "closed-form": "Closed form",
    "constant-momentum": "Numerical, constant momentum",
    "ideal": "Numerical, limited torque",
}
_MOMENTUM = "target momentum (kg m²/s)"
_CURVES = 8


def speed_figure(paper: PaperRange) -> Figure:
    """Apex speed against momentum, a curve for each gain and a panel for each model."""
    speeds = {model: gaits.hop.apex.speed for model, gaits in paper.gaits.items()}
    figure, panels = _curves(paper, speeds, "apex speed (m/s)")
    momenta = paper.momentum[: paper.side]
    for axes in panels:
        (line,) = axes.plot(momenta, -momenta / paper.momentum_per_speed, "k--", linewidth=1)
    panels[0].legend([line], ["$-p / (m r_0)$: liftoff with the leg upright"], loc="upper left")
    figure.suptitle("Steady speed (computed): set by the momentum, until the hips saturate")
    return figure


def height_figure(paper: PaperRange) -> Figure:
    """Apex height against momentum, a curve for each gain and a panel for each model."""
    heights = {model: gaits.hop.apex.height for model, gaits in paper.gaits.items()}
    figure, _ = _curves(paper, heights, "apex height (m)")
    figure.suptitle("Steady height (computed): set mostly by the gain")
    return figure


def error_figure(paper: PaperRange) -> Figure:
    """The closed form less the constant-momentum map, over momentum and gain."""
    closed, true = (paper.gaits[model].hop.apex for model in ("closed-form", "constant-momentum"))
    errors = {
        "speed error (m/s)": closed.speed - true.speed,
        "height error (m)": closed.height - true.height,
    }
    figure = Figure(figsize=(11, 4.4), layout="constrained")
    shape = (paper.side, paper.side)
    for place, (label, error) in enumerate(errors.items(), 1):
        axes = figure.add_subplot(1, 2, place)
        span = np.abs(np.nan_to_num(error)).max() or 1.0
        grids = (values.reshape(shape) for values in (paper.momentum, paper.gain, error))
        mesh = axes.pcolormesh(*grids, cmap="RdBu_r", vmin=-span, vmax=span, shading="nearest")
        figure.colorbar(mesh, ax=axes, label=label)
        axes.set(xlabel=_MOMENTUM, ylabel="gain", facecolor="0.6")
        axes.invert_xaxis()
    figure.suptitle("Closed form less the constant-momentum map (computed; grey: no gait)")
    return figure


def _curves(paper: PaperRange, values: dict[str, Array], label: str) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(13, 4.4), layout="constrained")
    panels = list(figure.subplots(1, len(values), sharex=True, sharey=True, squeeze=False)[0])
    momenta, gains = paper.momentum[: paper.side], paper.gain[:: paper.side]
    rows = np.unique(np.linspace(0, paper.side - 1, _CURVES).round().astype(int))
    for axes, (model, value) in zip(panels, values.items(), strict=True):
        for row in rows:
            colour = colormaps["viridis"](0.9 * row / (paper.side - 1))
            curve = value.reshape(paper.side, paper.side)[row]
            axes.plot(momenta, curve, color=colour, label=f"{gains[row]:.2f}")
        axes.set(title=_TITLES[model], xlabel=_MOMENTUM)
        axes.grid(alpha=0.3)
    panels[0].set(ylabel=label, xlim=(momenta[0], momenta[-1]))
    panels[-1].legend(title="gain", loc="center left", bbox_to_anchor=(1.02, 0.5))
    return figure, panels
