"""The life of a process that runs nodes: start-up, spinning, signals and shutdown."""

import contextlib
import gc
import inspect
import os
import re
import signal
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import rclpy
from rclpy.exceptions import NameValidationException
from rclpy.experimental import EventsExecutor
from rclpy.signals import SignalHandlerOptions
from rclpy.validate_namespace import validate_namespace

from jerboa_core.config import Value
from jerboa_core.errors import BadInput, RunFailed
from jerboa_nodes.runtime.discovery import use_loopback_udp
from jerboa_nodes.runtime.node import IDLE_WAIT, JerboaNode
from jerboa_nodes.runtime.wiring import Wiring

_Node = TypeVar("_Node", bound=JerboaNode)

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_WIND_DOWN = 0.05  # s; long enough for the last "motors off" to get out


class Process:
    """A ROS context and its nodes, as a context manager. Signals only set `interrupted`.

    rclpy's own handlers would end the context at once, before the motors had been turned off.
    """

    executor_type: Callable[[], Any] = staticmethod(EventsExecutor)
    """`jerboa bench loop` puts rclpy's default here, as its baseline."""

    def __init__(
        self,
        wiring: Wiring,
        values: Mapping[str, Value] | None = None,
        namespace: str = "",
        ros_arguments: Sequence[str] = (),
    ) -> None:
        self.wiring = wiring
        self.interrupted = False
        self._values, self._namespace, self._ros_arguments = values, namespace, ros_arguments
        self._nodes: list[JerboaNode] = []

    def __enter__(self) -> "Process":
        try:
            validate_namespace("/" + self._namespace.removeprefix("/"))
        except NameValidationException:
            raise BadInput(f"{self._namespace!r} is not a valid ROS namespace") from None
        # A sourced ROS install sets the range to the whole subnet, so it cannot be a mere default.
        reach = os.environ.get("JERBOA_DISCOVERY_RANGE") or "LOCALHOST"
        os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = reach
        try:
            rclpy.init(
                args=list(self._ros_arguments), signal_handler_options=SignalHandlerOptions.NO
            )
        except RuntimeError as error:
            cause = re.sub(r",? at \S+:\d+", "", " ".join(str(error).split()))
            raise BadInput(f"cannot start ROS: {cause}") from None
        self._handlers = {number: signal.signal(number, self._interrupt) for number in _SIGNALS}
        self.executor = self.executor_type()
        return self

    def __exit__(self, *_: object) -> None:
        try:
            for node in self._nodes:
                node.wind_down()
            deadline = time.monotonic() + _WIND_DOWN
            while self._nodes and time.monotonic() < deadline:
                self.spin_once(longest_wait=0.005)
        finally:
            self.executor.shutdown()
            for node in self._nodes:
                node.destroy_node()
            rclpy.shutdown()
            for number, handler in self._handlers.items():
                # A terminal and `ros2 launch` may each send the signal: the second is no news.
                signal.signal(number, signal.SIG_IGN if self.interrupted else handler)

    def add(self, kind: Callable[..., _Node], **options: Any) -> _Node:
        """Start a node of this class."""
        node = kind(self.wiring, self._values, self._namespace, **options)
        self._nodes.append(node)
        self.executor.add_node(node)
        return node

    def spin_once(self, longest_wait: float = IDLE_WAIT) -> None:
        """Poll each node, send what was held back, and take one message or request."""
        wait = min(longest_wait, *(node.poll() for node in self._nodes))
        self.wiring.flush()
        self.executor.spin_once(timeout_sec=max(wait, 0.0))  # spin() never returns on some builds

    def spin(self, until: Callable[[], bool] = lambda: False) -> None:
        """Spin until a signal arrives or `until` holds."""
        # rclpy inspects the stack to log, and the first look takes 40 ms: a trip of the watchdog.
        inspect.stack()
        gc.freeze()  # a collection then skips all that start-up made, and stays short
        while not self.interrupted and not until():
            self.spin_once()

    def _interrupt(self, *_: object) -> None:
        self.interrupted = True


def yield_to_control() -> None:
    """Call before ROS starts, so that this process can cost the control path nothing more."""
    # Never take the processor from another process on waking. Threads inherit this.
    with contextlib.suppress(AttributeError, OSError):
        os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    use_loopback_udp()


def run_node(kind: type[JerboaNode]) -> None:
    """Be the executable of one node."""
    run_process(kind.NAME, Wiring(), lambda process: process.add(kind))


def run_process(
    name: str,
    wiring: Wiring,
    add_nodes: Callable[[Process], object],
    values: Mapping[str, Value] | None = None,
) -> None:
    """Be an executable: run its nodes until a signal, or exit with one line on an error."""
    try:
        with Process(wiring, values, ros_arguments=sys.argv) as process:
            add_nodes(process)
            process.spin()
    except (BadInput, RunFailed) as error:
        print(f"{name}: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, BadInput) else 1)
