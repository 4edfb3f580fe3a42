"""The Python parser, and the specification's example bytes."""

import ast
import random
import re
import tracemalloc
from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from jerboa_link import protocol
from jerboa_link.framing import Parser, encode, encode_command
from jerboa_link.protocol import LAYOUTS, CommandFrame, SensorFrame

SPECIFICATION = (Path(__file__).parents[3] / "docs/protocol.md").read_text(encoding="utf-8")
LAYOUT = LAYOUTS[SensorFrame][1]
samples = st.binary(min_size=LAYOUT.size, max_size=LAYOUT.size).map(
    lambda fields: SensorFrame(*LAYOUT.unpack(fields))
)


def test_the_specifications_examples_are_what_goes_on_the_wire():
    examples = re.findall(r"```\n(\w+Frame)(\(.*\))\n([0-9a-f \n]+)```", SPECIFICATION)
    assert len(examples) == 3
    for name, fields, wire in examples:
        frame = getattr(protocol, name)(*ast.literal_eval(fields))
        assert encode(frame) == bytes.fromhex(wire)
        assert Parser(type(frame)).feed(bytes.fromhex(wire)) == [frame]
        assert len(encode(frame)) < 92 / 2
        if isinstance(frame, CommandFrame):
            assert encode_command(*frame) == encode(frame)


@settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.tuples(samples, st.booleans(), st.binary()), max_size=8), st.randoms())
def test_whole_frames_and_only_those_survive_cuts_and_damage(parts, chance):
    stream = b""
    for sample, spoil, noise in parts:
        wire = bytearray(encode(sample))
        if spoil:
            wire[chance.randrange(1, len(wire) - 1)] ^= chance.randrange(1, 256)
        stream += noise + wire
    parser, found = Parser(SensorFrame), []
    while stream:
        cut = chance.randrange(1, 100)
        found += parser.feed(stream[:cut])
        stream = stream[cut:]
    assert found == [sample for sample, spoil, _ in parts if not spoil]
    assert parser.damaged >= len(parts) - len(found)


def test_noise_is_never_a_command():
    parser = Parser(CommandFrame)
    assert parser.feed(random.Random(0).randbytes(5_000_000)) == []
    assert parser.other_version is None
    assert parser.damaged > 10_000


def test_a_stream_without_zeros_does_not_grow_the_buffer():
    parser = Parser(CommandFrame)
    tracemalloc.start()
    for _ in range(1000):
        parser.feed(b"\x55" * 4096)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 50_000
    assert parser.feed(encode(CommandFrame(5))) == [CommandFrame(5)]


def test_a_line_that_echoes_gives_no_frames():
    assert Parser(SensorFrame).feed(encode(CommandFrame(1))) == []
