"""A user's class, named by `run.controller`."""

import signal
import textwrap
from pathlib import Path

import pytest

from jerboa_core.config import Config
from jerboa_core.errors import BadInput
from jerboa_core.signals import Mode, RequestKind
from jerboa_core.simulation import MeanHop, Simulation

EXAMPLE = f"{Path(__file__).parents[5]}/examples/simple_hopper.py:SimpleHopper"
TEMPLATE = """
import math, sys, time
import numpy as np
from jerboa_core.signals import HipCommand, MotorCommand
HIP = HipCommand(0.0, 2.0, 0.02, 0.0)
class Mine:
    def step(self, state):
        if state.sample == 20:
{}
        return MotorCommand.answer(state, HIP, HIP)
"""


def simulate(tmp_path, body, more=""):
    file = tmp_path / "mine.py"
    file.write_text(TEMPLATE.format(textwrap.indent(body, " " * 12)) + more)
    return Simulation(Config().with_values({"run.controller": f"{file}:Mine"}))


@pytest.mark.parametrize("plant", ["robot", "ideal"])
def test_the_example_hops_and_comes_to_a_stand(plant):
    simulation = Simulation(Config().with_values({"run.controller": EXAMPLE, "model.kind": plant}))
    hops = simulation.run(12)
    assert len(hops) == 12 and 0.6 < MeanHop.of(hops).speed < 1.3
    assert simulation.controller.status().mode == Mode.HOPPING
    assert simulation.controller.handle(RequestKind.STOP).accepted
    simulation.run(20)
    assert simulation.controller.mode == Mode.STANDING and not simulation.failure


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ("1 / 0", "Mine.step raised ZeroDivisionError: division by zero (mine.py:9)"),
        ("sys.exit(3)", "Mine.step raised SystemExit: 3"),
        ("return None", "Mine.step returned None, not a MotorCommand"),
        ("return MotorCommand.answer(state, HIP, 3)", "AttributeError"),
        ("return MotorCommand.answer(state, HIP, HipCommand(0, 0, 0, math.nan))", "NaN"),
        ("time.sleep(1e6)", "Mine.step hung for 1 s (mine.py:9)"),
        ("while True:\n try: time.sleep(1)\n except Exception: pass", "hung"),
    ],
    ids=["raises", "exits", "none", "no hip", "nan", "sleeps", "loops"],
)
def test_a_class_that_fails_turns_the_motors_off_until_it_is_armed_again(tmp_path, body, fault):
    simulation = simulate(tmp_path, body)
    simulation.run(1)
    assert simulation.state.sample == 20 and not simulation.command.enable
    assert fault in simulation.failure and signal.getitimer(signal.ITIMER_REAL) == (0, 0)
    simulation.controller.handle(RequestKind.CLEAR_FAULT)
    simulation.step()
    assert not simulation.command.enable and simulation.controller.handle(RequestKind.ARM).accepted
    simulation.step()
    assert simulation.command.enable


def test_its_numbers_become_floats_and_it_need_not_copy_the_ids(tmp_path):
    hip = "HipCommand(np.float32(0.5), 1, 0, np.array(0.25))"
    simulation = simulate(tmp_path, f"return MotorCommand(0, 9, 0, 1, {hip}, HIP, 0)")
    for _ in range(20):
        simulation.step()
    command = simulation.command
    assert (command.source, command.sample, command.enable) == (0, 20, True)
    assert repr(command.left) == "HipCommand(angle=0.5, angle_gain=1.0, rate_gain=0.0, duty=0.25)"


def test_a_request_goes_to_its_method_or_is_refused(tmp_path):
    more = "    def steer(self, speed): assert speed < 2, 'too fast'"
    simulation = simulate(tmp_path, "pass", more)
    handle = simulation.controller.handle
    assert "no `stop` method" in handle(RequestKind.STOP).message
    assert "no `retune`" in handle(RequestKind.SET_PARAMETERS, '{"setpoint.gain": 0.5}').message
    assert handle(RequestKind.VELOCITY, "1.5").accepted
    assert not handle(RequestKind.VELOCITY, "nan").accepted
    assert not handle(RequestKind.VELOCITY, "2.5").accepted
    simulation.step()
    assert not simulation.command.enable and "too fast" in simulation.failure


def test_no_request_loads_a_class():
    controller = Simulation(Config().with_values({"run.controller": EXAMPLE})).controller
    refusal = controller.handle(RequestKind.SET_PARAMETERS, '{"run.controller": "a:B"}')
    assert "cannot change while running" in refusal.message


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("mine.py", "", "must be FILE.py:CLASS or MODULE:CLASS"),
        ("absent.py:Mine", "", "No such file"),
        ("no_such_module:Mine", "", "No module named"),
        ("mine.py:Mine", "class Mine(", "SyntaxError"),
        ("mine.py:Min", "class Mine:\n def step(s, x): pass", "it has Mine"),
        ("mine.py:Mine", "class Mine: pass", "no class Mine with `step`"),
        ("mine.py:Mine", "class Mine:\n def __init__(s, c): c.x\n step = id", r"\(mine.py:2\)"),
    ],
)
def test_a_class_that_cannot_be_loaded_is_bad_input(tmp_path, monkeypatch, name, text, cause):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(text)
    with pytest.raises(BadInput, match=cause):
        Simulation(Config().with_values({"run.controller": name}))
