"""`jerboa probe`."""

import contextlib
import math

import click

from jerboa_cli.options import common_options, print_json
from jerboa_core.config import Config, Value
from jerboa_core.errors import BadInput, RunFailed
from jerboa_link import probe
from jerboa_link.port import Port, latency_warning
from jerboa_link.protocol import ANGLE_UNIT, LENGTH_UNIT, VOLTAGE_UNIT

_LINE_PERIOD = 0.5  # s


@click.command()
@click.option("--port", metavar="PATH", help="The mainboard's serial port. [default: link.port]")
@click.option("--push", type=click.Choice(["left", "right"]), help="Drive this hip, weakly.")
@click.option(
    "--duty", default=0.03, show_default=True, help=f"Of the push; at most {probe.MOST_DUTY:g}."
)
@click.option(
    "--seconds",
    type=float,
    help=f"How long. [default: until Ctrl-C, or 0.5 with --json or --push; a push lasts at most "
    f"{probe.LONGEST_PUSH:g}]",
)
@common_options
def command(
    port: str | None,
    push: str | None,
    duty: float,
    seconds: float | None,
    values: dict[str, Value],
    as_json: bool,
) -> None:
    """Show a new board's raw readings, or check a motor's direction.

    It needs no calibration. The motors stay off, unless you give --push: free the legs first. A
    push ends once a hip has turned 0.2 rad, and the leg may then swing on.
    """
    link = Config().with_values(values | ({"link.port": port} if port else {})).link
    if seconds is None:
        seconds = _LINE_PERIOD if push or as_json else math.inf
    if not 0 < duty <= probe.MOST_DUTY:
        raise BadInput(f"--duty must be above 0 and at most {probe.MOST_DUTY:g}")
    if not seconds > 0 or (push and seconds > probe.LONGEST_PUSH):
        raise BadInput(f"--seconds must be above 0, and at most {probe.LONGEST_PUSH:g} for a push")
    if push and link.dry_run:
        raise BadInput("link.dry_run is set, and --push would enable the motors")
    with contextlib.closing(Port(link)) as board:
        board.await_board()
        if warning := latency_warning(link.port):
            click.echo(warning, err=True)
        if push:
            _judge(push, probe.push(board, push, duty, seconds), as_json)
        elif as_json:
            print_json(_readings(probe.survey(board, seconds)))
        else:
            with contextlib.suppress(KeyboardInterrupt):
                while seconds > 0:
                    click.echo(_line(probe.survey(board, min(seconds, _LINE_PERIOD))))
                    seconds -= _LINE_PERIOD


def _readings(survey: probe.Survey) -> dict[str, object]:
    frame = survey.frame
    return {
        "status": probe.status_name(frame),
        "left_angle": frame.left_angle * ANGLE_UNIT,
        "right_angle": frame.right_angle * ANGLE_UNIT,
        "left_length": frame.left_length * LENGTH_UNIT,
        "right_length": frame.right_length * LENGTH_UNIT,
        "bus_voltage": frame.bus_voltage * VOLTAGE_UNIT,
        "boom_yaw": frame.boom_yaw,
        "boom_pitch": frame.boom_pitch,
        "lost": survey.lost,
        "answered": survey.answered,
    }


def _line(survey: probe.Survey) -> str:
    frame = survey.frame
    parts = [
        probe.status_name(frame),
        f"hips {frame.left_angle * ANGLE_UNIT:.3f} {frame.right_angle * ANGLE_UNIT:.3f} rad",
        f"legs {frame.left_length} {frame.right_length} x 10 um",
        f"{frame.bus_voltage * VOLTAGE_UNIT:.2f} V",
        f"boom {frame.boom_yaw} {frame.boom_pitch}",
        f"{survey.lost:.1%} lost",
    ]
    return "  ".join(parts if survey.answered else [*parts, "THE BOARD HEARS NO COMMANDS"])


def _judge(side: str, turned: dict[str, float], as_json: bool) -> None:
    if as_json:
        print_json({f"{each}_turn": angle for each, angle in turned.items()})
    else:
        click.echo(", ".join(f"{each} hip {angle:+.2f} rad" for each, angle in turned.items()))
    if abs(turned[side]) < probe.TRAVEL / 2:
        if max(map(abs, turned.values())) >= probe.TRAVEL:
            raise RunFailed(
                f"the other hip turned, and not the {side}; unless something moved it, the "
                "motors' commands and positions are crossed, and both angle loops would run away"
            )
        raise RunFailed(f"the {side} hip hardly turned; if it was free, try a larger --duty")
    if turned[side] < 0:
        raise RunFailed(
            f"a positive duty lowers the {side} hip's angle, so its angle loop would run away; "
            f"reverse it in the firmware ({side.upper()}_MOTOR_SIGN on the MBLC)"
        )
    if not as_json:
        click.echo(f"A positive duty raises the {side} hip's angle, as it must.")
