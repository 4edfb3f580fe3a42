"""`jerboa identify`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from jerboa_cli.bag_io import load_bag, namespace_option, progress
from jerboa_cli.options import common_options, print_json
from jerboa_cli.outputs import new_file, new_text_file, unused_name
from jerboa_core.config import DECLARATIONS, Value, check_value
from jerboa_core.config.text import format_parameters
from jerboa_core.errors import BadInput

if TYPE_CHECKING:
    from jerboa_analysis.identify import Identified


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
@click.option(
    "--plot",
    type=click.Path(path_type=Path),
    metavar="FILE.png",
    help="The picture of the check.  [default: beside the parameter file]",
)
@namespace_option
@common_options
def command(
    bags: tuple[Path, ...],
    mass: str | None,
    output: Path | None,
    plot: Path | None,
    namespace: str | None,
    values: dict[str, Value],
    as_json: bool,
) -> None:
    """Fit the spring, the losses, the delay and the supply to the sensors in bags of one robot.

    Motion shows only stiffness and damping over mass, so weigh the robot. As a check, a second
    fit leaves out every fourth hop and predicts it. The parameter file is for --config of sim,
    gait, trials and robot.
    """
    from jerboa_analysis.identify import DECIMALS, IDENTIFY_TOPICS, identify

    output = output or unused_name("identified.yaml")
    given = values.get("model.mass", values.get("plant.mass"))
    if mass is not None:
        given = check_value("model.mass", mass)
    plot = plot or unused_name(f"{output.parent / output.stem}.png")
    with new_text_file(output, ".yaml", ".yml") as write, new_file(plot, (".png",)) as picture:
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
        if result.check:
            kind = "Simulated hops" if simulated else "Hops"
            result.check.save(
                f"{kind} that were left out of the fit, and their prediction", picture
            )
    for text in result.warnings:
        click.echo(f"warning: {text}", err=True)
    measured = {name: getattr(result, name) for name in DECIMALS}
    facts = {
        **{name: each and each.value for name, each in measured.items()},
        "uncertainties": {name: each and each.uncertainty for name, each in measured.items()},
        "mass": result.mass,
        "leg_length": result.leg_length,
        "hops": result.hops,
        "unfitted": result.unfitted,
        "check": result.check and result.check.errors(),
        "plot": result.check and str(plot),
        "simulated": simulated,
        "output": str(output),
        "warnings": result.warnings,
    }
    if as_json:
        print_json(facts)
    else:
        click.echo(f"{summary}\nWrote {output}" + (f" and {plot}" if result.check else ""))
    if result.stiffness is None:
        raise BadInput(
            f"the data is too weak to fit the spring: {result.unfitted['stiffness']}. "
            f"{output} has only the other figures"
        )


def _summary(result: "Identified", simulated: bool, mass_given: bool) -> str:
    from jerboa_analysis.identify import DECIMALS

    origin = "as given" if mass_given else "the recorded model.mass; --mass gives another"
    lines = [
        f"Fitted to {result.hops} {'simulated ' * simulated}hops, with standard errors:",
        f"  {'mass':<19}{result.mass:g} kg ({origin})",
    ]
    for name, decimals in DECIMALS.items():
        if measured := getattr(result, name):
            unit = declared.unit if (declared := DECLARATIONS.get(f"plant.{name}")) else ""
            text = f"{measured.value:.{decimals}f} +- {measured.uncertainty:.{decimals}f} {unit}"
            if measured.value == measured.uncertainty == 0.0:
                text = "none that the data shows"
        else:
            text = f"not fitted: {result.unfitted[name]}"
        lines.append(f"  {name:<19}{text}".rstrip())
    if check := result.check:
        errors = check.errors()
        lines.append(
            f"A fit without {len(check.hops)} of the hops predicts their next speed to "
            f"{errors['speed']:.3f} m/s, and apex to {1000 * errors['height']:.1f} mm (RMS)."
        )
    return "\n".join(lines)
