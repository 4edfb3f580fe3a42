"""Writes the files that are made from the code: `python docs/generate.py`.

A test fails while one of them is out of date.
"""

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path

import yaml

from jerboa_core.config import DECLARATIONS, GROUPS, Config, Declaration
from jerboa_core.safety.table import TABLE, Event
from jerboa_nodes import aoa_controller, bag_player
from jerboa_nodes.bag_recorder import BagRecorder
from jerboa_nodes.boom_odometry import BoomOdometryNode
from jerboa_nodes.display.layout import live_layout
from jerboa_nodes.display.urdf import urdf_text
from jerboa_nodes.motor_bridge import MotorBridge
from jerboa_nodes.runtime import guard_post, topics
from jerboa_nodes.slip_sim import SlipSim
from jerboa_nodes.state_estimator import StateEstimator

ROOT = Path(__file__).resolve().parents[1]

_NOTE = "Made by docs/generate.py. Do not edit."
_NODES = (
    MotorBridge,
    SlipSim,
    StateEstimator,
    aoa_controller.AoaController,
    BoomOdometryNode,
    BagRecorder,
    bag_player.BagPlayer,
)
_GUARDS = "`motor_bridge`, `slip_sim`"
_LAB_GROUPS = ("setpoint", "model", "motor", "estimator", "controller", "tracking", "safety")


def generated() -> dict[str, str]:
    """Return each file's text, by its path in the repository."""
    return {
        "docs/reference.md": "\n".join(_reference()),
        "docs/guard.md": _with_tables((ROOT / "docs/guard.md").read_text(encoding="utf-8")),
        "config/defaults.yaml": "\n".join(_defaults()) + "\n",
        "config/plotjuggler.xml": live_layout().decode(),
        "src/jerboa_bringup/urdf/jerboa.urdf": f"<!-- {_NOTE} -->\n{urdf_text(Config())}",
    }


def _reference() -> Iterator[str]:
    yield f"# Topics, services and parameters\n\n<!-- {_NOTE} -->\n"
    yield "Names are relative to the namespace: `/` for a robot, `/sim` and `/replay` otherwise.\n"
    yield "## Topics\n"
    yield "All but `joy` are reliable. The [messages](../src/jerboa_msgs/msg) give the units.\n"
    yield from _table(("Topic", "Type", "Latched", "Content"), map(_topic_row, topics.ALL))
    yield "## Services\n\nAll are `std_srvs/srv/Trigger`. A refusal's `message` says why.\n"
    services = [
        (f"`{name}`", _GUARDS if name in guard_post.SERVICES else "`aoa_controller`", effect)
        for name, (_, effect) in aoa_controller.SERVICES.items()
    ]
    services += [(f"`{k}`", "`bag_player`", v) for k, v in bag_player.SERVICES.items()]
    yield from _table(("Service", "Node", "Effect"), services)
    yield "## Parameters\n"
    yield "*Live* ones can change while running. An *assumed* default is a guess: measure yours."
    yield "A *scaled* default [follows the robot's size](parameters.md#other-sizes).\n"
    for group in GROUPS:
        readers = ", ".join(f"`{node.NAME}`" for node in _NODES if group in node.GROUPS)
        yield f"### {group}\n\nRead by {readers}.\n"
        rows = itertools.starmap(_parameter_row, _members(group))
        yield from _table(("Parameter", "Default", "Unit", "Allowed", "Meaning"), rows)


def _with_tables(page: str) -> str:
    """Return the guard's page, with its tables as the code has them."""
    head, begin, rest = page.partition("Do not edit. -->\n")
    states = [
        (
            f"`{state.name.lower()}`",
            "on" if row.powered else "off",
            "yes" if row.may_go else "no",
            ", ".join(f"{_word(event)} → `{to.name.lower()}`" for event, to in row.moves.items()),
        )
        for state, row in TABLE.items()
    ]
    tables = [
        *_table(("State", "Motors", "May go", "Events, and where they lead"), states),
        *_table(("Event", "When"), ((_word(event), event.value) for event in Event)),
    ]
    return "".join([head, begin, "\n", "\n".join(tables), "\n", rest[rest.index("<!-- End") :]])


def _word(event: Event) -> str:
    return f"*{event.name.lower().replace('_', ' ')}*"


def _topic_row(topic: topics.Topic[object]) -> tuple[str, ...]:
    kind = f"{topic.message.__module__.partition('.')[0]}/{topic.message.__name__}"
    latched = "yes" if topic.latched else ""
    return f"`{topic.name}`", f"`{kind}`", latched, topic.description


def _parameter_row(name: str, declared: Declaration) -> tuple[str, ...]:
    allowed = ", ".join(declared.choices)
    if declared.limits:
        allowed = "{:.10g} to {:.10g}".format(*declared.limits)
    marks = " *Live.*" * declared.live + " *Assumed.*" * declared.assumed
    marks += " *Scaled.*" * declared.scaled
    return f"`{name}`", _yaml(declared), declared.unit, allowed, declared.description + marks


def _defaults() -> Iterator[str]:
    yield f"# {_NOTE}\n# The defaults that a lab may tune. Copy the lines that you change."
    yield "/**:\n  ros__parameters:"
    for group in _LAB_GROUPS:
        yield f"    {group}:"
        for name, declared in _members(group):
            unit = f"{declared.unit}. " if declared.unit else ""
            yield f"      {name.split('.')[1]}: {_yaml(declared)}  # {unit}{declared.description}"


def _members(group: str) -> list[tuple[str, Declaration]]:
    return [(name, DECLARATIONS[name]) for name in Config().values(group)]


def _yaml(declared: Declaration) -> str:
    return yaml.safe_dump(declared.default).splitlines()[0]


def _table(titles: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> Iterator[str]:
    for row in (titles, ("---",) * len(titles), *rows):
        yield f"| {' | '.join(row)} |"
    yield ""


if __name__ == "__main__":
    for path, text in generated().items():
        (ROOT / path).write_text(text, encoding="utf-8")
