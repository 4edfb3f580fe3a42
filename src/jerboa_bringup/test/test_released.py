"""What each release in released/ offered still works, and what it stored still opens."""

import importlib
import json
import os
import runpy
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import jerboa_msgs.msg
import numpy as np
import pytest
import yaml
from ament_index_python import get_package_prefix, get_package_share_path

from jerboa_analysis.bag import read_bag
from jerboa_analysis.bag.signals import to_signals
from jerboa_analysis.hops import HOP_TOPICS, bag_hops
from jerboa_analysis.hops.stances import Stances, estimate
from jerboa_analysis.identify.spring import SpringFit, fit_springs, rest_length
from jerboa_analysis.identify.toe_loss import toe_losses
from jerboa_analysis.replay import REPLAY_TOPICS, replay
from jerboa_analysis.report import REPORT_TOPICS, summarise
from jerboa_cli.main import main
from jerboa_core.config import DECLARATIONS, Config
from jerboa_core.moved import NEW_NAMES
from jerboa_core.signals import LegSensors
from jerboa_link import heat
from jerboa_link.protocol import SensorFrame
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.config_files import read_values

pytestmark = pytest.mark.filterwarnings("ignore:jerboa_.* is now:DeprecationWarning")


RELEASED = Path(__file__).with_name("released")


@pytest.fixture(params=sorted(RELEASED.iterdir()), ids=lambda p: p.name)
def release(request):
    return request.param


@pytest.fixture
def interface(release, monkeypatch):
    monkeypatch.setenv("AMENT_PREFIX_PATH", os.environ.get("AMENT_PREFIX_PATH") or sys.prefix)
    return yaml.safe_load((release / "interface.yaml").read_text())


def test_every_module_imports(interface):
    for name in interface["modules"]:
        if name.endswith("__main__"):
            assert importlib.util.find_spec(name)
        elif not name.endswith(".launching") or importlib.util.find_spec("launch_ros"):
            assert importlib.import_module(name).__name__ == NEW_NAMES.get(name, name)


def test_the_names_in_the_manual_are_there(interface):
    for module, names in interface["names"].items():
        assert all(callable(getattr(importlib.import_module(module), name)) for name in names)


def test_an_old_name_warns_at_the_line_that_uses_it_and_gives_the_same_class():
    program = (
        "from jerboa_nodes.link.port import Port\nfrom jerboa_core import motor\n"
        "import jerboa_link.port\nassert Port is jerboa_link.port.Port and motor.motor_torque"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert ":1: DeprecationWarning: jerboa_nodes.link.port is now jerboa_link.port" in done.stderr
    assert ":2: DeprecationWarning: jerboa_core.motor is now jerboa_core.physics" in done.stderr


def test_every_command_keeps_its_options(interface):
    for words, options in interface["commands"].items():
        command = main
        for word in words.split():
            command = command.get_command(None, word)
        assert set(options) <= {option for each in command.params for option in each.opts}, words


def test_every_executable_starts_and_checks_its_parameters(tmp_path, monkeypatch):
    monkeypatch.setenv("AMENT_PREFIX_PATH", os.environ.get("AMENT_PREFIX_PATH") or sys.prefix)
    offered = defaultdict(set)
    for file in RELEASED.glob("*/interface.yaml"):
        for package, names in yaml.safe_load(file.read_text())["executables"].items():
            offered[package].update(names)
    for package, names in offered.items():
        for name in sorted(names):
            path = Path(get_package_prefix(package), "lib", package, name)
            command = [path, "--ros-args", "-p", "model.mass:=-1.0"]
            done = subprocess.run(
                command, capture_output=True, text=True, cwd=tmp_path, timeout=120
            )
            assert done.returncode == 2 and "model.mass is -1" in done.stderr, name


def test_every_launch_file_keeps_its_arguments(interface):
    folder = get_package_share_path("jerboa_bringup") / "launch"
    assert set(interface["launch_files"]) <= {file.name for file in folder.iterdir()}
    pytest.importorskip("launch_ros", reason="launch_ros comes with a ROS 2 install, not with pip")
    for name, arguments in interface["launch_files"].items():
        description = runpy.run_path(str(folder / name))["generate_launch_description"]()
        assert set(arguments) <= {each.name for each in description.get_launch_arguments()}


def test_parameters_topics_and_message_fields_remain(interface):
    assert set(interface["parameters"]) <= set(DECLARATIONS)
    types = {
        t.name: f"{t.message.__module__.split('.')[0]}/{t.message.__name__}" for t in topics.ALL
    }
    assert interface["topics"].items() <= types.items()
    for name, fields in interface["messages"].items():
        assert fields.items() <= getattr(jerboa_msgs.msg, name).get_fields_and_field_types().items()


@pytest.mark.parametrize("name", ["parameters.yaml", "calibration.yaml"])
def test_a_stored_parameter_file_loads_whole(release, name):
    groups = yaml.safe_load((release / name).read_text())["/**"]["ros__parameters"]
    stored = {f"{group}.{leaf}": value for group in groups for leaf, value in groups[group].items()}
    assert stored.items() <= Config().with_values(read_values([release / name])).values().items()


def test_a_stored_bag_opens_whole(release, interface):
    metadata = yaml.safe_load((release / "bag/metadata.yaml").read_text())
    counts = {
        each["topic_metadata"]["name"].removeprefix("/sim/"): each["message_count"]
        for each in metadata["rosbag2_bagfile_information"]["topics_with_message_count"]
        if each["message_count"] and each["topic_metadata"]["type"].startswith("jerboa_msgs")
    }
    del counts["node_parameters"]
    recording = read_bag(release / "bag", dict.fromkeys([*counts, *HOP_TOPICS]))
    assert {name: len(recording[name]) for name in counts} == counts and not recording.warnings
    speeds = [hop.speed for hop in bag_hops(recording, recording.config())]
    assert speeds[:4] == pytest.approx(recording["true_hops"]["speed"][:4], abs=0.06)
    assert {start.software_version for start in recording.starts} == {release.name}
    run = summarise(read_bag(release / "bag", REPORT_TOPICS), {})
    assert run.boom_used == (release.name != "0.1.0")


def test_the_fits_of_single_stances_find_the_stored_robot(release):
    recording = read_bag(release / "bag", {"leg_sensors": None})
    sensors, config = recording["leg_sensors"], recording.config({"model.toe_loss": 0.0})
    states = estimate(config, to_signals(sensors, LegSensors), sensors["stamp"], sensors["time"])
    rest, stances, plant = rest_length(states=states), Stances.of(states), config.plant
    assert rest == pytest.approx(plant.leg_length, abs=2e-4)
    fits = fit_springs(stances=stances, rest=rest)
    assert [fit.stance for fit in fits[:3]] == [0, 1, 2]
    typical = SpringFit(*np.median(fits, axis=0))
    assert typical.stiffness * plant.mass == pytest.approx(plant.stiffness, rel=0.02)
    assert typical.damping * plant.mass == pytest.approx(plant.damping, rel=0.1)
    assert typical.misfit < 0.015 and typical.liftoff_rate > 1
    losses = toe_losses(stances=stances, sensors=sensors, rest=rest)
    assert len(losses) >= 3 and np.median(losses) == pytest.approx(plant.toe_loss, abs=0.01)


def test_the_guard_decides_on_a_stored_run_as_it_did():
    result = replay(read_bag(RELEASED / "0.2.0/bag", REPLAY_TOPICS))
    assert result.decisions > 1400 and result.wrong_decisions == result.unchecked == 0


def test_a_stored_import_gives_its_hops():
    recording = read_bag(RELEASED / "0.2.0/imported", HOP_TOPICS)
    stances = [hop.stance_time for hop in bag_hops(recording, recording.config())]
    assert stances == pytest.approx([0.101, 0.096, 0.093], abs=0.003)


def test_stored_heat_is_recalled(tmp_path, monkeypatch):
    home = shutil.copytree(RELEASED / "0.2.0/ros_home", tmp_path / "home")
    written = json.loads(next(home.glob("jerboa/*")).read_text())["time"]
    monkeypatch.setenv("ROS_HOME", str(home))
    monkeypatch.setattr(heat.time, "time", lambda: written)
    memory = heat.HeatMemory(Config(), "/")
    assert memory.recall(SensorFrame(*[0] * 15)) == pytest.approx((80.0, 60.0))
    memory.close((25.0, 25.0))
