"""`jerboa trials`, and its random robots behind the serial link, as a user runs them."""

import json
import os
import shlex
from statistics import fmean

import pytest
from PIL import Image

from jerboa_core.trials import random_robot
from link_rig import JERBOA, PATIENT, Board, Child

LINKED = range(9100, 9105 if os.environ.get("JERBOA_FULL_SWEEP") else 9101)
MOUNTING = {"calibration.left_zero": 2.0, "calibration.right_reversed": True}
MOUNTING |= {"calibration.left_length_offset": 0.006, "boom.yaw_reversed": True}


def settings(values):
    return [f"--set={name}={value}" for name, value in values.items()]


def test_it_counts_the_failures_draws_them_and_says_how_to_repeat_one(jerboa, tmp_path):
    flat = "--set=safety.lowest_voltage=16.2"  # above some robots' batteries
    options = "--speed=1.2", "--plant=robot", "--hops=5", "--robots=4", "--seed=3", flat
    options += ("--rigid-boom",)
    result = json.loads(
        jerboa("trials", *options, "--set=plant.supply_resistance=0", "--json").stdout
    )
    assert result["robots"] == 4 and 0 < result["finished"] < 4 and result["simulated"]
    assert sum(result["failures"].values()) == 4 - result["finished"]
    no_reserve = "cannot arm: the battery is close to its limit of 16.2 V: change it"
    assert result["failures"] == {"cannot arm: low voltage": 2, no_reserve: 1}
    (run,) = (run for run in result["runs"] if not run["failure"])
    assert 0 < run["winding_loss"] < run["power"] == result["costs"]["power_median"]
    assert result["costs"]["for_ever"] == (run["endurance"] is None)
    assert result["errors"]["close"] <= result["errors"]["near"] <= 1
    assert Image.open(tmp_path / result["plot"]).width > 1000
    failed = next(run for run in result["runs"] if run["failure"])
    assert "--rigid-boom" in failed["repeat"] and failed["power"] is None
    again = jerboa(*shlex.split(failed["repeat"])[1:])
    assert again.returncode == 1 and failed["failure"] in again.stdout
    assert "jerboa sim --set" in again.stdout and "Picture: trials_2.png" in again.stdout


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--set=plant.drop_height=0.15", "drop_height"),
        ("--plot=x.pdf", ".png"),
        ("--robots=0", "0"),
    ],
)
def test_bad_input_is_refused_before_any_robot_runs(jerboa, tmp_path, option, cause):
    done = jerboa("trials", "--plant=robot", option)
    assert done.returncode == 2 and cause in done.stderr and not list(tmp_path.iterdir())


@pytest.mark.parametrize("seed", LINKED)
def test_a_random_robot_is_calibrated_and_meets_a_request_behind_the_link(jerboa, tmp_path, seed):
    pytest.importorskip("mujoco", reason='needs the extra: pip install ".[multibody]"')
    robot = random_robot(seed, {}, rigid_boom=True) | MOUNTING
    as_calibrated = {name: value for name, value in robot.items() if "drift" not in name}
    with (
        Board(tmp_path / "port", "--plant=multibody", *settings(as_calibrated)) as board,
        Child(*JERBOA, "calibrate", "--port", board.link, listen="stderr", cwd=tmp_path) as guide,
    ):
        for pose in ("0,0,0.2", "0.5,0,0.3", "0,0.3,0.3"):
            guide.until("press Enter")
            board.do(f"hold={pose}")
            guide.type()
        assert guide.process.wait() == 0
    with Board(tmp_path / "later", "--plant=multibody", "--lock-step", *settings(robot)) as board:
        options = "--config=calibration.yaml", "--speed=1.5", "--height=0.24", "--hops=30"
        done = jerboa("robot", "--port", board.link, *options, "--arm", *settings(PATIENT))
        assert done.returncode == 0, done.stderr
        off = board.switch(2)
    assert (off["reason"], off["fall"]) == ("command", "")
    speed, height = map(fmean, zip(*off["flights"][19:29], strict=True))
    print(f"robot {seed}: {speed / 1.5 - 1:+.2%}, {1000 * (height - 0.24):+.1f} mm")
    assert speed == pytest.approx(1.5, rel=0.01) and height == pytest.approx(0.24, abs=0.004)
