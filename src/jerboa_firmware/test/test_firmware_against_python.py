"""The C firmware, under AddressSanitizer and UBSan, driven by the Python side of the link."""

import math
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from jerboa_core.signals import HipCommand
from jerboa_link.board.watchdog import Watchdog
from jerboa_link.framing import MAX_ENCODED, Parser, encode, seal
from jerboa_link.mounting import Mounting
from jerboa_link.protocol import (
    ENABLE,
    FULL_DUTY,
    WATCHDOG_PERIODS,
    CommandFrame,
    SensorFrame,
    Status,
)

pytestmark = pytest.mark.skipif(not shutil.which("cmake"), reason="needs cmake and a C compiler")
seeded = settings(
    derandomize=True, deadline=None, max_examples=200, suppress_health_check=list(HealthCheck)
)


class Firmware:
    """The harness program. A sanitizer's report ends it, which fails the next exchange."""

    def __init__(self, process):
        self.process = process
        self.sequence = 0

    def exchange(self, *words):
        print(*words, file=self.process.stdin, flush=True)
        line = self.process.stdout.readline()
        assert line, "the firmware crashed"
        return line.strip()

    def parse(self, data):
        return self.exchange("parse", data.hex(" ")).split(";")[:-1]

    def boot(self, duty_limit=FULL_DUTY):
        self.sequence = 0
        assert self.exchange("boot", duty_limit) == "0 0 0"

    def tick(self, data=b"", *, sound=True, time=0, readings=(0,) * 7):
        """Return what the motors get, and the frame that is sent."""
        *drive, sent = self.exchange("tick", time, int(sound), *readings, data.hex(" ")).split()
        (frame,) = Parser(SensorFrame).feed(bytes.fromhex(sent))
        assert encode(frame).hex() == sent
        assert frame.sequence == self.sequence
        self.sequence += 1
        return tuple(map(int, drive)), frame

    def answer(self, *fields, **others):
        return self.tick(encode(CommandFrame(self.sequence - 1, *fields)), **others)

    def start(self, duty_limit=FULL_DUTY, **others):
        self.boot(duty_limit)
        self.tick(**others)
        self.answer(**others)


@pytest.fixture(scope="module")
def firmware(tmp_path_factory):
    build = tmp_path_factory.mktemp("firmware")
    flags = "-g -O1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
    options = ["-DJERBOA_STRICT=ON", "-DJERBOA_HARNESS=ON", f"-DCMAKE_C_FLAGS={flags}"]
    subprocess.run(["cmake", "-S", Path(__file__).parents[1], "-B", build, *options], check=True)
    subprocess.run(["cmake", "--build", build], check=True)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([build / "harness"], **pipes) as process:
        yield Firmware(process)
    assert process.returncode == 0


u16, u32 = st.integers(0, 2**16 - 1), st.integers(0, 2**32 - 1)
i32 = st.integers(-(2**31), 2**31 - 1)
hip_fields = (u16, u16, u16, st.integers(-(2**15), 2**15 - 1))
commands = st.tuples(u32, st.integers(0, 255), *hip_fields * 2).map(CommandFrame._make)
noise = st.binary(max_size=40) | st.integers(MAX_ENCODED - 2, 300).map(lambda size: b"\1" * size)
# A sound CRC around any version, kind and length, which random bytes would never reach.
sealed = st.builds(
    lambda head, size, fields: seal((bytes(head) + fields * size)[:size]),
    st.tuples(st.integers(0, 2), st.integers(1, 3)),
    st.sampled_from([0, 1, 2, 22, 23, 24, 122, 123, 124, 260]),
    st.binary(min_size=1, max_size=21),
)


@st.composite
def damaged(draw, frames):
    data = bytearray(draw(frames))
    start = draw(st.integers(0, len(data) - 1))
    if draw(st.booleans()):
        data[start] ^= draw(st.integers(1, 255))
    else:
        data[start : start + draw(st.integers(0, 30))] = draw(st.binary(max_size=4))
    return bytes(data)


def parse_in_python(data, cuts):
    parser = Parser(CommandFrame)
    edges = [0, *sorted(cut % (len(data) + 1) for cut in cuts), len(data)]
    pieces = [data[edges[index] : edges[index + 1]] for index in range(len(edges) - 1)]
    return [frame for piece in pieces for frame in parser.feed(piece)], parser


def commands_in(results):
    return [CommandFrame(*map(int, text.split())) for text in results if text[0].isdigit()]


@seeded
@given(
    st.lists(commands.map(encode) | damaged(commands.map(encode)) | sealed | noise, max_size=8),
    st.lists(u16, max_size=10),
)
def test_both_parsers_agree_on_any_stream(firmware, pieces, cuts):
    data = b"".join(pieces)
    results = firmware.parse(data)
    frames, parser = parse_in_python(data, cuts)
    assert commands_in(results) == frames
    assert results.count("damaged") == parser.damaged
    assert ("version" in results) == (parser.other_version is not None)


@seeded
@given(
    st.lists(st.tuples(noise | damaged(st.just(encode(CommandFrame(7, ENABLE)))), commands)),
    st.lists(u16, max_size=10),
)
def test_damage_costs_no_whole_frame_and_invents_none(firmware, pairs, cuts):
    data = b"".join(junk + encode(command) for junk, command in pairs)
    victim = CommandFrame(7, ENABLE)  # survives damage that touches only its delimiters
    sent = [command for _, command in pairs if command != victim]
    for found in commands_in(firmware.parse(data)), parse_in_python(data, cuts)[0]:
        assert [command for command in found if command != victim] == sent


def test_no_flipped_bit_gives_a_command(firmware):
    frame = encode(CommandFrame(1234, ENABLE, 1, 2, 3, -4, 5, 6, 7, 8))
    for bit in range(8 * len(frame)):
        data = (int.from_bytes(frame, "big") ^ 1 << bit).to_bytes(len(frame), "big") + b"\0"
        assert commands_in(firmware.parse(data)) == parse_in_python(data, [])[0] == []


@seeded
@given(u32, st.tuples(u16, u16, u16, u16, u16, i32, i32))
def test_readings_arrive_as_they_were_sensed(firmware, time, readings):
    firmware.boot()
    _, frame = firmware.tick(time=time, readings=readings)
    legs = (*readings[0:2], 0, *readings[2:4], 0)
    assert frame == SensorFrame(0, time, Status.BOOTED, 0, 255, 0, *legs, *readings[4:])


ages = st.sampled_from([1, 1, 1, 2, 0, -1, WATCHDOG_PERIODS - 1, WATCHDOG_PERIODS, 2**31])
steps = st.tuples(
    st.lists(st.tuples(ages, st.sampled_from([ENABLE, ENABLE, 0, 1])), max_size=3),
    st.sampled_from([True] * 9 + [False]),
    st.sampled_from([0, 0, 0, 1, WATCHDOG_PERIODS - 2, WATCHDOG_PERIODS - 1]),
)


@settings(seeded, max_examples=100)
@given(st.lists(steps, max_size=12))
def test_the_simulated_board_switches_the_motors_as_the_firmware_does(firmware, script):
    firmware.boot()
    model = Watchdog()
    for arrivals, sound, silence in script:
        sent = [CommandFrame((firmware.sequence - age) % 2**32, enable) for age, enable in arrivals]
        for received, sensed in [(sent, sound)] + [([], True)] * silence:
            model.tick(firmware.sequence, received, sensed=sensed)
            drive, frame = firmware.tick(b"".join(map(encode, received)), sound=sensed)
            assert (frame.status, frame.command_age) == (model.status, model.command_age)
            assert frame.commands == model.commands
            assert drive[0] == (model.status is Status.ON)


PUSH = (ENABLE, 0, 0, 0, 1000, 0, 0, 0, -2000)


def test_enabling_commands_alone_never_start_a_board(firmware):
    firmware.boot()
    firmware.tick()
    assert {firmware.answer(*PUSH)[0] for _ in range(100)} == {(0, 0, 0)}


def test_the_watchdog_stops_the_motors_until_a_disabling_command(firmware):
    firmware.start()
    drives = [firmware.answer(*PUSH)[0]] + [firmware.tick()[0] for _ in range(300)]
    assert drives == [(1, 1000, -2000)] * 39 + [(0, 0, 0)] * 262
    drive, frame = firmware.answer(*PUSH)
    assert (drive, frame.status) == ((0, 0, 0), Status.WATCHDOG)
    firmware.answer()
    assert firmware.answer(*PUSH)[0] == (1, 1000, -2000)
    assert firmware.tick()[1].right_duty == -2000


def test_a_repeated_command_and_a_flooded_line_do_not_feed_the_watchdog(firmware):
    firmware.start()
    data = encode(CommandFrame(firmware.sequence - 1, *PUSH)) * 50
    assert [firmware.tick(data)[0][0] for _ in range(50)] == [1] * 39 + [0] * 11


@pytest.mark.parametrize(("age", "counts"), [(0, False), (1, True), (39, True), (40, False)])
def test_the_39_samples_end_before_the_current_one(firmware, age, counts):
    firmware.boot()
    for _ in range(50):
        firmware.tick()
    _, frame = firmware.tick(encode(CommandFrame(firmware.sequence - age)))
    expected = (Status.OFF, age, 1) if counts else (Status.BOOTED, 255, 0)
    assert (frame.status, frame.command_age, frame.commands) == expected


def test_the_last_command_to_arrive_holds_even_if_it_is_older(firmware):
    firmware.start()
    newer = CommandFrame(firmware.sequence - 1, *PUSH)
    older = CommandFrame(firmware.sequence - 2, ENABLE, left_duty=7)
    drive, frame = firmware.tick(encode(newer) + encode(older))
    assert (drive, frame.command_age, frame.left_duty) == ((1, 7, 0), 2, 0)


def test_a_failed_sensor_stops_the_motors_at_once(firmware):
    firmware.start()
    firmware.answer(*PUSH)
    assert firmware.answer(*PUSH, sound=False)[0] == (0, 0, 0)
    assert firmware.answer(*PUSH)[1].status == Status.SENSOR_FAILURE


@seeded
@given(st.tuples(*hip_fields * 2), u16, u16, st.integers(-5, FULL_DUTY))
def test_no_command_exceeds_the_duty_limit(firmware, fields, before, after, limit):
    firmware.start(limit, readings=(before,) * 7)
    (enable, *duties), _ = firmware.answer(ENABLE, *fields, readings=(after,) * 7)
    assert enable
    assert max(map(abs, duties)) <= max(limit, 0)


@seeded
@given(
    st.builds(HipCommand, st.floats(-1, 1), st.floats(0, 3), st.floats(0, 0.05), st.floats(-1, 1)),
    st.floats(-math.pi, math.pi),
    st.booleans(),
    st.integers(-9000, 9000),
    st.integers(-200, 200),
)
def test_the_hip_loop_follows_the_law_however_the_motor_is_mounted(
    firmware, hip, zero, reverse, offset, step
):
    mounting = Mounting(zero, reverse, 0.0)
    raw = [(round(zero / math.tau * 2**16) + offset + move) % 2**16 for move in (0, step)]
    before, after = (mounting.reading(angle, 0, 0).angle for angle in raw)
    firmware.start(readings=(raw[0],) * 7)
    (_, left, right), _ = firmware.answer(
        ENABLE, *mounting.command_fields(hip) * 2, readings=(raw[1],) * 7
    )
    law = hip.duty + hip.angle_gain * (hip.angle - after) - hip.rate_gain * (after - before) / 1e-3
    assert left == right
    assert mounting.reading(0, 0, left).duty == pytest.approx(min(max(law, -1), 1), abs=1e-3)
