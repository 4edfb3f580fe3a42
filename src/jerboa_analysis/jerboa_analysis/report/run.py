"""All that the page says about one bag. It is far smaller than the bag's columns."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from statistics import fmean

import numpy as np

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.recording import Wanted
from jerboa_analysis.bag.timeline import rows_at
from jerboa_analysis.hops import HOP_TOPICS, Hop, shortfalls
from jerboa_analysis.hops.flights import boom_states
from jerboa_analysis.hops.from_bag import recorded_stances, stance_hops
from jerboa_analysis.hops.power import recorded_cost
from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.report.boom_flaw import boom_flaw_advice
from jerboa_analysis.report.plots import Plot
from jerboa_analysis.report.setpoints import (
    Apex,
    Asked,
    Setpoint,
    find_setpoints,
    last_whole_hops,
    wish,
)
from jerboa_analysis.report.timing import Timing, loop_timing
from jerboa_analysis.report.traces import Traces, hop_plots, limit_cycle, time_traces
from jerboa_analysis.report.verdict import Event, Verdict, find_events, hops_before_stop, judge
from jerboa_core.config import Config, Value
from jerboa_core.power import GaitCost
from jerboa_core.signals import BoomUse

REPORT_TOPICS: Wanted = {
    **HOP_TOPICS,
    "motor_command": ("sample", "enable", "torque", "left.angle_gain", "left.duty"),
    "controller_requests": None,
    "ground_truth": ("fall",),
}

_MOST_POINTS = 160_000  # in each trace, shared among the bags: about 6 MB of the page
_AFTERMATH = 0.15  # s shown after a failure


@dataclass(frozen=True)
class Agreement:
    """The estimator less the boom, over the whole flights."""

    name: str
    unit: str
    mean: float
    rms: float


@dataclass(frozen=True)
class Run:
    """One bag, summed up."""

    name: str
    simulated: bool
    duration: float  # s
    start: float  # s: the first sample's stamp
    versions: Sequence[str]
    warnings: Sequence[str]
    parameters: Mapping[str, Value]
    verdict: Verdict
    events: Sequence[Event]
    hops: Sequence[Hop]
    apex: Apex | None
    setpoints: Sequence[Setpoint]
    agreement: Sequence[Agreement]
    timing: Timing | None
    traces: Traces
    hop_plots: Sequence[Plot]
    limit_cycle: Plot | None
    made: datetime | None = None
    imported_from: str | None = None
    wishes: Sequence[str] = ()  # what was asked for, in order
    complete: bool = True  # nothing is missing that could hide a fall or a fault
    boom_used: bool = False  # by the estimator, so that `agreement` is no independent check
    cost: GaitCost | None = None  # of the hops that `apex` measures


def summarise(
    recording: Recording, values: Mapping[str, Value], place: int = 0, bags: int = 1
) -> Run:
    """Sum up a bag that was read with `REPORT_TOPICS`. It is at `place` among the page's `bags`."""
    config = recording.config(values)
    stances, boom = recorded_stances(recording, config), boom_states(recording, config)
    states = stances.states
    origin = int(states["time"][0])
    duration = (int(states["time"][-1]) - origin) / 1e9
    hops = stance_hops(recording, stances, boom, config)
    touchdowns = (states["time"][stances.first] - origin) / 1e9
    asked = _asked(recording, stances)
    setpoints = find_setpoints(hops, asked, config)
    missing = shortfalls(recording)
    lacks = [*(each.text for each in missing if each.serious), *recording.losses]
    events = find_events(recording, origin)
    going = hops[: hops_before_stop(recording, stances)]
    verdict = judge(config, going, touchdowns.tolist(), setpoints, events, lacks)
    verdict = replace(verdict, advice=[*verdict.advice, *boom_flaw_advice(stances)])
    focus = duration
    if verdict.failures:
        focus = verdict.failures[0].time + _AFTERMATH
    elif going:
        focus = float(touchdowns[len(going) - 1]) + _AFTERMATH
    return Run(
        name=recording.name,
        simulated=recording.simulated,
        duration=duration,
        start=int(states["stamp"][0]) / 1e9,
        versions=sorted({start.software_version for start in recording.starts}),
        warnings=(*recording.warnings, *(each.text for each in missing)),
        parameters={k: v for k, v in recording.parameters.items() if not k.startswith("bag.")},
        verdict=verdict,
        events=events,
        hops=hops,
        apex=Apex.at_end(going),
        setpoints=setpoints,
        agreement=_agreement(hops),
        timing=loop_timing(recording, stances, origin, f"timing {place}"),
        traces=time_traces(
            recording, stances, boom, focus, _MOST_POINTS // bags, f"time {place}", config
        ),
        hop_plots=hop_plots(hops, touchdowns, f"hops {place}"),
        limit_cycle=limit_cycle(stances, setpoints) if hops else None,
        made=recording.made,
        imported_from=recording.imported.file if recording.imported else None,
        wishes=_wishes(recording, going, asked),
        complete=not lacks,
        boom_used=BoomUse.USED in states.columns.get("boom", ()),  # 0.1.0 had no such field
        cost=_cost(recording, stances, last_whole_hops(going), config),
    )


def _cost(
    recording: Recording, stances: Stances, hops: Sequence[Hop], config: Config
) -> GaitCost | None:
    if not hops or any(hop.power is None for hop in hops):
        return None
    first, last, speed = hops[0].hop - 1, hops[-1].hop - 1, Apex.of(hops).speed
    return recorded_cost(stances, first, last, recording["leg_sensors"], speed, config)


def _wishes(recording: Recording, hops: Sequence[Hop], asked: Sequence[Asked]) -> list[str]:
    """The setpoints that were held for two hops or more; with none, the one at start-up."""
    each_hop = [
        wish(gait, hop.target_momentum, hop.gain or 0.0)
        for hop, gait in zip(hops, asked, strict=False)
        if hop.target_momentum
    ]
    held = [text for text, group in itertools.groupby(each_hop) if len(list(group)) > 1]
    if held or "setpoint.mode" not in recording.parameters:
        return [text for text, _ in itertools.groupby(held)]
    start = recording.config().setpoint
    if start.at_zero == "hop" and not getattr(start, start.mode):
        return ["hopping in place"]
    by_speed = (start.speed, start.height) if start.mode == "speed" else None
    return [wish(by_speed, start.momentum, start.gain)]


def _asked(recording: Recording, stances: Stances) -> list[Asked]:
    status = recording.tables.get("controller_status")
    if status is None:
        return [None] * len(stances.first)
    rows = status.rows(rows_at(status, stances.states["time"][stances.after - 1])[0])
    targets = np.column_stack([rows["target_speed"], rows["target_height"]]).tolist()
    return [(speed, height) if speed else None for speed, height in targets]


def _agreement(hops: Sequence[Hop]) -> list[Agreement]:
    found = []
    for name, unit in (("speed", "m/s"), ("height", "m")):
        pairs = ((getattr(hop, name), getattr(hop, f"boom_{name}")) for hop in hops)
        if errors := [legs - boom for legs, boom in pairs if None not in (legs, boom)]:
            rms = math.sqrt(fmean(error * error for error in errors))
            found.append(Agreement(name, unit, fmean(errors), rms))
    return found
