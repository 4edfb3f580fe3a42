"""The direct CDR codec against rclpy's own serialisation."""

import dataclasses
import random
from enum import IntEnum

import pytest
from rclpy.serialization import deserialize_message, serialize_message

from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.cdr import fixed_codec
from jerboa_nodes.runtime.messages import from_message, to_message

FIXED = [topic for topic in topics.ALL if fixed_codec(topic.payload)]


def example(kind, chance):
    if dataclasses.is_dataclass(kind):
        values = {field.name: example(field.type, chance) for field in dataclasses.fields(kind)}
        return kind(**values | ({"stamp": chance.randrange(2**60)} if "stamp" in values else {}))
    if issubclass(kind, IntEnum):
        return chance.choice(list(kind))
    return {bool: chance.random() < 0.5, int: chance.randrange(2**31), float: chance.random()}[kind]


def test_an_unknown_code_is_refused_by_name():
    codec = fixed_codec(topics.LEG_SENSORS.payload)
    sensors = example(topics.LEG_SENSORS.payload, random.Random(0))
    with pytest.raises(ValueError, match="99 is not a valid Drive"):
        codec.decode(codec.encode(dataclasses.replace(sensors, drive=99)))


def test_the_control_path_has_it():
    assert {topics.LEG_SENSORS, topics.HOP_STATE, topics.MOTOR_COMMAND} <= set(FIXED)


@pytest.mark.parametrize("topic", FIXED, ids=lambda topic: topic.name)
def test_each_side_reads_what_the_other_writes(topic):
    codec, chance = fixed_codec(topic.payload), random.Random(0)
    for frame in ["", "a", "base_link"] * 10:
        signal = example(topic.payload, chance)
        message = deserialize_message(codec.encode(signal), topic.message)
        assert from_message(topic.payload, message) == signal
        message = to_message(signal)
        message.header.frame_id = frame
        assert repr(codec.decode(serialize_message(message))) == repr(signal)
