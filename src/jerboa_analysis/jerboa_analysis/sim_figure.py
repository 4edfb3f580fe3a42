"""The picture of a simulated run: its path, its time traces and its limit cycle."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np
from matplotlib.figure import Figure

from jerboa_core.estimator.straddle import APART
from jerboa_core.signals import GroundTruth

_TRACE_SAMPLES = 1000  # the last second
_IN_PLACE = 0.2  # m; a shorter path is drawn against time
_INK, _ACCENT, _STANCE = "#1f4e79", "#d9622b", "#e4e9ef"


def save_sim_figure(
    truths: Sequence[GroundTruth], target_momentum: float, title: str, file: BinaryIO, kind: str
) -> None:
    """Draw the true state at each period, and write it in the format `kind`, such as png."""

    def column(name: str) -> np.ndarray:
        return np.array([getattr(truth, name) for truth in truths])

    figure = Figure(figsize=(11, 7), dpi=110, layout="constrained")
    figure.suptitle(title, fontsize=13)
    axes = figure.subplot_mosaic(
        [
            ["path", "path"],
            ["leg_length", "cycle"],
            ["leg_angle", "cycle"],
            ["momentum", "cycle"],
            ["torque", "cycle"],
        ],
        width_ratios=[3, 2],
        height_ratios=[1.3, 1, 1, 1, 1],
    )
    contact = column("contact")
    along, label = column("distance"), "distance (m)"
    if np.ptp(along) < _IN_PLACE:
        along, label = column("stamp") * 1e-9, "time (s)"
    axes["path"].plot(along, column("height"), color=_INK, linewidth=1.2)
    axes["path"].set(xlabel=label, ylabel="hip height (m)")

    recent = slice(-_TRACE_SAMPLES, None)
    time = column("stamp")[recent] * 1e-9
    apart = np.abs(column("left_angle") - column("right_angle"))[recent].max() > APART
    for name, label in (
        ("leg_length", "leg length\n(m)"),
        ("leg_angle", "leg angle\n(rad)"),
        ("momentum", "momentum\n(kg m²/s)"),
        ("torque", "both hips\n(N m)"),
    ):
        trace, values = axes[name], column(name)[recent]
        if name == "momentum":
            values = np.where(contact[recent], values, np.nan)  # it is about a grounded toe
            trace.axhline(target_momentum, color=_ACCENT, linestyle="--", label="target")
            trace.legend(loc="upper left", fontsize=8)
        if apart and name.startswith("leg_"):
            for side, colour in (("left", _INK), ("right", _ACCENT)):
                values = column(name.replace("leg", side))[recent]
                trace.plot(time, values, color=colour, linewidth=1.2, label=side)
            trace.legend(loc="upper left", fontsize=8, ncols=2)
        else:
            trace.plot(time, values, color=_INK, linewidth=1.2)
        band = trace.get_xaxis_transform()
        trace.fill_between(time, 0, 1, contact[recent], color=_STANCE, transform=band, zorder=0)
        trace.set(ylabel=label, xlim=(time[0], time[-1] + 1e-3))
        trace.tick_params(labelbottom=name == "torque")
    axes["torque"].set_xlabel("time (s); stance is shaded")

    length = np.where(contact, column("leg_length"), np.nan)
    rate, cycle = column("leg_length_rate"), axes["cycle"]
    cycle.plot(length, rate, color=_INK, alpha=0.35, linewidth=0.8, label="every stance")
    cycle.plot(length[recent], rate[recent], color=_ACCENT, linewidth=1.8, label="the last second")
    cycle.set(title="Radial limit cycle", xlabel="leg length (m)", ylabel="its rate (m/s)")
    cycle.legend(loc="center right", fontsize=8)
    for each in axes.values():
        each.spines[["top", "right"]].set_visible(False)
    figure.align_ylabels()
    figure.savefig(file, format=kind)
