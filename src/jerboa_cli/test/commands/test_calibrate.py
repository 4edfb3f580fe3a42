"""`jerboa calibrate` and `jerboa board`, as a user runs them."""

import json
import shlex
import subprocess

import pytest
from click.testing import CliRunner

from jerboa_cli.main import main
from jerboa_nodes.runtime.config_files import read_values
from link_rig import JERBOA, Board, Child

MOUNTING = {
    "calibration.left_zero": 3.1,
    "calibration.right_zero": -0.0001,
    "calibration.left_reversed": False,
    "calibration.right_reversed": True,
    "calibration.left_length_offset": 0.004,
    "calibration.right_length_offset": -0.007,
    "boom.yaw_zero": 100,
    "boom.yaw_reversed": True,
    "boom.pitch_zero": 16380,
    "boom.pitch_reversed": False,
    "boom.pivot_height": 0.35,
}


@pytest.fixture(scope="module")
def board(tmp_path_factory):
    settings = [f"--set={name}={value}" for name, value in MOUNTING.items()]
    with Board(
        tmp_path_factory.mktemp("board") / "port", *settings, "--set=plant.length_noise=0.0007"
    ) as board:
        yield board


def test_calibration_finds_the_mounting_and_keeps_the_old_file(board, tmp_path):
    out, old = tmp_path / "robot.yaml", "# ours\nboom: {pivot_height: 0.35}\nmodel.mass: 3.1\n"
    out.write_text(old)
    (tmp_path / "robot.yaml.1").write_text("older")
    command = [*JERBOA, "calibrate", "--port", board.link, "--out", out, "--json"]
    with Child(*command, listen="stderr", stdout=subprocess.PIPE) as guide:
        for prompt, pose in [
            ("straight down", "0,0,0.2"),
            ("swing both toes", "0.02,0,0.3"),
            ("Once more: the left hip turned by 1 degrees", "0.5,0,0.3"),
            ("Carry it", "0,0.3,0.3"),
        ]:
            guide.until(prompt)
            board.do(f"hold={pose}")
            guide.type()
        result = json.load(guide.process.stdout)
        assert guide.process.wait() == 0
    expected = MOUNTING | {"model.mass": 3.1, "calibration.done": True}
    written = read_values([out])
    assert {name: written[name] for name in expected} == pytest.approx(expected, abs=2e-4)
    assert written["calibration.simulated"]
    assert result["backup"] == f"{out}.2"
    assert (tmp_path / "robot.yaml.2").read_text() == old
    assert (tmp_path / "robot.yaml.1").read_text() == "older"
    assert board.switches == []


def calibrate(board, folder, *options):
    """Go through the legs' poses. Return the suggested command, as a shell would split it."""
    command = [*JERBOA, "calibrate", "--port", board.link, "--no-boom", *options]
    with Child(*command, listen="stderr", stdout=subprocess.PIPE, cwd=folder) as guide:
        for prompt, pose in [("straight down", "0,0,0.2"), ("swing both toes", "0.5,0,0.3")]:
            guide.until(prompt)
            board.do(f"hold={pose}")
            guide.type()
        last_line = guide.process.stdout.read().splitlines()[-1]
        assert guide.process.wait() == 0
    return shlex.split(last_line.removeprefix("Next: "))


def values_of(words):
    """Return the namespace and the values that this `jerboa robot` command gives the robot."""
    assert words[:2] == ["jerboa", "robot"]
    given = main.get_command(None, "robot").make_context("robot", words[2:]).params
    assert given["dry_run"]
    namespace = given["namespace"]
    return namespace, read_values(given["config"], given["settings"], namespace, hardware=True)


def test_the_next_command_has_all_that_was_given_and_the_new_calibration(
    board, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    mine, out = tmp_path / "Jo's robot.yaml", tmp_path / "lab $1.yaml"
    mine.write_text("model.mass: 2.6\nsafety.angle_limit: 0.8\ncalibration.left_zero: 0.4\n")
    others = "/sim/**:\n  ros__parameters: {safety.split_limit: 1.0}  # wide\n"
    out.write_text(others + "/motor_bridge:\n  ros__parameters: {model.mass: 3.1}\n")
    out.chmod(0o640)
    settings = ["run.controller=my law.py:Law", "calibration.right_zero=2", "model.leg_length=0.19"]
    options = ["--config", mine.name, "--out", out.name, *(f"--set={each}" for each in settings)]
    namespace, values = values_of(calibrate(board, tmp_path, *options))
    assert namespace == "" and "safety.split_limit" not in values
    assert values["run.controller"] == "my law.py:Law"
    expected = {"model.mass": 2.6, "safety.angle_limit": 0.8, "model.leg_length": 0.19}
    expected |= {
        name: MOUNTING[name] for name in ("calibration.left_zero", "calibration.right_zero")
    }
    assert {name: values[name] for name in expected} == pytest.approx(expected, abs=2e-4)
    assert others in out.read_text() and out.stat().st_mode & 0o777 == 0o640


def test_a_robot_that_was_calibrated_in_a_namespace_is_calibrated_there_again(
    board, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    old = "/left/**:\n  ros__parameters: {calibration.left_zero: 0.4, model.leg_length: 0.21}\n"
    (tmp_path / "calibration.yaml").write_text(old, encoding="utf-16")
    namespace, values = values_of(calibrate(board, tmp_path))
    assert namespace == "left" and values["model.leg_length"] == 0.21
    assert values["calibration.left_zero"] == pytest.approx(3.1, abs=2e-4)


@pytest.mark.parametrize(("typed", "cause"), [("\n", "input ended"), ("\n" * 9, "its encoder")])
def test_an_unfinished_calibration_writes_nothing(board, jerboa, tmp_path, typed, cause):
    done = jerboa("calibrate", "--port", board.link, input=typed)
    assert done.returncode == 1
    assert cause in done.stderr.splitlines()[-1]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("calibrate --out {file}", "expected lines of `name: value`"),
        ("calibrate --out {file}/below", "cannot write"),
        ("calibrate --namespace my-robot --out {file}.yaml", "not a valid ROS namespace"),
        ("board --link {file}", "cannot create the link: File exists"),
        ("board --link {file}.port --fault lose=1", "choose from loss"),
        ("board --link {file}.port --fault loss=nan", "loss must be a number from 0 to 1"),
        ("board --link {file}.port --fault loss", "loss=<0 to 1>"),
    ],
)
def test_bad_input_is_one_line_and_costs_no_file(tmp_path, arguments, cause):
    file = tmp_path / "notes"
    file.write_text("precious")
    result = CliRunner().invoke(main, arguments.format(file=file).split())
    assert result.exit_code == 2
    assert cause in result.output and result.output.count("\n") == 1
    assert list(tmp_path.iterdir()) == [file] and file.read_text() == "precious"
