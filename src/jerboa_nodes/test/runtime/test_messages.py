import dataclasses
import re
from dataclasses import replace
from enum import IntEnum

import jerboa_msgs.msg
import numpy as np
import pytest
from rclpy.serialization import deserialize_message, serialize_message

from jerboa_core import signals
from jerboa_core.config import Config
from jerboa_core.simulation import Simulation
from jerboa_nodes.runtime.messages import from_message, to_message

SIGNALS = [each for each in vars(signals).values() if isinstance(each, type)]


def over_the_wire(signal):
    message = to_message(signal)
    return from_message(
        type(signal), deserialize_message(serialize_message(message), type(message))
    )


@pytest.mark.parametrize("kind", list(filter(dataclasses.is_dataclass, SIGNALS)))
def test_each_signal_has_the_fields_of_its_message(kind):
    names = [re.sub("^stamp$", "header", field.name) for field in dataclasses.fields(kind)]
    assert names == list(getattr(jerboa_msgs.msg, kind.__name__).get_fields_and_field_types())


@pytest.mark.parametrize(
    ("codes", "message", "prefix"),
    [
        (signals.Drive, jerboa_msgs.msg.LegSensors, "DRIVE"),
        (signals.Arming, jerboa_msgs.msg.LegSensors, "ARMING"),
        (signals.GuardState, jerboa_msgs.msg.LegSensors, "GUARD"),
        (signals.Intent, jerboa_msgs.msg.MotorCommand, "INTENT"),
        (signals.Phase, jerboa_msgs.msg.HopState, "PHASE"),
        (signals.BoomUse, jerboa_msgs.msg.HopState, "BOOM"),
        (signals.BoomFlaw, jerboa_msgs.msg.HopState, "FLAW"),
        (signals.Mode, jerboa_msgs.msg.ControllerStatus, "MODE"),
        (signals.RequestKind, jerboa_msgs.msg.ControllerRequest, "KIND"),
    ],
)
def test_each_code_is_its_messages_constant(codes: type[IntEnum], message, prefix):
    assert [getattr(message, f"{prefix}_{code.name}") for code in codes] == list(codes)


def test_signals_cross_the_wire_bit_for_bit():
    simulation = Simulation(Config())
    (hop,) = simulation.run(1)
    late = replace(simulation.sensors, stamp=1_797_000_000_123_456_789)
    for signal in (late, simulation.state, simulation.command, simulation.plant.truth(), hop):
        assert over_the_wire(signal) == signal


def test_an_int_or_a_numpy_scalar_in_a_float_field_arrives_as_its_value():
    arrived = over_the_wire(signals.LegReading(1, np.float32(0.5), np.int64(-1)))
    assert arrived == signals.LegReading(1.0, 0.5, -1.0)
