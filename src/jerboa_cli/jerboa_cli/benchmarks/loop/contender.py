"""The host's side of the benchmark: `python -m ...contender ROLE [ROS arguments]`.

A role is `echo PORT`, `relay KIND STAGE PORT`, `arm`, `view`, or a node's executable with `events`
or `default` for its executor.
"""

import gc
import importlib
import os
import signal
import sys
import time
import tty


def _echo(path: str) -> None:
    port = os.open(path, os.O_RDWR | os.O_NOCTTY)
    tty.setraw(port)
    while data := os.read(port, 4096):
        os.write(port, data)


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
        from jerboa_cli.benchmarks.loop.relay import relay

        relay(sys.argv[2] == "raw", int(sys.argv[3]), sys.argv[4])
    elif sys.argv[1] == "view":
        _view()
    elif sys.argv[1] == "arm":
        _arm()
    else:
        _node(sys.argv[1], sys.argv[2])
