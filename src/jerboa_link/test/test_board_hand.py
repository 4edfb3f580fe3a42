"""The simulated board's console works the hand, and its voltage is the plant's."""

import os

import pytest

from jerboa_core.config import Config
from jerboa_core.errors import BadInput
from jerboa_link.board.electronics import Electronics
from jerboa_link.board.faults import parse_fault
from jerboa_link.board.simulator import Simulator
from jerboa_link.protocol import ENABLE, CommandFrame


class Bench:
    """A board with no host, whose time runs as fast as it can."""

    def __init__(self, link):
        self.events, (self.console, self.keyboard) = [], os.pipe()
        self.simulator = Simulator(Config(), link, self.events.append, console=self.console)
        self.plant = self.simulator.board.plant

    def type(self, lines, seconds=0.0):
        os.write(self.keyboard, "\n".join([*lines.split(), ""]).encode())
        self.simulator.step()
        for _ in range(round(seconds * 1000)):
            self.simulator.board.tick([])
        return self.plant.truth()


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path / "port")
    yield bench
    bench.simulator.close()
    os.close(bench.console)
    os.close(bench.keyboard)


def test_the_console_drops_the_robot_picks_it_up_and_sets_it_down(bench):
    assert bench.type("let-go", 2.5).fall and bench.plant.lying
    assert bench.type("carry=0.3", 1.0).height == pytest.approx(0.3, abs=0.002)
    truth = bench.type("pose=0.5,-0.5 set-down", 2.0)
    assert truth.contact and not truth.fall and not bench.plant.hand.holding
    assert truth.left_angle == pytest.approx(0.5, abs=0.04)


def test_the_console_pushes_the_body_and_each_toe(bench):
    truth = bench.type("grip push=13,0 push-left=0,10 push-right=0,20", 0.6)
    assert truth.distance == pytest.approx(0.01, abs=0.001)
    assert (truth.left_length, truth.right_length) == pytest.approx((0.195, 0.19), abs=5e-4)


def test_a_calibration_pose_or_a_refused_line_leaves_the_attendant_in_place(bench):
    assert bench.type("hold=0.5,0,0.3 pose=1.3,0 carry=2", 0.1).height == 0.27
    assert [event.event for event in bench.events] == ["fault", "refused", "refused"]


def test_an_impossible_pose_for_later_is_refused_before_the_port_is_made(tmp_path):
    with pytest.raises(BadInput, match="angle must be"):
        Simulator(Config(), tmp_path / "port", print, faults=[parse_fault("pose=1.3,0@5")])
    assert not list(tmp_path.iterdir())


def test_the_reported_voltage_follows_the_battery_unless_it_is_overridden():
    board = Electronics(Config().with_values({"plant.voltage_fade": 10}))
    frame = board.tick([])
    for enable in [0] + [ENABLE] * 100:
        frame = board.tick([CommandFrame(frame.sequence, enable)])
    assert frame.bus_voltage == 15800
    board.voltage = 9.0
    assert board.tick([]).bus_voltage == 9000
