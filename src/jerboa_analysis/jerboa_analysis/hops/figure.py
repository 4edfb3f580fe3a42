"""A picture of the signal with the stances that were found in it, to check them by eye."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import IO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from jerboa_analysis.hops.hop import Hop
from jerboa_analysis.table import Floats

_BINS = 4000  # a longer signal is drawn as the lowest and highest value of each
_CLOSE_HOPS = 4
_MOST_SHADED = 400
_STANCE, _FLIGHT = "#d9640a", "#178a5b"


def save_hop_figure(
    time: Floats,
    signals: Mapping[str, Floats],
    rest: float | None,
    hops: Sequence[Hop],
    title: str,
    warnings: Sequence[str],
    file: IO[bytes],
    file_format: str,
) -> None:
    """Draw all of the signal, a few hops from the middle, and each hop's stance and flight time."""
    origin = float(time[0]) if abs(time[0]) > 1e5 else 0.0
    figure = Figure(figsize=(12, 8), layout="constrained")
    whole, close, times = figure.subplots(3, 1, height_ratios=(3, 3, 2))
    spans = np.array([(hop.touchdown_time, hop.liftoff_time) for hop in hops], float).reshape(-1, 2)
    spans -= origin
    time = time - origin
    middle = spans[max(len(spans) - _CLOSE_HOPS, 0) // 2 :][:_CLOSE_HOPS]
    view = (float(time.min()), float(time.min()) + min(float(np.ptp(time)), 3.0))
    if len(middle):
        low, high = np.nanmin(middle), np.nanmax(middle)
        view = (low - (margin := max(0.1 * (high - low), 0.15)), high + margin)
    shown = (time >= view[0]) & (time <= view[1])
    for axes, rows in ((whole, np.ones(len(time), bool)), (close, shown)):
        for label, values in signals.items():
            marker = "." if rows.sum() < 400 else ""
            axes.plot(
                *_thinned(time[rows], values[rows]), marker=marker, lw=0.9, label=_text(label)
            )
        if rest is not None:
            axes.axhline(rest, color="grey", ls="--", lw=0.8, label="rest level")
    _shade(whole, spans if len(spans) <= _MOST_SHADED else spans[:0])
    _shade(close, spans[(spans[:, 0] < view[1]) & (spans[:, 1] > view[0])])
    close.set_xlim(*view)
    whole.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=6, frameon=False)
    whole.set_title("All of it", loc="left", fontsize=10)
    close.set_title("Close up; stances are shaded", loc="left", fontsize=10)
    for name, colour in (("stance", _STANCE), ("flight", _FLIGHT)):
        durations = np.array([getattr(hop, f"{name}_time") for hop in hops], float)
        times.plot(spans[:, 0], durations, ".", color=colour, label=name)
    times.set(xlim=whole.get_xlim(), ylabel="duration (s)")
    times.set_ylim(0, 1.15 * times.get_ylim()[1])
    times.set_xlabel(f"time (s) after {origin:.3f}" if origin else "time (s)")
    times.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False)
    figure.suptitle(_text(title))
    if notes := [textwrap.fill(f"Warning: {text}", 150) for text in warnings[:6]]:
        figure.supxlabel(_text("\n".join(notes)), x=0.01, ha="left", fontsize=9, color="#8a4b00")
    figure.savefig(file, format=file_format, dpi=110)


def _text(text: str) -> str:
    """Matplotlib reads what lies between dollar signs as mathematics, and hides a label like _x."""
    return text.replace("$", r"\$").lstrip("_")


def _shade(axes: Axes, spans: Floats) -> None:
    for touchdown, liftoff in spans[np.isfinite(spans[:, 1])].tolist():
        axes.axvspan(touchdown, liftoff, color=_STANCE, alpha=0.2, lw=0)


def _thinned(time: Floats, values: Floats) -> tuple[Floats, Floats]:
    if len(time) > 4 * _BINS:
        starts = np.arange(0, len(time), len(time) // _BINS)
        ends = (np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts))
        time, values = np.repeat(time[starts], 2), np.column_stack(ends).ravel()
    steps = np.diff(time)
    gap = max(10 * float(np.quantile(np.append(steps, 0), 0.75)), 0.05)
    jumps = np.flatnonzero((steps < 0) | (steps > gap))
    return np.insert(time, jumps + 1, np.nan), np.insert(values, jumps + 1, np.nan)
