"""`jerboa gait`."""

from dataclasses import asdict, fields, replace

import click

from jerboa_cli.options import common_options, print_json, setpoint_options
from jerboa_core.config import Config, Value
from jerboa_core.config.robot import Body
from jerboa_core.errors import RunFailed
from jerboa_core.maps.gait import MODELS, PLANTS, Gait
from jerboa_core.power import cost_figures


@click.command()
@click.option(
    "--model",
    type=click.Choice(MODELS),
    help="The paper's numerical or closed-form map, or a plant.  [default: model.kind, robot]",
)
@common_options
@setpoint_options
def command(model: str | None, values: dict[str, Value], as_json: bool) -> None:
    """Find one steady gait, from --momentum and --gain or from --speed and --height.

    A plant's gait follows the stance law of that mode, and comes with what it costs. Where there
    is none, say why, give the nearest one, and exit with status 1.
    """
    from jerboa_core.gaits import search
    from jerboa_core.gaits.closed_loop import hopped_gait

    config = Config().with_values(values)
    model, setpoint = model or config.model.slip_kind, config.setpoint
    _warn_of_unread_values(model, values)
    by_speed = setpoint.mode == "speed"
    request = (setpoint.speed, setpoint.height) if by_speed else (setpoint.momentum, setpoint.gain)
    try:
        by_pid = (search.find_inputs if by_speed else search.find_gait)(model, config, *request)
    except RunFailed as why:
        find_nearest = search.nearest_to_apex if by_speed else search.nearest_to_inputs
        nearest = find_nearest(model, config, *request)
        if as_json:
            print_json({"model": model, "error": str(why), "nearest": nearest and _fields(nearest)})
        raise RunFailed(f"{why}. {_suggestion(nearest)}") from None
    by_heat, cost = None, None
    if model in PLANTS:
        try:
            hopped, cost = hopped_gait(model, config)
            by_heat = hopped if by_speed else None
        except RunFailed as why:
            click.echo(f"note: {setpoint.mode} mode does not hold it from a drop: {why}", err=True)
    # The momentum and the gain are always those to type for momentum mode.
    gait = replace(by_heat or by_pid, momentum=by_pid.momentum, gain=by_pid.gain)
    if as_json:
        aims = by_heat and {"momentum": by_heat.momentum, "gain": by_heat.gain}
        print_json({"model": model} | _fields(gait) | cost_figures(cost) | {"speed_mode": aims})
    else:
        click.echo(_describe(model, gait, by_heat))
        if cost:
            click.echo(str(cost))


def _warn_of_unread_values(model: str, values: dict[str, Value]) -> None:
    read, unread = ("plant", "model") if model in PLANTS else ("model", "plant")
    for leaf in (field.name for field in fields(Body)):
        if f"{unread}.{leaf}" in values and f"{read}.{leaf}" not in values:
            click.echo(f"note: the {model} body has {read}.{leaf}, not {unread}.{leaf}", err=True)


def _fields(gait: Gait) -> dict[str, object]:
    return asdict(gait) | {"stable": gait.stable}


def _suggestion(gait: Gait | None) -> str:
    if gait is None:
        return "No other gait was found with these parameters."
    return (
        f"The nearest is {gait.speed:.2f} m/s at {gait.height:.3f} m, "
        f"with momentum {gait.momentum:.4g} and gain {gait.gain:.4g}."
    )


def _describe(model: str, gait: Gait, by_heat: Gait | None) -> str:
    stability = "stable" if gait.stable else "unstable"
    rows = {
        "model": model,
        "momentum": f"{gait.momentum:.4f} kg m^2/s",
        "gain": f"{gait.gain:.4f}",
        "speed": f"{gait.speed:.3f} m/s",
        "height": f"{gait.height:.4f} m",
        "touchdown angle": f"{gait.touchdown_angle:.3f} rad",
        "liftoff angle": f"{gait.liftoff_angle:.3f} rad",
        "stance time": f"{gait.stance_time:.4f} s",
        "spectral radius": f"{gait.spectral_radius:.3f} ({stability})",
        "peak torque": f"{gait.peak_torque:.2f} N m",
        "friction needed": f"{gait.friction:.2f}",
    }
    if by_heat:
        rows["model"] += ", in speed mode"
        rows["momentum"] += f" for momentum mode; speed mode aims at {by_heat.momentum:.4f}"
        rows["gain"] += f" for momentum mode; speed mode uses {by_heat.gain:.4f}"
    if model not in PLANTS:
        rows["peak torque"] += " (to hold the momentum; this model sets it at once)"
    return "\n".join(f"{name:<17}{text}" for name, text in rows.items())
