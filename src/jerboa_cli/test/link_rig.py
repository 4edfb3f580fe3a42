"""`jerboa` commands as child processes, for the tests of the link."""

import json
import queue
import subprocess
import sys
import threading

JERBOA = [sys.executable, "-m", "jerboa_cli"]
PATIENCE = 120  # s; only a failing test waits this long
# Limits on wall-clock time, widened for a loaded machine. The board's watchdog is as ever.
PATIENT = {"safety.stale_time": 1.0, "link.connect_timeout": 60.0}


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
