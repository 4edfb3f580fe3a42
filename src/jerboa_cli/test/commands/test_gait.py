"""`jerboa gait`, `jerboa atlas` and `jerboa bench gaits`, as a user runs them."""

import csv
import importlib.util
import json
import subprocess
import sys

import pytest


def run(*arguments, cwd=None):
    command = [sys.executable, "-W", "error::RuntimeWarning", "-m", "jerboa_cli", *arguments]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, timeout=300)


def test_gait_prints_one_json_object_in_either_direction():
    model = ("--model", "constant-momentum", "--json")
    gait = json.loads(run("gait", "--momentum", "-0.79", "--gain", "0.64", *model).stdout)
    assert (gait["speed"], gait["height"]) == pytest.approx((1.48348, 0.26893), abs=1e-5)
    assert gait["stable"] and gait["peak_torque"] > 0 and gait["friction"] > 0
    back = json.loads(run("gait", "--speed", "1.48348", "--height", "0.26893", *model).stdout)
    assert (back["momentum"], back["gain"]) == pytest.approx((-0.79, 0.64), abs=1e-3)


def test_gait_notes_a_parameter_that_its_model_does_not_read():
    result = run("gait", "--model", "closed-form", "--set", "plant.mass=4")
    assert result.returncode == 0 and "1.318 m/s" in result.stdout
    assert "model.mass" in result.stderr


def test_no_gait_exits_with_1_and_one_line_with_the_nearest():
    result = run("gait", "--model", "closed-form", "--momentum", "-1.7", "--gain", "0.4", "--json")
    assert result.returncode == 1
    (line,) = result.stderr.splitlines()
    assert "no root" in line and "The nearest is" in line
    assert json.loads(result.stdout)["nearest"]["height"] > 0


@pytest.mark.parametrize("arguments", [("--gain", "nan"), ("--speed", "1", "--gain", "0.5")])
def test_a_bad_setpoint_exits_with_2(arguments):
    result = run("gait", *arguments)
    assert result.returncode == 2 and "gain" in result.stderr


def test_atlas_writes_figures_and_tables_and_overwrites_nothing(tmp_path):
    (tmp_path / "atlas").mkdir()
    result = json.loads(run("atlas", "--grid", "8", "--json", cwd=tmp_path).stdout)
    folder = tmp_path / "atlas_2"
    assert [row["value"] for row in result["accuracy"][:4]] == pytest.approx(
        [0.265, 11.5, 0.035, 12.9], rel=0.005
    )
    assert {"none", "gain", "torque", "friction", "clearance"} <= set(result["limits"])
    assert [path.read_bytes()[:4] for path in folder.glob("*.png")] == [b"\x89PNG"] * 4
    assert not any("nan" in path.read_text().lower() for path in folder.glob("*.csv"))
    rows = list(csv.DictReader((folder / "reach.csv").read_text().splitlines()))
    assert len(rows) == 24 * 24
    assert all((row["limit"] == "none") == bool(row["gain"]) for row in rows)

    (folder / "speed.png").unlink()
    before = {path: path.read_bytes() for path in folder.iterdir()}
    again = run("atlas", "--output", str(folder))
    assert again.returncode == 2 and "not overwritten" in again.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_atlas_of_a_robot_that_cannot_hop_says_so(tmp_path):
    dead = ("--set", "model.mass=20", "--set", "model.damping=100", "--set", "plant.damping=100")
    result = run("atlas", "--grid", "4", *dead, cwd=tmp_path)
    assert result.returncode == 0 and "no gait" in result.stdout


def test_the_benchmark_compares_at_matched_accuracy():
    result = json.loads(run("bench", "gaits", "--hops", "100", "--json").stdout)
    assert all(timing["error"] <= 1e-6 for timing in result["timings"])
    assert {"over_scipy", "tenfold_grid_time"} <= set(result["ratios"])
    assert ("over_heyoka" in result["ratios"]) == bool(importlib.util.find_spec("heyoka"))
