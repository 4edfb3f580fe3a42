import subprocess
import sys

PROGRAM = """
import os, pathlib
from jerboa_nodes.runtime.output import unblocked_output
with unblocked_output():
    for count in range(20000):
        print(count, "x" * 100)
    pathlib.Path("done").touch()
    input()
"""


def test_more_than_any_pipe_holds_is_dropped_and_blocks_nothing(processes, probe, tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    child = processes.start(sys.executable, "-c", PROGRAM, **pipes)
    probe.wait_for((tmp_path / "done").exists)
    lines = child.communicate(b"\n", timeout=120)[0].splitlines()
    assert child.returncode == 0 and lines[0].startswith(b"0 xxx") and len(lines) < 20000
