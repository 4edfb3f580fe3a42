"""That `jerboa bench bags` runs, on a bag of two hops. No time is asserted."""

import json
import subprocess
import sys

SHORTENED = """
from jerboa_cli.benchmarks.bags import command, long_bag
long_bag._HOPS = 2
command.callback.__wrapped__(minutes=0.03, values={}, as_json=True)
"""


def test_a_short_run_times_both_reports_and_the_baseline():
    done = subprocess.run([sys.executable, "-c", SHORTENED], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    timings = json.loads(done.stdout)["timings"]
    assert [timing["job"] for timing in timings] == ["report", "report", "rosbags"]
    assert all(timing["messages"] > 0 and timing["seconds"] > 0 for timing in timings)
