"""A new calibration reaches the robot, and leaves the rest of its file as it was."""

import codecs

import pytest
import yaml

from jerboa_core.config.robot_file import RobotFile, new_file
from jerboa_core.config.text import parse_parameters
from jerboa_core.errors import BadInput

NEW = {
    "calibration.done": True,
    "calibration.left_zero": 1e-05,
    "boom.yaw_zero": 7,
    "model.leg_length": 0.19,
}
LAB = """\
# The lab's robot.
/**:
  ros__parameters:
    model:
      mass: 2.6  # weighed in May
    calibration.left_zero: 0.5  # by eye

# Wide limits are safe in simulation.
/sim/**:
  ros__parameters:
    safety.angle_limit: 1.4
joy_node:
  ros__parameters:
    serial: 010
    axes:
    - 1
    - 2
"""


def section(name, *lines):
    return f"{name}:\n  ros__parameters:\n" + "".join(f"    {line}\n" for line in lines)


def update(text, namespace=""):
    content = text.encode() if isinstance(text, str) else text
    return RobotFile(content, "f").updated(namespace, NEW, "the robot, today")


def read(text, namespace="", hardware=True):
    content = text.encode() if isinstance(text, str) else text
    return parse_parameters(content, "f", namespace, hardware)


def test_every_other_line_stays_and_the_simulators_limit_never_reaches_the_robot():
    after = update(LAB)
    assert read(after) == NEW | {"model.mass": 2.6}
    assert read(after, "sim", False)["safety.angle_limit"] == 1.4
    lines = iter(after.decode().splitlines())
    assert all(line in lines for line in LAB.replace("0.5  #", "1.0e-05  #").splitlines())


@pytest.mark.parametrize(
    "old",
    [
        "# nothing yet",
        "---\n",
        "{}",
        "calibration: {left_zero: 0.5}\nmodel.mass: 3.1",
        "calibration:\n  # left_zero: 0.5\nmodel:\n",
        "ros__parameters:\n  calibration.left_zero: '0.5'\n",
        "%YAML 1.1\n---\nmodel.mass: 3.1\n...\n",
        "calibration.left_zero: >\n  0.5\nrun.controller: |\n  a\n\nmodel.mass: 3\n",
        '{"/**": {"ros__parameters": {"model": {"mass": 3.1, "leg_length": 0.2,}}}}',
        section("/**"),
        section("motor_bridge", "calibration.left_zero: 0.5", "link.baud: 460800"),
        section("/**", "boom.yaw_zero: 1") + section("/motor_bridge", "boom: {yaw_zero: 2}"),
        section("state_estimator", "boom.yaw_zero: 1")
        + section("boom_odometry", "boom.yaw_zero: 1"),
        "model.mass: 3.1\n" + section("/*", "calibration.left_zero: 0.5"),
    ],
)
def test_the_robot_reads_the_new_values_wherever_the_old_ones_were(old):
    after = update(old)
    assert read(after) == read(old) | NEW
    assert update(after) == after


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_the_encoding_and_the_line_endings_are_kept(mark, encoding, ending):
    def saved(text):
        return mark + text.replace("\n", ending).encode(encoding)

    old = LAB.replace("in May", "at 20 °C")
    assert update(saved(old)) == saved(update(old).decode())


@pytest.mark.parametrize("name", ["/sim/**", "/sim/slip_sim", "slip_sim", "/**/slip_sim"])
@pytest.mark.parametrize("rest", ["", section("/**", "model.mass: 3")])
def test_a_simulator_keeps_its_own_leg_length(name, rest):
    after = update(section(name, "model.leg_length: 0.25") + rest)
    assert read(after).items() >= NEW.items()
    assert read(after, "sim", False)["model.leg_length"] == 0.25


@pytest.mark.parametrize("robot", ["", "left", "lab/right", "third"])
def test_one_robot_is_calibrated_and_the_others_read_what_they_did(robot):
    old = (
        section("/left/**", "calibration.left_zero: 0.1")
        + section("/**", "calibration.done: true", "model.leg_length: 0.2")
        + "lab:\n  right:\n    motor_bridge:\n      ros__parameters: {calibration.left_zero: 0.2}\n"
    )
    after = update(old, robot)
    assert read(after, robot) == read(old, robot) | NEW
    for other in {"", "left", "lab/right"} - {robot}:
        assert read(after, other) == read(old, other)


def test_the_calibrated_robots_are_those_with_a_calibration_and_hardware():
    names = ("/left/motor_bridge", "/sim/**", "/other/slip_sim", "joy_node")
    text = "".join(section(name, "calibration.done: true") for name in names)
    text += section("/right/**", "model.mass: 3")
    assert RobotFile(text.encode(), "f").calibrated_robots() == [("left",)]


def test_a_change_of_meaning_is_refused():
    """A section for /left would stop the bare name from serving any namespace."""
    with pytest.raises(BadInput, match="give --out a file of its own"):
        update(section("aoa_controller", "model.mass: 3"), "left")


@pytest.mark.parametrize(("namespace", "name"), [("", "/**"), ("left", "/left/**")])
def test_a_new_file_has_one_section(namespace, name):
    content = new_file("f").updated(namespace, NEW, "the robot, today")
    assert content.startswith(b"# Calibrated on the robot, today.\n/")
    assert list(yaml.safe_load(content)) == [name] and read(content, namespace) == NEW
