"""The host's side of the benchmark: `python -m ...contender ROLE [ROS arguments]`.

A role is `echo PORT`, `arm`, or a node's executable with `events` or `default` for its executor.
"""

import gc
import importlib
import os
import sys
import time
import tty


def _echo(path: str) -> None:
    port = os.open(path, os.O_RDWR | os.O_NOCTTY)
    tty.setraw(port)
    while data := os.read(port, 4096):
        os.write(port, data)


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
    elif sys.argv[1] == "arm":
        _arm()
    else:
        _node(sys.argv[1], sys.argv[2])
