"""`jerboa board`."""

import gc
import signal
import sys
import threading
from dataclasses import asdict
from pathlib import Path

import click

from jerboa_cli.options import common_options, print_json, start_option
from jerboa_core.config import Config, Value
from jerboa_core.errors import BadInput
from jerboa_link.board.faults import parse_fault
from jerboa_link.board.simulator import Event, Simulator


@click.command()
@click.option("--link", required=True, metavar="PATH", help="Where to put the serial port.")
@click.option("--fault", "faults", multiple=True, metavar="FAULT", help="A fault; repeatable.")
@click.option("--console", is_flag=True, help="Also take faults from standard input, one a line.")
@click.option("--plant", type=click.Choice(["robot", "multibody"]), help="[default: robot]")
@click.option("--lock-step", is_flag=True, help="Board time waits up to 2 s for each answer.")
@common_options
@start_option
def command(
    link: str,
    faults: tuple[str, ...],
    console: bool,
    plant: str | None,
    lock_step: bool,
    values: dict[str, Value],
    as_json: bool,
) -> None:
    """Run a simulated mainboard on a pseudo-terminal.

    It holds the robot still, in the air or in its stand, until the motors are enabled. It prints a
    line for each event; with --json, an object a line. Add @SECONDS to a fault to have it come that
    long after the motors first turn on, as in --fault reboot@5.

    \b
      loss=SHARE, corruption=SHARE   of the frames, each way
      delay=SECONDS                  of the sensor frames
      bunching=SECONDS               between deliveries, as in a USB adapter
      unplug=SECONDS                 pull the cable for this long
      reboot
      stuck-left, stuck-right        freeze a hip encoder
      voltage=VOLTS                  report this in place of the plant's bus voltage
      version=N                      claim another protocol version
      hold=ANGLE,DISTANCE,HEIGHT     make the sensors show this pose, to calibrate
      pause, resume                  stop and start board time

    These work a hand. After the first of them, or with --set plant.attendant=false, nothing else
    holds the robot or picks it up, and it moves with its motors on or off.

    \b
      grip                           hold the body where it is
      carry=HEIGHT                   hold it, and carry it to this hip height
      set-down                       lower it until the floor bears it, and let go
      let-go                         release the body and the legs
      pose=LEFT,RIGHT                hold the legs at these angles, with the motors off
      push=FORWARD,UP                push the body, in newtons, until changed
      push-left=FORWARD,UP           push the left toe; push-right likewise
    """
    config = Config().with_values(values | ({"model.kind": plant} if plant else {}))
    if config.model.kind == "ideal":
        raise BadInput(
            "the simulated board drives motors, so model.kind must be robot or multibody"
        )
    stop = threading.Event()
    simulator = Simulator(
        config,
        Path(link),
        (lambda event: print_json(asdict(event))) if as_json else _print_event,
        faults=[parse_fault(text) for text in faults],
        lock_step=lock_step,
        console=sys.stdin.fileno() if console else None,
    )
    try:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, lambda *_: stop.set())
        how = "--arm --start stand" if config.run.start == "stand" else "--arm"
        click.echo(f"Simulated board ready. Try: jerboa robot --port {link} {how}", err=True)
        gc.freeze()
        while not stop.is_set():
            simulator.step()
    finally:
        simulator.close()


def _print_event(event: Event) -> None:
    text = f"{event.time:9.3f} s  {event.event}: {event.reason}"
    if event.event == "disabled":
        text += f", after {event.hops} hops" + (f" and a fall: {event.fall}" if event.fall else "")
    click.echo(text)
