"""Times each job as a process of its own, from start to exit."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from jerboa_cli.benchmarks.bags.long_bag import simulate, write_repeated
from jerboa_core.config import Value
from jerboa_core.errors import RunFailed


@dataclass(frozen=True)
class Timing:
    """One job on one bag."""

    job: str
    minutes: float
    messages: int
    seconds: float
    peak_bytes: int  # resident; never less than this process had when it started the job
    page_bytes: int | None


@dataclass(frozen=True)
class Comparison:
    """`long_to_short` is 10 or less if the report's time grows linearly."""

    timings: list[Timing]
    ratios: dict[str, float]


def compare(minutes: float, values: Mapping[str, Value], say: Callable[[str], None]) -> Comparison:
    """Report on a short and a long bag, and decode the long one with rosbags."""
    say("simulating 30 hops")
    run = simulate(values)
    timings = []
    with tempfile.TemporaryDirectory(prefix="jerboa-bench-") as scratch:
        for name, length in (("short", minutes / 10), ("long", minutes)):
            bag, page = Path(scratch, name), Path(scratch, f"{name}.html")
            say(f"writing a bag of {length:g} min")
            count = write_repeated(bag, run, length * 60)
            say("reporting on it")
            cost = _run("jerboa_cli", "report", str(bag), "--output", str(page))
            timings.append(Timing("report", length, count, *cost, page.stat().st_size))
        say("reading and decoding it with rosbags")
        cost = _run(f"{__package__}.baseline", str(bag))
        timings.append(Timing("rosbags", minutes, count, *cost, None))
    short, long, read = (timing.seconds for timing in timings)
    return Comparison(timings, {"report_to_read": long / read, "long_to_short": long / short})


def _run(module: str, *arguments: str) -> tuple[float, int]:
    """Return the wall time and the peak memory."""
    start = time.perf_counter()
    command = [sys.executable, "-m", module, *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RunFailed(f"{module} {arguments[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss * 1024
