"""Which sections of a ROS 2 parameter file hold for a graph, by ROS's rules for node names."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

NODES = (
    *("motor_bridge", "slip_sim", "state_estimator", "aoa_controller", "boom_odometry"),
    *("bag_recorder", "bag_player", "robot_display"),
)

_ONE, _ANY = "*", "**"

Namespace = tuple[str, ...]


@dataclass(frozen=True)
class Section:
    """The parameters under one node name, which may have a namespace and wildcards."""

    name: str
    leaves: Sequence[tuple[str, object]]

    def nodes(self, namespace: Namespace, running: Collection[str] = NODES) -> set[str]:
        """Return the nodes in this namespace that the section is for."""
        pattern = split(self.name)
        return {node for node in running if _matches(pattern, (*namespace, node))}

    @property
    def bare(self) -> bool:
        """Whether it is a node's name alone."""
        return "/" not in self.name

    @property
    def home(self) -> Namespace | None:
        """The namespace that it singles out; None if it holds in all, or for none of our nodes."""
        pattern = split(self.name)
        if not pattern or pattern[-1] not in (*NODES, _ONE, _ANY):
            return None
        home = tuple(part for part in pattern[:-1] if part != _ANY)
        return home if home or _ANY not in pattern else None


def split(name: str) -> Namespace:
    """Return the parts of a name between its slashes."""
    return tuple(part for part in name.split("/") if part)


def _matches(pattern: Sequence[str], name: Sequence[str]) -> bool:
    """`*` stands for one part of a name, and `**` for any number."""
    reached = {0}  # how many parts of the name the pattern so far can account for
    for part in pattern:
        if part == _ANY and reached:
            reached = set(range(min(reached), len(name) + 1))
        else:
            reached = {at + 1 for at in reached if at < len(name) and part in (_ONE, name[at])}
    return len(name) in reached
