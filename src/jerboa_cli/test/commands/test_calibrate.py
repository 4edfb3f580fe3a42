"""`jerboa calibrate` and `jerboa board`, as a user runs them."""

import json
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
