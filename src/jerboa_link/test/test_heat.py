import json
import math

import pytest

from jerboa_core.config import Config
from jerboa_link.heat import HeatMemory
from jerboa_link.protocol import SIMULATED_FLAG, SensorFrame

REAL = SensorFrame(*[0] * 15)
SIMULATED = REAL._replace(flags=SIMULATED_FLAG)
MOTOR = Config().motor


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_HOME", str(tmp_path))


def run(port, namespace, frame, ends_at=None):
    memory = HeatMemory(Config().with_values({"link.port": port}), namespace)
    recalled = memory.recall(frame)
    memory.close(ends_at or (MOTOR.ambient_temperature,) * 2)
    return max(recalled), memory.failure


@pytest.mark.parametrize(
    ("port", "namespace", "frame", "hot"),
    [
        ("a", "/other", REAL, True),
        ("replugged", "/", REAL, True),
        ("b", "/other", REAL, False),
        ("b", "/", SIMULATED, False),
    ],
)
def test_a_robot_is_known_by_its_port_or_its_namespace(port, namespace, frame, hot):
    run("a", "/", REAL, (60.0, 100.0))
    assert (run(port, namespace, frame)[0] > 60) == hot


@pytest.mark.parametrize("rests", [1.0, -1.0])
def test_it_cools_while_nothing_runs_but_not_when_the_clock_is_set_back(tmp_path, rests):
    run("a", "/", SIMULATED, (125.0, 30.0))
    (file,) = tmp_path.glob("jerboa/*")
    stored = json.loads(file.read_text())
    stored["time"] -= rests * MOTOR.heat_capacity * MOTOR.thermal_resistance
    file.write_text(json.dumps(stored))
    expected = 25 + 100 * math.exp(-max(rests, 0))
    assert run("a", "/", SIMULATED)[0] == pytest.approx(expected, abs=2)


@pytest.mark.parametrize("text", ["", "[1]", '{"time": 1, "left": NaN, "right": 1}'])
def test_a_damaged_file_is_named(tmp_path, text):
    run("a", "/", SIMULATED, (90.0, 90.0))
    next(tmp_path.glob("jerboa/*")).write_text(text)
    temperature, failure = run("a", "/", SIMULATED)
    assert temperature == 25 and "unreadable" in failure


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "jerboa").touch()
    assert "will forget" in run("a", "/", REAL, (90.0, 90.0))[1]
