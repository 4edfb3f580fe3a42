"""The arithmetic of `jerboa bench loop`, and that it runs. No time is asserted."""

import json

import pytest

from jerboa_cli.benchmarks.loop.stopwatch import Stopwatch
from jerboa_link.framing import encode
from jerboa_link.protocol import CommandFrame


def test_a_skipped_or_unanswered_frame_still_counts():
    watch = Stopwatch(echo=False)
    for sequence in range(4):
        watch.sent([sequence], 1000 * sequence)
    watch.read(encode(CommandFrame(0)), 3100)
    watch.read(encode(CommandFrame(2)), 3200)
    watch.stop(9000)
    assert list(watch.starts) == [0, 1000, 2000, 3000]
    assert list(watch.ends) == [3100, 3200, 3200, 9000]


@pytest.mark.parametrize("name", ["composed", "relay"])
def test_every_frame_of_a_short_run_is_timed(jerboa, name):
    done = jerboa("bench", "loop", f"--only={name}", "--viewers=1", "--seconds=2", "--json")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)[name]
    assert result["frames"] == 2000
    assert 0 < result["p50"] <= result["p99"] <= result["longest"]
    assert result["cpu"] > result["control_cpu"] > 0 and result["memory"] > 0
