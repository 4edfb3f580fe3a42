"""The figures of a contender's trials."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jerboa_cli.benchmarks.loop.trial import Trial
from jerboa_core.constants import PERIOD


@dataclass(frozen=True)
class Summary:
    """Times are in seconds, and memory in bytes."""

    frames: int
    p50: float
    p99: float
    p999: float
    longest: float
    missed_periods: float  # share of the frames with no answer within one period
    cpu: float  # cores, children included
    control_cpu: float  # cores, of the process that holds the port
    hopping: float  # share of the time
    trips: int
    gc_collections: int
    gc_longest: float
    gc_in_tail: float  # share of the slowest 1 % of frames' time that went to collecting
    memory: int
    memory_growth: int  # from the end of a trial's first tenth to its end; the most of any trial


def summarise(trials: Sequence[Trial]) -> Summary:
    """Pool the trials of one contender."""
    latencies = np.concatenate([trial.latencies for trial in trials])
    in_gc = np.concatenate([trial.in_gc for trial in trials])
    collections = [length for trial in trials for length in trial.collections]
    p50, p99, p999, longest = map(float, np.percentile(latencies, [50, 99, 99.9, 100]))
    wall_time = sum(trial.wall_time for trial in trials)
    return Summary(
        frames=len(latencies),
        p50=p50,
        p99=p99,
        p999=p999,
        longest=longest,
        missed_periods=float(np.mean(latencies > PERIOD)),
        cpu=sum(trial.cpu_time for trial in trials) / wall_time,
        control_cpu=sum(trial.control_cpu_time for trial in trials) / wall_time,
        hopping=sum(trial.hopping_periods for trial in trials) / len(latencies),
        trips=sum(trial.trips for trial in trials),
        gc_collections=len(collections),
        gc_longest=max(collections, default=0.0),
        gc_in_tail=float(in_gc[latencies >= p99].sum() / latencies[latencies >= p99].sum()),
        memory=max(trial.memory[-1] for trial in trials),
        memory_growth=max(
            trial.memory[-1] - trial.memory[len(trial.memory) // 10] for trial in trials
        ),
    )
