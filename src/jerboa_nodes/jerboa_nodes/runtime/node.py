"""What every node of the stack shares: checked parameters, and wiring by topic."""

import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.logging import LoggingSeverity
from rclpy.node import Node
from rclpy.qos import QoSProfile

from jerboa_core import __version__
from jerboa_core.config import DECLARATIONS, Config, Declaration, Value
from jerboa_core.config.text import is_ros_own
from jerboa_core.constants import FORMAT_VERSION
from jerboa_core.signals import SIMULATED_SOURCE, ControllerRequest, NodeParameters
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.topics import Payload, Topic
from jerboa_nodes.runtime.wiring import Wiring

IDLE_WAIT = 0.1  # s; the longest that a process sleeps before it looks for a signal
_MOST_WARNINGS = 100  # that `warn_once` remembers, and so gives


class Mailbox:
    """A subscription of which no executor hears, so that a flood cannot hold up a service."""

    def __init__(self, node: Node, subscription: Any, unread: set[object]) -> None:
        self._node, self._subscription, self._unread = node, subscription, unread
        unread.add(subscription)

    def __call__(self) -> tuple[Any, Any] | None:
        """Take the next message and its info, if there is one."""
        subscription = self._subscription
        with subscription.handle:
            taken: tuple[Any, Any] | None = subscription.handle.take_message(
                subscription.msg_type, subscription.raw
            )
        return taken

    def close(self) -> None:
        """Unsubscribe."""
        self._node.destroy_subscription(self._subscription)
        self._unread.discard(self._subscription)


class JerboaNode(Node):
    """A node whose `config` comes from `values` and then from its ROS arguments.

    It checks every parameter that it is given, and declares those of its own groups.
    """

    NAME: ClassVar[str]
    GROUPS: ClassVar[tuple[str, ...]]

    def __init__(
        self, wiring: Wiring, values: Mapping[str, Value] | None = None, namespace: str = ""
    ) -> None:
        self._wiring = wiring
        self._ending = False
        self.interrupted = False
        """A signal has come, so `poll` should return."""
        self._refusal = ""
        self.warned: set[str] = set()
        super().__init__(
            self.NAME, namespace=namespace, automatically_declare_parameters_from_overrides=True
        )
        given = {name: found.value for name, found in self.get_parameters_by_prefix("").items()}
        given = {name: value for name, value in given.items() if not is_ros_own(name)}
        for name in given:
            self.undeclare_parameter(name)
        self.config = Config().with_values({**(values or {}), **given})
        own = self.config.values(*self.GROUPS)
        for name, value in own.items():
            self.declare_parameter(
                name, value, _descriptor(DECLARATIONS[name]), ignore_override=True
            )
        self.publisher(topics.NODE_PARAMETERS)(
            NodeParameters(self.NAME, __version__, FORMAT_VERSION, json.dumps(own))
        )

    def publisher(self, topic: Topic[Payload]) -> Callable[[Payload], None]:
        """Return the function that publishes on a topic."""
        return self._wiring.publisher(self, topic)

    def subscribe(self, topic: Topic[Payload], callback: Callable[[Payload], None]) -> None:
        """Call `callback` with what is published on a topic."""
        self._wiring.subscribe(self, topic, callback)

    def wanted(self, topic: Topic[Any]) -> bool:
        """Whether a message on a topic of ours is worth making."""
        return self._wiring.wanted(topic)

    def mailbox(self, topic: Topic[Any], qos: QoSProfile, *, raw: bool = False) -> Mailbox:
        """Return a subscription to poll."""
        # An executor would hold on to the handlers of its events, and keep it from closing.
        events = SubscriptionEventCallbacks(use_default_callbacks=False)
        subscription = self.create_subscription(
            topic.message, topic.name, id, qos, raw=raw, event_callbacks=events
        )
        return Mailbox(self, subscription, self._wiring.unread)

    def log(self, severity: LoggingSeverity, text: str) -> None:
        """Log a line. A control process leaves the work to its child."""
        self._wiring.log(self, severity, text)

    def warn_once(self, text: str) -> None:
        """Log a warning, unless it is in `warned`: even a filtered call costs most of a period."""
        if text not in self.warned and len(self.warned) < _MOST_WARNINGS:
            self.warned.add(text)
            self.log(LoggingSeverity.WARN, text)

    def log_refusal(self, outcome: ControllerRequest) -> None:
        """Log why a request was refused, unless the one before was refused likewise."""
        if not outcome.accepted and outcome.message != self._refusal:
            self.log(LoggingSeverity.WARN, outcome.message)
        self._refusal = "" if outcome.accepted else outcome.message

    def takes(self, source: int) -> bool:
        """Whether samples from this source are for us. Hardware and simulation never mix."""
        if self._ending:
            return False
        hardware = self.config.run.hardware
        if (source != SIMULATED_SOURCE) == hardware:
            return True
        other = "a simulation or a replay" if hardware else "a mainboard"
        self.warn_once(
            f"ignoring samples from {other}, since run.hardware is {str(hardware).lower()}"
        )
        return False

    def poll(self) -> float:
        """Do the work that no message starts. Return how many seconds it can now wait."""
        return IDLE_WAIT

    def wind_down(self) -> None:
        """The process is about to end; messages flow for a moment longer.

        By default the node takes no more samples, so that the board's watchdog starts to run now.
        """
        self._ending = True

    @property
    def owes_off(self) -> bool:
        """Whether it is ending, and has yet to tell another process to turn the motors off."""
        return False

    @property
    def subscriptions(self) -> Iterator[Any]:
        """The subscriptions that an executor serves."""
        return (each for each in super().subscriptions if each not in self._wiring.unread)


def _descriptor(declaration: Declaration) -> ParameterDescriptor:
    unit = f" In {declaration.unit}." if declaration.unit else ""
    descriptor = ParameterDescriptor(
        description=declaration.description + unit,
        additional_constraints=" or ".join(declaration.choices),
        read_only=not declaration.live,
    )
    if declaration.limits is not None:
        low, high = declaration.limits
        if isinstance(declaration.default, float):
            limits = FloatingPointRange(from_value=float(low), to_value=float(high))
            descriptor.floating_point_range = [limits]
        else:
            descriptor.integer_range = [IntegerRange(from_value=int(low), to_value=int(high))]
    return descriptor
