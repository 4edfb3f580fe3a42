"""The motors' power in a bag, from the recorded duty, leg angles and voltage, and `motor.*`."""

import numpy as np

from jerboa_analysis.bag.timeline import after_gaps
from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.table import Floats, Table
from jerboa_core.config import Config
from jerboa_core.power import GaitCost
from jerboa_core.signals import Drive

_COLUMNS = ("winding_loss", "power", "cost_of_transport", "endurance")


def power_columns(
    stances: Stances, sensors: Table, speeds: Floats, config: Config
) -> dict[str, Floats]:
    """Return the hop table's columns of power. They are NaN for a hop that was not seen whole."""
    columns = {name: np.full(len(stances.first), np.nan) for name in _COLUMNS}
    for index in np.flatnonzero(stances.landed).tolist():
        if cost := recorded_cost(stances, index, index, sensors, float(speeds[index]), config):
            for name, column in columns.items():
                column[index] = getattr(cost, name)  # None is stored as NaN
    return columns


def recorded_cost(
    stances: Stances, first: int, last: int, sensors: Table, speed: float, config: Config
) -> GaitCost | None:
    """Return the cost from the `first` stance's touchdown to the landing after the `last` one.

    Both are indices. Return None if samples are missing, since they could hide a stance's work.
    """
    start, end = stances.states["time"][[stances.first[first], stances.landing[last]]]
    samples = sensors.rows(slice(*np.searchsorted(sensors["time"], (start, end + 1))))
    steps = np.diff(samples["time"]) * 1e-9
    seen = np.concatenate([[start], samples["time"], [end]])
    if not len(steps) or not (steps > 0).all() or len(after_gaps(seen)):
        return None
    (left_loss, left_power), (right_loss, right_power) = (
        _mean_power(samples, side, steps, config) for side in ("left", "right")
    )
    loss, power = left_loss + right_loss, left_power + right_power
    if not np.isfinite([loss, power]).all():
        return None
    return GaitCost.of(config, config.model, speed, loss, power, max(left_loss, right_loss))


def _mean_power(samples: Table, side: str, steps: Floats, config: Config) -> tuple[float, float]:
    """Return one motor's heat and its supply's power. A sample's duty is of the step before it."""
    motor, duty = config.motor, samples[f"{side}.duty"][1:]
    driven = samples["drive"][1:] == Drive.ON
    if config.model.kind == "ideal":  # in the air, its leg jumps to an angle without any motor
        driven &= duty != 0.0
    volts, rate = duty * samples["bus_voltage"][1:], np.diff(samples[f"{side}.angle"]) / steps
    current = driven * (volts - motor.torque_constant * rate) / motor.resistance
    loss, power = np.average([current**2 * motor.resistance, current * volts], 1, steps)
    return float(loss), float(power)
