"""The stances that can be fitted, each with the flights before and after it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.signals import to_signals
from jerboa_analysis.bag.timeline import rows_at
from jerboa_analysis.hops.stances import Stances, estimate
from jerboa_analysis.hops.thresholds import find_levels
from jerboa_analysis.table import Floats, Table
from jerboa_core.config import Config, Value
from jerboa_core.estimator.liftoff_velocity import LegPoint, fitted_liftoff
from jerboa_core.estimator.stance_fit import StanceFit, StancePoint, radial_equations
from jerboa_core.physics.kinematics import leg_rates
from jerboa_core.physics.motor import motor_current, motor_torque
from jerboa_core.signals import BoomUse, LegSensors

_FEWEST_SAMPLES = 25
_LONGEST_STANCE = 0.25  # s; after that the robot is standing
_LONGEST_STEP = 0.0045  # s
_DRIFT = 0.004  # m; a rest reading this near model.leg_length is the sensor's error, not the leg's


@dataclass(frozen=True)
class WholeHop:
    """One stance. Pairs are of the flights before and after; speeds are forward, in m/s."""

    path: list[StancePoint]  # times from the touchdown
    driven: bool  # whether the duty, and so the torque, is recorded
    touchdown_angle: float
    liftoff_moment: float  # m^2/s: r^2 theta_dot, as far as it reached the body
    heights: tuple[float, float]
    leg_speeds: tuple[float, float]  # before any loss
    boom_speeds: tuple[float, float]  # NaN where the boom was not to be trusted
    stance: int = 0  # its index among the bag's stances


@dataclass(frozen=True)
class Run:
    """One bag, as the estimator sees it."""

    config: Config
    sensors: Table
    stances: Stances
    hops: list[WholeHop]

    @classmethod
    def of(cls, recording: Recording, values: Mapping[str, Value]) -> "Run":
        """Run the estimator on the bag's sensors."""
        sensors = _with_boom(recording)
        config = recording.config({**values, "estimator.velocity_method": "fit"})
        if rests := _rest_readings(sensors):
            rest = round(float(np.mean(list(rests.values()))), 4)
            if abs(rest - config.model.leg_length) > _DRIFT:
                config = config.with_values({"model.leg_length": rest})
            # The estimator would take a leg that is much shorter than the other for a loaded one.
            evened = {name: sensors[name] + (rest - own) for name, own in rests.items()}
            sensors = Table(sensors.origin, {**sensors.columns, **evened})
        samples = to_signals(sensors, LegSensors)
        stances = Stances.of(estimate(config, samples, sensors["stamp"], sensors["time"]))
        return cls(config, sensors, stances, _whole_hops(config, sensors, stances))

    @cached_property
    def paths(self) -> dict[int, list[StancePoint]]:
        """What shows the spring, by the index of each whole stance. It needs no flight."""
        rest = self.config.model.leg_length
        return {
            index: path
            for index in range(len(self.stances.first))
            if (whole := whole_stance(self.stances, index))
            and radial_equations(path := on_same_toes(self.stances, index, whole[0]), rest)
        }


def currents(config: Config, sensors: Table, rate: Floats) -> list[Floats]:
    """Return each motor's current, in A, at the reported duty and this rate of the legs."""
    current = np.vectorize(motor_current, excluded={0}, otypes=[float])
    duties = sensors["left.duty"], sensors["right.duty"]
    return [current(config.motor, duty, rate, sensors["bus_voltage"]) for duty in duties]


def stance_flaw(stances: Stances, index: int) -> str:
    """Return why a stance cannot be fitted, as the end of "3 stances ..."; empty if it can."""
    if not stances.lifted[index]:
        return "had no liftoff"
    if stances.apart[index]:
        return "had the legs apart; record the robot while it runs"
    time = _stance_time(stances, index)
    steps = np.diff(time)
    if np.median(steps) >= _LONGEST_STEP:
        return f"had too low a sample rate; record at over {1 / _LONGEST_STEP:.0f} Hz"
    if steps.min() <= 0 or steps.max() >= _LONGEST_STEP:
        return f"had samples with the same time, or over {1000 * _LONGEST_STEP:g} ms apart"
    if not time[-1] < _LONGEST_STANCE:
        return f"lasted over {_LONGEST_STANCE:g} s, which is the most that the fit takes"
    if len(steps) < _FEWEST_SAMPLES:
        return f"had under {_FEWEST_SAMPLES} samples; record at a higher rate"
    return ""


def _stance_time(stances: Stances, index: int) -> Floats:
    """Return the time since touchdown of each row of a stance, and of the row after it."""
    states, first = stances.states, stances.first[index]
    time = states["time"][first : stances.after[index] + 1]
    return np.asarray((time - time[0]) * 1e-9 + states["since_touchdown"][first])


def whole_stance(stances: Stances, index: int) -> tuple[list[StancePoint], float] | None:
    """Return a stance's path, without torque, and the liftoff's time; None if it is not whole."""
    if stance_flaw(stances, index):
        return None
    states, first, after = stances.states, stances.first[index], stances.after[index]
    time = _stance_time(stances, index)
    length, angle = states["leg_length"][first:after], states["leg_angle"][first:after]
    rate = np.gradient(angle, time[:-1])  # the estimator's lags
    rows = np.column_stack([time[:-1], length, angle, rate, np.zeros(len(rate))]).tolist()
    return list(map(StancePoint._make, rows)), float(time[-1] - states["since_liftoff"][after])


def on_same_toes(stances: Stances, index: int, path: list[StancePoint]) -> list[StancePoint]:
    """Return the part of a stance's path, around its bottom, in which no toe lands or leaves.

    The longer of two legs lands first and leaves last, and meanwhile only half the spring pushes.
    """
    rows = slice(stances.first[index], stances.after[index])
    toes = stances.states["left_contact"][rows] + 2 * stances.states["right_contact"][rows]
    bottom = np.argmin([point.length for point in path])
    edges = np.concatenate([[0], np.flatnonzero(np.diff(toes)) + 1, [len(path)]])
    part = int(np.searchsorted(edges, bottom, side="right"))
    return path[edges[part - 1] : edges[part]]


def _with_boom(recording: Recording) -> Table:
    """A bag from before the samples carried the boom's counts has them on their own topic."""
    sensors, counts = recording["leg_sensors"], recording.tables.get("boom_counts")
    if counts is None or "boom_yaw" in sensors.columns:
        return sensors
    rows = rows_at(counts, sensors["time"])[0]
    boom = {f"boom_{axis}": counts[axis][rows] for axis in ("yaw", "pitch")}
    return Table(sensors.origin, {**sensors.columns, **boom})


def _rest_readings(sensors: Table) -> dict[str, float]:
    """Return what each leg that hops reads in flight, by its column. Standing has no say."""
    rests = {}
    for name in ("left.length", "right.length"):
        known = np.isfinite(sensors[name])
        time = (sensors["time"][known] - sensors["time"][0]) * 1e-9
        if time.any() and (levels := find_levels(time, sensors[name][known])) and not levels.rising:
            rests[name] = levels.rest
    return rests


def _whole_hops(config: Config, sensors: Table, stances: Stances) -> list[WholeHop]:
    states, fit, settings = stances.states, StanceFit(config), config.estimator
    ends = stances.after - 1  # by then, all is known of the flight before
    heights = states["apex_height"][ends]
    # Only a boom that was consulted has changed the speed since the touchdown.
    speeds = states["apex_speed"][ends]
    seen = (states["boom"][ends] == BoomUse.USED) & (speeds != states["apex_speed"][stances.first])
    boom_speeds = np.where(seen, speeds, np.nan)
    hops, before = [], None
    for index, span in enumerate(stances.spans()):
        if not (stances.landed[index] and (whole := whole_stance(stances, index))):
            before = None
            continue
        path, lifted = whole
        stance, readings = states.rows(span), sensors.rows(span)
        left, right = (
            each.tolist() for each in currents(config, readings, stance["leg_angle_rate"])
        )
        torque = [
            sum(motor_torque(config.motor, i) for i in pair)
            for pair in zip(left, right, strict=True)
        ]
        path = [point._replace(torque=each) for point, each in zip(path, torque, strict=True)]
        liftoff = fit.liftoff(path, lifted)
        driven = bool(readings["left.duty"].any())
        if liftoff is None or not driven:
            points = [LegPoint(*point[:3]) for point in path]
            liftoff = fitted_liftoff(points, lifted, settings.length_window, settings.angle_window)
        length, angle = path[-1].length, path[-1].angle
        moment = length**2 * leg_rates(length, angle, liftoff.speed, liftoff.vertical_speed)[1]
        if before is not None and np.isfinite([moment, heights[index + 1]]).all():
            pairs = (tuple(each[index : index + 2].tolist()) for each in (heights, boom_speeds))
            height, boom_speed = pairs
            landed_at = float(stance["touchdown_angle"][0])
            leg_speeds = before, liftoff.speed
            hops.append(
                WholeHop(path, driven, landed_at, moment, height, leg_speeds, boom_speed, index)
            )
        before = liftoff.speed
    return hops
