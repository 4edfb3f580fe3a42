"""The plots of one run: the paper's time traces and limit cycle, and the hops one by one."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.timeline import rows_at
from jerboa_analysis.hops import Hop
from jerboa_analysis.hops.effort import hip_torques
from jerboa_analysis.hops.stances import Stances, each_leg
from jerboa_analysis.report.plots import Plot, Series, floats
from jerboa_analysis.report.setpoints import Setpoint
from jerboa_analysis.table import Column, Floats, Table
from jerboa_core.config import Config
from jerboa_core.signals import Phase

TIME_LABEL = "time (s)"

_FIRST_VIEW = 1.5  # s
_WHOLE_SAMPLES = 3000  # before the moment of interest, which are never thinned
_SLOW_POINTS = 1000
_GAP = 10**8  # ns; a line is not drawn across a longer silence
_CYCLE_STANCES, _FAINT_STANCES, _CYCLE_SETPOINTS, _CYCLE_SAMPLES = 3, 30, 7, 300


@dataclass(frozen=True)
class Traces:
    """`stride` is 1 if every sample is shown."""

    leg: list[Plot]
    boom: list[Plot]
    stride: int
    supply: list[Plot] = field(default_factory=list)  # slow signals, over the whole run


def time_traces(
    recording: Recording,
    stances: Stances,
    boom: Table | None,
    focus: float,
    most_points: int,
    link: str,
    config: Config | None = None,
) -> Traces:
    """Return the traces, first showing the moments up to `focus`, in s from the first sample."""
    origin = stances.states["time"][0]
    rows, stride = _thin(stances.states["time"], origin + round(focus * 1e9), most_points)
    states = stances.states.rows(rows)
    time = (states["time"] - origin) / 1e9
    broken = np.append(False, np.diff(states["time"]) > _GAP * stride)
    held = states["phase"] == Phase.HELD
    airborne = held | (states["phase"] >= Phase.ASCENT)

    def line(label: str, values: Column, hidden: Column | bool = False) -> Series:
        return Series(label, time, np.where(broken | hidden, np.nan, values))

    def of(table: Table, column: str) -> Column:
        return np.asarray(table[column][rows_at(table, states["time"])[0]])

    everything = (stances.states["time"] - origin) / 1e9
    bands = everything[stances.first], everything[stances.after - 1]
    end = min(focus, float(time[-1]))
    view = (max(end - _FIRST_VIEW, 0.0), end) if end > 0 else None

    def plot(title: str, *series: Series) -> Plot:
        return Plot(title, TIME_LABEL, series, link, view, bands)

    apart = stances.apart.any()

    def sides(values: Iterable[Floats]) -> list[Series]:
        return list(map(line, ("left", "right"), values))

    def legs(label: str, name: str) -> list[Series]:
        return sides(each_leg(states, name)) if apart else [line(label, states[name])]

    momentum = [line("estimated", states["momentum"], airborne)]
    if status := recording.tables.get("controller_status"):
        momentum.append(Series("target", time, of(status, "target_momentum"), "dashed"))
    leg = [
        plot("Leg length (m)", *legs("length", "leg_length")),
        plot("Leg angle (rad)", *legs("angle", "leg_angle")),
        plot("Angular momentum in stance (kg m²/s)", *momentum),
    ]
    torques, supply = [], []
    if (sensors := recording.tables.get("leg_sensors")) and not recording.imported:
        duties = of(sensors, "left.duty"), of(sensors, "right.duty")
        leg.append(plot("Motor duty, as applied", *sides(duties)))
        each = hip_torques(states, sensors, config or recording.config())
        if apart:
            leg.append(plot("Hip torque of each leg, by the motor's model (N m)", *sides(each)))
        applied = np.add(*each)
        torques.append(line("applied, by the motor's model", applied))
        supply = [
            _slow_plot(title, sensors, name, origin, f"{link} supply")
            for title, name in (
                ("Bus voltage (V)", "bus_voltage"),
                ("Winding temperature (°C)", "winding_temperature"),
            )
        ]
    if commands := recording.tables.get("motor_command"):
        asked = line("commanded in stance", of(commands, "torque"), airborne)
        torques.append(replace(asked, style="dashed"))
    if torques:
        leg.append(plot("Hip torque, both legs (N m)", *torques))
    against = [
        plot(title, line("estimator", states[name], held), line("boom", of(boom, name)))
        for title, name in (("Hip height (m)", "height"), ("Forward speed (m/s)", "speed"))
        if boom
    ]
    return Traces(leg, against, stride, supply)


def _slow_plot(title: str, sensors: Table, name: str, origin: int, link: str) -> Plot:
    """Keep the lowest and the highest of each stretch, so that a brief sag stays in view."""
    starts = np.arange(0, len(sensors), -(-len(sensors) // _SLOW_POINTS))
    time = np.repeat((sensors["time"][starts] - origin) / 1e9, 2)
    ends = [bound.reduceat(sensors[name], starts) for bound in (np.fmin, np.fmax)]
    return Plot(title, TIME_LABEL, [Series(title, time, np.column_stack(ends).ravel())], link)


def _thin(time: Column, focus: int, most: int) -> tuple[NDArray[np.intp], int]:
    stride = -(-len(time) // most)
    end = int(np.searchsorted(time, focus, side="right"))
    whole = np.arange(max(end - _WHOLE_SAMPLES, 0), end)
    return np.union1d(np.arange(0, len(time), stride), whole), stride


def limit_cycle(stances: Stances, setpoints: Sequence[Setpoint]) -> Plot:
    """Return the leg's length against its rate: the first stances, and each setpoint's last."""
    spans = stances.spans()

    def path(chosen: Sequence[slice]) -> tuple[Floats, Floats]:
        length, rate = (
            np.concatenate(
                [np.append(stances.states[name][span][:_CYCLE_SAMPLES], np.nan) for span in chosen]
            )
            for name in ("leg_length", "leg_length_rate")
        )
        return length, rate

    running = list(itertools.compress(spans, ~stances.apart)) or spans[1:] or spans
    series = [Series("first stances", *path(running[:_FAINT_STANCES]), "faint")]
    latest = {setpoint.label: setpoint.hops[-_CYCLE_STANCES:] for setpoint in setpoints}
    for place, (label, hops) in enumerate(list(latest.items())[:_CYCLE_SETPOINTS]):
        series.append(Series(label, *path([spans[hop.hop - 1] for hop in hops]), colour=place))
    if not latest:
        series.append(Series("last stances", *path(running[-_CYCLE_STANCES:]), colour=0))
    return Plot("Rate of the leg's length (m/s)", "leg length (m)", series)


def hop_plots(hops: Sequence[Hop], touchdowns: Floats, link: str) -> list[Plot]:
    """Return a point for each hop, at its touchdown."""

    def plot(title: str, **names: str) -> Plot:
        columns = {
            label: floats([getattr(hop, name) for hop in hops]) for label, name in names.items()
        }
        series = [
            Series(label, touchdowns, values, "rings" if place else "dots")
            for place, (label, values) in enumerate(columns.items())
            if np.isfinite(values).any()
        ]
        return Plot(title, TIME_LABEL, series, link)

    plots = [
        plot("Speed at the apex (m/s)", estimator="speed", boom="boom_speed"),
        plot("Height at the apex (m)", estimator="height", boom="boom_height"),
        plot("Leg angle (rad)", touchdown="touchdown_angle", liftoff="liftoff_angle"),
        plot(
            "Share of stance saturated, and friction used",
            saturation="saturation",
            friction="friction",
        ),
        plot("Mean power of each hop (W)", supply="power", **{"both windings": "winding_loss"}),
        plot("Cost of transport", cost="cost_of_transport"),
    ]
    return [each for each in plots if each.series]
