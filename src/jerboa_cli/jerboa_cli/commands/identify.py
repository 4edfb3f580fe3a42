"""`jerboa identify`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from jerboa_cli.bag_io import load_bag, namespace_option, progress
from jerboa_cli.options import common_options, print_json
from jerboa_cli.outputs import new_text_file, unused_name
from jerboa_core.config import DECLARATIONS, Value, check_value
from jerboa_core.config.text import format_parameters
from jerboa_core.errors import BadInput

if TYPE_CHECKING:
    from jerboa_analysis.identify import Identified

_FORMATS = {"stiffness": ".1f", "damping": ".2f", "toe_loss": ".4f", "delay": ".4f"}


@click.command()
@click.argument("bags", nargs=-1, required=True, metavar="BAG...", type=click.Path(path_type=Path))
@click.option("--mass", metavar="KG", help="The robot's mass.  [default: model.mass]")
@click.option(
    "--output",
    "-o",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The new parameter file.  [default: identified.yaml, numbered if that exists]",
)
@namespace_option
@common_options
def command(
    bags: tuple[Path, ...],
    mass: str | None,
    output: Path | None,
    namespace: str | None,
    values: dict[str, Value],
    as_json: bool,
) -> None:
    """Fit stiffness, damping, toe loss and delay to the sensors in bags of one robot.

    Motion shows only stiffness and damping over mass, so weigh the robot. The parameter file is
    for --config of sim, gait and robot.
    """
    from jerboa_analysis.identify import IDENTIFY_TOPICS, identify

    output = output or unused_name("identified.yaml")
    given = values.get("model.mass", values.get("plant.mass"))
    if mass is not None:
        given = check_value("model.mass", mass)
    with new_text_file(output, ".yaml", ".yml") as write:
        distinct = {bag.resolve(): bag for bag in bags}.values()
        recordings = [load_bag(bag, IDENTIFY_TOPICS, namespace) for bag in distinct]
        masses = {given} if given else {each.config().model.mass for each in recordings}
        if len(masses) > 1:
            raise BadInput("the bags differ in model.mass; give --mass")
        result = identify(recordings, float(masses.pop()), values, progress("fitting"))
        simulated = any(recording.simulated for recording in recordings)
        summary = _summary(result, simulated, mass_given=bool(given))
        sources = ", ".join(recording.name for recording in recordings)
        write(format_parameters(result.values(), f"From {sources}.\n{summary}"))
    if not as_json:
        click.echo(f"{summary}\nWrote {output}")
        return
    measured = {name: getattr(result, name) for name in _FORMATS}
    print_json(
        {
            **{name: each and each.value for name, each in measured.items()},
            "uncertainties": {name: each and each.uncertainty for name, each in measured.items()},
            "mass": result.mass,
            "leg_length": result.leg_length,
            "hops": result.hops,
            "simulated": simulated,
            "output": str(output),
        }
    )


def _summary(result: "Identified", simulated: bool, mass_given: bool) -> str:
    origin = "as given" if mass_given else "the recorded model.mass; --mass gives another"
    lines = [
        f"Fitted to {result.hops} {'simulated ' * simulated}hops, with standard errors:",
        f"  {'mass':<10}{result.mass:g} kg ({origin})",
    ]
    for name, style in _FORMATS.items():
        text = "not fitted: it takes motor_command, and a duty that changes in stance"
        if measured := getattr(result, name):
            unit = DECLARATIONS[f"model.{name}"].unit
            text = f"{measured.value:{style}} +- {measured.uncertainty:{style}} {unit}"
        lines.append(f"  {name:<10}{text}".rstrip())
    return "\n".join(lines)
