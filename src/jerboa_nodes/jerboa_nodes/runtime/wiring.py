"""How nodes reach each other: over DDS, or by direct call within one process."""

import functools
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import Any

from rclpy.logging import LoggingSeverity
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import serialize_message

from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.cdr import fixed_codec
from jerboa_nodes.runtime.messages import from_message, to_message
from jerboa_nodes.runtime.topics import Payload, Topic

Tap = Callable[[Topic[Any], bytes], None]

_UNREAD = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class Wiring:
    """Separate processes: everything goes over DDS, and is encoded only if someone takes it."""

    CALLS = False
    """Whether publishing may run a subscriber before it returns."""

    def __init__(self) -> None:
        self.unread: set[object] = set()
        """Subscriptions that no executor may see: polled, or there only to show in the graph."""
        self._publishers: dict[Topic[Any], Any] = {}

    def open(self) -> None:
        """Start whatever must outlast the nodes. The `Process` calls it."""

    def close(self) -> None:
        """End that."""

    def publisher(self, node: Node, topic: Topic[Payload]) -> Callable[[Payload], None]:
        """Return the function with which `node` publishes on a topic."""
        publish, encode = self._advertise(node, topic), encoder(topic)
        if topic in topics.CONTROL_PATH:  # always taken, and a bag's reader counts on its numbering
            return lambda payload: publish(encode(payload))
        return lambda payload: publish(encode(payload)) if self.wanted(topic) else None

    def subscribe(
        self, node: Node, topic: Topic[Payload], callback: Callable[[Payload], None]
    ) -> None:
        """Call `callback` with what is published on a topic."""
        codec = fixed_codec(topic.payload)
        decode = codec.decode if codec else functools.partial(_payload, topic)
        warned = False

        def receive(message: Any) -> None:
            nonlocal warned
            try:
                payload = decode(message)
            except ValueError as error:
                if not warned:
                    self.log(node, LoggingSeverity.WARN, f"ignoring {topic.name}: {error}")
                warned = True
                return
            callback(payload)

        node.create_subscription(topic.message, topic.name, receive, topic.qos, raw=bool(codec))

    def wanted(self, topic: Topic[Any]) -> bool:
        """Whether anyone takes a topic that this process publishes, or may ask for it later."""
        return topic.latched or self._publishers[topic].get_subscription_count() > 0

    def log(self, node: Node, severity: LoggingSeverity, text: str) -> None:
        """Log a line in a node's name."""
        log_line(node.get_logger(), severity, text)

    def flush(self) -> None:
        """Send whatever was held back."""

    def _advertise(self, node: Node, topic: Topic[Any]) -> Callable[[bytes], None]:
        self._publishers[topic] = node.create_publisher(topic.message, topic.name, topic.qos)
        publish: Callable[[bytes], None] = self._publishers[topic].publish
        return publish


class ComposedWiring(Wiring):
    """One process: `direct` topics reach its nodes by a call, and DDS only at `flush`.

    Nothing from outside the process reaches a node on a direct topic.
    """

    CALLS = True

    def __init__(self, direct: set[Topic[Any]], *, show: bool = True) -> None:
        """With `show`, the graph shows a subscription for each call."""
        super().__init__()
        self._direct, self._show = direct, show
        self._callbacks: dict[Topic[Any], list[Callable[[Any], None]]] = defaultdict(list)
        self._shown: Counter[Topic[Any]] = Counter()
        self._held: list[tuple[Topic[Any], Callable[[bytes], None], Any]] = []
        self.taps: list[Tap] = []
        """Each is called with the topic and the serialised message of all that is published."""

    def listen(self, topic: Topic[Payload], callback: Callable[[Payload], None]) -> None:
        """Call `callback` with what this process publishes on a topic."""
        self._callbacks[topic].append(callback)

    def deliver(self, topic: Topic[Payload], payload: Payload) -> None:
        """Hand this process's nodes what another process has published on a direct topic."""
        for callback in self._callbacks[topic]:
            callback(payload)

    def publisher(self, node: Node, topic: Topic[Payload]) -> Callable[[Payload], None]:
        publish, callbacks = self._advertise(node, topic), self._callbacks[topic]

        def pass_on(payload: Payload) -> None:
            self._held.append((topic, publish, payload))
            for callback in callbacks:
                callback(payload)

        return pass_on

    def subscribe(
        self, node: Node, topic: Topic[Payload], callback: Callable[[Payload], None]
    ) -> None:
        if topic not in self._direct:
            super().subscribe(node, topic, callback)
            return
        self.listen(topic, callback)
        if self._show:
            self._shown[topic] += 1
            self.unread.add(node.create_subscription(topic.message, topic.name, callback, _UNREAD))

    def wanted(self, topic: Topic[Any]) -> bool:
        return bool(self.taps) or self._taken(topic)

    def flush(self) -> None:
        held, self._held = self._held, []
        for topic, publish, payload in held:
            if (taken := self._taken(topic)) or self.taps:
                data = encoder(topic)(payload)
                if taken:
                    publish(data)
                for tap in self.taps:
                    tap(topic, data)

    def _taken(self, topic: Topic[Any]) -> bool:
        listeners: int = self._publishers[topic].get_subscription_count()
        return topic.latched or listeners > self._shown[topic]


@functools.cache
def encoder(topic: Topic[Any]) -> Callable[[Any], bytes]:
    """Return the function that serialises a topic's payload."""
    if codec := fixed_codec(topic.payload):
        return codec.encode
    if topic.payload is topic.message:
        return lambda message: bytes(serialize_message(message))
    return lambda signal: bytes(serialize_message(to_message(signal)))


def log_line(logger: Any, severity: LoggingSeverity, text: str) -> None:
    """rclpy ties a severity to each line of code that logs."""
    if severity >= LoggingSeverity.ERROR:
        logger.error(text)
    elif severity >= LoggingSeverity.WARN:
        logger.warning(text)
    else:
        logger.info(text)


def _payload(topic: Topic[Payload], message: Any) -> Payload:
    payload: Payload = message
    return payload if topic.payload is topic.message else from_message(topic.payload, message)
