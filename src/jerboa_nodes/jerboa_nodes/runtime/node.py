"""What every node of the stack shares: checked parameters, and wiring by topic."""

import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.node import Node
from rclpy.qos import QoSProfile

from jerboa_core import __version__
from jerboa_core.config import DECLARATIONS, Config, Declaration, Value
from jerboa_core.constants import FORMAT_VERSION
from jerboa_core.signals import SIMULATED_SOURCE, NodeParameters
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.topics import Payload, Topic
from jerboa_nodes.runtime.wiring import Wiring

IDLE_WAIT = 0.1  # s; the longest that a process sleeps before it looks for a signal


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
        self._ending = self._warned = False
        super().__init__(
            self.NAME, namespace=namespace, automatically_declare_parameters_from_overrides=True
        )
        given = {name: found.value for name, found in self.get_parameters_by_prefix("").items()}
        for name in ("use_sim_time", "start_type_description_service"):  # rclpy's own
            given.pop(name, None)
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

    def mailbox(
        self, topic: Topic[Any], qos: QoSProfile, *, raw: bool = False
    ) -> Callable[[], tuple[Any, Any] | None]:
        """Return a function that takes a topic's next message and its info, if there is one.

        No executor hears of these messages, so a flood of them cannot hold up a service.
        """
        subscription = self.create_subscription(topic.message, topic.name, id, qos, raw=raw)
        self._wiring.unread.add(subscription)

        def take() -> tuple[Any, Any] | None:
            with subscription.handle:
                taken: tuple[Any, Any] | None = subscription.handle.take_message(topic.message, raw)
            return taken

        return take

    def takes(self, source: int) -> bool:
        """Whether samples from this source are for us. Hardware and simulation never mix."""
        if self._ending:
            return False
        hardware = self.config.run.hardware
        if (source != SIMULATED_SOURCE) == hardware:
            return True
        if not self._warned:  # even a filtered log call costs most of a period
            self._warned = True
            other = "a simulation or a replay" if hardware else "a mainboard"
            self.get_logger().warning(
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
