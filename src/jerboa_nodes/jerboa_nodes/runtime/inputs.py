"""The operator's topics. They are polled, so that no flood of them can hold up a service."""

import dataclasses
import itertools
import math

from geometry_msgs.msg import TwistStamped
from rclpy.qos import ReliabilityPolicy

from jerboa_core.safety.guard import HELD, RELEASED, SILENT
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.node import JerboaNode

_CMD_VEL_PERIOD = 0.018  # s; the newest is taken
_TYPE_PERIOD = 0.5  # s between looks at the publishers' type
_JOY_PERIOD = 0.005  # s
_STAMPED = dataclasses.replace(topics.CMD_VEL, payload=TwistStamped, message=TwistStamped)


class VelocityInput:
    """`cmd_vel`, as `Twist` or `TwistStamped`. A process can subscribe with one type at a time."""

    def __init__(self, node: JerboaNode) -> None:
        self._node, self._topic = node, topics.CMD_VEL
        self._mailbox = node.mailbox(self._topic, self._topic.qos)
        self._name = node.resolve_topic_name(self._topic.name)
        self._due = self._look_due = 0.0

    def take(self, now: float) -> float | None:
        """Return the newest forward speed, if one has come and it is time to look."""
        if now < self._due:
            return None
        self._due = now + _CMD_VEL_PERIOD
        if now >= self._look_due:
            self._look_due = now + _TYPE_PERIOD
            self._follow_publishers()
        if taken := self._mailbox():
            return float((taken[0].twist if self._topic is _STAMPED else taken[0]).linear.x)
        return None

    def _follow_publishers(self) -> None:
        node = self._node
        if not node.count_publishers(self._name):
            return
        publishers = node.get_publishers_info_by_topic(self._name)
        offered = {each.topic_type.rpartition("/")[2] for each in publishers}
        other = topics.CMD_VEL if self._topic is _STAMPED else _STAMPED
        if self._topic.message.__name__ not in offered and other.message.__name__ in offered:
            self._mailbox.close()
            try:
                self._topic, self._mailbox = other, node.mailbox(other, other.qos)
            except RuntimeError:  # something else in this process holds the topic to its type
                self._mailbox = node.mailbox(self._topic, self._topic.qos)
                self._look_due = math.inf
        followed = self._topic.message.__name__
        for kind in offered - {followed}:
            node.warn_once(f"ignoring {kind} on {self._name}, and following {followed}")
        if any(each.qos_profile.reliability != ReliabilityPolicy.RELIABLE for each in publishers):
            node.warn_once(f"ignoring a best-effort publisher on {self._name}: make it reliable")


class DeadmanInput:
    """One button of `joy`. A message is fresh by when it arrived: its sender's clock may differ."""

    def __init__(self, node: JerboaNode) -> None:
        self._node, self._limits = node, node.config.safety
        self._mailbox = node.mailbox(topics.JOY, topics.JOY.qos)
        self._due = self._heard = 0.0
        self.state = SILENT

    def changed(self, now: float) -> bool:
        """Update `state`. A release counts even if the button is already held again."""
        if now < self._due:
            return False
        self._due, before, button = now + _JOY_PERIOD, self.state, self._limits.deadman_button
        taken = itertools.islice(iter(self._mailbox, None), topics.JOY.qos.depth)
        if messages := [joy.buttons for joy, _ in taken]:
            held = all(button < len(buttons) and buttons[button] for buttons in messages)
            self._heard, self.state = now, HELD if held else RELEASED
            if button >= len(messages[-1]):
                self._node.warn_once(f"joy has no button {button}, which is safety.deadman_button")
        elif now - self._heard > self._limits.deadman_timeout:
            self.state = SILENT
        return self.state != before
