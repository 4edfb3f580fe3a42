"""Why a robot cannot be armed, and why it cannot stay so."""

import math
from dataclasses import fields, replace

import pytest

from jerboa_core.safety.checks import Checks, is_finite
from jerboa_core.signals import HIP_OFF, Drive, HipCommand, MotorCommand, Phase
from safety.rig import FROM_A_STAND, HELD, MS, STANCE, STAND, above, below, configured, legs, sample

NO_NUMBERS = (math.nan, math.inf, -math.inf)


class Armed:
    """The checks of a robot that was armed in `pose`."""

    def __init__(self, values=None, **pose):
        self.last = replace(HELD, **pose)
        self.checks = Checks(configured(values), self.last)

    def fault(self, ms=1, ns=0, stand=False, split=0.0, **fields):
        previous, self.last = self.last, sample(stamp=self.last.stamp + ms * MS + ns, **fields)
        return self.checks.fault(self.last, previous, stand, split)


def objection(values=None, **fields):
    robot = Armed(values, **fields)
    return robot.checks.objection(robot.last)


def names(answer, cause):
    """Whether an answer names the cause, or is empty if there is none."""
    return cause in answer if cause else answer == ""


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        ({}, ""),
        ({"drive": Drive.DRY_RUN}, ""),
        ({"drive": Drive.ON}, "another controller"),
        ({"drive": Drive.TRIPPED}, "the board is locked"),
        ({"drive": Drive.UNCALIBRATED}, "jerboa calibrate"),
        ({"bus_voltage": 13.2}, ""),
        ({"bus_voltage": below(13.2)}, "low voltage: 13.2 V"),
        ({"winding_temperature": 111.0}, "overheating"),
        ({"leg_angle": math.nan}, "NaN"),
        ({"leg_split": 0.4}, ""),
        ({"leg_split": -0.41}, "the legs are apart"),
        ({"phase": Phase.COMPRESSION}, "in the air"),
        ({"phase": Phase.EXTENSION}, "in the air"),
    ],
    ids=str,
)
def test_a_drop_is_refused_with_the_cause(state, cause):
    assert names(objection(**state), cause)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("boom", [0.0, 0.05])  # none, or one that reads too low
@pytest.mark.parametrize(("nearer", "cause"), [(0.554, ""), (0.556, "lies on the floor")])
def test_one_leg_that_hangs_down_shows_that_the_robot_is_off_the_floor(side, boom, nearer, cause):
    for pose in (legs(side * nearer, side * 0.9), legs(side * 0.9, side * nearer)):
        assert names(objection(boom_height=boom, **pose), cause)


def test_with_no_leg_hanging_down_the_boom_must_put_the_hip_at_85_percent_of_a_leg():
    long_legs = {"model.leg_length": 0.25}
    assert objection(long_legs, leg_angle=0.9, boom_height=0.2125) == ""
    for pose in ({}, STANCE):
        refusal = objection(long_legs, leg_angle=0.9, boom_height=below(0.2125), **pose)
        assert "lies on the floor: hold it in the air" in refusal


@pytest.mark.parametrize(
    ("length", "cause"),
    [(0.075, "0.075 m"), (above(0.075), ""), (below(0.3125), ""), (0.3125, "length sensors")],
)
def test_legs_must_read_between_30_and_125_percent_of_their_length(length, cause):
    assert names(objection({"model.leg_length": 0.25}, leg_length=length), cause)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("angle", "arms"), [(0.299, False), (0.3, True), (0.7, True), (0.701, False), (-0.5, False)]
)
def test_a_stand_needs_a_leg_to_each_side_by_03_to_07_rad(side, angle, arms):
    other = 0.3 if angle < 0.5 else 0.7
    for pose in (legs(side * angle, -side * other), legs(-side * other, side * angle)):
        refusal = objection(FROM_A_STAND, **STANCE, **pose)
        assert names(refusal, "" if arms else "one ahead and one behind")


def test_a_wrong_stand_is_told_with_its_angles():
    assert "+0.80 and -0.50 rad" in objection(FROM_A_STAND, **STANCE, **legs(-0.5, 0.8))


def test_a_sample_must_come_after_the_last_and_within_the_stale_time():
    assert Armed().fault(ms=0, ns=1) == Armed().fault(ms=50) == ""
    for gap in ({"ms": 50, "ns": 1}, {"ms": 0}, {"ms": -1}):
        assert "stale" in Armed().fault(**gap)


def test_a_sample_from_another_source_is_a_fault():
    assert "reconnected" in Armed().fault(source=8)


@pytest.mark.parametrize("drive", [Drive.OFF, Drive.DRY_RUN, Drive.TRIPPED, Drive.UNCALIBRATED])
def test_a_drive_that_was_on_must_stay_on(drive):
    robot = Armed()
    assert robot.fault() == "" and "board stopped" in robot.fault(drive=drive)


@pytest.mark.parametrize("drive", [Drive.TRIPPED, Drive.UNCALIBRATED])
def test_a_board_that_locks_before_it_comes_on_is_a_fault(drive):
    assert "board stopped" in Armed().fault(drive=drive)


@pytest.mark.parametrize(("drive", "cause"), [(Drive.OFF, "did not come on"), (Drive.DRY_RUN, "")])
def test_the_motors_have_half_a_second_to_come_on_but_in_a_dry_run(drive, cause):
    robot = Armed()
    assert not any(robot.fault(50, drive=drive) for _ in range(10))
    assert names(robot.fault(0, ns=1, drive=drive), cause)


@pytest.mark.parametrize(
    "name",
    [
        *("leg_angle", "leg_split", "leg_length", "leg_angle_rate", "leg_split_rate", "momentum"),
        *("apex_speed", "apex_height", "since_liftoff", "bus_voltage", "winding_temperature"),
        *("since_touchdown", "boom_height", "duty"),
    ],
)
def test_a_reading_that_is_no_number_is_a_fault(name):
    for bad in NO_NUMBERS:
        assert "NaN in the sensors" in Armed().fault(**{name: bad})


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("left_contact", [True, False])
def test_each_leg_has_its_own_angle_limit_whatever_split_is_commanded(side, left_contact):
    def fault(planted, swinging):
        split = side * (planted - swinging) * (1 if left_contact else -1)
        toes = {"left_contact": left_contact, "right_contact": not left_contact}
        robot = Armed({"safety.angle_limit": 1.0})
        return robot.fault(split=3.2, leg_angle=side * planted, leg_split=split, **toes)

    assert fault(1.0, 0.0) == fault(0.0, 1.0) == ""
    assert fault(above(1.0), 0.0) == fault(0.0, above(1.0)) == "leg-angle limit"


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("commanded", "most", "cause"), [(0.0, 0.4, "hip encoders"), (1.0, 1.4, "than commanded")]
)
def test_the_legs_may_be_04_rad_wider_apart_than_commanded(side, commanded, most, cause):
    assert Armed().fault(split=commanded, leg_split=side * most) == ""
    assert cause in Armed().fault(split=commanded, leg_split=side * above(most))


@pytest.mark.parametrize(
    ("hop", "phase", "cause"),
    [
        (1, Phase.DESCENT, "a toe caught"),
        (1, Phase.HELD, "encoders"),
        (0, Phase.ASCENT, "encoders"),
    ],
)
def test_legs_that_part_in_a_hop_are_not_blamed_on_an_encoder(hop, phase, cause):
    fault = Armed().fault(hop=hop, phase=phase, leg_split=0.5)
    assert cause in fault and ("encoder" in fault) == (cause == "encoders")


def test_the_legs_of_a_larger_robot_have_longer_to_close():
    pose = STAND | {"leg_split": 1.0, "leg_length": 0.44}
    robot = Armed(FROM_A_STAND | {"model.leg_length": 0.45}, **pose)  # times grow by 1.5
    assert not any(robot.fault(49, stand=True, **pose) for _ in range(6))
    assert "the legs are apart" in robot.fault(10, stand=True, **pose)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("kept_for", [0, 3, 7])
def test_legs_have_a_fifth_of_a_second_to_close(side, kept_for):
    pose = STAND | {"leg_split": side * 1.0}
    robot = Armed(FROM_A_STAND, **pose)
    assert not any(robot.fault(50, stand=True, split=1.0, **pose) for _ in range(kept_for))
    assert not any(robot.fault(50, stand=True, **pose) for _ in range(4))
    assert "the legs are apart" in robot.fault(0, ns=1, stand=True, **pose)


def test_windings_above_their_limit_are_a_fault():
    assert Armed().fault(winding_temperature=110.0) == ""
    assert "overheating: 110 degC" in Armed().fault(winding_temperature=above(110.0))


@pytest.mark.parametrize("length", [0.0, 0.65])
def test_five_odd_lengths_in_a_row_are_a_glitch_and_six_a_fault(length):
    robot = Armed()
    assert not any(robot.fault(leg_length=each) for each in [*[length] * 5, 0.2, *[length] * 5])
    assert "length sensors" in robot.fault(leg_length=length)


def test_a_dead_supply_is_a_fault_at_once():
    assert "low voltage: 0.0 V" in Armed().fault(bus_voltage=0.0)


@pytest.mark.parametrize(("drive", "cause"), [(Drive.ON, ""), (Drive.DRY_RUN, "low voltage")])
def test_a_duty_excuses_a_sag_only_if_the_motors_are_on(drive, cause):
    assert names(Armed().fault(20, drive=drive, bus_voltage=12.0, duty=0.5), cause)


@pytest.mark.parametrize("left", [False, True])
@pytest.mark.parametrize("right", [False, True])
def test_only_a_load_on_both_toes_shows_that_a_supply_is_stiff(left, right):
    robot = Armed()
    assert not any(robot.fault(duty=1.0, left_contact=left, right_contact=right) for _ in range(20))
    fault = robot.fault(20, duty=1.0, bus_voltage=12.0)
    assert names(fault, "low voltage" if left and right else "")


def test_a_long_stance_is_a_fall_only_if_driven_with_the_legs_together_and_no_stand():
    long = STANCE | {"since_touchdown": 0.3}
    assert Armed().fault(**long) == "no liftoff"
    assert Armed().fault(drive=Drive.DRY_RUN, **long) == ""
    assert Armed().fault(stand=True, **long) == Armed().fault(split=0.1, **long) == ""


def test_a_command_is_finite_only_if_every_number_in_it_is():
    sound = MotorCommand.answer(HELD, HIP_OFF, HIP_OFF)
    assert is_finite(sound)
    for bad in NO_NUMBERS:
        hips = [replace(HIP_OFF, **{field.name: bad}) for field in fields(HipCommand)]
        changes = [{side: hip} for side in ("left", "right") for hip in hips]
        for change in [*changes, {"torque": bad}, {"split": bad}]:
            assert not is_finite(replace(sound, **change))
