"""The fitted model on hops that it was not fitted to, in figures and as a picture."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from jerboa_analysis.identify.prediction import TIMES, Prediction, flight_speeds, predict
from jerboa_analysis.identify.whole_hops import WholeHop
from jerboa_analysis.table import Floats
from jerboa_core.config.robot import Body

_MEASURED, _PREDICTED = "#1f4e79", "#d9622b"
_MOST_STANCES = 4  # in the picture


@dataclass(frozen=True)
class Check:
    """Each hop is predicted from the flight before it. `speeds` and `heights` are measured."""

    hops: Sequence[WholeHop]
    predicted: Prediction
    speeds: Floats
    heights: Floats

    @classmethod
    def of(cls, hops: Sequence[WholeHop], body: Body) -> "Check":
        """Predict these hops."""
        heights = np.array([hop.heights[1] for hop in hops])
        return cls(hops, predict(hops, body), flight_speeds(hops, body)[1], heights)

    def errors(self) -> dict[str, float]:
        """Return the RMS errors of speed and height. Where the model stays down, all is error."""
        speed, height = np.nan_to_num([self.predicted.speed, self.predicted.height])
        misses = {"speed": speed - self.speeds, "height": height - self.heights}
        return {name: float(np.sqrt(np.mean(miss**2))) for name, miss in misses.items()}

    def save(self, title: str, file: BinaryIO) -> None:
        """Draw the prediction over the measurement, as a PNG."""
        from matplotlib.figure import Figure
        from matplotlib.ticker import MaxNLocator

        figure = Figure(figsize=(11, 6.5), dpi=110, layout="constrained")
        figure.suptitle(title, fontsize=13)
        axes = figure.subplot_mosaic([["length", "length"], ["speed", "height"]])
        shown = np.unique(np.linspace(0, len(self.hops) - 1, _MOST_STANCES).round().astype(int))
        start, lengths = 0.0, axes["length"]
        for index in shown:
            time, length = np.array(self.hops[index].path).T[:2]
            lengths.plot(1e3 * (start + time), length, ".", color=_MEASURED, markersize=4)
            lengths.plot(1e3 * (start + TIMES), self.predicted.lengths[:, index], color=_PREDICTED)
            start += time[-1] + 0.02
        lengths.set(xlabel="time (ms), with the flights cut out", ylabel="leg length (m)")
        lengths.set_title(
            "The prediction includes any give in the floor, which the leg does not measure",
            fontsize=9,
        )
        figure.legend(
            lengths.lines[:2], ["measured", "predicted"], loc="outside lower center", ncols=2
        )
        numbers = np.arange(len(self.hops)) + 1
        for name, label, measured, predicted, least in (
            ("speed", "next speed (m/s)", self.speeds, self.predicted.speed, 0.3),
            ("height", "next apex (m)", self.heights, self.predicted.height, 0.03),
        ):
            axes[name].plot(numbers, measured, "o", color=_MEASURED)
            axes[name].plot(numbers, predicted, "x", color=_PREDICTED, markersize=9)
            low, high = axes[name].get_ylim()
            pad = max(least - (high - low), 0.0) / 2  # so that a small error looks small
            axes[name].set(
                xlabel="hop that was left out", ylabel=label, ylim=(low - pad, high + pad)
            )
            axes[name].xaxis.set_major_locator(MaxNLocator(integer=True))
        for each in axes.values():
            each.spines[["top", "right"]].set_visible(False)
        figure.savefig(file, format="png")
