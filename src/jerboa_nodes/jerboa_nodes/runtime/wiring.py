"""How nodes reach each other: over DDS, or by direct call within one process."""

import functools
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import serialize_message

from jerboa_nodes.runtime.cdr import fixed_codec
from jerboa_nodes.runtime.messages import from_message, to_message
from jerboa_nodes.runtime.topics import Payload, Topic

Tap = Callable[[Topic[Any], bytes], None]
_Outlet = tuple[Callable[[bytes], None], Callable[[Any], bytes]]  # publish, and encode for it

_UNREAD = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)


class Wiring:
    """Separate processes: everything goes over DDS."""

    def __init__(self) -> None:
        self.unread: set[object] = set()
        """Subscriptions that no executor may see: polled, or there only to show in the graph."""

    def publisher(self, node: Node, topic: Topic[Payload]) -> Callable[[Payload], None]:
        """Return the function with which `node` publishes on a topic."""
        publish, encode = _outlet(node, topic)
        return lambda payload: publish(encode(payload))

    def subscribe(
        self, node: Node, topic: Topic[Payload], callback: Callable[[Payload], None]
    ) -> None:
        """Call `callback` with what is published on a topic."""
        codec = fixed_codec(topic.payload)
        decode = codec.decode if codec else functools.partial(_payload, topic)

        def receive(message: Any) -> None:
            try:
                payload = decode(message)
            except ValueError as error:
                node.get_logger().warning(f"{topic.name}: {error}", throttle_duration_sec=5)
                return
            callback(payload)

        node.create_subscription(topic.message, topic.name, receive, topic.qos, raw=bool(codec))

    def flush(self) -> None:
        """Send whatever was held back."""


class ComposedWiring(Wiring):
    """One process: `direct` topics reach its nodes by a call, and DDS only at `flush`.

    Nothing from outside the process reaches a node on a direct topic.
    """

    def __init__(self, direct: set[Topic[Any]]) -> None:
        super().__init__()
        self._direct = direct
        self._callbacks: dict[Topic[Any], list[Callable[[Any], None]]] = defaultdict(list)
        self._held: list[tuple[Topic[Any], _Outlet, Any]] = []
        self.taps: list[Tap] = []
        """Each is called with the topic and the serialised message of all that is published."""

    def listen(self, topic: Topic[Payload], callback: Callable[[Payload], None]) -> None:
        """Call `callback` with what this process publishes on a topic."""
        self._callbacks[topic].append(callback)

    def publisher(self, node: Node, topic: Topic[Payload]) -> Callable[[Payload], None]:
        return functools.partial(self._pass_on, topic, _outlet(node, topic), self._callbacks[topic])

    def subscribe(
        self, node: Node, topic: Topic[Payload], callback: Callable[[Payload], None]
    ) -> None:
        if topic not in self._direct:
            super().subscribe(node, topic, callback)
            return
        self.listen(topic, callback)
        self.unread.add(node.create_subscription(topic.message, topic.name, callback, _UNREAD))

    def flush(self) -> None:
        held, self._held = self._held, []
        for topic, (publish, encode), payload in held:
            publish(data := encode(payload))
            for tap in self.taps:
                tap(topic, data)

    def _pass_on(
        self,
        topic: Topic[Payload],
        outlet: _Outlet,
        callbacks: list[Callable[[Payload], None]],
        payload: Payload,
    ) -> None:
        self._held.append((topic, outlet, payload))
        for callback in callbacks:
            callback(payload)


def _outlet(node: Node, topic: Topic[Any]) -> _Outlet:
    publish = node.create_publisher(topic.message, topic.name, topic.qos).publish
    if codec := fixed_codec(topic.payload):
        return publish, codec.encode
    if topic.payload is topic.message:
        return publish, serialize_message
    return publish, lambda signal: serialize_message(to_message(signal))


def _payload(topic: Topic[Payload], message: Any) -> Payload:
    payload: Payload = message
    return payload if topic.payload is topic.message else from_message(topic.payload, message)
