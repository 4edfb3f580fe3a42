"""The time from a sample to the duty that answers it."""

import numpy as np

from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.table import Floats, Table
from jerboa_core.constants import PERIOD

_LAGS = np.arange(31)  # periods
_LEAST_CHANGE = 0.05  # of the duty in a stance; a flat duty fits any lag
_FEWEST_SAMPLES = 10


def delays(stances: Stances, sensors: Table, commands: Table) -> Floats:
    """Return, for each stance, the lag at which the applied duty best matches the commands.

    In stance a command is a bare duty, which the board reports back. A sample reports the period
    that ends with it, so with no delay it shows the answer to the sample before.
    """
    time = stances.states["time"]
    found = []
    for span in stances.spans():
        ends = time[[span.start, span.stop - 1]]
        sent = commands.rows(slice(*np.searchsorted(commands["time"], ends)))
        sent = sent.rows(sent["enable"] & (sent["left.angle_gain"] == 0))
        if len(sent) < _FEWEST_SAMPLES or np.ptp(sent["left.duty"]) < _LEAST_CHANGE:
            continue
        start = np.searchsorted(sensors["time"], ends[0])
        seen = sensors.rows(slice(start, start + span.stop - span.start + len(_LAGS)))
        wanted = sent["sample"].astype(np.int64) + 1 + _LAGS[:, None]
        applied = np.interp(wanted, seen["sample"].astype(np.int64), seen["left.duty"])
        found.append(np.abs(applied - sent["left.duty"]).mean(axis=1).argmin() * PERIOD)
    return np.array(found)
