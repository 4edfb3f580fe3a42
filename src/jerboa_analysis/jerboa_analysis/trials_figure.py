"""The picture of a set of trials: how each robot ended, and how near it came to the request."""

from collections import Counter
from collections.abc import Sequence
from typing import BinaryIO

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from jerboa_core.trials import CLOSE, CLOSE_HEIGHT, CLOSE_SPEED, MEAN_HOPS, Trial

_INK, _ACCENT, _BOX = "#1f4e79", "#d9622b", "#dcebdc"


def save_trials_figure(
    trials: Sequence[Trial], request: tuple[float, float] | None, title: str, file: BinaryIO
) -> None:
    """Write a PNG. `request` is the speed and height, if the setpoint gave them."""
    figure = Figure(figsize=(11, 5), dpi=110, layout="constrained")
    figure.suptitle(title, fontsize=13, parse_math=False)
    gaits, endings = figure.subplots(1, 2, width_ratios=[3, 2])
    finished = [trial for trial in trials if not trial.failure]
    if request:
        speed, height = request
        across = CLOSE_SPEED * abs(speed)
        label = f"within {CLOSE} of the request"
        corner = speed - across, height - CLOSE_HEIGHT
        gaits.add_patch(Rectangle(corner, 2 * across, 2 * CLOSE_HEIGHT, color=_BOX, label=label))
    points = [trial.speed for trial in finished], [trial.height for trial in finished]
    gaits.plot(*points, "o", color=_INK, alpha=0.7, markersize=5, label="a robot that finished")
    gaits.margins(0.25)
    gaits.set(xlabel="speed (m/s)", ylabel="apex height (m)")
    gaits.set_title(f"True means of the last {MEAN_HOPS} hops", fontsize=11)
    gaits.legend(loc="upper left", fontsize=9, frameon=False)

    counts = [
        ("finished", len(finished)),
        *Counter(t.cause for t in trials if t.failure).most_common(),
    ]
    rows = range(len(counts))
    endings.barh(rows, [count for _, count in counts], 0.4, color=[_INK, *[_ACCENT] * len(counts)])
    for row, (cause, count) in enumerate(counts):
        endings.text(0, row - 0.25, f" {count}  {cause[:50]}", fontsize=10, parse_math=False)
    endings.set(
        xlabel="robots", xlim=(0, len(trials)), ylim=(max(len(counts), 5) - 0.5, -0.7), yticks=[]
    )
    endings.xaxis.set_major_locator(MaxNLocator(integer=True))
    endings.set_title("How the runs ended", fontsize=11)
    for each in (gaits, endings):
        each.spines[["top", "right"]].set_visible(False)
    figure.savefig(file, format="png")
