import json
import signal

import pytest
from PIL import Image

from jerboa_core.config import Config
from jerboa_core.power import GaitCost
from jerboa_core.simulation import MeanHop, Simulation
from jerboa_nodes.runtime import topics


def test_json_is_the_cores_own_result(jerboa, tmp_path):
    (tmp_path / "lab.yaml").write_text("plant: {mass: 3.4, stiffness: 5000}")
    result = jerboa(
        *("sim", "--json", "--hops", 6, "--momentum", -0.6, "--gain", 0.5, "--seed", 3),
        *("--config", "lab.yaml", "--set", "plant.stiffness=3800"),
    )
    values = {"setpoint.momentum": -0.6, "setpoint.gain": 0.5, "plant.seed": 3, "plant.mass": 3.4}
    config = Config().with_values(values | {"plant.stiffness": 3800})
    hops = Simulation(config).run(6)
    figures = vars(MeanHop.of(hops)) | vars(GaitCost.of_hops(config, hops[1:]))
    assert result.returncode == 0
    assert json.loads(result.stdout).items() >= (figures | {"hops": 6, "fell": False}).items()


def test_it_prints_each_hop_and_saves_a_picture_once(jerboa, tmp_path):
    result = jerboa("sim", "--hops", 3, "--plant", "ideal", "--plot", "new/run.png")
    assert result.stdout.count("apex") == 4 and "ideal plant): 3 hops" in result.stdout
    assert "lost in both windings together, cost of transport" in result.stdout
    with Image.open(tmp_path / "new/run.png") as picture:
        assert picture.width > 1000
    before = (tmp_path / "new/run.png").read_bytes()
    again = jerboa("sim", "--plot", "new/run.png")
    assert again.returncode == 2 and "not overwritten" in again.stderr
    assert (tmp_path / "new/run.png").read_bytes() == before


def test_a_fall_is_named_and_exits_with_1(jerboa):
    result = jerboa("sim", "--json", "--set", "plant.friction=0.1")
    assert result.returncode == 1 and "slip" in result.stderr
    assert json.loads(result.stdout).items() >= {"fell": True, "failure": "slip"}.items()


def test_a_robot_that_cannot_be_armed_ends_the_run(jerboa):
    result = jerboa("sim", "--json", "--set", "plant.bus_voltage=10")
    assert result.returncode == 1 and "cannot arm: low voltage" in result.stderr
    assert not json.loads(result.stdout)["fell"]


def test_it_starts_from_a_stand_turns_round_stands_and_replays(jerboa):
    options = ["--speed=1.2", "--hops=10", "--reverse", "--record=bag", "--json"]
    result = json.loads(jerboa("sim", "--start=stand", *options).stdout)
    assert (result["ending"], result["failure"]) == ("came to a stand", "")
    assert result["speed"] == pytest.approx(-1.2, abs=0.15) and result["hops"] >= 20
    assert jerboa("replay", "bag").returncode == 0


def test_a_run_that_ends_in_a_stand_says_so(jerboa):
    result = jerboa("sim", "--momentum", 0)
    assert result.returncode == 0 and "then came to a stand" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "plant.mas=3"], "did you mean plant.mass"),
        (["--set", "plant.mass"], "NAME=VALUE"),
        (["--gain", "nan"], "setpoint.gain must be a finite number"),
        (["--gain", "0.5", "--speed", "1"], "not both"),
        (["--config", "missing.yaml"], "missing.yaml: cannot read"),
        (["--config", "~nobody_at_all/a.yaml"], "cannot read"),
        (["--plot", "run.txt"], "must end in"),
        (["--namespace", "no good"], "not a valid ROS namespace"),
        (["--set", "plant.drop_height=0.1", "--plot", "run.png"], "plant.drop_height"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(jerboa, tmp_path, arguments, message):
    result = jerboa("sim", *arguments)
    (line,) = result.stderr.splitlines()
    assert result.returncode == 2 and message in line and not list(tmp_path.iterdir())


def test_a_real_time_run_shows_the_graph_and_ends_with_a_summary_on_ctrl_c(processes, probe):
    hops = probe.collect(topics.TRUE_HOPS, "sim")
    child = processes.jerboa("sim", "--real-time", "--hops", 0)
    probe.wait_for(lambda: hops)
    listeners = probe.nodes_of(lambda: probe.node.get_subscriptions_info_by_topic("/sim/hop_state"))
    assert listeners == ["/sim/aoa_controller"]
    child.send_signal(signal.SIGINT)
    assert child.wait(60) == 0 and "Simulated Jerboa" in processes.output(child)


def test_the_animation_is_small_and_has_a_frame_for_every_20_ms(jerboa, tmp_path):
    assert jerboa("sim", "--hops", 2, "--animate", "run.gif").returncode == 0
    samples = int(Simulation(Config()).run(2)[-1].liftoff_time * 1000) + 2  # both ends count
    with Image.open(tmp_path / "run.gif") as film:
        assert film.n_frames == len(range(0, samples, 20))
    assert (tmp_path / "run.gif").stat().st_size < 200_000
