"""The hop table of a bag."""

import numpy as np

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.recording import Wanted
from jerboa_analysis.bag.signals import to_signals
from jerboa_analysis.bag.timeline import rows_at
from jerboa_analysis.hops.effort import friction, saturation
from jerboa_analysis.hops.flights import BOOM_FIELDS, boom_states, fit_flights
from jerboa_analysis.hops.from_log import imported_stances
from jerboa_analysis.hops.hop import Hop, hop_rows
from jerboa_analysis.hops.power import power_columns
from jerboa_analysis.hops.stances import STATE_FIELDS, Stances, estimate
from jerboa_analysis.table import Table
from jerboa_core.config import Config
from jerboa_core.signals import LegSensors, Mode

HOP_TOPICS: Wanted = {
    "leg_sensors": None,
    "hop_state": STATE_FIELDS,
    "motor_command": ("enable", "torque"),
    "boom_state": BOOM_FIELDS,
    "boom_counts": None,
    "controller_status": None,
}


def bag_hops(recording: Recording, config: Config) -> list[Hop]:
    """Return the hops of a bag that was read with `HOP_TOPICS`."""
    stances = recorded_stances(recording, config)
    return stance_hops(recording, stances, boom_states(recording, config), config)


def recorded_stances(recording: Recording, config: Config) -> Stances:
    """Return the stances that the robot's estimator saw; with no `hop_state`, run it now.

    An imported bag has the stances of its log.
    """
    if states := recording.tables.get("hop_state"):
        return Stances.of(states)
    sensors = recording["leg_sensors"]
    samples = to_signals(sensors, LegSensors)
    states = estimate(config, samples, sensors["stamp"], sensors["time"])
    return imported_stances(sensors, states, config) if recording.imported else Stances.of(states)


def stance_hops(
    recording: Recording, stances: Stances, boom: Table | None, config: Config
) -> list[Hop]:
    """Return a row for each stance, with whatever the bag's topics can give."""
    columns = stances.columns(config)
    speeds = columns["speed"]
    if boom:
        columns["boom_speed"], columns["boom_height"] = fit_flights(stances, boom, config)
        speeds = np.where(np.isnan(columns["boom_speed"]), speeds, columns["boom_speed"])
    if (sensors := recording.tables.get("leg_sensors")) and not recording.imported:
        commands = recording.tables.get("motor_command")
        columns["saturation"] = saturation(stances, sensors, commands, config)
        columns["friction"] = friction(stances, sensors, commands, config)
        columns |= power_columns(stances, sensors, speeds, config)
    if status := recording.tables.get("controller_status"):
        time = stances.states["time"][stances.after - 1]
        rows = status.rows(rows_at(status, time)[0])
        armed = (rows["time"] <= time) & ~np.isin(rows["mode"], (Mode.DISARMED, Mode.FAULT))
        armed &= ~stances.apart  # those follow neither
        for name in ("target_momentum", "gain"):
            columns[name] = np.where(armed, rows[name], np.nan)
    return hop_rows(columns)
