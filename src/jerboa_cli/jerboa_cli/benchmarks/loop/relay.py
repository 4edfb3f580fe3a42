"""The floor for separate nodes: three bare rclpy processes that pass the port's bytes round.

They have the stack's executor and DDS settings, and do nothing else. Each stage makes a small
message, as any rclpy node does; a `raw` relay does not even deserialise.
"""

import os
import select
import struct
import sys
import tty
from typing import Any

import rclpy
from rclpy.experimental import EventsExecutor
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import String

from jerboa_nodes.runtime.discovery import discovery, use_loopback_udp

_HEAD = struct.Struct("<4sI")  # of a serialised string: the byte order, and the length


def relay(raw: bool, stage: int, path: str) -> None:
    """Be stage 0, which holds the port, or stage 1 or 2. It runs until it is ended."""
    use_loopback_udp()
    with discovery(control=True):
        rclpy.init(args=sys.argv, signal_handler_options=SignalHandlerOptions.NO)
        node = rclpy.create_node(f"relay_{stage}")
    executor = EventsExecutor()
    executor.add_node(node)
    publish = node.create_publisher(String, f"stage_{(stage + 1) % 3}", 100).publish
    if stage:
        forward = publish if raw else lambda message: publish(String(data=message.data))
        node.create_subscription(String, f"stage_{stage}", forward, 100, raw=raw)
        while True:
            executor.spin_once(timeout_sec=0.1)
    port = os.open(path, os.O_RDWR | os.O_NOCTTY)
    tty.setraw(port)
    awaited = ""

    def answer(message: Any) -> None:
        nonlocal awaited
        text = message[_HEAD.size :].rstrip(b"\0").decode() if raw else message.data
        os.write(port, bytes.fromhex(text))
        awaited = "" if text == awaited else awaited

    node.create_subscription(String, "stage_0", answer, 100, raw=raw)
    while True:  # as the bridge does: on ROS while an answer is due, and otherwise on the port
        if not awaited or select.select([port], [], [], 0)[0]:
            awaited = os.read(port, 4096).hex()
            if raw:
                publish(_HEAD.pack(b"\0\1\0\0", len(awaited) + 1) + awaited.encode() + b"\0")
            else:
                publish(String(data=awaited))
        executor.spin_once(timeout_sec=0.001)
