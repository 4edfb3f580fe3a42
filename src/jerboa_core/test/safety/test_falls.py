"""A robot that is not meant to stand must keep making flights, and each must end."""

import pytest

from jerboa_core.safety import falls
from jerboa_core.signals import Phase
from safety.rig import FLIGHT, HELD, STANCE, STAND, above, configured, legs, sample

HOPPING, PUSHING = {"stand": False, "apart": False}, {"stand": False, "apart": True}
STANDING = {"stand": True, "apart": True}
STOOD = STAND | {"since_touchdown": 5.0}


def watching(values=None):
    return falls.FallWatch(configured(values), HELD)


def test_the_falls_keep_the_names_that_bags_store():
    assert falls.ALL == ("no liftoff", "premature touchdown", "slip", "leg-angle limit")


@pytest.mark.parametrize("phase", [Phase.COMPRESSION, Phase.EXTENSION])
def test_a_long_stance_with_the_legs_together_is_a_fall_unless_it_is_a_stand(phase):
    at_limit, long = (sample(phase=phase, since_touchdown=time) for time in (0.25, above(0.25)))
    assert watching().fall(at_limit, **HOPPING) == ""
    assert watching().fall(long, **HOPPING) == "no liftoff"
    assert watching().fall(long, stand=True, apart=False) == ""
    assert watching().fall(long, **PUSHING) == ""


def test_a_long_flight_is_no_long_stance():
    assert watching().fall(sample(since_touchdown=0.5, **FLIGHT), **HOPPING) == ""


@pytest.mark.parametrize(("longest", "ms"), [(0.25, 1250), (1.0, 2000)])
def test_a_driven_robot_has_a_stance_and_a_second_to_make_a_flight(longest, ms):
    watch = watching({"safety.longest_stance": longest})
    assert watch.fall(sample(ms, **STAND), **PUSHING) == ""
    assert watch.fall(sample(ms, ns=1, **STAND), **PUSHING) == "no liftoff"


@pytest.mark.parametrize(
    ("stand", "fields", "excused"),
    [
        (True, STAND, True),
        (False, {}, True),
        (False, FLIGHT, True),
        (False, FLIGHT | STANCE, False),
        (False, FLIGHT | {"since_liftoff": 0.0335}, False),
        (False, FLIGHT | {"since_liftoff": 0.0336}, True),
        (False, FLIGHT | {"apex_height": 0.1875}, False),
        (False, FLIGHT | {"apex_height": above(0.1875)}, True),
        (False, FLIGHT | {"boom_height": 0.18}, False),
        (False, FLIGHT | {"boom_height": 0.19, "apex_height": 0.1}, True),
    ],
)
def test_only_a_stand_a_hand_or_a_real_flight_gives_it_more_time(stand, fields, excused):
    watch = watching(
        {"model.leg_length": 0.25, "safety.longest_stance": 0.25}
    )  # 3/4 of it are 0.1875 m; times grow by 1.118
    assert watch.fall(sample(1000, **fields), stand, apart=True) == ""
    assert watch.fall(sample(2200, **STAND), **PUSHING) == ("" if excused else "no liftoff")


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("nearer", "lasted", "fallen"),
    [(0.201, above(1.25), True), (0.201, 1.25, False), (0.2, 9.0, False), (-0.5, 9.0, False)],
)
def test_a_lasting_stand_with_both_legs_to_one_side_is_a_fall(side, nearer, lasted, fallen):
    for left_contact, split in ((True, -0.5), (False, 0.5)):  # the nearer leg has the floor
        pose = {"leg_angle": side * nearer, "leg_split": side * split, "since_touchdown": lasted}
        toes = {"left_contact": left_contact, "right_contact": not left_contact}
        fall = watching().fall(sample(251, **STANCE | pose | toes), **STANDING)
        assert "lean to one side" in fall if fallen else fall == ""


def test_a_stand_may_last_for_ever():
    state = sample(10**6, since_touchdown=1000.0, **STANCE, **legs(0.5, -0.5))
    assert watching().fall(state, **STANDING) == ""


def test_a_robot_may_be_held_before_its_drop():
    watch = watching()
    assert [watch.fall(sample(ms), **HOPPING) for ms in (1, 2, 9000)] == [""] * 3


@pytest.mark.parametrize("stopping", [False, True])
def test_a_flight_that_never_ends_is_a_fall_even_while_stopping(stopping):
    watch = watching()
    assert watch.fall(sample(1, **FLIGHT), **HOPPING) == ""
    assert watch.fall(sample(2, **FLIGHT), stopping, apart=False) == ""
    assert "no touchdown" in watch.fall(sample(3), stopping, apart=False)


def test_a_robot_that_was_never_driven_may_be_lifted_at_once():
    watch = watching()
    assert watch.fall(sample(1, **STAND), **STANDING) == ""
    assert watch.fall(sample(2), **STANDING) == ""


def caught(*steps):
    """Whether it is a fall if the robot is in someone's hands after these fields and commands."""
    watch = watching()
    for ms, (fields, command) in enumerate(steps):
        assert watch.fall(sample(ms, **fields), **command) == ""
    fall = watch.fall(sample(500), **steps[-1][1])
    assert fall == "" or "caught" in fall
    assert watch.fall(sample(501), **PUSHING) == ""  # one catch is one fall
    return bool(fall)


@pytest.mark.parametrize(("lasted", "fallen"), [(0.25, True), (above(0.25), False)])
def test_a_robot_that_hopped_may_be_lifted_once_it_has_stood_for_over_a_stance(lasted, fallen):
    landed = STAND | {"since_touchdown": lasted}
    assert caught((FLIGHT, HOPPING), (landed, STANDING), (FLIGHT, STANDING)) == fallen


def test_a_long_flight_is_no_stand():
    assert caught((FLIGHT, HOPPING), (FLIGHT | {"since_touchdown": 0.5}, STANDING))


def test_a_lift_from_a_stand_is_no_fall_even_if_the_law_takes_it_for_a_flight():
    assert not caught((STOOD, STANDING), (FLIGHT, PUSHING), (FLIGHT, HOPPING))


@pytest.mark.parametrize("command", [PUSHING, STANDING])
def test_a_catch_after_a_push_from_a_stand_is_a_fall(command):
    assert caught((STOOD, STANDING), (STOOD, PUSHING), (FLIGHT, command))


def test_a_robot_that_lands_and_hops_after_a_lift_may_not_be_caught():
    assert caught((STOOD, STANDING), ({}, STANDING), (STANCE, HOPPING), (FLIGHT, HOPPING))


def test_a_flight_counts_only_once_it_is_longer_than_a_toes_chatter():
    for lasted, fall in ((0.03, "no liftoff"), (above(0.03), "")):
        watch = watching()
        assert watch.fall(sample(1000, **FLIGHT | {"since_liftoff": lasted}), **PUSHING) == ""
        assert watch.fall(sample(2200, **STAND), **PUSHING) == fall


def test_a_larger_robot_has_longer_to_make_a_flight():
    watch = watching({"model.leg_length": 0.45})  # its times are 1.5 times the Jerboa's
    assert watch.fall(sample(1874, **STAND), **PUSHING) == ""
    assert watch.fall(sample(1876, **STAND), **PUSHING) == "no liftoff"


@pytest.mark.parametrize(("length", "ms"), [(0.2, 250), (0.45, 375)])
def test_a_stand_may_lean_for_a_moment(length, ms):
    leaning = STOOD | {"leg_angle": 0.6, "leg_split": 0.5}
    watch = watching({"model.leg_length": length})
    assert watch.fall(sample(1000, **STOOD), **STANDING) == ""
    assert watch.fall(sample(1000 + ms, **leaning), **STANDING) == ""
    assert "lean to one side" in watch.fall(sample(1000 + ms, ns=1, **leaning), **STANDING)
