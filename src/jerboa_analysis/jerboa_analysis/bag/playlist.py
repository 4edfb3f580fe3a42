"""A bag's inputs, in the order in which a player sends them."""

import heapq
from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from jerboa_analysis.bag.recording import Recording, Wanted
from jerboa_analysis.bag.signals import to_signals
from jerboa_analysis.table import Table
from jerboa_core.errors import BadInput
from jerboa_core.signals import BoomCounts, ControllerRequest, LegSensors, RequestKind

PLAYED_TOPICS: Wanted = {"leg_sensors": None, "boom_counts": None, "controller_requests": None}

# The controller that is played to goes on, and its own commands say what it means.
_NOT_PLAYED = (RequestKind.RETIRE, RequestKind.STAND, RequestKind.SPLIT, RequestKind.INTENT)

Signal = LegSensors | BoomCounts | ControllerRequest


def playlist(recording: Recording) -> Iterator[tuple[int, Signal]]:
    """Return each signal with its time, from the first sample that gets an answer."""
    sensors = recording["leg_sensors"]
    if sensors["superseded"].all():
        raise BadInput(f"{recording.path}: every sample is superseded")
    sensors = sensors.rows(slice(int(sensors["superseded"].argmin()), None))
    start = sensors["time"][0]

    def timed(table: Table, kind: type[Signal]) -> Iterator[tuple[int, Signal]]:
        return zip(map(int, table["time"].clip(min=start)), to_signals(table, kind), strict=True)

    streams = [timed(sensors, LegSensors)]
    if counts := recording.tables.get("boom_counts"):
        streams.append(timed(counts.rows(counts["time"] >= start), BoomCounts))
    if requests := recording.tables.get("controller_requests"):
        requests = requests.rows(requests["time"].argsort(kind="stable"))  # two nodes publish them
        requests = requests.rows(~np.isin(requests["kind"], _NOT_PLAYED))
        # Of what came before the recording, only the parameters still hold.
        holds = (requests["time"] >= start) | (requests["kind"] == RequestKind.SET_PARAMETERS)
        streams.append(timed(requests.rows(holds & requests["accepted"]), ControllerRequest))
    return heapq.merge(*streams, key=itemgetter(0))
