"""Changes single values in the text of a YAML file, and leaves its comments and layout alone."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import yaml

Keys = tuple[str, ...]
"""The keys that lead from the top of a file to one value."""


def keys_of(text: str) -> list[Keys]:
    """Return the place of every value in the text that is not itself a mapping."""
    return list(_places(yaml.compose(text, yaml.SafeLoader), ()))


def with_value(text: str, keys: Sequence[str], value: object) -> str:
    """Return the text with this value in that place. Missing keys go last in their mapping."""
    node, depth = yaml.compose(text, yaml.SafeLoader), 0
    while depth < len(keys) and (child := _child(node, keys[depth])) is not None:
        node, depth = child, depth + 1
    for key in reversed(keys[depth:]):
        value = {key: value}
    if isinstance(node, yaml.MappingNode) and not node.flow_style:
        first_key = node.value[0][0]
        return _with_lines(text, _end(node), value, indent=first_key.start_mark.column)
    if isinstance(node, yaml.MappingNode):
        entry = _one_line(value)[1:-1]  # without its braces
        at = node.value[-1][1].end_mark.index if node.value else node.end_mark.index - 1
        return text[:at] + (", " if node.value else "") + entry + text[at:]
    if node is None or (depth == 0 and not node.value):  # the file holds only comments
        return _with_lines(text, len(text), value, indent=0)
    start, end = node.start_mark.index, node.end_mark.index
    gap = " " if start == end else ""  # a key with no value ends at its colon
    ending = text[start:end].removeprefix(text[start:end].rstrip())  # a `|` block has line ends
    return text[:start] + gap + _one_line(value) + ending + text[end:]


def line_ending(text: str) -> str:
    """Return the line ending that the text uses."""
    return "\r\n" if "\r\n" in text else "\r" if "\r" in text else "\n"


def _places(node: Any, keys: Keys) -> Iterator[Keys]:
    if isinstance(node, yaml.MappingNode):
        for key, child in node.value:
            yield from _places(child, (*keys, str(key.value)))
    elif keys:
        yield keys


def _child(node: Any, key: str) -> Any:
    entries = node.value if isinstance(node, yaml.MappingNode) else []
    return next((child for name, child in entries if name.value == key), None)


def _end(node: Any) -> int:
    """Return where a node's last value ends. A block itself ends beyond the next comments."""
    while isinstance(node, yaml.CollectionNode) and not node.flow_style:
        node = node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1]
    return int(node.end_mark.index)


def _with_lines(text: str, after: int, tree: object, indent: int) -> str:
    """Insert a tree as indented lines, below the line that holds the character before `after`."""
    ending = line_ending(text)
    if text and not text.endswith(ending[-1]):
        text += ending
    at = text.find(ending[-1], max(after - 1, 0)) + 1
    lines = yaml.safe_dump(tree, sort_keys=False).splitlines()
    return text[:at] + "".join(" " * indent + line + ending for line in lines) + text[at:]


def _one_line(value: object) -> str:
    return yaml.safe_dump([value], default_flow_style=True, width=math.inf).strip()[1:-1]
