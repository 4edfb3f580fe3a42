"""The hop table of a log, whose units and thresholds are not known beforehand."""

import math

import numpy as np

from jerboa_analysis.hops.hop import Hop, hop_rows
from jerboa_analysis.hops.stances import Stances, estimate
from jerboa_analysis.hops.thresholds import Levels
from jerboa_analysis.logs import Log
from jerboa_analysis.table import Floats
from jerboa_core.config import Config
from jerboa_core.errors import BadInput
from jerboa_core.estimator.contact import ContactDetector
from jerboa_core.signals import SIMULATED_SOURCE, Drive, LegReading, LegSensors

_GAP = 0.05  # s, and
_GAP_STEPS = 5  # usual steps: after a longer silence the robot may be anywhere
_LONGEST_FLIGHT = 1.0  # s


def log_hops(log: Log, levels: Levels, config: Config | None = None) -> list[Hop]:
    """Return the hops. A `config` declares that the log is of a spring leg, in metres.

    Then, if the log has the leg's angle, the whole estimator runs on it.
    """
    if log.angle is not None and np.nanmedian(np.abs(log.angle)) > math.pi / 2:
        raise BadInput("the angle must be in radians from straight down, and this one is larger")
    if config is not None:
        try:
            config = config.with_values({"model.leg_length": levels.rest})
        except BadInput:
            raise BadInput(f"the leg rests at {levels.rest:g}, which cannot be in metres") from None
    parts = [
        _detect(log, run, levels, config is not None)
        if config is None or log.angle is None
        else _estimate(log.time[run], log.length[run], log.angle[run], levels, config)
        for run in _runs(log.time)
    ]
    return hop_rows({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def _runs(time: Floats) -> list[slice]:
    steps = np.diff(time)
    gap = max(_GAP, _GAP_STEPS * float(np.median(steps[steps > 0])))
    edges = [0, *(np.flatnonzero((steps < 0) | (steps > gap)) + 1).tolist(), len(time)]
    return list(map(slice, edges, edges[1:]))


def _detect(log: Log, run: slice, levels: Levels, metres: bool) -> dict[str, Floats]:
    time, compression = log.time[run], levels.rest - log.length[run]
    detector = ContactDetector(levels.thresholds)
    stances: list[list[float]] = []  # touchdown, liftoff, deepest compression
    slack_seen, last, samples = False, -math.inf, 0
    for now, value in zip(time.tolist(), compression.tolist(), strict=True):
        # A run that begins in stance has no touchdown to show for it.
        slack_seen = slack_seen or value <= levels.thresholds.liftoff
        if now == last or not slack_seen:
            continue
        previous, last = last, now
        changed = detector.step(now, value)
        if changed and detector.in_contact:
            # Where the rest level wanders, the detector's last slack sample may be long past.
            earliest = previous - levels.thresholds.ringing_time / 2
            stances.append([max(detector.touchdown_time, earliest), math.nan, value])
            samples = 1
        elif changed and samples == 1:
            stances.pop()  # one wild sample
        elif changed:
            stances[-1][1] = detector.liftoff_time
        elif detector.in_contact:
            stances[-1][2] = max(stances[-1][2], value)
            samples += 1
    touchdown, liftoff, deepest = np.array(stances).reshape(-1, 3).T
    flight = np.append(touchdown[1:], math.nan)[: len(liftoff)] - liftoff
    columns = {
        "touchdown_time": touchdown,
        "liftoff_time": liftoff,
        "stance_time": liftoff - touchdown,
        "flight_time": np.where(flight <= _LONGEST_FLIGHT, flight, math.nan),
    }
    if metres:
        columns["compression"] = deepest
    if log.angle is not None:
        columns["touchdown_angle"] = np.interp(touchdown, time, log.angle[run])
        columns["liftoff_angle"] = np.interp(liftoff, time, log.angle[run])
    return columns


def _estimate(
    time: Floats, length: Floats, angle: Floats, levels: Levels, config: Config
) -> dict[str, Floats]:
    stamps = np.round(time * 1e9).astype(np.int64)
    threshold = min(max(levels.thresholds.touchdown, 1e-4), 0.02)
    config = config.with_values({"estimator.touchdown_compression": threshold})
    legs = map(LegReading, angle.tolist(), length.tolist(), [0.0] * len(time))
    samples = (
        LegSensors(stamp, SIMULATED_SOURCE, 0, leg, leg, 0.0, 0.0, Drive.ON, False, False)
        for stamp, leg in zip(stamps.tolist(), legs, strict=True)
    )
    stances = Stances.of(estimate(config, samples, stamps, stamps))
    return {name: column[stances.first > 0] for name, column in stances.columns(config).items()}
