"""The screen and the keyboard of `jerboa monitor`."""

import contextlib
import os
import select
import sys
import termios
import time
import tty
from collections.abc import Iterator

from rich.console import Group
from rich.live import Live
from rich.table import Table
from rich.text import Text

from jerboa_core.signals import Mode
from jerboa_nodes.monitor import Monitor
from jerboa_nodes.runtime.process import Process

_REDRAW_PERIOD = 0.2  # s
_KEY_WAIT = 0.01  # s; the longest that a key waits to be read
_STYLES = {Mode.FAULT: "bold white on red", Mode.DISARMED: "bold"}


def watch(process: Process, monitor: Monitor) -> None:
    """Keep the screen current and serve the keys, until `q` or a signal."""
    drawn = 0.0
    with _single_keys() as keyboard, Live(auto_refresh=False, screen=True) as live:
        while not process.interrupted:
            process.spin_once(_KEY_WAIT)
            keys = os.read(keyboard, 64) if select.select([keyboard], [], [], 0)[0] else None
            if keys and b" " in keys:
                monitor.emergency_stop()
            if keys is not None and (not keys or b"q" in keys.lower()):
                return
            if time.monotonic() - drawn > _REDRAW_PERIOD:
                drawn = time.monotonic()
                help_line = Text(
                    "SPACE  emergency stop      q  quit (the robot goes on)", "reverse"
                )
                live.update(Group(picture(monitor), "", help_line), refresh=True)


def picture(monitor: Monitor) -> Group:
    """Return the state and the last hops. Text from the graph is never taken as markup."""
    facts = Table.grid(padding=(0, 2))
    for name, text, style in _facts(monitor):
        if text:
            facts.add_row(name, Text(text, style))
    hops = Table(box=None)
    for title in ("hop", "speed m/s", "apex m", "touchdown rad", "liftoff rad"):
        hops.add_column(title, justify="right")
    for hop in monitor.hops:
        angles = f"{hop.touchdown_angle:+.2f}", f"{hop.liftoff_angle:+.2f}"
        hops.add_row(str(hop.hop), f"{hop.speed:+.2f}", f"{hop.height:.3f}", *angles)
    return Group(facts, "", hops)


def absence(monitor: Monitor) -> str:
    """Say that no controller is heard, and where there are others."""
    here = monitor.get_namespace()
    others = [each for each in monitor.controllers() if each != here]
    hint = f"; try --namespace {' or '.join(others)}" if others else ""
    return f"no controller is heard in {here}{hint}"


def _facts(monitor: Monitor) -> Iterator[tuple[str, str, str]]:
    status, state = monitor.status, monitor.state
    yield "namespace", monitor.get_namespace(), ""
    if status is None:
        yield "state", absence(monitor), "yellow"
    else:
        mode, style = status.mode.name.lower(), _STYLES.get(status.mode, "bold green")
        if monitor.rate == 0:
            mode, style = f"silent; last heard {mode}", "bold yellow"
        yield "state", mode, style
        yield "fault", status.fault or "none", "bold red" if status.fault else ""
        yield "notice", status.notice, "yellow"
        target = f"momentum {status.target_momentum:+.2f} kg m²/s, gain {status.gain:.2f}"
        if status.target_height:
            target = f"{status.target_speed:+.2f} m/s at {status.target_height:.3f} m ({target})"
        yield "target", target, ""
    if monitor.rate is not None:
        yield "loop rate", f"{monitor.rate:.0f} Hz", ""
    if state is not None:
        heat = f"windings about {state.winding_temperature:.0f} °C"
        drive = state.drive.name.lower().replace("_", " ")
        yield "motors", f"{drive}, {state.bus_voltage:.1f} V, {heat}", ""
    yield "link", monitor.link, "" if monitor.link == "ok" else "yellow"
    yield "", monitor.stop_outcome, "bold red"


@contextlib.contextmanager
def _single_keys() -> Iterator[int]:
    keyboard = sys.stdin.fileno()
    saved = termios.tcgetattr(keyboard)
    tty.setcbreak(keyboard)
    try:
        yield keyboard
    finally:
        with contextlib.suppress(termios.error):  # the terminal may have hung up
            termios.tcsetattr(keyboard, termios.TCSADRAIN, saved)
