"""The host's side of the benchmark: `python -m ...contender ROLE [ROS arguments]`.

A role is `echo PORT`, `relay PORT` or `relay FROM TO`, `arm`, `view`, or a node's executable with
`events` or `default` for its executor.
"""

import gc
import importlib
import os
import select
import signal
import struct
import sys
import time
import tty


def _echo(path: str) -> None:
    port = os.open(path, os.O_RDWR | os.O_NOCTTY)
    tty.setraw(port)
    while data := os.read(port, 4096):
        os.write(port, data)


def _relay(source: str, target: str) -> None:
    """One of three bare nodes that pass the port's bytes round, on the stack's own DDS settings."""
    import rclpy
    from rclpy.experimental import EventsExecutor
    from std_msgs.msg import String

    from jerboa_nodes.runtime.discovery import discovery, use_loopback_udp

    use_loopback_udp()
    with discovery(control=True):
        rclpy.init(args=sys.argv, signal_handler_options=rclpy.SignalHandlerOptions.NO)
        node = rclpy.create_node(f"relay_{os.getpid()}")
    executor = EventsExecutor()
    executor.add_node(node)
    if not source.startswith("/"):
        publish = node.create_publisher(String, target, 100).publish
        node.create_subscription(String, source, publish, 100, raw=True)
        while True:
            executor.spin_once(timeout_sec=0.1)
    port = os.open(source, os.O_RDWR | os.O_NOCTTY)
    tty.setraw(port)
    awaited = b""

    def answer(message: bytes) -> None:
        nonlocal awaited
        text = message[8:].rstrip(b"\0")
        os.write(port, bytes.fromhex(text.decode()))
        awaited = b"" if text == awaited else awaited

    publish = node.create_publisher(String, "first", 100).publish
    node.create_subscription(String, "third", answer, 100, raw=True)
    while True:  # as the bridge does: on ROS while an answer is due, and otherwise on the port
        if not awaited or select.select([port], [], [], 0)[0]:
            awaited = os.read(port, 4096).hex().encode()
            publish(struct.pack("<4sI", b"\0\1\0\0", len(awaited) + 1) + awaited + b"\0")
        executor.spin_once(timeout_sec=0.001)


def _view() -> None:
    """Take every stream, as a plotting tool does. It is cheap, as if on another computer."""
    import rclpy

    from jerboa_nodes.runtime import topics
    from jerboa_nodes.runtime.process import yield_to_control

    yield_to_control()
    rclpy.init(args=sys.argv, signal_handler_options=rclpy.SignalHandlerOptions.NO)
    node = rclpy.create_node(f"viewer_{os.getpid()}")
    for topic in (*topics.CONTROL_PATH, topics.BOOM_STATE, topics.TF, topics.CONTROLLER_STATUS):
        node.create_subscription(topic.message, topic.name, id, 10, raw=True)
    signal.pause()  # DDS's own threads receive and acknowledge


def _arm() -> None:
    """Clear any fault and arm, for each line on standard input. Idle in between."""
    import rclpy
    from std_srvs.srv import Trigger

    rclpy.init(args=sys.argv)
    node = rclpy.create_node("benchmark")
    clients = [node.create_client(Trigger, name) for name in ("clear_fault", "arm")]
    while os.read(sys.stdin.fileno(), 4096):
        for client in clients:
            if client.wait_for_service(timeout_sec=1.0):
                answer = client.call_async(Trigger.Request())
                rclpy.spin_until_future_complete(node, answer, timeout_sec=1.0)


def _node(executable: str, executor: str) -> None:
    """Run the real executable, and print when each garbage collection starts and stops."""
    from rclpy.executors import SingleThreadedExecutor

    from jerboa_nodes.runtime.process import Process

    if executor == "default":
        Process.executor_type = SingleThreadedExecutor
    gc.callbacks.append(lambda *_: print(time.monotonic_ns(), flush=True))
    importlib.import_module(f"jerboa_nodes.{executable}").main()


if __name__ == "__main__":
    if sys.argv[1] == "echo":
        _echo(sys.argv[2])
    elif sys.argv[1] == "relay":
        _relay(sys.argv[2], sys.argv[3])
    elif sys.argv[1] == "view":
        _view()
    elif sys.argv[1] == "arm":
        _arm()
    else:
        _node(sys.argv[1], sys.argv[2])
