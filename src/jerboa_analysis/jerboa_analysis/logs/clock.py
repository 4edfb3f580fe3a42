"""A log's time, in seconds, from whatever its columns count."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from jerboa_analysis.logs.names import Names, words
from jerboa_analysis.table import Floats
from jerboa_core.errors import BadInput

TICKS_A_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}
FRAMES = "frames"

_STEPS = (9e-5, 0.06)  # s: 11 kHz to 17 Hz, under a factor of 1000, so that at most one unit fits
_COUNTERS = {"frame", "frames", "sample", "samples", "index", "idx", "count", "counter", "row"}
_COUNTERS |= {"seq", "sequence", "step", "iteration", "scan", "n", "i", "k"}


def seconds(
    columns: Sequence[Floats],
    rows: NDArray[np.bool_],
    names: Names,
    places: Sequence[int],
    unit: str,
    rate: float | None,
    usual_unit: str,
    warnings: list[str],
) -> tuple[Floats, str]:
    """Return the time and the unit that it was in, judged by the steps between these `rows`.

    Two columns are seconds and their fraction.
    """
    if len(columns) == 2:
        if _counts_frames(name := names.label(places[0])) and not (
            unit or names.unit(places[0], ("s",))
        ):
            raise BadInput(
                f"{name!r} counts frames, and not seconds: leave out --time, and give the rate of "
                "the rows with --rate HZ"
            )
        unit = unit or names.unit(places[1], ("ms", "us", "ns")) or _fraction_unit(columns[1])
        time = columns[0] + columns[1] / TICKS_A_SECOND[unit]
        _typical_step(time[rows])
        return time, f"s and {unit}"
    (ticks,), name = columns, names.label(places[0])
    step = _typical_step(ticks[rows])
    named = names.unit(places[0], TICKS_A_SECOND)
    whole = bool((ticks[rows] % 1 == 0).all())
    if rate is not None:
        if named or not whole:
            raise BadInput(f"--rate is for frame numbers, and {name!r} holds times")
        steps = np.diff(ticks[rows])
        if (each := round(1 + (steps == 0).sum() / (steps > 0).sum())) > 1:
            warnings.append(
                f"{name!r} has {each} rows to a frame, and --rate is taken to be that of the "
                f"frames; if the rows come at {rate:g} Hz, all times are {each} times too short: "
                "then leave out --time"
            )
        return (ticks - ticks[rows.argmax()]) / rate, FRAMES
    if not (unit or named) and whole:
        if _counts_frames(name):
            raise BadInput(f"{name!r} counts frames, and not time: give their rate with --rate HZ")
        if step == 1 and not usual_unit:
            warnings.append(
                f"{name!r} steps by 1, and is taken to be in ms; if it counts frames, give --rate"
            )
    unit = unit or _unit(name, named, step, usual_unit)
    return ticks / TICKS_A_SECOND[unit], unit


def _counts_frames(name: str) -> bool:
    return bool(_COUNTERS & set(words(name))) and not {"time", "timestamp"} & set(words(name))


def _fraction_unit(fraction: Floats) -> str:
    largest = np.nanmax(fraction, initial=0.0)
    return next((unit for unit in ("ms", "us") if largest < TICKS_A_SECOND[unit]), "ns")


def _typical_step(time: Floats) -> float:
    steps = np.diff(time)
    if (steps > 0).sum() <= 2 * (steps < 0).sum():
        raise BadInput("its time does not rise from record to record; check --time and the order")
    if (steps == 0).sum() > 20 * (steps > 0).sum():
        raise BadInput(
            "its time stands still for many records; name the column of its fraction too, as in "
            "--time sec,nanosec, or give --rate HZ in place of --time"
        )
    return float(np.median(steps[steps > 0]))


def _unit(name: str, named: str, step: float, usual: str) -> str:
    """Return the unit in the column's name, else the only one that gives a usable sample rate."""
    fitting = [
        unit for unit, ticks in TICKS_A_SECOND.items() if _STEPS[0] <= step / ticks <= _STEPS[1]
    ]
    if named and fitting and [named] != fitting:
        raise BadInput(
            f"the unit of time is ambiguous: {name!r} says {named}, but its step of "
            f"{step:g} suggests {fitting[0]}; give --time-unit"
        )
    if unit := named or [*fitting, usual][0]:
        return unit
    raise BadInput(f"the unit of time is ambiguous: {name!r} steps by {step:g}; give --time-unit")
