"""The life of a process that runs nodes: start-up, spinning, signals and shutdown."""

import contextlib
import ctypes
import gc
import inspect
import os
import re
import signal
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import rclpy
from rclpy.exceptions import NameValidationException
from rclpy.signals import SignalHandlerOptions
from rclpy.validate_namespace import validate_namespace

from jerboa_core.config import Value
from jerboa_core.errors import BadInput, RunFailed
from jerboa_nodes.runtime.discovery import behind_server, discovery, use_loopback_udp
from jerboa_nodes.runtime.discovery_server import NO_PEERS
from jerboa_nodes.runtime.node import IDLE_WAIT, JerboaNode
from jerboa_nodes.runtime.output import unblocked_output
from jerboa_nodes.runtime.wiring import Wiring

try:
    from rclpy.experimental import EventsExecutor
except ImportError:
    raise ImportError("Jerboa needs rclpy 7.1.4 or later: update your ROS 2 packages") from None

OWNER_VARIABLE = "JERBOA_OWNER"
"""Holds the id of a parent process, such as `ros2 launch`, that a node must not outlive."""

_Node = TypeVar("_Node", bound=JerboaNode)

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_prctl, _PR_SET_PDEATHSIG = ctypes.CDLL(None).prctl, 1
_WIND_DOWN = 0.05  # s; long enough for the last "motors off" to get out
_LONGEST_FAREWELL = 0.5  # s to wait for a sample that can be answered with "off"
_SERVER_PATIENCE = 10.0  # s for a discovery server to tell a robot's guard of another process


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
        *,
        guard: bool = False,
        control: bool = False,
    ) -> None:
        """Say whether it will hold a `guard`, and whether it is on a robot's `control` path."""
        self.wiring = wiring
        self.interrupted = False
        self.values, self.namespace, self.ros_arguments = values or {}, namespace, ros_arguments
        self._guard, self._control = guard, control
        self._nodes: list[JerboaNode] = []
        self._peers_due: float | None = None

    def __enter__(self) -> "Process":
        _mind_owner()
        try:
            validate_namespace("/" + self.namespace.removeprefix("/"))
        except NameValidationException:
            raise BadInput(f"{self.namespace!r} is not a valid ROS namespace") from None
        # The log's file is written by the thread that logs, so a stalled disk would stall that.
        no_file = ["--ros-args", "--disable-external-lib-logs"] * self._control
        with contextlib.ExitStack() as wired, contextlib.ExitStack() as environment:
            self.wiring.open()
            wired.callback(self.wiring.close)
            warning = environment.enter_context(discovery(guard=self._guard, control=self._control))
            if self._guard and self._control and behind_server():
                self._peers_due = time.monotonic() + _SERVER_PATIENCE
            try:
                rclpy.init(
                    args=[*self.ros_arguments, *no_file],
                    signal_handler_options=SignalHandlerOptions.NO,
                )
            except RuntimeError as error:
                cause = re.sub(r",? at \S+:\d+", "", " ".join(str(error).split()))
                raise BadInput(f"cannot start ROS: {cause}") from None
            self._environment = environment.pop_all()
            wired.pop_all()
        if warning and self._guard:
            print(f"warning: {warning}", file=sys.stderr)
        self._handlers = {number: signal.signal(number, self._interrupt) for number in _SIGNALS}
        self.executor = self.executor_type()
        return self

    def __exit__(self, *_: object) -> None:
        try:
            for node in self._nodes:
                node.wind_down()
            deadline = time.monotonic() + _LONGEST_FAREWELL
            while any(node.owes_off for node in self._nodes) and time.monotonic() < deadline:
                self.spin_once(longest_wait=0.005)
            deadline = time.monotonic() + _WIND_DOWN
            while self._nodes and time.monotonic() < deadline:
                self.spin_once(longest_wait=0.005)
        finally:
            self.executor.shutdown()
            for node in self._nodes:
                node.destroy_node()
            rclpy.shutdown()
            self._environment.close()
            self.wiring.close()
            for number, handler in self._handlers.items():
                # A terminal and `ros2 launch` may each send the signal: the second is no news.
                signal.signal(number, signal.SIG_IGN if self.interrupted else handler)

    def add(self, kind: Callable[..., _Node], **options: Any) -> _Node:
        """Start a node of this class."""
        node = kind(self.wiring, self.values, self.namespace, **options)
        self._environment.close()
        self._nodes.append(node)
        self.executor.add_node(node)
        return node

    def spin_once(self, longest_wait: float = IDLE_WAIT) -> None:
        """Poll each node, send what was held back, and take one message or request."""
        wait = min(longest_wait, *[node.poll() for node in self._nodes])
        self.wiring.flush()
        self.executor.spin_once(timeout_sec=max(wait, 0.0))  # spin() never returns on some builds

    def spin(self, until: Callable[[], bool] = lambda: False) -> None:
        """Spin until a signal arrives or `until` holds."""
        # rclpy inspects the stack to log, and the first look takes 40 ms: a trip of the watchdog.
        inspect.stack()
        gc.freeze()  # a collection then skips all that start-up made, and stays short
        while not self.interrupted and not until():
            self.spin_once()
            if self._peers_due is not None and time.monotonic() > self._peers_due:
                self._peers_due = None
                self._warn_if_alone()

    def _warn_if_alone(self) -> None:
        """A robot always has a second process, so a guard that sees none has no working server."""
        if self._nodes and len(self._nodes[0].get_node_names()) <= len(self._nodes):
            print(f"warning: {NO_PEERS}", file=sys.stderr)

    def _interrupt(self, *_: object) -> None:
        self.interrupted = True
        for node in self._nodes:
            node.interrupted = True


def yield_to_control() -> None:
    """Call before ROS starts, so that this process can cost the control path nothing more."""
    # Never take the processor from another process on waking. Threads inherit this.
    with contextlib.suppress(AttributeError, OSError):
        os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    use_loopback_udp()


def end_with_parent() -> None:
    """Have SIGTERM sent to this process when its parent ends, however that ends."""
    _prctl(_PR_SET_PDEATHSIG, int(signal.SIGTERM))


def _mind_owner() -> None:
    """End with the parent if `OWNER_VARIABLE` says so. A terminated launcher orphans its nodes."""
    if owner := os.environ.pop(OWNER_VARIABLE, ""):
        end_with_parent()
        if not Path("/proc", owner).exists():
            sys.exit("the launcher has ended")


def run_node(kind: type[JerboaNode], *, guard: bool = False, control: bool = False) -> None:
    """Be the executable of one node."""
    run_process(
        kind.NAME, Wiring(), lambda process: process.add(kind), guard=guard, control=control
    )


def run_process(
    name: str,
    wiring: Wiring,
    add_nodes: Callable[[Process], object],
    values: Mapping[str, Value] | None = None,
    *,
    guard: bool = False,
    control: bool = False,
) -> None:
    """Be an executable: run its nodes until a signal, or exit with one line on an error."""
    use_loopback_udp()
    process = Process(wiring, values, ros_arguments=sys.argv, guard=guard, control=control)
    try:
        with unblocked_output(), process:
            add_nodes(process)
            process.spin()
    except (BadInput, RunFailed) as error:
        print(f"{name}: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, BadInput) else 1)
