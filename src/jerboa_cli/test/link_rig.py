"""`jerboa` commands as child processes, for the tests of the link."""

import json
import queue
import subprocess
import sys
import threading
from pathlib import Path

from jerboa_core.signals import Mode
from jerboa_nodes.runtime import topics

JERBOA = [sys.executable, "-m", "jerboa_cli"]
PATIENCE = 120  # s; only a failing test waits this long
# Limits on wall-clock time, widened for a loaded machine. The board's watchdog is as ever.
PATIENT = {"safety.stale_time": 1.0, "link.connect_timeout": 60.0}
SETTINGS = [f"--set={name}={value}" for name, value in PATIENT.items()]
CONTROL_PATH = ("motor_bridge", "state_estimator", "aoa_controller")
EXAMPLES = Path(__file__).parents[3] / "examples"
EXAMPLE = f"{EXAMPLES}/simple_hopper.py:SimpleHopper"


def children(pid):
    return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


class Child:
    """A process with one stream read line by line. Leaving the `with` block kills it."""

    def __init__(self, *arguments, listen="stdout", **options):
        pipes = {"stdin": subprocess.PIPE, listen: subprocess.PIPE}
        self.process = subprocess.Popen(list(map(str, arguments)), text=True, **pipes, **options)
        self._lines = queue.SimpleQueue()
        stream = getattr(self.process, listen)
        threading.Thread(target=self._read, args=[stream], daemon=True).start()

    def _read(self, stream):
        with stream:
            for line in stream:
                self._lines.put(line)
        self._lines.put(None)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.process.stdin.close()

    def line(self):
        line = self._lines.get(timeout=PATIENCE)
        assert line is not None, f"{self.process.args} ended with {self.process.wait()}"
        return line

    def until(self, text):
        while text not in (line := self.line()):
            pass
        return line

    def type(self, line=""):
        print(line, file=self.process.stdin, flush=True)


class Board(Child):
    """`jerboa board`, ready for a host. `switches` gathers its enabled and disabled events."""

    def __init__(self, link, *options):
        super().__init__(*JERBOA, "board", "--link", link, "--json", "--console", *options)
        self.link = link
        self.switches = []
        self.do("resume")

    def event(self):
        event = json.loads(self.line())
        if event["event"] in ("enabled", "disabled"):
            self.switches.append(event)
        return event

    def do(self, fault):
        """Switch a fault on, and return the event that confirms it."""
        self.type(fault)
        while (event := self.event())["event"] != "fault" or not fault.startswith(event["reason"]):
            assert event["event"] != "refused", event
        return event

    def switch(self, count):
        """Wait for the motors' `count`th change, and return it."""
        while len(self.switches) < count:
            self.event()
        return self.switches[count - 1]


class Robot:
    """A board and the nodes that a test starts on it."""

    def __init__(self, board, processes, probe):
        self.board, self.processes, self.probe = board, processes, probe
        self.values = PATIENT | {"run.hardware": True, "link.port": str(board.link)}
        self.statuses = probe.collect(topics.CONTROLLER_STATUS)
        self.nodes = {}
        self._armings = 0

    def start(self, *names):
        """`hopper_node` is the example of a node that always says "enable"."""
        for name in names:
            if name == "hopper_node":
                self.nodes[name] = self.processes.start(sys.executable, EXAMPLES / f"{name}.py")
            else:
                self.nodes[name] = self.processes.node(name, self.values)

    def await_status(self, condition):
        self.statuses.clear()
        return self.probe.wait_for(lambda: next(filter(condition, self.statuses), None))

    def await_log(self, name, text):
        self.probe.wait_for(lambda: text in self.processes.output(self.nodes[name]))

    def arm(self):
        self.await_status(lambda status: status.header.stamp.sec)
        self.probe.wait_for(lambda: self.probe.trigger("arm").success)
        self._armings += 1

    def hop(self, hops=0):
        self.arm()
        self.await_status(lambda status: status.mode == Mode.HOPPING and status.hop > hops)

    def assert_off_within_50_ms(self, since, reason=None):
        off = self.board.switch(2 * self._armings)
        assert off["event"] == "disabled"
        assert 0 <= off["time"] - since <= 0.05
        assert reason in (None, off["reason"])
        print(f"off after {1000 * (off['time'] - since):.0f} ms, by {off['reason']}")

    def assert_stays_off(self, mode, fault=""):
        """Let the controller answer for a fifth of a second of board time."""
        for _ in range(10):
            status = self.await_status(lambda each: each.mode == mode and each.header.stamp.sec)
        assert fault in status.fault
        self.board.do("resume")
        assert len(self.board.switches) == 2 * self._armings
