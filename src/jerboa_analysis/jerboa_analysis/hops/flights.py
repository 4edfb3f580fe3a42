"""Each flight as the boom saw it."""

from typing import NamedTuple

import numpy as np

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.signals import to_signals, to_table
from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.table import Floats, Table
from jerboa_core.config import Config
from jerboa_core.estimator.odometry import BoomOdometry
from jerboa_core.signals import BoomCounts

BOOM_FIELDS = ("distance", "height", "speed")

_FEWEST_SAMPLES = 20


class Flights(NamedTuple):
    """One entry for each stance; NaN where the flight after it was not seen whole."""

    speed: Floats
    height: Floats


def boom_states(recording: Recording, config: Config) -> Table | None:
    """Return `boom_state`, or the odometry of `boom_counts`; None if the boom never moved."""
    boom = recording.tables.get("boom_state")
    if boom is None and (counts := recording.tables.get("boom_counts")):
        states = map(BoomOdometry(config).step, to_signals(counts, BoomCounts))
        columns = to_table(counts.origin, states, BOOM_FIELDS).columns
        boom = Table(counts.origin, {**columns, "time": counts["time"]})
    return boom if boom and np.ptp(boom["height"]) > 0 else None


def fit_flights(stances: Stances, boom: Table, config: Config) -> Flights:
    """Fit a line to the distance and a free fall to the height, which averages out the counts."""
    time, gravity = stances.states["time"], config.model.gravity
    speed, height = np.full((2, len(stances.first)), np.nan)
    starts = np.searchsorted(boom["time"], time.take(stances.after, mode="clip"))
    ends = np.searchsorted(boom["time"], time[stances.landing - 1])
    for index in np.flatnonzero(stances.landed & (ends - starts >= _FEWEST_SAMPLES)):
        rows = slice(starts[index], ends[index])
        t = (boom["time"][rows] - boom["time"][rows.start]) * 1e-9
        t -= t.mean()
        line = boom["height"][rows] + gravity * t * t / 2
        speed[index] = t @ boom["distance"][rows] / (t @ t)
        height[index] = line.mean() + (t @ line / (t @ t)) ** 2 / (2 * gravity)
    return Flights(speed, height)
