"""How well the 1 kHz loop kept time."""

from dataclasses import dataclass

import numpy as np

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.timeline import rows_at
from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.identify.delay import delays
from jerboa_analysis.report.plots import Plot, Series
from jerboa_analysis.table import Column, Floats

_BINS = 1000  # along the time axis


@dataclass(frozen=True)
class Spread:
    """A duration's distribution, in ms."""

    name: str
    median: float
    p99: float
    largest: float


@dataclass(frozen=True)
class Timing:
    """Counts are of samples."""

    samples: int
    missing: int
    superseded: int
    unanswered: int | None  # None with no motor_command
    wall_clock: bool  # the bag tells when each message was published
    spreads: list[Spread]
    plots: list[Plot]


def loop_timing(recording: Recording, stances: Stances, origin: int, link: str) -> Timing | None:
    """Return the timing, or None with too few samples of a running loop."""
    sensors, commands = map(recording.tables.get, ("leg_sensors", "motor_command"))
    if sensors is None or len(sensors) < 2 or recording.imported:
        return None
    time = (sensors["time"] - origin) / 1e9
    continues = (sensors["source"][1:] == sensors["source"][:-1]) & (np.diff(sensors["stamp"]) > 0)
    skipped = np.diff(sensors["sample"].astype(np.int64))[continues] - 1
    later = time[1:][continues]
    measures = {"Between samples, by their stamps": (later, np.diff(sensors["stamp"])[continues])}
    wall_clock = not np.array_equal(sensors["publish_time"], sensors["stamp"])
    if wall_clock:
        arrivals = np.diff(sensors["publish_time"])[continues]
        forward = arrivals >= 0  # or else the clock was set back
        measures["Between samples, as published"] = later[forward], arrivals[forward]
    unanswered, spreads = None, []
    if commands:
        rows, answered = rows_at(commands, sensors["time"])
        running = (sensors["time"] >= commands["time"][0]) & (
            sensors["time"] <= commands["time"][-1]
        )
        unanswered = int((running & ~answered & ~sensors["superseded"]).sum())
        if wall_clock:
            waits = commands["publish_time"][rows] - sensors["publish_time"]
            measures["Sample to command, as published"] = time[answered], waits[answered]
        if len(lags := delays(stances, sensors, commands)):
            spreads.append(_spread("Sample to applied duty, for each stance", lags * 1e3))
    measures = {name: (at, ns / 1e6) for name, (at, ns) in measures.items() if len(at)}
    worst = [Series(name, *_largest_by_bin(at, ms)) for name, (at, ms) in measures.items()]
    return Timing(
        samples=len(sensors),
        missing=int(skipped.clip(min=0).sum()),
        superseded=int(sensors["superseded"].sum()),
        unanswered=unanswered,
        wall_clock=wall_clock,
        spreads=[*(_spread(name, ms) for name, (_, ms) in measures.items()), *spreads],
        plots=[Plot("Longest times (ms)", "time (s)", worst, link)] if wall_clock else [],
    )


def _spread(name: str, durations: Floats) -> Spread:
    return Spread(name, *np.quantile(durations, [0.5, 0.99, 1.0]).tolist())


def _largest_by_bin(time: Floats, values: Column) -> tuple[Floats, Floats]:
    starts = np.arange(0, len(time), -(-len(time) // _BINS))
    return time[starts], np.maximum.reduceat(values, starts)
