"""`jerboa import`, and `jerboa hops` on a log, as a user runs them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from rosbags.rosbag2 import Writer

import bag_factory
from log_factory import HIP, LEG, TIME, csv, since_touchdown

COLUMNS = ("--time", "t", "--length", "leg", "--angle", "hip")


@pytest.fixture(autouse=True)
def lab_csv(tmp_path):
    (tmp_path / "lab.csv").write_text(csv("t,leg,hip", TIME - 1, LEG, HIP))


def write_joint_states(folder, samples):
    types, kind = bag_factory.TYPES, "sensor_msgs/msg/JointState"
    with Writer(folder, version=9) as writer:
        topic = writer.add_connection("/joint_states", kind, typestore=types)
        for each in samples:
            stamp = types.types["builtin_interfaces/msg/Time"](*divmod(each.stamp, 10**9))
            header, none = types.types["std_msgs/msg/Header"](stamp, ""), np.zeros(0)
            positions = np.array([each.left.angle, each.left.length])
            state = types.types[kind](header, ["hip", "leg"], positions, none, none)
            writer.write(topic, each.stamp, types.serialize_cdr(state, kind))


@pytest.mark.slow
def test_a_run_that_is_exported_and_imported_gives_the_same_hops_and_stiffness(run):
    messages = bag_factory.run(6000, (("plant.stiffness", 3600.0),))
    bag_factory.write_plain(Path("own"), messages)
    samples = bag_factory.signals(messages, "leg_sensors")
    rows = [
        (s.stamp / 1e6, 1e3 * s.left.length, 1e3 * s.right.length, s.left.angle, s.right.angle)
        for s in samples
    ]
    Path("run.csv").write_text(csv("ms,l (mm),r (mm),a,b", *zip(*rows, strict=True)))
    write_joint_states(Path("joints"), samples)
    from_csv = ("run.csv", "--time", "ms", "--length", "l,r", "--angle", "a,b")
    own, fit = run("hops", "own", "--json")["hops"], run("identify", "own", "--mass", 3.3, "--json")
    assert "jerboa import BAG --length JOINT" in run("report", "joints", status=2)
    for source in (from_csv, ("joints", *COLUMNS[2:])):
        made = run("import", *source, "--json")
        assert (made["samples"], made["warnings"]) == (6000, [])
        hops = run("hops", made["output"], "--json")["hops"]
        for name, slack in (("touchdown_time", 0.001), ("stance_time", 0.002), ("height", 0.004)):
            assert [h[name] for h in hops] == pytest.approx([h[name] for h in own], abs=slack)
        stiffness = run("identify", made["output"], "--mass", 3.3, "--json")["stiffness"]
        assert stiffness == pytest.approx(fit["stiffness"], rel=0.02)
        (verdict,) = run("report", made["output"], "--json")["bags"]
        assert verdict["imported"] and verdict["outcome"] == "incomplete"


def test_an_imported_bag_is_marked_and_keeps_its_doubts_and_parameters(run):
    driven = LEG + 0.03 * np.interp(since_touchdown(), [0.08, 0.12, 0.19], [0, 1, 0])
    Path("<b>.csv").write_text(csv("t,leg", TIME, driven))
    made = run("import", "<b>.csv", *COLUMNS[:4], "--set", "model.mass=1.5", "-o", "bag")
    assert "no passive spring" in made and "no --angle was given" in made
    result = run("hops", "bag", "--json")
    assert result["imported"] and "on import: the leg pushes out" in result["warnings"][1]
    assert {(hop["saturation"], hop["friction"]) for hop in result["hops"]} == {(None, None)}
    page = Path(run("report", "bag", "--json")["output"]).read_text()
    assert "imported</span> from &lt;b&gt;.csv" in page and "<td>1.5</td>" in page
    assert "Bus voltage" not in page


def test_identify_fails_without_a_spring_and_still_writes_the_rest(run):
    def bottomed_out(message):
        leg = replace(message.signal.left, length=max(message.signal.left.length, 0.175))
        return replace(message, signal=replace(message.signal, left=leg, right=leg))

    samples = [message for message in bag_factory.run(3400) if message.topic == "leg_sensors"]
    bag_factory.write_plain(Path("bag"), map(bottomed_out, samples))
    assert "too weak to fit the spring: a spring and damper" in run("identify", "bag", status=2)
    assert "leg_inertia" in Path("identified.yaml").read_text()


def test_an_imported_bag_has_the_table_of_its_log(run):
    wobble = 0.006 * np.sin(np.pi * (since_touchdown() - 0.12).clip(0, 0.2) / 0.1) ** 2
    Path("deep.csv").write_text(csv("t,leg,hip", TIME, 3 * LEG - 0.3 - wobble, HIP))
    run("import", "deep.csv", *COLUMNS, "-o", "bag")
    of_log = run("hops", "deep.csv", *COLUMNS, "--metres", "--json")["hops"]
    assert len(of_log) == 6
    assert run("hops", "bag", "--json")["hops"] == [pytest.approx(hop) for hop in of_log]
    assert run("report", "bag", "--json")["bags"][0]["hops"] == 6


def test_times_before_zero_survive_an_import(run):
    run("import", "lab.csv", *COLUMNS, "-o", "bag")
    assert run("hops", "bag", "--json")["hops"][0]["touchdown_time"] == pytest.approx(
        -0.5, abs=2e-3
    )


def test_a_refused_import_leaves_nothing_and_overwrites_nothing(run):
    Path("mm.csv").write_text(csv("t,leg,hip", TIME, LEG * 1e3, HIP))
    assert "give --length-unit" in run("import", "mm.csv", *COLUMNS, "-o", "bag", status=2)
    assert "never overwritten" in run("import", "lab.csv", *COLUMNS, "-o", "mm.csv", status=2)
    assert "--rate must be" in run("import", "lab.csv", *COLUMNS, "--rate", "nan", status=2)
    assert sorted(path.name for path in Path().iterdir()) == ["lab.csv", "mm.csv"]


@pytest.mark.parametrize("command", ["report", "identify"])
def test_a_command_for_bags_says_what_to_run_on_a_log(run, command):
    assert "jerboa import lab.csv --time COL" in run(command, "lab.csv", status=2)


def test_hops_draws_a_log_and_points_to_its_warnings(run):
    assert run("hops", "lab.csv", *COLUMNS, "--plot", "a.png").endswith("with time in s\n")
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert "not overwritten" in run("hops", "lab.csv", *COLUMNS, "--plot", "a.png", status=2)
    assert run("hops", "lab.csv", "--time", "t", "--length", "hip").endswith(" above\n")
