import json
import os
import select
import termios

from jerboa_core.signals import Mode
from jerboa_nodes.runtime import topics


def test_it_shows_the_hops_and_space_is_the_emergency_stop(processes, probe, jerboa):
    status = probe.collect(topics.CONTROLLER_STATUS, "sim")
    for name in ("slip_sim", "state_estimator", "aoa_controller"):
        processes.node(name, {"run.arm_on_start": name == "aoa_controller"}, "sim")
    keyboard, terminal = os.openpty()
    settings = termios.tcgetattr(terminal)
    monitor = processes.jerboa(
        *("monitor", "--namespace", "sim"),
        stdin=terminal,
        stdout=terminal,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "100", "LINES": "30"},
    )
    screen = bytearray()

    def shows(text):
        while select.select([keyboard], [], [], 0)[0]:
            screen.extend(os.read(keyboard, 65536))
        return text.encode() in screen

    probe.wait_for(lambda: shows("hopping") and shows(" Hz") and shows(" +0.4"))
    os.write(keyboard, b" ")
    probe.wait_for(lambda: status and status[-1].mode == Mode.FAULT)
    probe.wait_for(lambda: shows("emergency stop: motors off"))
    os.write(keyboard, b"q")
    probe.wait_for(lambda: shows("") and monitor.poll() is not None)
    assert monitor.returncode == 0 and termios.tcgetattr(terminal) == settings

    once = json.loads(jerboa("monitor", "--namespace", "sim", "--json").stdout)
    assert once["mode"] == "fault" and once["fault"] == "emergency stop" and once["rate"] > 0
    elsewhere = jerboa("monitor")
    assert elsewhere.returncode == 1 and "try --namespace /sim" in elsewhere.stderr
