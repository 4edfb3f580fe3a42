import pytest
import yaml

from jerboa_core.config.text import parse_parameters
from jerboa_core.errors import BadInput

MASS, STIFFNESS = {"model.mass": 3.6}, {"model.stiffness": 3000.0}


def read(sections, namespace=None, hardware=None):
    tree = {name: {"ros__parameters": values} for name, values in sections.items()}
    warnings = []
    text = yaml.safe_dump(tree, sort_keys=False).encode()
    return parse_parameters(text, "f", namespace, hardware, warnings.append), warnings


def test_a_simulators_section_does_not_reach_the_robot_and_that_is_said():
    assert read({"/sim/**": MASS}, "sim") == (MASS, [])
    assert read({"/sim/**": MASS}, "") == ({}, ["f: ignored '/sim/**': no such node runs in /"])
    assert read({"/**/slip_sim": MASS}, "", hardware=True)[0] == {}
    assert read({"/**/motor_bridge": MASS}, "sim", hardware=False)[0] == {}


def test_two_robots_sections_are_never_merged():
    both = {"/one/**": MASS, "/two/**": STIFFNESS}
    assert read(both, "one") == (MASS, []) and read(both, "/two/") == (STIFFNESS, [])
    values, (warning,) = read(both)
    assert values == {} and "'/one/**', '/two/**'" in warning
    assert read({"aoa_controller": MASS, "/two/**": STIFFNESS}, "two")[0] == STIFFNESS


def test_a_bare_node_name_serves_any_namespace_and_an_absolute_one_does_not():
    assert read({"aoa_controller": MASS}, "sim")[0] == MASS
    assert read({"/aoa_controller": MASS}, "sim")[0] == {}


def test_other_nodes_are_ignored_but_a_misspelling_is_not():
    others = {"joy_node": {"deadzone": 0.1, "axes": [1, 2]}, "/camera/**": {"model": "x"}}
    assert read({"aoa_controller": MASS, **others}, "") == read({"/**": MASS, **others})
    assert read({"aoa_controller": MASS, **others}, "") == (MASS, [])
    assert "'aoa_controler'" in read({"/**": STIFFNESS, "aoa_controler": MASS}, "")[1][0]
    for section in ("/**", "aoa_controller", "/sim/aoa_controller"):
        with pytest.raises(BadInput, match=r"did you mean model\.mass"):
            read({section: {"modle.mass": 3}}, "sim")
    with pytest.raises(BadInput, match=r"did you mean model\.mass"):
        read({"/sim/aoa_controller": {"model.mas": 3}})


def test_what_ros_adds_to_a_dump_is_passed_over():
    own = {
        "use_sim_time": True,
        "start_type_description_service": True,
        "qos_overrides": {"/parameter_events": {"publisher": {"depth": 1000}}},
    }
    assert read({"/sim/aoa_controller": {"model": {"mass": 3.6}, **own}}) == (MASS, [])


def test_a_later_section_wins_but_two_nodes_may_not_disagree():
    assert read({"/**": {"model.mass": 3}, "/sim/aoa_controller": MASS}, "sim")[0] == MASS
    with pytest.raises(BadInput, match="all nodes share one"):
        read({"state_estimator": {"model.mass": 3}, "aoa_controller": MASS}, "")
