import codecs
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from jerboa_core.config import DECLARATIONS, Config
from jerboa_core.config.text import MAX_FILE_BYTES, format_parameters, parse_parameters
from jerboa_core.errors import BadInput


def test_every_default_passes_its_own_check_and_every_number_has_a_range():
    assert Config().with_values(Config().values()) == Config()
    for name, declaration in DECLARATIONS.items():
        assert declaration.description.endswith("."), name
        assert (declaration.limits is None) == isinstance(declaration.default, bool | str), name


@pytest.mark.parametrize("given_value", [50, 50.0, "50", "5e1"])
def test_a_whole_number_is_taken_as_a_float(given_value):
    damping = Config().with_values({"plant.damping": given_value}).plant.damping
    assert damping == 50.0 and type(damping) is float


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("plant.stifness", 1, "did you mean plant.stiffness"),
        ("mass", 1, "did you mean model.mass or plant.mass"),
        ("plant.mass", 300, "plant.mass is 300, outside its range of 0.5 to 20 kg"),
        ("plant.mass", math.nan, "plant.mass must be a finite number"),
        ("plant.mass", "inf", "finite"),
        ("plant.mass", 10**400, "finite"),
        ("plant.mass", True, "finite"),
        ("plant.mass", "3,3", "not '3,3'"),
        ("plant.seed", 1.5, "whole number"),
        ("model.kind", "real", "one of robot, ideal"),
        ("sim.lock_step", 2, "true or false"),
    ],
)
def test_a_bad_value_is_refused_by_name(name, value, message):
    with pytest.raises(BadInput, match=message):
        Config().with_values({name: value})


def test_a_written_file_reads_back_whole():
    values = Config().with_values({"plant.angle_noise": 1e-5, "link.port": "123"}).values()
    assert parse_parameters(format_parameters(values, "two\nlines").encode(), "f") == values


@pytest.mark.parametrize(
    "content",
    [
        b"/**:\n  ros__parameters:\n    use_sim_time: true\n    plant:\n      mass: 4\n",
        b"sim:\n  slip_sim:\n    ros__parameters:\n      plant.mass: 4.0\n",
        b"model:\n  # mass: 3\nplant.mass: 4",
        b"plant:\r\n  mass: 04\r\n",
        codecs.BOM_UTF8 + b"plant.mass: '4'",
        "plant.mass: 4".encode("utf-16"),
    ],
)
def test_each_layout_and_encoding_gives_the_same_value(content):
    assert parse_parameters(content, "f") == {"plant.mass": 4.0}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"plant:\n  mass: [3\n", "unreadable YAML at line"),
        (b"plant:\n  mass: 3\n  mass: 4\n", "line 3: mass is given twice"),
        (b"plant.mass: 3\nplant: {mass: 4}\n", "two values"),
        (b"a: &a {b: *a}", "aliases"),
        (b"plant.mass: .nan", "plant.mass must be a finite number"),
        (b"plant.mass:", "plant.mass must be a finite number"),
        (b"", "empty"),
        (b"- 1", "name: value"),
        (b"\xff\x00\x01", "UTF-8"),
        (b"[" * 5000, "unreadable"),
        (b"#" * (MAX_FILE_BYTES + 1), "at most 256 KiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_one_line_with_its_name(content, message):
    with pytest.raises(BadInput, match=rf"^lab\.yaml: .*{message}") as error:
        parse_parameters(content, "lab.yaml")
    assert "\n" not in str(error.value)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from([*":\n -[]{}?!&*'4", "plant", "mass", "!!bool ", "<<"])))
def test_any_text_gives_known_parameters_or_bad_input(pieces):
    try:
        values = parse_parameters("".join(pieces).encode(), "f")
    except BadInput:
        values = {}
    assert values.keys() <= DECLARATIONS.keys()
