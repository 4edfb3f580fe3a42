"""Which robot each topic of a bag belongs to, and what it is, even if it was remapped."""

from collections.abc import Mapping

from jerboa_analysis.bag.storage import Channel
from jerboa_analysis.table import Table, printable

PACKAGE = "jerboa_msgs/msg/"

_TOPICS = {
    "LegSensors": "leg_sensors",
    "BoomCounts": "boom_counts",
    "BoomState": "boom_state",
    "HopState": "hop_state",
    "MotorCommand": "motor_command",
    "ControllerStatus": "controller_status",
    "ControllerRequest": "controller_requests",
    "NodeParameters": "node_parameters",
    "GroundTruth": "ground_truth",
    "TrueHop": "true_hops",
}

Robots = dict[str, dict[str, Table]]  # tables by namespace, and then by usual name


def place_of(channel: Channel) -> tuple[str, str] | None:
    """Return the namespace and the usual name of one of our topics.

    A topic under another name is known by its type, and is a namespace of its own for now.
    """
    namespace, _, name = channel.topic.rpartition("/")
    if not channel.message_type.startswith(PACKAGE):
        return None
    usual = _TOPICS.get(channel.message_type.removeprefix(PACKAGE), name)
    if name in (usual, "replayed_requests"):
        return namespace, name
    return channel.topic, usual


def join_strays(robots: Mapping[str, dict[str, Table]], warnings: list[str]) -> Robots:
    """Give each remapped topic to the robot that lacks it: the one around it, or the only one."""
    joined = {name: dict(tables) for name, tables in robots.items()}
    for name in sorted(robots, key=len, reverse=True):
        tables = joined[name]
        homes = [other for other in joined if other != name]
        around = [other for other in homes if name.startswith(f"{other}/")]
        renamed = all(table.origin == name for table in tables.values())
        if around or (renamed and len(homes) == 1):
            home = max(around or homes, key=len)
            if not joined[home].keys() & tables.keys():
                joined[home] |= joined.pop(name)
                warnings += [
                    f"took {table.origin} as {printable(home)}/{topic}"
                    for topic, table in tables.items()
                ]
    return joined
