"""Parameter files as text: ROS 2's sections by node name, or one tree with no wrapper."""

import codecs
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any

import yaml

from jerboa_core.config import GROUPS, Value, check_value
from jerboa_core.config.sections import NODES, Namespace, Section, split
from jerboa_core.errors import BadInput

MAX_FILE_BYTES = 256 * 1024
_MAX_DEPTH = 6
ROS_KEY = "ros__parameters"
_ROS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides")
_GROUPS = frozenset(GROUPS)  # one whose lines are all commented out holds nothing


class _Loader(yaml.SafeLoader):
    """Refuses what plain YAML would take silently: a repeated key, and aliases, which can loop."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        if self.check_event(yaml.AliasEvent):
            raise yaml.MarkedYAMLError(
                problem="aliases are not allowed", problem_mark=self.get_mark()
            )
        return super().compose_node(parent, index)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(
                    problem=f"{key.value} is given twice", problem_mark=key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


# YAML 1.1 reads 010 as 8 and 1:30 as 90. Each parameter parses the text as it was typed.
for _tag in ("bool", "int", "float", "timestamp"):
    _Loader.add_constructor(f"tag:yaml.org,2002:{_tag}", lambda _, node: node.value)


def parse_parameters(
    content: bytes,
    name: str,
    namespace: str | None = None,
    hardware: bool | None = None,
    warn: Callable[[str], object] = lambda _: None,
) -> dict[str, Value]:
    """Return a file's checked values by dotted name. `name` is used in messages.

    Sections count if they are for our nodes in `namespace`; with None, in the one namespace that
    the file is written for. `hardware` leaves out the simulator's node, or if False the bridge.
    """
    sections = parse_sections(content, name)
    absent = {True: "slip_sim", False: "motor_bridge", None: ""}[hardware]
    try:
        return _select(
            sections,
            None if namespace is None else split(namespace),
            [node for node in NODES if node != absent],
            lambda text: warn(f"{name}: {text}"),
        )
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None


def parse_sections(content: bytes, name: str) -> list[Section]:
    """Return all of a file's sections, unchecked. The first holds what is outside any."""
    if len(content) > MAX_FILE_BYTES:
        raise BadInput(f"{name}: a parameter file may hold at most {MAX_FILE_BYTES // 1024} KiB")
    if not content.strip():
        raise BadInput(f"{name}: the parameter file is empty")
    try:
        tree = yaml.load(decode(content), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f" at line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise BadInput(f"{name}: unreadable YAML{line}: {error.problem}") from None
    except (yaml.YAMLError, ValueError, RecursionError):
        raise BadInput(f"{name}: unreadable YAML: expected text in UTF-8 or UTF-16") from None
    if tree is None:
        return []
    if not isinstance(tree, dict):
        raise BadInput(f"{name}: expected lines of `name: value`")
    return [Section("/**", list(_leaves(tree, ()))), *_sections(tree, ())]


def is_placeless(sections: Sequence[Section]) -> bool:
    """Whether a file names no namespace, so that a bare node's name in it serves any."""
    return all(each.bare or each.home is None for each in filter(_is_ours, sections))


def is_ros_own(name: str) -> bool:
    """Whether ROS gives every node this parameter, so that `ros2 param dump` lists it."""
    return name.partition(".")[0] in _ROS_OWN


def format_parameters(values: Mapping[str, Value], comment: str) -> str:
    """Return the text of a ROS 2 parameter file for every node, headed by `comment`."""
    tree: dict[str, dict[str, Value]] = {}
    for name, value in values.items():
        checked = check_value(name, value)
        group, leaf = name.split(".")
        tree.setdefault(group, {})[leaf] = checked
    heading = "".join(f"# {line}\n" for line in comment.splitlines())
    return heading + yaml.safe_dump({"/**": {ROS_KEY: tree}}, sort_keys=False)


def decode(content: bytes) -> str:
    """Return a parameter file's text, without its byte-order mark."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    return content.decode("utf-8-sig")


def _sections(tree: dict[Any, Any], path: tuple[str, ...]) -> Iterator[Section]:
    for key, value in tree.items():
        if key == ROS_KEY and not isinstance(value, dict | None):
            yield Section("/".join(path) or "/**", [(ROS_KEY, value)])
        elif key == ROS_KEY:
            yield Section("/".join(path) or "/**", list(_leaves(value or {}, ())))
        elif isinstance(value, dict) and len(path) < _MAX_DEPTH:
            yield from _sections(value, (*path, str(key)))


def _leaves(tree: dict[Any, Any], path: tuple[str, ...]) -> Iterator[tuple[str, object]]:
    """Yield the values that are in no section below."""
    for key, value in tree.items():
        below = (*path, str(key))
        if key == ROS_KEY or is_ros_own(below[0]):
            continue
        if isinstance(value, dict) and len(below) <= _MAX_DEPTH:
            yield from _leaves(value, below)
        elif value is not None or key not in _GROUPS:
            yield ".".join(below), value


def _select(
    sections: Sequence[Section],
    namespace: Namespace | None,
    running: Sequence[str],
    warn: Callable[[str], object],
) -> dict[str, Value]:
    ours = list(filter(_is_ours, sections))
    homes = {each.home for each in ours if each.home is not None}
    if namespace is None:
        namespace = next(iter(homes)) if len(homes) == 1 else ()
    # ROS reads a bare name as one in the root. A file that knows of no other place serves any.
    placeless = is_placeless(sections)
    given: dict[str, list[tuple[set[str], Value]]] = {}
    unused: list[Section] = []
    for section in sections:
        if not (nodes := section.nodes(() if section.bare and placeless else namespace, running)):
            unused.append(section)
            continue
        values: dict[str, Value] = {}
        for name, value in section.leaves:
            checked = check_value(name, value)
            if values.setdefault(name, checked) != checked:
                raise BadInput(f"{name} has two values")
        for name, value in values.items():
            # As in ROS, a later section wins over one that is for any of the same nodes.
            kept = [each for each in given.get(name, []) if not each[0] & nodes]
            given[name] = [*kept, (nodes, value)]
    for name, choices in given.items():
        if len({value for _, value in choices}) > 1:
            raise BadInput(f"{name} has two values, for different nodes; all nodes share one")
    # Sections for another robot are no surprise beside one's own; a misspelt node's name is.
    odd = [each for each in filter(_is_ours, unused) if each.home is None or namespace not in homes]
    if names := [repr(each.name[:80]) for each in odd]:
        warn(f"ignored {', '.join(names[:5])}: no such node runs in /{'/'.join(namespace)}")
    return {name: choices[0][1] for name, choices in given.items()}


def _is_ours(section: Section) -> bool:
    return any("." in name and name.split(".")[0] in _GROUPS for name, _ in section.leaves)
