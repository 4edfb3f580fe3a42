"""Parameter files as text: the ROS 2 layout under `/**`, or the same tree with no wrapper."""

import codecs
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import yaml

from jerboa_core.config import Config, Value, check_value
from jerboa_core.errors import BadInput

MAX_FILE_BYTES = 256 * 1024
_MAX_DEPTH = 6
_ROS_KEY = "ros__parameters"
_GROUPS = frozenset(vars(Config()))  # one whose lines are all commented out holds nothing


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


def parse_parameters(content: bytes, name: str) -> dict[str, Value]:
    """Return a file's checked values by dotted name. `name` is used in error messages."""
    if len(content) > MAX_FILE_BYTES:
        raise BadInput(f"{name}: a parameter file may hold at most {MAX_FILE_BYTES // 1024} KiB")
    if not content.strip():
        raise BadInput(f"{name}: the parameter file is empty")
    try:
        tree = yaml.load(_decode(content), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f" at line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise BadInput(f"{name}: unreadable YAML{line}: {error.problem}") from None
    except (yaml.YAMLError, ValueError, RecursionError):
        raise BadInput(f"{name}: unreadable YAML: expected text in UTF-8 or UTF-16") from None
    if tree is None:
        return {}
    if not isinstance(tree, dict):
        raise BadInput(f"{name}: expected lines of `name: value`")
    values: dict[str, Value] = {}
    try:
        for key, value in _leaves(tree, ()):
            checked = check_value(key, value)
            if values.setdefault(key, checked) != checked:
                raise BadInput(f"{key} has two values; all nodes share one")
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None
    return values


def format_parameters(values: Mapping[str, Value], comment: str) -> str:
    """Return the text of a ROS 2 parameter file for every node, headed by `comment`."""
    tree: dict[str, dict[str, Value]] = {}
    for name, value in values.items():
        checked = check_value(name, value)
        group, leaf = name.split(".")
        tree.setdefault(group, {})[leaf] = checked
    heading = "".join(f"# {line}\n" for line in comment.splitlines())
    return heading + yaml.safe_dump({"/**": {_ROS_KEY: tree}}, sort_keys=False)


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16")
    return content.decode("utf-8-sig")


def _leaves(tree: dict[Any, Any], path: tuple[str, ...]) -> Iterator[tuple[str, object]]:
    for key, value in tree.items():
        below = () if key == _ROS_KEY else (*path, str(key))
        if isinstance(value, dict) and len(below) < _MAX_DEPTH:
            yield from _leaves(value, below)
        elif below and below != ("use_sim_time",) and (value is not None or key not in _GROUPS):
            yield ".".join(below), value
