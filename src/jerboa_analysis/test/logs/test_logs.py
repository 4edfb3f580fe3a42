import struct
from pathlib import Path

import numpy as np
import pytest

from bag_factory import run, signals
from jerboa_analysis.hops import find_levels, log_hops
from jerboa_analysis.logs import Signals, read_log
from jerboa_core.config import Config
from jerboa_core.errors import BadInput

REAL_LOG = Path(__file__).parents[5] / "shared" / "data" / "minitaur-bounding.openlog"
RUN = run(3000)
TRUTHS = signals(RUN, "true_hops")
TIME, LENGTH, ANGLE = np.array(
    [(s.stamp / 1e9, s.left.length, s.left.angle) for s in signals(RUN, "leg_sensors")]
).T
NAMES = Signals("time", ("leg",))
CLEAN = "time,leg,note\n" + "".join(f"{t / 100:.2f},0.{1900 + t},ok\n" for t in range(150))


@pytest.fixture
def read(tmp_path):
    def go(content, names=NAMES):
        (tmp_path / "log").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_log(tmp_path / "log", names)

    return go


def as_csv(*columns):
    header = ",".join(("time", "leg", "angle")[: len(columns)])
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


def hops_of(log, config=None):
    return log_hops(log, find_levels(log.time, log.length), config)


def test_the_real_log_gives_its_records_and_its_touchdowns():
    if not REAL_LOG.exists():
        pytest.skip("the Minitaur log is not beside the repository")
    log = read_log(REAL_LOG, Signals("t", ("q0", "q1")))
    assert (log.records, log.torn_records) == (5826, 1)
    standing = read_log(REAL_LOG, Signals("t", ("mo",))).length.astype(int) & 3 == 1
    firmware = log.time[1:][standing[1:] & ~standing[:-1]]
    close = np.abs(firmware[:, None] - [hop.touchdown_time for hop in hops_of(log)]) <= 0.03
    assert len(firmware) == 178
    assert close.any(axis=1).sum() >= 177 and close.any(axis=0).all()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("ok", "é").encode("cp1252"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        CLEAN.replace(",", "   "),
        "Run 4, time and leg\n\n" + CLEAN.replace("\n", "\n\n,,\n"),
        "sep=,\n" + CLEAN.upper(),
        "# " + CLEAN,
        CLEAN.replace("time,leg,note\n", "Time (s),Leg [m],note\ns,m,\n"),
        "time,leg\n" + "".join(f"{t * 10},0.{1900 + t}\n" for t in range(150)),
        "time;leg\n"
        + "".join(f"{t * 10:,};0,{1900 + t}\n" for t in range(150)).replace("1,", "1."),
        "time,leg\n"
        + "".join(f'"{t / 100:.2f}"|"0.{1900 + t}"\n' for t in range(150))
        .replace(".", ",")
        .replace("|", ","),
        CLEAN + "1.50,0.2",
    ],
    ids=lambda _: "",
)
def test_csv_as_people_save_it_gives_the_clean_result(read, content):
    log, clean = read(content), read(CLEAN)
    assert log.time == pytest.approx(clean.time) and np.array_equal(log.length, clean.length)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("t,q0\n0,1\n0.01,2\n", "no column 'time'; it has t, q0"),
        ("time,Leg,LEG\n0,1,1\n0.01,2,2\n", "'leg' is ambiguous: it names columns 2 and 3"),
        ("time,leg\n0,1\n0.01,x1\n", "line 3: 'x1' in 'leg' is not a number"),
        ("time,leg\n0,00,0,19\n0,01,0,18\n", "line 2 has 4 cells under 2 names; decimal commas"),
        ("time;leg\n10;1,250\n20;1,300\n", "line 2: '1,250' in 'leg' is ambiguous"),
        ("time,leg\n0,1\n0.08,2\n", "unit of time is ambiguous.*--time-unit"),
        ("time (s),leg\n0,1\n10,2\n", "says s, but its step of 10 suggests ms"),
        ("time,leg\n3,1\n2,2\n1,2\n", "time does not rise"),
        (b"PK\x03\x04", "workbook"),
        (b"time,leg\nIff\n\xaa\xbb", "names 2 columns, but line 2 packs 3"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(read, content, message):
    with pytest.raises(BadInput, match=message):
        read(content)


def test_openlog_survives_markers_in_payloads_and_torn_records(read):
    records = [b"\xaa\xbb" + struct.pack("<IHh", 10 * t, 0xBBAA, t) for t in range(60)]
    records[20], records[59] = records[20][:5], records[59][:7]
    log = read(b"time,trap,leg\r\nIHh\r\n" + b"".join(records))
    assert log.length.tolist() == [t for t in range(59) if t != 20]
    assert log.torn_records == 2 and "2 torn records, at byte 220" in log.warnings[0]


@pytest.mark.parametrize(("scale", "offset", "stride"), [(1, 0, 1), (1e3, 0, 5), (7e4, -3e4, 10)])
def test_thresholds_come_from_the_data_in_any_unit(read, scale, offset, stride):
    hops = hops_of(read(as_csv(TIME[::stride] + 500, LENGTH[::stride] * scale + offset)))
    found = [hop.touchdown_time - 500 for hop in hops][: len(TRUTHS)]
    assert found == pytest.approx([hop.touchdown_time for hop in TRUTHS], abs=0.003 + stride / 1e3)
    assert {(hop.speed, hop.compression, hop.touchdown_angle) for hop in hops} == {(None,) * 3}


def test_a_long_stand_a_wild_sample_and_a_gap_make_no_hops(read):
    length = np.concatenate([LENGTH, np.full(9000, 0.195)])
    length[330] = 0.0
    time = np.arange(len(length)) / 1e3
    time[440:] += 20  # in the second stance
    hops = hops_of(read(as_csv(time, length)))
    assert len(hops) - len(TRUTHS) in (0, 1)
    assert hops[1].liftoff_time is None and hops[2].stance_time == pytest.approx(0.1, abs=0.02)


def test_noise_alone_has_no_levels():
    assert find_levels(TIME, np.random.default_rng(0).normal(size=len(TIME))) is None
    assert find_levels(TIME, np.ones(len(TIME))) is None


def test_metres_and_an_angle_give_speed_and_height(read):
    names = Signals("time", ("leg",), ("angle",))
    hop, truth = hops_of(read(as_csv(TIME, LENGTH, ANGLE), names), Config())[4], TRUTHS[4]
    assert hop.speed == pytest.approx(truth.speed, abs=0.08)
    assert hop.height == pytest.approx(truth.height, abs=0.003)
    with pytest.raises(BadInput, match="cannot be in metres"):
        hops_of(read(as_csv(TIME, LENGTH * 1e3, ANGLE), names), Config())
    with pytest.raises(BadInput, match=r"rests at 0.9 m, and the model takes 0.1 to 0.5 m"):
        hops_of(read(as_csv(TIME, LENGTH + 0.7, ANGLE), names), Config())
    with pytest.raises(BadInput, match="radians"):
        hops_of(read(as_csv(TIME, LENGTH, np.degrees(ANGLE)), names))
