"""Simulated runs, written as bags by other people's writers and with no ROS."""

import dataclasses
import functools
import json
from collections import Counter
from pathlib import Path

import mcap.writer
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from jerboa_core.config import Config
from jerboa_core.constants import FORMAT_VERSION
from jerboa_core.controller import Controller
from jerboa_core.estimator import Estimator
from jerboa_core.plants import make_plant
from jerboa_core.signals import NodeParameters, RequestKind

TYPES = get_typestore(Stores.ROS2_JAZZY)
for _file in (Path(__file__).parents[2] / "jerboa_msgs" / "msg").glob("*.msg"):
    TYPES.register(get_types_from_msg(_file.read_text(), f"jerboa_msgs/msg/{_file.stem}"))

ARM = (0, RequestKind.ARM, "")


@dataclasses.dataclass(frozen=True)
class Message:
    topic: str
    sample: int
    sequence: int
    signal: object

    @property
    def kind(self):
        return f"jerboa_msgs/msg/{type(self.signal).__name__}"

    @functools.cached_property
    def data(self):
        return bytes(TYPES.serialize_cdr(_ros(self.signal), self.kind))


def _ros(signal):
    values = {field.name: getattr(signal, field.name) for field in dataclasses.fields(signal)}
    values = {k: _ros(v) if dataclasses.is_dataclass(v) else v for k, v in values.items()}
    if "stamp" in values:
        stamp = TYPES.types["builtin_interfaces/msg/Time"](*divmod(values.pop("stamp"), 10**9))
        values["header"] = TYPES.types["std_msgs/msg/Header"](stamp, "")
    return TYPES.types[f"jerboa_msgs/msg/{type(signal).__name__}"](**values)


@functools.cache
def run(samples=1500, values=(), requests=(ARM,), link_losses=()):
    """Return the messages of a run. Each request is (after which sample, kind, value)."""
    config = Config().with_values(dict(values))
    plant, estimator, controller = make_plant(config), Estimator(config), Controller(config)
    messages, counts, sample = [], Counter(), 0

    def publish(topic, signal):
        counts[topic] += 1
        messages.append(Message(topic, sample, counts[topic], signal))
        return signal

    started = json.dumps(config.values())
    publish("node_parameters", NodeParameters("aoa_controller", "0.1.0", FORMAT_VERSION, started))
    for sample in range(samples):
        if sample not in link_losses:
            sensors = publish("leg_sensors", plant.sense())
            publish("boom_counts", plant.boom_counts())
            state = publish("hop_state", estimator.step(sensors))
            command = publish("motor_command", controller.step(state))
        if sample % 20 == 0:
            publish("controller_status", controller.status())
            publish("ground_truth", plant.truth())
        for after, kind, value in requests:
            if after == sample:
                publish("controller_requests", controller.handle(kind, value))
        if hop := plant.step(command):
            publish("true_hops", hop)
    return tuple(messages)


def signals(messages, topic):
    return [message.signal for message in messages if message.topic == topic]


def without(messages, topics, samples=None):
    """Return the messages as a recorder that lost these would have them."""
    return [
        message
        for message in messages
        if message.topic not in topics or (samples is not None and message.sample not in samples)
    ]


def write_plain(folder, messages, storage="MCAP", compression="NONE", namespaces=("",), start=0):
    """Write a bag like `ros2 bag record`'s, which has no sequence numbers."""
    writer = Writer(folder, version=9, storage_plugin=StoragePlugin[storage])
    writer.set_compression(CompressionMode[compression], CompressionFormat.ZSTD)
    with writer:
        connections = {}
        for count, message in enumerate(messages, start):
            for namespace in namespaces:
                name = f"{namespace}/{message.topic}"
                if name not in connections:
                    connections[name] = writer.add_connection(name, message.kind, typestore=TYPES)
                writer.write(connections[name], 10**18 + count * 10**5, message.data)
    return folder


def write_numbered(path, messages, **options):
    """Write one MCAP file with the publishers' sequence numbers, as bag_recorder does."""
    with path.open("wb") as stream:
        writer = mcap.writer.Writer(stream, **({"chunk_size": 2**15} | options))
        writer.start("ros2")
        channels = {}
        for message in messages:
            if message.topic not in channels:
                text = TYPES.generate_msgdef(message.kind, ros_version=2)[0]
                schema = writer.register_schema(message.kind, "ros2msg", text.encode())
                channels[message.topic] = writer.register_channel(
                    f"/{message.topic}", "cdr", schema
                )
            time = message.sample * 10**6
            writer.add_message(channels[message.topic], time, message.data, time, message.sequence)
        writer.finish()
    return path
