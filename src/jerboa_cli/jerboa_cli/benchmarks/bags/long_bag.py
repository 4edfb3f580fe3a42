"""Makes a long bag cheaply: one simulated run with all its topics, repeated with later stamps."""

import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from jerboa_core.config import Value
from jerboa_core.constants import PERIOD_NS
from jerboa_core.errors import RunFailed
from jerboa_nodes.composed_sim import ComposedSim, sim_wiring
from jerboa_nodes.recording.graph_bag import GraphBag, stamp_of
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.process import Process

_NAMESPACE = "bench"
_HOPS = 30
_STAMP = struct.Struct("<iI")  # comes first in a message that has a header


class Message(NamedTuple):
    """One serialised message of the run."""

    topic: topics.Topic[Any]
    time: int
    data: bytes
    stamp: int | None


def simulate(values: Mapping[str, Value]) -> list[Message]:
    """Return all that the nodes publish from arming to disarming, in lock-step."""
    messages: list[Message] = []

    def take(topic: topics.Topic[Any], data: bytes) -> None:
        stamp = stamp_of(data) if hasattr(topic.message, "header") else None
        time = max(stamp or 0, messages[-1].time if messages else 0)
        messages.append(Message(topic, time, data, stamp))

    wiring = sim_wiring()
    wiring.taps.append(take)
    values = {**values, "run.hardware": False, "run.arm_on_start": True, "sim.lock_step": True}
    with Process(wiring, values, _NAMESPACE, ["--ros-args", "--log-level", "warn"]) as process:
        sim = ComposedSim(process, wiring)
        sim.run(lambda: len(sim.hops) >= _HOPS, until_still=True)
    if len(sim.hops) < _HOPS:
        raise RunFailed(f"the run for the bag ended early: {sim.failure or 'it stopped'}")
    return messages


def write_repeated(folder: Path, run: list[Message], seconds: float) -> int:
    """Write the run again and again, through the recorder's writer. Return the message count."""
    bag = GraphBag(folder, _NAMESPACE, hardware=False)
    writer, count, end = bag.writer, 0, round(seconds * 1e9)
    recorded = [message for message in run if message.topic in bag.names]
    for shift in range(0, end, run[-1].time + PERIOD_NS):
        for topic, time, data, stamp in recorded:
            if shift + time >= end or (shift and topic is topics.NODE_PARAMETERS):
                continue
            if topic is topics.LEG_SENSORS:
                writer.flush_if_due()
            if stamp is not None:
                data = data[:4] + _STAMP.pack(*divmod(shift + stamp, 10**9)) + data[12:]
            writer.write(bag.names[topic], data, shift + time, shift + time, 0)
            count += 1
    bag.close()
    if writer.failure:
        raise RunFailed(writer.failure)
    return count
