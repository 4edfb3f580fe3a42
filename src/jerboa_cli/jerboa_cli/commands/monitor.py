"""`jerboa monitor`."""

import dataclasses
import sys
import time

import click

from jerboa_cli.options import common_options, print_json
from jerboa_core.config import Value
from jerboa_core.errors import RunFailed

_LISTEN = 2.2  # s: a whole second of commands falls within it
_OTHERS = 4.0  # s; the controller may be found later than the guard
_SEARCH = 10.0  # s


@click.command()
@common_options
@click.option("--namespace", default="/", show_default=True, help="A simulation is in `sim`.")
def command(values: dict[str, Value], as_json: bool, namespace: str) -> None:
    """Watch a robot in the terminal. SPACE is the emergency stop.

    With --json, or with no terminal, it prints the state once.
    """
    from rich.console import Console

    from jerboa_cli.monitor_screen import absence, picture, watch
    from jerboa_nodes.monitor import Monitor
    from jerboa_nodes.runtime.discovery import use_loopback_udp
    from jerboa_nodes.runtime.process import Process
    from jerboa_nodes.runtime.wiring import Wiring

    use_loopback_udp()
    with Process(Wiring(), values, namespace) as process:
        monitor = process.add(Monitor)
        if not as_json and sys.stdin.isatty() and sys.stdout.isatty():
            watch(process, monitor)
            return
        deadline = time.monotonic() + _SEARCH
        process.spin(lambda: monitor.status is not None or time.monotonic() > deadline)
        if monitor.status is None:
            raise RunFailed(absence(monitor))
        deadline = time.monotonic() + _OTHERS
        process.spin(lambda: bool(monitor.rate) or time.monotonic() > deadline)
        deadline = time.monotonic() + _LISTEN
        process.spin(lambda: time.monotonic() > deadline)
        if as_json:
            status = monitor.status
            hops = [dataclasses.asdict(hop) for hop in monitor.hops]
            state = {"mode": status.mode.name.lower(), "fault": status.fault, "rate": monitor.rate}
            print_json(state | {"notice": status.notice, "link": monitor.link, "hops": hops})
        else:
            Console().print(picture(monitor))
