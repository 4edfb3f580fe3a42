"""The battery's resistance, from how its voltage sags under the motors' current."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from jerboa_analysis.identify.measurement import Measurement
from jerboa_analysis.identify.whole_hops import Run, currents

_LEAST_CURRENT = 5.0  # A of change within a stance


def fit_supply(runs: Sequence[Run]) -> dict[str, Measurement]:
    """Return `bus_voltage` at rest and `supply_resistance`, or nothing if no duty is recorded."""
    lines = []
    for run in runs:
        for span in compress(run.stances.spans()[:-1], ~run.stances.apart):  # the last may stand
            rows = run.sensors.rows(span)
            left, right = currents(run.config, rows, run.stances.states["leg_angle_rate"][span])
            drawn = left * rows["left.duty"] + right * rows["right.duty"]
            if np.ptp(drawn) > _LEAST_CURRENT:
                lines.append(np.polyfit(-drawn, rows["bus_voltage"], 1))
    if len(lines) < 2:
        return {}
    resistance, voltage = map(Measurement.mean_of, np.transpose(lines))
    return {"bus_voltage": voltage, "supply_resistance": resistance}
