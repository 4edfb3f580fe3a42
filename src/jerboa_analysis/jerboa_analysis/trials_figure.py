"""The picture of a set of trials: how each robot ended, and how near it came to the request."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from typing import BinaryIO

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from jerboa_core.trials import MEAN_HOPS, Tolerance, Trial

_INK, _ACCENT, _BOXES = "#1f4e79", "#d9622b", ("#b9dab9", "#eaf3ea")
_POWER_BINS = 15


def save_trials_figure(
    trials: Sequence[Trial],
    request: tuple[float, float] | None,
    tolerances: tuple[Tolerance, Tolerance],
    title: str,
    file: BinaryIO,
) -> None:
    """Write a PNG. `request` is the speed and height, if the setpoint gave them.

    The tighter of the `tolerances` comes first.
    """
    figure = Figure(figsize=(14, 5), dpi=110, layout="constrained")
    figure.suptitle(title, fontsize=13, parse_math=False)
    gaits, costs, endings = figure.subplots(1, 3, width_ratios=[5, 3, 4])
    finished = [trial for trial in trials if not trial.failure]
    if request:
        speed, height = request
        for depth, (within, colour) in enumerate(zip(tolerances, _BOXES, strict=True)):
            across, up = within.speed * abs(speed), within.height
            box = Rectangle((speed - across, height - up), 2 * across, 2 * up, zorder=-depth)
            box.set(color=colour, label=f"within {within} of the request")
            gaits.add_patch(box)
    points = [trial.speed for trial in finished], [trial.height for trial in finished]
    gaits.plot(*points, "o", color=_INK, alpha=0.7, markersize=5, label="a robot that finished")
    gaits.margins(0.1, 0.3)
    gaits.set(xlabel="speed (m/s)", ylabel="apex height (m)")
    gaits.set_title(f"True means of the last {MEAN_HOPS} hops", fontsize=11)
    gaits.legend(loc="upper left", fontsize=9, frameon=False)

    powers = [trial.power for trial in finished if trial.power is not None]
    span = min([0.0, *powers]), 1.05 * max([1.0, *powers])
    costs.hist(powers, _POWER_BINS, span, color=_INK, rwidth=0.9)
    costs.set(xlabel="power from the supply (W)", ylabel="robots")
    costs.yaxis.set_major_locator(MaxNLocator(integer=True))
    costs.set_title("What those hops cost", fontsize=11)

    counts = [
        ("finished", len(finished)),
        *Counter(t.cause for t in trials if t.failure).most_common(),
    ]
    rows = range(len(counts))
    endings.barh(rows, [count for _, count in counts], 0.4, color=[_INK, *[_ACCENT] * len(counts)])
    for row, (cause, count) in enumerate(counts):
        words = textwrap.shorten(cause, 52, placeholder=" …")  # never in the middle of a number
        endings.text(0, row - 0.25, f" {count}  {words}", fontsize=10, parse_math=False)
    endings.set(
        xlabel="robots", xlim=(0, len(trials)), ylim=(max(len(counts), 5) - 0.5, -0.7), yticks=[]
    )
    endings.xaxis.set_major_locator(MaxNLocator(integer=True))
    endings.set_title("How the runs ended", fontsize=11)
    for each in (gaits, costs, endings):
        each.spines[["top", "right"]].set_visible(False)
    figure.savefig(file, format="png")
