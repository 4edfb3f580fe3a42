"""The robot on its boom as a URDF of primitive shapes, sized by the code's own parameters."""

import math
from dataclasses import dataclass
from xml.etree import ElementTree

from jerboa_core.config import Config
from jerboa_core.estimator.odometry import BODY_FRAME, ODOM_FRAME, Vector

SIDES = {"left": 0.04, "right": -0.04}  # m, of each hip along the body's y axis; assumed

# What is drawn hangs from this link, and not from `base_link`. The odometry publishes that one by
# itself and sooner, and rviz draws each link at its newest frame.
_BODY = "body"
_COLOURS = {"steel": "0.75 0.77 0.8 1", "blue": "0.25 0.55 0.9 1", "orange": "1 0.55 0.2 1"}
_ORIGIN: Vector = (0.0, 0.0, 0.0)
_TOE_RADIUS = 0.008  # m


@dataclass(frozen=True)
class Joint:
    """A joint whose frame is parallel to its parent's when its position is zero."""

    name: str
    kind: str
    parent: str
    child: str
    origin: Vector
    axis: Vector = (1.0, 0.0, 0.0)
    limits: tuple[float, float] | None = None


def joints(config: Config) -> list[Joint]:
    """Return the chain from the ground to the toes. A spring's position is its compression."""
    boom, rest = config.boom, config.model.leg_length
    chain = [
        Joint("boom_yaw", "continuous", ODOM_FRAME, "turret", (0, 0, boom.pivot_height), (0, 0, 1)),
        Joint("boom_pitch", "revolute", "turret", "boom", _ORIGIN, (-1, 0, 0), (-1.57, 1.57)),
        Joint("body_mount", "fixed", "boom", BODY_FRAME, (0, -boom.radius, 0)),
        Joint("body_drawn", "fixed", "boom", _BODY, (0, -boom.radius, 0)),
    ]
    for side, offset in SIDES.items():
        leg, toe, travel = f"{side}_leg", f"{side}_toe", (-rest / 2, rest)
        chain += [
            Joint(f"{side}_hip", "continuous", _BODY, leg, (0, offset, 0), (0, -1, 0)),
            Joint(f"{side}_spring", "prismatic", leg, toe, (0, 0, -rest), (0, 0, 1), travel),
        ]
    return chain


def urdf_text(config: Config) -> str:
    """Return the URDF. It is for viewing: it has no masses and no collision shapes."""
    robot = ElementTree.Element("robot", name="jerboa")
    for name, rgba in _COLOURS.items():
        _add(_add(robot, "material", name=name), "color", rgba=rgba)
    _add_links(robot, config)
    for joint in joints(config):
        element = _add(robot, "joint", name=joint.name, type=joint.kind)
        _add(element, "parent", link=joint.parent)
        _add(element, "child", link=joint.child)
        _add(element, "origin", xyz=joint.origin)
        if joint.kind != "fixed":
            _add(element, "axis", xyz=joint.axis)
        if joint.limits:
            _add(
                element, "limit", lower=joint.limits[0], upper=joint.limits[1], effort=0, velocity=0
            )
    ElementTree.indent(robot)
    return ElementTree.tostring(robot, encoding="unicode") + "\n"


def _add_links(robot: ElementTree.Element, config: Config) -> None:
    """Each link has one colour, since rviz gives it that of its first shape."""
    reach, post, rest = config.boom.radius, config.boom.pivot_height, config.model.leg_length
    ground = _add(robot, "link", name=ODOM_FRAME)
    _shape(ground, "steel", (0, 0, 0.005), "cylinder", radius=0.15, length=0.01)
    _shape(ground, "steel", (0, 0, post / 2), "cylinder", radius=0.025, length=max(post, 0.01))
    _shape(_add(robot, "link", name="turret"), "steel", _ORIGIN, "sphere", radius=0.04)
    boom = _add(robot, "link", name="boom")
    _shape(boom, "steel", (0, -reach / 2, 0), "cylinder", lying=True, radius=0.01, length=reach)
    _add(robot, "link", name=BODY_FRAME)
    body = _add(robot, "link", name=_BODY)
    _shape(body, "blue", (0, 0, 0.025), "box", size=(0.2, 0.06, 0.07))
    for side in SIDES:
        leg = _add(robot, "link", name=f"{side}_leg")
        _shape(leg, "steel", _ORIGIN, "cylinder", lying=True, radius=0.044, length=0.018)
        _shape(leg, "steel", (0, 0, -0.3 * rest), "cylinder", radius=0.009, length=0.6 * rest)
        toe = _add(robot, "link", name=f"{side}_toe")
        middle = 0.25 * rest + _TOE_RADIUS
        _shape(toe, "orange", (0, 0, middle), "cylinder", radius=0.005, length=0.5 * rest)
        _shape(toe, "orange", (0, 0, _TOE_RADIUS), "sphere", radius=_TOE_RADIUS)


def _shape(
    link: ElementTree.Element,
    colour: str,
    centre: Vector,
    kind: str,
    lying: bool = False,
    **size: float | Vector,
) -> None:
    visual = _add(link, "visual")
    _add(visual, "origin", xyz=centre, rpy=(math.pi / 2 if lying else 0, 0, 0))
    _add(_add(visual, "geometry"), kind, **size)
    _add(visual, "material", name=colour)


def _add(
    parent: ElementTree.Element, tag: str, **values: str | float | Vector
) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, {name: _text(each) for name, each in values.items()})


def _text(value: str | float | Vector) -> str:
    if isinstance(value, tuple):
        return " ".join(map(_text, value))
    return value if isinstance(value, str) else f"{value:.7g}"
