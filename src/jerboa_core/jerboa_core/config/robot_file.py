"""Writes one robot's new values into a parameter file that other robots and nodes may share."""

import codecs
from collections.abc import Iterator, Mapping

import yaml

from jerboa_core.config import Value
from jerboa_core.config.sections import NODES, Namespace, Section, split
from jerboa_core.config.text import ROS_KEY, decode, is_placeless, parse_parameters, parse_sections
from jerboa_core.config.yaml_edits import Keys, keys_of, line_ending, with_value
from jerboa_core.errors import BadInput

_SIMULATIONS: tuple[Namespace, ...] = (("sim",), ("replay",))  # their default namespaces
_ROBOT_NODES = [node for node in NODES if node != "slip_sim"]
_ENCODINGS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_HEADING = "# Calibrated on "


class RobotFile:
    """A parameter file's content. Its `name` is used in messages."""

    def __init__(self, content: bytes, name: str) -> None:
        self._sections = parse_sections(content, name)
        self._name, self._text = name, decode(content)
        self._byte_order_mark = next(filter(content.startswith, _ENCODINGS), b"")

    def calibrated_robots(self) -> list[Namespace]:
        """Return the namespaces for which the file has a calibration. `/**` counts as the root."""
        homes = [
            section.home or ()
            for section in self._sections
            if any(name.startswith("calibration.") for name, _ in section.leaves)
            and section.nodes(section.home or (), _ROBOT_NODES)
        ]
        return [
            home for home in dict.fromkeys(homes) if home not in _SIMULATIONS and "*" not in home
        ]

    def updated(self, namespace: str, values: Mapping[str, Value], occasion: str) -> bytes:
        """Return the content from which the robot in `namespace` reads these values.

        All else stays where it is and means what it did, or this raises `BadInput`. A comment
        at the top names the `occasion`, which is the board and the time of the calibration.
        """
        robot = split(namespace)
        # A robot with a namespace must leave `/**` alone, since it serves other robots too.
        others = {*self.calibrated_robots(), ()} - {robot}
        wanted = self._read(self._text, robot, hardware=True) | dict(values)
        replaced = self._text
        for keys in keys_of(self._text):
            section, name = _section_and_name(keys)
            shared = any(self._reaches(section, other) for other in others)
            if name in values and self._reaches(section, robot) and not shared:
                replaced = with_value(replaced, keys, values[name])
        # What is still missing goes into the first section in which it disturbs nobody else.
        for section_keys in self._sections_for(robot):
            try:
                text = self._completed(replaced, section_keys, robot, values)
                text = _with_heading(text, occasion)
                correct = self._read(text, robot, hardware=True) == wanted
                if correct and self._spares_others(replaced, text, robot):
                    return self._encoded(text)
            except (BadInput, yaml.YAMLError):
                continue
        raise BadInput(
            f"{self._name}: the calibration of the robot in /{'/'.join(robot)} cannot be added "
            "without changing what other nodes read there; give --out a file of its own"
        )

    def _reaches(self, section: Section, namespace: Namespace) -> bool:
        anywhere = section.bare and is_placeless(self._sections)
        return bool(section.nodes(() if anywhere else namespace, _ROBOT_NODES))

    def _sections_for(self, robot: Namespace) -> Iterator[Keys]:
        """Yield the sections that could take new values, from the widest to the narrowest."""
        places = keys_of(self._text)
        if not robot and places and not any(ROS_KEY in keys for keys in places):
            yield ()  # a bare tree stays one
        patterns = [("**",), ("*",), ("**", "motor_bridge"), ("motor_bridge",)]
        for pattern in patterns:
            parts = (*robot, *pattern)
            spellings = (keys[0] for keys in places if split(keys[0]) == parts and "/" in keys[0])
            yield next(spellings, "/" + "/".join(parts)), ROS_KEY

    def _completed(
        self, text: str, section: Keys, robot: Namespace, values: Mapping[str, Value]
    ) -> str:
        """Return the text with the values that the robot does not yet read put into a section."""
        present = self._read(text, robot, hardware=True)
        places = keys_of(text)
        for name, value in values.items():
            if present.get(name) != value:
                dotted = (*section, name)
                keys = dotted if dotted in places else (*section, *name.split("."))
                text = with_value(text, keys, value)
        return text

    def _spares_others(self, before: str, after: str, robot: Namespace) -> bool:
        """Whether each other reader keeps its values, and no calibrated robot gains any."""
        calibrated = set(self.calibrated_robots()) - {robot}
        homes = {section.home for section in self._sections if section.home is not None}
        readers = [(home, True) for home in (homes | calibrated | {()}) - {robot}]
        readers += [(home, False) for home in {*homes, *_SIMULATIONS} - {robot}]
        for home, hardware in readers:
            try:
                old = self._read(before, home, hardware)
            except BadInput:
                continue  # another reader's mistake is no reason to refuse this robot
            new = self._read(after, home, hardware)
            if not old.items() <= new.items() or (hardware and home in calibrated and new != old):
                return False
        return True

    def _read(self, text: str, namespace: Namespace, hardware: bool) -> dict[str, Value]:
        return parse_parameters(self._encoded(text), self._name, "/".join(namespace), hardware)

    def _encoded(self, text: str) -> bytes:
        mark = self._byte_order_mark
        return mark + text.encode(_ENCODINGS.get(mark, "utf-8"))


def new_file(name: str) -> RobotFile:
    """Return a file that holds nothing yet but the line for its heading."""
    return RobotFile(f"{_HEADING}\n".encode(), name)


def _section_and_name(keys: Keys) -> tuple[Section, str]:
    if ROS_KEY not in keys:
        return Section("/**", ()), ".".join(keys)
    at = keys.index(ROS_KEY)
    return Section("/".join(keys[:at]) or "/**", ()), ".".join(keys[at + 1 :])


def _with_heading(text: str, occasion: str) -> str:
    ending = line_ending(text)
    if text.startswith(_HEADING):
        text = text.partition(ending[-1])[2]
    return f"{_HEADING}{occasion}.{ending}{text}"
