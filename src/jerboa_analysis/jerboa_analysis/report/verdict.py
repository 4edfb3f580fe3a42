"""How a run went, in a sentence; what happened on the way; and what to try next."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

import numpy as np

from jerboa_analysis.bag import Recording
from jerboa_analysis.hops import Hop
from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.report.setpoints import Apex, Setpoint, model_errors
from jerboa_analysis.table import Table
from jerboa_core.config import Config
from jerboa_core.safety import falls
from jerboa_core.signals import Drive, GuardState, Mode, RequestKind

_SAME_FAILURE = 1.0  # s; a fault this soon after a fall is its consequence
_REQUEST_NAMES = {kind.value: kind.name.lower().replace("_", " ") for kind in RequestKind}
_ROUTINE = (
    RequestKind.VELOCITY,
    RequestKind.STAND,
    RequestKind.SPLIT,
    RequestKind.INTENT,
    RequestKind.RETIRE,
)
_MISSED = 0.1  # of the speed or the height that was asked for
_MODEL_IS_OFF = 0.05  # of the speed or the height
_SATURATED, _SLIPPERY = 0.8, 0.8  # share of the stance; friction coefficient


@dataclass(frozen=True)
class Event:
    """A fall, a fault, a request, or the guard's ending of a run for heat or the battery."""

    time: float  # s from the first sample
    kind: Literal["fell", "fault", "request", "guard"]
    text: str


@dataclass(frozen=True)
class Verdict:
    """`outcome` is that of the first fall or fault, if there was one.

    A run that looks steady is "incomplete" if the bag lacks what could have shown otherwise.
    """

    outcome: Literal["steady", "incomplete", "unsteady", "no hops", "fell", "fault"]
    headline: str
    failures: Sequence[Event]
    advice: Sequence[str]


def find_events(recording: Recording, origin: int) -> list[Event]:
    """Return the falls, the faults and the requests but cmd_vel's, in order."""
    events: list[Event] = []

    def onsets(table: Table | None, column: str) -> list[tuple[float, str]]:
        if table is None:
            return []
        text = table[column]
        rows = table.rows((text != "") & (text != np.append("", text[:-1])))
        return list(zip(((rows["time"] - origin) / 1e9).tolist(), rows[column], strict=True))

    tables = recording.tables
    events += [Event(time, "fell", why) for time, why in onsets(tables.get("ground_truth"), "fall")]
    for time, fault in onsets(tables.get("controller_status"), "fault"):
        if not any(e.kind == "fell" and abs(time - e.time) < _SAME_FAILURE for e in events):
            events.append(Event(time, "fell" if fault in falls.ALL else "fault", fault))
    status = tables.get("controller_status")
    if status and "guard_state" in status.columns:
        rests = status["guard_state"] == GuardState.RESTING
        began = status.rows(rests & ~np.append(False, rests[:-1]))
        for stamp, notice in zip(began["time"].tolist(), began["notice"], strict=True):
            events.append(Event((stamp - origin) / 1e9, "guard", notice.partition("; ")[0]))
    if samples := tables.get("leg_sensors") or tables.get("hop_state"):
        tripped = (samples["drive"][:-1] == Drive.ON) & (samples["drive"][1:] == Drive.TRIPPED)
        for time in (samples["time"][1:][tripped] - origin) / 1e9:
            if not any(abs(time - event.time) < _SAME_FAILURE for event in events):
                events.append(Event(float(time), "fault", "the board stopped the motors"))
    if requests := tables.get("controller_requests"):
        requests = requests.rows(~np.isin(requests["kind"], _ROUTINE))
        columns = (requests[name].tolist() for name in ("time", "kind", "value", "message"))
        for stamp, kind, value, message in zip(*columns, strict=True):
            text = f"{_REQUEST_NAMES.get(kind, 'request')} {value}".strip()
            events.append(
                Event(max(stamp - origin, 0) / 1e9, "request", f"{text}: {message}"[:400])
            )
    return sorted(events, key=lambda event: event.time)


def hops_before_stop(recording: Recording, stances: Stances) -> int:
    """Return how many hops came before the stop that ended the run; all, if none did."""
    status = recording.tables.get("controller_status")
    armed = status.rows(status["mode"] != Mode.DISARMED) if status else None
    if not armed or armed["mode"][-1] not in (Mode.STOPPING, Mode.STANDING):
        return len(stances.first)
    going = armed["time"][~np.isin(armed["mode"], (Mode.STOPPING, Mode.STANDING))]
    flights_end = stances.states["time"][stances.landing - 1]
    return int(np.searchsorted(flights_end, going[-1])) if len(going) else 0


def judge(
    config: Config,
    going: Sequence[Hop],
    touchdowns: Sequence[float],
    setpoints: Sequence[Setpoint],
    events: Sequence[Event],
    lacks: Sequence[str] = (),
) -> Verdict:
    """Return the verdict, given the hops before a final stop and the times of all touchdowns.

    `lacks` is what is missing from the bag, of all that could show a fall or a fault.
    """
    failures = [event for event in events if event.kind in ("fell", "fault")]
    rests = [event for event in events if event.kind == "guard"]
    advice = [f"The guard had it stand at {each.time:.0f} s: {each.text}." for each in rests[-1:]]
    advice += _advice(going, setpoints, config)
    if failures:
        first = failures[0]
        hop = sum(time <= first.time for time in touchdowns)
        when = f"in hop {hop}" if hop else "before the first hop"
        word = "Fell" if first.kind == "fell" else "Fault"
        headline = f"{word} {when}, at {first.time:.2f} s: {first.text}"
        return Verdict("fell" if first.kind == "fell" else "fault", headline, failures, advice)
    but = f". But {lacks[0]}" if lacks else ""
    if not touchdowns:
        return Verdict("no hops", f"No hops{but}", (), ())
    count, apex = _hops(len(touchdowns)), Apex.at_end(going)
    stopped = len(going) < len(touchdowns)
    ending = f", then stopped {'by the guard' if rests else 'on request'}" * stopped
    if apex is None:
        return Verdict("unsteady", f"Too short to call steady: {count}{ending}{but}", (), advice)
    gait = f"{round(apex.speed, 2) or 0.0:.2f} m/s with an apex of {apex.height:.3f} m{ending}"
    if apex.steady and lacks:
        headline = f"Steady where recorded: {count}, settling at {gait}{but}"
        return Verdict("incomplete", headline, (), advice)
    if apex.steady:
        return Verdict("steady", f"Steady: {count}, settling at {gait}", (), advice)
    spread = f"{apex.speed_spread:.2f} m/s and {apex.height_spread * 1e3:.0f} mm"
    headline = f"Not steady: {count}, varying by {spread} around {gait}{but}"
    return Verdict("unsteady", headline, (), advice)


def _hops(count: int) -> str:
    return f"{count} hop{'s' * (count != 1)}"


def _advice(hops: Sequence[Hop], setpoints: Sequence[Setpoint], config: Config) -> list[str]:
    advice = []
    last = hops[-5:]
    shares = [hop.saturation for hop in last if hop.saturation is not None]
    if shares and fmean(shares) > _SATURATED:
        advice.append(
            f"The motors are at their limit for {fmean(shares):.0%} of the last stances, so the "
            "momentum may fall short of its target. A lower gain leaves them some reserve."
        )
    if (friction := max((hop.friction or 0.0 for hop in last), default=0.0)) > _SLIPPERY:
        advice.append(
            f"The last stances needed a friction coefficient of {friction:.2f}. "
            "On a floor with less, the toe slides."
        )
    if setpoints and (asked := setpoints[-1].asked):
        got = setpoints[-1].measured
        if max(abs(got.speed / asked[0] - 1), abs(got.height / (asked[1] or 1) - 1)) > _MISSED:
            advice.append(
                f"It was asked for {setpoints[-1].label}, and reached {got.speed:.2f} m/s and "
                f"{got.height:.3f} m."
            )
    for error in model_errors(setpoints):
        if (
            error.model == config.model.slip_kind
            and max(error.speed_share, error.height_share) > _MODEL_IS_OFF
        ):
            advice.append(
                f"The controller's model misses the speed by {error.speed_share:.0%} and the "
                f"height by {error.height_share:.0%}. jerboa identify fits it to this bag."
            )
    return advice
