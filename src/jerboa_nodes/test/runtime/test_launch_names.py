"""Which unknown launch arguments are refused, remarked on or let through. This needs no launch."""

import re

import pytest

from jerboa_core.errors import BadInput
from jerboa_nodes.runtime.launch_names import LaunchFile, Surroundings, review_names, review_repeats

ARGUMENTS = ["port", "namespace", "config", "set", "speed", "height", "arrangement", "dry_run"]
ROBOT = LaunchFile("robot.launch.py", ARGUMENTS, {"arm": "Call the arm service."})


def review(*names, **around):
    return review_names(dict.fromkeys(names, "1"), ROBOT, Surroundings(**around))


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        *((name, "dry_run:=") for name in ("dry-run", "DryRun", "dry", "dyr_run", "is_dry_run")),
        ("link.dry_run", "dry_run:=1 or set:=link.dry_run=1"),
        *((name, "port:=") for name in ("PORT", "prot", "ports", "serial_port", "device")),
        *((name, "set:=safety.angle_limit=1") for name in ("safety.angle_limit", "angle-limit")),
        ("safety.angel_limt_", "set:=safety.angle_limit=1"),
        ("mass", "set:=model.mass=1"),
        ("heigth", "height:="),
        ("arangment", "arrangement:="),
        ("params_file", "config:="),
        ("ns", "namespace:="),
        ("Arm", "Call the arm service"),
    ],
)
def test_a_near_miss_is_refused_with_the_right_spelling(name, advice):
    with pytest.raises(BadInput, match=re.escape(advice)):
        review(name, passed=[name], typed=[name])


@pytest.mark.parametrize("name", ["use_sim_time", "colour", "-", "x" * 5000])
def test_any_other_unknown_name_gets_one_remark(name):
    (remark,) = review(name, passed=[name])
    assert "ignores it. Its arguments are port, " in remark


def test_our_own_names_and_those_of_launch_pass():
    names = [*ARGUMENTS, "launch-prefix", "ros_namespace", "sigterm_timeout"]
    assert review(*names, passed=names, typed=names) == []


@pytest.mark.parametrize("name", ["ports", "speed_limit", "dry-run", "arm", "model.mass"])
def test_a_name_that_another_file_declares_is_that_files(name):
    assert review(name, typed=[name], claimed=[name]) == []


def test_a_labs_name_that_is_handed_to_our_file_has_no_effect_there():
    assert len(review("ports", passed=["ports"], claimed=["ports"])) == 1
    with pytest.raises(BadInput, match="dry_run:="):
        review("dry-run", passed=["dry-run"], claimed=["dry-run"])
    assert review("dry-run", "dry_run", passed=["dry-run", "dry_run"], claimed=["dry-run"]) == []


def test_a_typo_is_refused_through_a_labs_file_unless_a_hidden_part_could_own_it():
    with pytest.raises(BadInput, match="declare it there"):
        review("prot", typed=["prot"])
    assert "port:=" in review("prot", typed=["prot"], complete=False)[0]
    assert review("speed_limit", "colour", complete=False) == []
    with pytest.raises(BadInput, match="dry_run:="):
        review("dry_rn", complete=False)


def test_a_repeated_argument_is_never_dropped_in_silence():
    assert review_repeats(["port:=a", "port:=a", "speed:=1"], ROBOT) == []
    assert "only port:=b counts" in review_repeats(["port:=a", "port:=b"], ROBOT)[0]
    with pytest.raises(BadInput, match="Write set:='a=1 b=2'"):
        review_repeats(["set:=a=1", "set:=b=2"], ROBOT)
    with pytest.raises(BadInput, match="Write config:=a,b"):
        review_repeats(["config:=a", "config:=b"], ROBOT)
