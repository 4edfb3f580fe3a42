"""A robot in someone's hands, or on the floor: only a real landing gets stance torque."""

from dataclasses import replace

import pytest

from jerboa_core.estimator import Estimator
from jerboa_core.signals import Mode, Phase
from lab_rig import DROP, MULTIBODY, STAND, Lab, leg_speed, own_class, peak_torque, travel

NO_BOOM = {"plant.boom_encoders": "missing"}
PRELOADED = {"plant.preload": 40.0}
ROBOTS = pytest.mark.parametrize(
    "robot",
    [{}, NO_BOOM | {"plant.length_noise": 0.0007}, PRELOADED, PRELOADED | NO_BOOM, MULTIBODY],
    ids=["usual", "noisy with no boom", "preloaded", "preloaded with no boom", "multibody"],
)


def spoil_pitch(lab, spoil):
    sense = lab.plant.sense
    lab.plant.sense = lambda: replace(sensors := sense(), boom_pitch=spoil(sensors.boom_pitch))


def in_the_hand(values):
    lab = Lab(DROP | values, held=True).must("arm")
    lab.run(0.3)
    return lab


@ROBOTS
@pytest.mark.parametrize(("left", "right", "time"), [(10, 0, 50), (0, 40, 1), (15, 15, 50)])
def test_a_push_along_a_leg_is_no_landing(robot, left, right, time):
    lab, truths = in_the_hand(robot), []
    for ms in range(1, 200):
        lab.hand.push_toe("left", up=left * min(ms / time, 1))
        lab.hand.push_toe("right", up=right * min(ms / time, 1))
        truths += lab.run(0.001)
    assert lab.mode == Mode.READY and lab.state.hop == 0 and leg_speed(truths) < 5


def test_a_boom_that_has_not_sunk_shows_that_a_slap_on_both_toes_is_no_landing():
    lab = in_the_hand({})
    lab.hand.hold(0.3)
    lab.run(0.6)
    for side in ("left", "right"):
        lab.hand.push_toe(side, up=30.0)
    lab.run(0.2)
    assert lab.state.hop == 0


@ROBOTS
def test_a_robot_that_is_set_down_gently_waits_for_a_real_drop(robot):
    lab = in_the_hand(robot)
    lab.hand.set_down(0.3)
    truths = lab.run(0.8)
    # Someone shoves it down. Only a boom can tell that from a drop, if the springs were unloaded.
    lab.hand.push(up=0.0 if robot == PRELOADED | NO_BOOM else -60.0)
    truths += lab.run(0.2)
    assert "no landing" in " ".join(lab.notices) or robot.items() >= PRELOADED.items()
    assert lab.mode == Mode.READY and leg_speed(truths) < 5 and travel(truths) < 0.08
    lab.hand.push()
    lab.hand.hold(0.26)
    lab.run(0.7)
    lab.hand.let_go()
    assert travel(lab.run(1.2)) > 0.7 and lab.mode == Mode.HOPPING


@pytest.mark.parametrize("height", [0.222, 0.23, 0.35])
@pytest.mark.parametrize(
    "robot", [{}, {"plant.leg_mismatch": 0.008}, PRELOADED | {"plant.stiffness": 5500}], ids=str
)
def test_a_drop_from_two_centimetres_or_more_is_a_landing(height, robot):
    lab = Lab(DROP | robot | {"plant.drop_height": height}).must("arm")
    touched = lab.run(1, until=lambda: lab.plant.truth().contact)
    assert touched[-1].contact and len(lab.run(0.03, until=lambda: lab.state.hop)) < 20


@ROBOTS
@pytest.mark.parametrize("stood", [0.1, 0.9, 1.5])
def test_a_stick_does_not_start_it_in_the_hands_however_briefly_it_stood(robot, stood):
    lab = Lab(STAND | robot).must("arm")
    lab.stick = 0.0
    lab.run(stood)
    lab.hand.hold(0.3)
    lab.run(0.9)
    assert lab.mode == Mode.READY or robot.items() >= NO_BOOM.items()
    lab.stick = 1.0
    truths = lab.run(0.6)
    assert lab.guard.armed and leg_speed(truths) < 3 and peak_torque(truths) < 1.5
    assert "set it down" in " ".join(lab.notices)


@pytest.mark.parametrize("robot", [{}, NO_BOOM, PRELOADED], ids=str)
def test_once_it_is_set_down_again_only_a_new_request_starts_it(robot):
    lab = Lab(STAND | robot).must("arm")
    lab.run(1.2)
    for stood in (0.4, 1.5):  # the first place is the wrong one
        lab.hand.hold(0.3)
        lab.run(1)
        assert "lifted" in lab.ask("start").message
        lab.hand.set_down()
        lab.run(0.7 + stood)
    assert lab.stands
    lab.must("start")
    assert travel(lab.run(2)) > 0.5 and lab.mode == Mode.HOPPING


@pytest.mark.parametrize("robot", [{}, PRELOADED], ids=str)
def test_a_robot_that_is_caught_as_it_hops_in_place_does_not_kick_on(robot):
    lab = Lab(STAND | robot | {"setpoint.speed": 0.0, "setpoint.at_zero": "hop"})
    lab.must("arm", "start").run(2)
    lab.hand.hold(0.35, 1.0)
    lab.run(0.15)
    assert peak_torque(lab.run(0.6)) < 1.5 and "caught" in lab.guard.fault


@pytest.mark.parametrize("robot", [{}, {"boom.incremental": True}, MULTIBODY], ids=str)
def test_a_robot_that_has_fallen_does_not_arm_until_it_is_picked_up(robot):
    lab = in_the_hand(robot)
    lab.hand.let_go()
    lab.run(1)
    lab.must("disarm").run(1)
    lab.hand.pose(0.9, 0.9)
    lab.run(0.7)
    assert lab.plant.lying and "lies on the floor" in lab.ask("arm").message
    lab.hand.hold(0.27)
    lab.hand.pose(0.0, 0.0)
    lab.run(0.8)
    assert lab.ask("arm").accepted


PADDLING = """
class Mine:
    def step(self, state):
        hip = HipCommand(0.7 + 0.25 * math.sin(state.stamp * 3e-8), 2.0, 0.02, 0.0)
        return MotorCommand.answer(state, hip, hip)
"""


def lying(values):
    lab = Lab(DROP | values, held=True)
    lab.hand.pose(0.9, 0.9)
    lab.run(0.4)
    lab.hand.hold(0.1)
    lab.run(0.6)
    lab.hand.let_go()
    lab.hand.pose(0.9, 0.9)
    lab.run(0.2)
    assert lab.plant.lying
    return lab


@pytest.mark.parametrize("robot", [{}, NO_BOOM, MULTIBODY | NO_BOOM], ids=str)
def test_a_robot_that_lies_there_from_the_start_does_not_arm_either(robot):
    assert "lies on the floor" in lying(robot).ask("arm").message


@pytest.mark.parametrize("wrong", [{"pitch_reversed": True}, {"pitch_zero": 110}], ids=str)
def test_a_boom_that_is_set_up_wrongly_does_not_keep_it_from_arming_and_hopping(wrong):
    lab = Lab(DROP)
    believed = lab.config.with_values({f"boom.{name}": value for name, value in wrong.items()})
    lab.estimator = Estimator(believed)
    lab.run(0.02)
    assert travel(lab.must("arm").run(2)) > 1.5 and lab.guard.armed


@pytest.mark.parametrize(
    ("waves", "wavelength", "speed", "jump"), [(0.035, 0.8, 1.2, 0), (0.025, 1.0, 1.8, 100)]
)
def test_a_late_landing_on_lower_ground_is_a_landing(waves, wavelength, speed, jump):
    floor = {"plant.floor_waves": waves, "plant.floor_wavelength": wavelength}
    lab = Lab(DROP | MULTIBODY | floor | {"setpoint.speed": speed}).must("arm")
    spoil_pitch(lab, lambda count: count + jump * (lab.ms > 650))
    lab.run(3.5)
    assert lab.guard.armed and len(lab.hops) > 9


@pytest.mark.parametrize("after", [0.0, 0.08, 0.35])
def test_with_no_boom_a_robot_that_is_lifted_as_it_starts_does_not_stride_on(after):
    lab = Lab(STAND | NO_BOOM).must("arm", "start")
    lab.run(after)
    lab.hand.hold(0.35)
    lab.run(0.65)
    assert lab.mode in (Mode.READY, Mode.FAULT)


def test_a_boom_that_is_stuck_does_not_make_a_lifted_robot_stand():
    lab = Lab(STAND)
    spoil_pitch(lab, lambda count: 37)
    lab.must("arm").run(1.2)
    lab.hand.hold(0.35)
    lab.run(1)
    assert lab.mode == Mode.READY


def test_nor_does_one_that_freezes_in_a_stand():
    lab = Lab(STAND).must("arm", "start")
    lab.run(1.5)
    lab.must("stop").run(4, until=lambda: lab.stands)
    lab.run(1.2)
    frozen = lab.plant.sense().boom_pitch
    spoil_pitch(lab, lambda count: frozen)
    lab.hand.hold(0.35)
    lab.run(1)
    assert lab.mode == Mode.READY


@pytest.mark.parametrize(
    ("delay", "push", "error"),
    [
        *((delay, 15, lambda ms: 0) for delay in (0.13, 0.2, 0.27)),
        (0.2, 30, lambda ms: 0),
        (0.13, 15, lambda ms: ms % 3 == 0),
        (0.2, 15, lambda ms: 1000 * (ms > 470)),
    ],
    ids=["soon", "later", "late", "hard", "the boom flickers", "the boom has jumped"],
)
def test_a_push_on_the_toes_of_a_robot_that_was_just_caught_is_no_landing(delay, push, error):
    lab = in_the_hand({})
    spoil_pitch(lab, lambda count: count + error(lab.ms))
    lab.hand.let_go()
    lab.run(2, until=lambda: lab.state.hop == 3 and lab.state.phase == Phase.DESCENT)
    lab.hand.hold(0.32, 1.0)
    lab.run(delay)
    for side in ("left", "right"):
        lab.hand.push_toe(side, up=push)
    truths = lab.run(0.3, until=lambda: not lab.guard.armed)
    assert lab.state.hop == 3 and lab.guard.fault
    assert leg_speed(truths) < 6 or push > 20  # which is more than the hips can hold


@pytest.mark.parametrize("stood", [0.0, 0.3, 1.5])
def test_picking_it_up_as_soon_as_it_stands_is_no_fault(stood):
    lab = Lab(DROP).must("arm")
    lab.run(1)
    lab.must("stop").run(4, until=lambda: lab.stands)
    lab.run(stood)
    lab.hand.hold(0.3)
    lab.run(1)
    assert lab.mode == Mode.READY


def test_in_the_hand_a_new_direction_moves_the_legs_gently():
    lab = in_the_hand({})
    lab.set(speed=-1.2)
    truths = lab.run(0.3)
    assert truths[-1].left_angle < -0.1 and leg_speed(truths) < 5 and peak_torque(truths) < 1.5


def test_a_robot_that_is_driven_and_makes_no_flights_is_stopped(tmp_path):
    lab = Lab(own_class(tmp_path, PADDLING) | NO_BOOM | {"plant.drop_height": 0.21}, held=True)
    lab.must("arm").run(0.2)
    lab.hand.let_go()
    lab.run(3, until=lambda: not lab.guard.armed)
    assert lab.guard.fault == "no liftoff" and lab.ms < 2000
    assert lab.state.hop > 3 and lab.state.since_touchdown < 0.25  # its legs still came and went
