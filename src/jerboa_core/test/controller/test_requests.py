"""What starts the robot, what stops it, and what it says of a request that does neither."""

from pathlib import Path

import pytest

from jerboa_core.signals import GuardState, Mode
from lab_rig import DROP, STAND, Lab, own_class, travel

IN_PLACE = {"setpoint.at_zero": "hop"}
BY_SERVICE = {"safety.start_by": "service"}
# It stands until it is steered or started, and lists the calls that it gets.
OBEDIENT = """
class Mine:
    def __init__(self):
        self.calls, self.going, self.pose = [], False, None
    def start(self):
        self.calls.append("start")
        self.going = True
    def stop(self):
        self.calls.append("stop")
        self.going = False
    def steer(self, speed):
        self.calls.append("steer")
        self.going = bool(speed)
    def retune(self, config):
        self.calls.append(f"retune {config.setpoint.speed}")
    def step(self, state):
        self.pose = self.pose or state.each_leg(state.leg_angle, state.leg_split)
        hips = [HipCommand(angle, 2.0, 0.02, 0.0) for angle in self.pose]
        return MotorCommand.answer(state, *hips, stand=not self.going, split=1.0)
"""


def running(values, stick=None):
    lab = Lab(values).must("arm", "start")
    lab.stick = stick
    lab.run(2.2)
    assert lab.mode == Mode.HOPPING and len(lab.hops) > 2
    return lab


def stays(lab, seconds=0.8):
    return travel(lab.run(seconds)) < 0.005 and lab.stands


def flip(lab):
    lab.stick = -1.2


def recentre(lab):
    lab.stick = 0.0
    lab.run(0.1)
    lab.stick = 1.2


@pytest.mark.parametrize(
    ("values", "stick", "ask"),
    [
        (STAND, None, lambda lab: lab.set(speed=1.0)),
        (STAND, None, lambda lab: lab.ask("start")),
        (STAND, 1.2, flip),
        (STAND, 1.2, recentre),
        (STAND | {"setpoint.mode": "momentum"}, None, lambda lab: lab.set(momentum=-0.6)),
        (STAND | IN_PLACE | {"setpoint.speed": 0.0}, None, lambda lab: lab.set(speed=1.0)),
        (DROP, None, lambda lab: lab.ask("start")),
    ],
    ids=["slower", "start", "flip", "recentre", "momentum", "in place", "drop"],
)
def test_what_is_asked_during_a_stop_is_dropped_with_a_notice(values, stick, ask):
    lab = running(values, stick)
    lab.must("stop").run(0.05)
    ask(lab)
    lab.run(5, until=lambda: lab.stands)
    lab.run(0.7)
    assert stays(lab) and lab.first_told("it must come to a stand first") < 2.6


@pytest.fixture
def stopped():
    lab = running(STAND | IN_PLACE)
    lab.must("stop").run(5, until=lambda: lab.stands)
    lab.run(0.7)
    return lab


def test_a_speed_of_zero_never_starts_it_but_a_new_speed_does(stopped):
    for speed in (0.0, 0.04, -0.0):
        assert stopped.set(speed=speed).accepted and stopped.ask("velocity", "0").accepted
        assert stays(stopped, 0.4)
    stopped.set(speed=1.0)
    assert travel(stopped.run(1.5)) > 0.2


def test_with_start_by_service_nothing_else_starts_it():
    lab = Lab(STAND | BY_SERVICE).must("arm")
    assert lab.notice == "waiting for `start`"
    assert "only `start`" in lab.set(speed=1.0).message and stays(lab)
    lab.stick = 1.0
    assert stays(lab) and "only `start`" in lab.notice
    assert travel(lab.must("start").run(1.8)) > 0.3
    lab.stick = 0.0
    lab.run(5, until=lambda: lab.stands)
    lab.run(0.7)
    lab.stick = 1.0
    assert stays(lab)


def test_a_stop_in_the_hand_holds_through_the_drop_and_a_start_undoes_it():
    for last, goes in (("stop", False), ("start", True)):
        lab = Lab(DROP, held=True).must("arm", "stop")
        lab.run(0.1)
        lab.must(last).run(0.1)
        lab.hand.let_go()
        assert (travel(lab.run(1.5)) > 0.5) == goes and lab.guard.armed


def test_a_stop_before_the_arming_is_not_kept():
    lab = Lab(DROP).must("stop", "arm")
    assert travel(lab.run(1.2)) > 0.5


@pytest.mark.parametrize(
    ("mode", "change"),
    [("momentum", {"speed": 0.0}), ("momentum", {"height": 0.3}), ("speed", {"gain": 0.5})],
)
def test_a_setpoint_that_the_mode_ignores_is_kept_and_remarked_on(mode, change):
    lab = Lab({"setpoint.mode": mode})
    outcome = lab.set(**change)
    assert outcome.accepted and f"no effect while setpoint.mode is {mode}" in outcome.message
    assert "no effect" in lab.notice
    other = "speed" if mode == "momentum" else "momentum"
    assert "no effect" not in lab.set(mode=other, **change).message + lab.notice


def test_a_start_with_no_motion_asked_for_says_so():
    lab = Lab(STAND | {"setpoint.speed": 0.0}).must("arm")
    assert "no motion is asked for" in lab.ask("start").message and stays(lab)
    assert lab.guard.current is GuardState.STOPPED


def test_a_class_is_not_steered_from_a_stop_until_the_stick_has_been_back_to_zero(tmp_path):
    lab = Lab(STAND | own_class(tmp_path, OBEDIENT)).must("arm")
    own, lab.stick = lab.controller.pilot._law._own, 1.0
    lab.run(0.2)
    assert own.going and lab.mode == Mode.HOPPING
    lab.must("stop")
    own.calls.clear()
    lab.run(1)
    assert own.calls == [] and lab.stands
    recentre(lab)
    lab.run(0.1)
    assert own.going and lab.guard.current is GuardState.GOING


@pytest.mark.parametrize(("start_by", "fault"), [("any", ""), ("service", "left its stand")])
def test_a_class_may_leave_its_stand_unasked_only_if_start_by_allows(tmp_path, start_by, fault):
    lab = Lab(STAND | own_class(tmp_path, OBEDIENT) | {"safety.start_by": start_by}).must("arm")
    lab.run(0.2)
    lab.controller.pilot._law._own.going = True
    lab.run(0.001)
    assert lab.command.enable == (not fault) and fault in lab.guard.fault


def test_a_class_hears_of_a_setpoint_that_was_dropped_only_when_it_is_started(tmp_path):
    lab = Lab(STAND | own_class(tmp_path, OBEDIENT) | BY_SERVICE).must("arm")
    calls = lab.controller.pilot._law._own.calls
    assert "dropped" in lab.set(speed=0.9).message and lab.set(height=0.25).accepted
    assert calls == ["retune 1.2"]  # the height, with the speed that it knew
    lab.must("start")
    assert calls[1:] == ["retune 0.9", "start"]


def test_a_class_hears_of_a_speed_of_zero_even_after_one_that_was_dropped(tmp_path):
    lab = Lab(STAND | own_class(tmp_path, OBEDIENT) | BY_SERVICE).must("arm")
    assert "dropped" in lab.set(speed=0.9).message and "dropped" not in lab.set(speed=0.0).message
    assert lab.controller.pilot._law._own.calls == ["retune 0.0"]


def test_a_class_that_says_stand_and_hops_on_is_a_fault(tmp_path):
    example = (Path(__file__).parents[4] / "examples/simple_hopper.py").read_text()
    liar = example.replace("SimpleHopper", "Mine").replace("self.effort - 0.001", "1.0")
    values = own_class(tmp_path, liar) | {"safety.longest_stop": 1.0}
    lab = Lab(values, held=True).must("arm", "stop")
    lab.run(0.2)
    lab.hand.let_go()
    lab.run(3, until=lambda: not lab.guard.armed)
    assert lab.guard.fault == "the robot did not come to a stand"


def test_a_class_does_not_hear_of_a_dropped_hop_in_place_with_the_next_change(tmp_path):
    listening = OBEDIENT.replace("{config.setpoint.speed}", "{config.setpoint.at_zero}")
    lab = Lab(STAND | own_class(tmp_path, listening) | BY_SERVICE | {"setpoint.speed": 0.0})
    assert "dropped" in lab.must("arm").set(at_zero="hop").message and lab.set(height=0.25).accepted
    assert lab.controller.pilot._law._own.calls == ["retune stand"]
