"""What else is on a guard's graph, as far as that makes arming unsafe."""

import json

from jerboa_core.config import Config, Value
from jerboa_core.signals import MotorCommand, NodeParameters
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.node import JerboaNode

TWIN = (
    "another robot or simulation has its `arm` service in this namespace: end it, or give each a "
    "namespace of its own. One that was killed takes 5 s to leave the graph"
)
SECOND_CONTROLLER = "a second controller answers on motor_command: end one of the two"

_STRICTER_WHEN_HIGHER = ("safety.lowest_voltage", "safety.deadman_button")
_REMEMBERED = 64  # samples; an older answer is too late to be obeyed
_GONE = 500  # commands in a row with no second answer, after which one controller has gone


class Peers:
    """Watches for another guard, a second controller, and limits that went to the wrong node."""

    def __init__(self, node: JerboaNode) -> None:
        self._node = node
        self._commands = node.resolve_topic_name(topics.MOTOR_COMMAND.name)
        self._answered = [-1] * _REMEMBERED  # the latest samples that were answered
        self._repeated = -1
        self._second_for = 0  # commands for which a second controller is taken to be there
        self._misplaced = ""
        self.arm_on_start = node.config.run.arm_on_start
        """As given to this node or to the controller. Only a simulator heeds it."""
        node.subscribe(topics.NODE_PARAMETERS, self._on_parameters)

    @property
    def has_twin(self) -> bool:
        """Whether a call of `arm` would reach another guard too."""
        return bool(self._node.count_services(self._node.resolve_service_name("arm")) > 1)

    def objection(self) -> str:
        """Return why the robot must not be armed, or an empty string."""
        if self.has_twin:
            return TWIN
        return SECOND_CONTROLLER if self._second_for else self._misplaced

    def sent_again(self, sample: int) -> None:
        """Note that a simulator has repeated a sample, so that one controller may answer twice."""
        self._repeated = sample

    def is_second_controller(self, command: MotorCommand) -> bool:
        """Take a command. One node may repeat its answer, and a second publisher may be idle."""
        sample, place = command.sample, command.sample % _REMEMBERED
        again, self._answered[place] = self._answered[place] == sample, sample
        self._second_for = max(self._second_for - 1, 0)
        if not (
            again and sample != self._repeated and self._node.count_publishers(self._commands) > 1
        ):
            return False
        self._second_for = _GONE
        self._node.warn_once(f"it will not arm: {SECOND_CONTROLLER}")
        return True

    def _on_parameters(self, start: NodeParameters) -> None:
        """In 0.1.0 the controller held the guard, so a program may give the limits to it alone."""
        if start.node != "aoa_controller":
            return
        try:
            theirs = Config().with_values(json.loads(start.values))
        except (ValueError, AttributeError, RecursionError):
            return
        self.arm_on_start |= theirs.run.arm_on_start and not theirs.run.hardware
        self._misplaced, ours = "", self._node.config.values()
        limits = theirs.values("safety") | {"motor.torque_limit": theirs.motor.torque_limit}
        defaults = Config().with_values(theirs.values("model")).values()
        for name, value in limits.items():
            if value not in (ours[name], defaults[name]):
                text = f"{name} is {value} for aoa_controller only: give it to {self._node.NAME}"
                self._node.warn_once(text)
                if name.startswith("safety.") and _stricter(name, value, ours[name]):
                    self._misplaced = text
        if theirs.run.start != self._node.config.run.start:
            self._misplaced = f"run.start differs between aoa_controller and {self._node.NAME}"


def _stricter(name: str, value: Value, other: Value) -> bool:
    """A choice's default is its most lenient, and `value` is not that."""
    if isinstance(value, str):
        return True
    return (float(value) > float(other)) == (name in _STRICTER_WHEN_HIGHER)
