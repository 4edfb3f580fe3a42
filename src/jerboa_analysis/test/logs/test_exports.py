"""Ordinary exports, each of which holds the same hops."""

import datetime

import numpy as np
import pytest
from rosbags.rosbag2 import Writer
from rosbags.typesys import Stores, get_typestore

from jerboa_analysis.hops import analyse_log
from jerboa_analysis.logs import Signals, log, read_log
from jerboa_core.errors import BadInput
from log_factory import HIP, LEG, STANCE, TIME, assert_right, csv, since_touchdown

EPOCH = 1_800_000_000
NAMES = Signals("time", ("leg",), ("hip",))
PLAIN = csv("time,leg,hip", TIME, LEG, HIP)
FRAMES = np.arange(len(TIME))
SECONDS, NANOSECONDS = EPOCH + FRAMES // 1000, FRAMES % 1000 * 10**6
DOWN = since_touchdown() < STANCE
BLANK = [""] * len(TIME)


def moments(form, zone=datetime.timezone.utc):
    start = datetime.datetime.fromtimestamp(EPOCH, zone)
    return [(start + datetime.timedelta(seconds=time)).strftime(form) for time in TIME]


def sparse():
    legs = csv("", TIME, LEG, BLANK).splitlines()
    hips = csv("", TIME + 0.0004, BLANK, HIP).splitlines()
    return "\n".join(
        ["time,leg,hip", *(row for pair in zip(legs, hips, strict=True) for row in pair)]
    )


@pytest.fixture
def read(tmp_path):
    def go(text, signals=NAMES):
        (tmp_path / "log").write_text(text)
        return read_log(tmp_path / "log", signals)

    return go


EXPORTS = {
    "no header": (csv("", TIME, LEG, HIP), Signals("1", ("2",), ("3",)), 0),
    "numbers under a header": (PLAIN, Signals("1", ("leg",), ("3",)), 0),
    "topic echo": (
        csv("", SECONDS, NANOSECONDS, ["odom,hip,leg"] * len(TIME), HIP, LEG),
        Signals("1,2", ("7",), ("6",)),
        EPOCH,
    ),
    "two stamps": (
        csv("sec,nanosec,leg,hip", SECONDS, NANOSECONDS, LEG, HIP),
        Signals("sec,nanosec", ("leg",), ("hip",)),
        EPOCH,
    ),
    "rostopic": (
        csv("%time,leg,hip", SECONDS * 10**9 + NANOSECONDS, LEG, HIP),
        Signals("%time", ("leg",), ("hip",)),
        EPOCH,
    ),
    "date": (csv("time,leg,hip", moments("%Y-%m-%d %H:%M:%S.%f"), LEG, HIP), NAMES, EPOCH),
    "zone": (
        csv(
            "time,leg,hip",
            moments("%Y-%m-%dT%H:%M:%S.%f%z", datetime.timezone(-datetime.timedelta(hours=3.5))),
            LEG,
            HIP,
        ),
        NAMES,
        EPOCH,
    ),
    "time of day": (csv("time,leg,hip", moments("%H:%M:%S.%f"), LEG, HIP), NAMES, EPOCH % 86400),
    "frames": (
        csv("Frame,leg,hip", FRAMES + 1, LEG, HIP),
        Signals("Frame", ("leg",), ("hip",), rate=1000),
        0,
    ),
    "no time": (csv("leg,hip", LEG, HIP), Signals("", ("leg",), ("hip",), rate=1000), 0),
    "units": (csv("time,leg (mm),hip [deg]", TIME, LEG * 1e3, np.degrees(HIP)), NAMES, 0),
    "row of units": (csv("time,leg,hip\nms,cm,°", FRAMES, LEG * 100, np.degrees(HIP)), NAMES, 0),
    "units by option": (
        csv("time,leg,hip", TIME, LEG / 0.0254, np.degrees(HIP)),
        Signals("time", ("leg",), ("hip",), length_unit="in", angle_unit="deg"),
        0,
    ),
    "sparse": (sparse(), NAMES, 0),
    "markers": (
        csv(
            "PathFileType\t4\nRate\tFrames\n1000\t3200\nFrame#\tTime\tHIP\t\n\t\tX1\tY1\n",
            *(FRAMES, TIME, HIP, LEG),
            separator="\t",
        ),
        Signals("Time", ("HIP Y1",), ("X1",)),
        0,
    ),
}


@pytest.mark.parametrize(("text", "signals", "origin"), EXPORTS.values(), ids=EXPORTS)
def test_each_export_gives_the_same_hops_and_no_warning(read, text, signals, origin):
    found = analyse_log(read(text, signals))
    assert_right(found.hops, origin)
    assert [hop.touchdown_angle for hop in found.hops] == pytest.approx([0.25] * 6, abs=0.005)
    assert found.levels.rest == pytest.approx(0.25, abs=1e-4)
    assert found.warnings == () and found.log.records >= len(TIME)


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("battery low, 13.9 V, stopping", "1 stray line, at line 1502: 'battery low"),
        ('he said "stop', "1 stray line"),
        ('"unclosed, quote', "1 stray line"),
        ("#REF!,0.25,0.1", "1 faulty row, at line 1502: '#REF!' in 'time' is not a number"),
        ("1.5,0.251.501,0.25,0.1", "1 faulty row, at line 1502 has 4 cells"),
        ("1.5,0.2", "1 short row, at line 1502"),
        ("1.5,,0.1", "records left out for lack of a time or a signal: 1"),
    ],
)
def test_a_line_that_is_no_record_is_counted(read, line, warning):
    lines = PLAIN.splitlines()
    found = read("\n".join([*lines[:1501], line, *lines[1501:]]))
    assert len(found.time) == len(TIME) and len(found.warnings) == 1
    assert warning in found.warnings[0]


@pytest.mark.parametrize(
    ("name", "up", "down", "stance", "guessed"),
    [
        ("contact", "0", "1.0", (), False),
        ("inAir", "1", "0", (), False),
        ("foot", "False", "True", (), False),
        ("phase", "FLIGHT", "STANCE", (), False),
        ("state", "no_contact", "contact", (), False),
        ("phase", "Flight", "Push", (), True),
        ("mode", "2", "1", (), True),
        ("switch", "1", "0", ("0",), False),
    ],
)
def test_a_flag_is_numbers_or_words_and_a_guess_is_stated(read, name, up, down, stance, guessed):
    text = csv(f"time,{name}", TIME, np.where(DOWN, down, up))
    found = analyse_log(read(text, Signals("time", contact=(name,), stance=stance)))
    assert_right(found.hops)
    assert ["give --stance" in each for each in found.warnings] == [True] * guessed


def test_a_flag_that_may_be_inverted_and_a_count_that_may_be_frames_are_doubted(read):
    inverted = read(csv("time,contact", TIME, ~DOWN * 1), Signals("time", contact=("contact",)))
    assert "give --stance" in inverted.warnings[0]
    assert "if it counts frames" in read(csv("time,leg,hip", FRAMES, LEG, HIP)).warnings[0]


def test_frames_of_several_rows_are_not_silently_taken_for_rows(read):
    text = csv("Frame,Sub Frame,leg", FRAMES // 10 + 1, FRAMES % 10, LEG)
    assert "10 times too short" in read(text, Signals("Frame", ("leg",), rate=1000)).warnings[0]
    with pytest.raises(BadInput, match="counts frames, and not seconds"):
        read(text, Signals("Frame,Sub Frame", ("leg",)))
    assert_right(analyse_log(read(text, Signals("", ("leg",), rate=1000))).hops)


def test_a_header_that_is_longer_than_its_rows_is_doubted(read):
    assert "wrong column" in read(PLAIN.replace("hip\n", "hip,toe\n", 1)).warnings[0]


@pytest.mark.parametrize(
    ("text", "signals", "message"),
    [
        (csv("Frame,leg", FRAMES, LEG), Signals("Frame", ("leg",)), "give their rate with --rate"),
        (PLAIN, Signals("time", ("leg",), rate=100), "--rate is for frame numbers"),
        (csv("sec,leg", SECONDS, LEG), Signals("sec", ("leg",)), "--time sec,nanosec"),
        (csv("", TIME, LEG), NAMES, "no header, so give its columns by number, 1 to 2"),
        (PLAIN, Signals("time", ("4",)), "no column 4; they run from 1 to 3"),
        (PLAIN, Signals("time", contact=("leg",)), "no flag; try --force"),
        (csv("t,m", TIME, FRAMES % 3 + 4), Signals("t", contact=("m",)), "4, 5, 6: say which"),
        (csv("time,leg,hip", moments("%d/%m/%Y %H:%M:%S.%f"), LEG, HIP), NAMES, "or an ISO time"),
        (
            csv(",".join(["time", *(f"s{n}" for n in range(70)), "leg_m"]), *[TIME[:9]] * 72),
            NAMES,
            r"no column 'leg'; did you mean leg_m\?$",
        ),
        (
            csv("time,leg,hip,a,b", TIME, LEG, np.where(DOWN, "(0.1)", "0.1"), *[["x"] * 3200] * 2),
            NAMES,
            "line 502: '.0.1.' in 'hip' is not a number",
        ),
        (PLAIN + "1" * 2**21, NAMES, "a line of over 1048576 characters"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_what_is_unclear_is_refused_with_the_remedy(read, text, signals, message):
    with pytest.raises(BadInput, match=message):
        read(text, signals)


def test_too_many_records_are_refused_before_any_is_read(read, monkeypatch):
    monkeypatch.setattr(log, "MAX_RECORDS", 3000)
    with pytest.raises(BadInput, match="about 3202 records, and the limit is 3000"):
        read(PLAIN + "x,y,z\n")


def test_joint_states_are_a_log_even_if_each_joint_comes_by_itself(tmp_path):
    store = get_typestore(Stores.ROS2_JAZZY)
    kind, empty = "sensor_msgs/msg/JointState", np.zeros(0)
    with Writer(tmp_path / "bag", version=9) as writer:
        ours, other = (writer.add_connection(name, kind, typestore=store) for name in ("/a", "/b"))
        for place in FRAMES:
            stamp = store.types["builtin_interfaces/msg/Time"](SECONDS[place], NANOSECONDS[place])
            header = store.types["std_msgs/msg/Header"](stamp, "")
            for topic, name, values in ((ours, "leg", LEG), (ours, "hip", HIP), (other, "x", HIP)):
                state = store.types[kind](
                    header, [name], values[[place]], empty, 9 * values[[place]]
                )
                writer.write(topic, 0, store.serialize_cdr(state, kind))
    found = analyse_log(read_log(tmp_path / "bag", Signals("", ("leg",), ("hip",))))
    assert_right(found.hops, EPOCH)
    assert found.hops[2].touchdown_angle == pytest.approx(0.25, abs=0.005)
    assert_right(
        analyse_log(read_log(tmp_path / "bag", Signals(force=("leg/effort",)))).hops, EPOCH
    )
    with pytest.raises(BadInput, match=r"no values of knee.*it has leg, hip"):
        read_log(tmp_path / "bag", Signals("", ("knee",), topic="a"))
    with pytest.raises(BadInput, match="/a, /b; choose one with --topic"):
        read_log(tmp_path / "bag", Signals("", ("leg",), ("x",)))
