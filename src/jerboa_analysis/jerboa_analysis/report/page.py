"""Lays the runs out as one page, with what only a comparison of them shows."""

import base64
import hashlib
from collections.abc import Sequence
from datetime import datetime
from importlib import resources

import jinja2
import numpy as np

from jerboa_analysis.hops import UNITS
from jerboa_analysis.report.plots import Plot, PlotData, Series, floats
from jerboa_analysis.report.run import Run
from jerboa_analysis.report.setpoints import (
    FEWEST_HOPS,
    MOST_SETPOINTS,
    Setpoint,
    model_errors,
)
from jerboa_core import __version__

MAX_BAGS = 16

_MOST_HOP_ROWS, _MOST_EVENT_ROWS = 3000, 1000  # shared among the bags


def render_page(runs: Sequence[Run]) -> str:
    """Return the HTML. It loads nothing, and all text from a bag is escaped."""
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"fixed": _fixed, "model_name": _model_name, "date": _date}
    script = _resource("plots.js")
    setpoints = [setpoint for run in runs for setpoint in run.setpoints]
    models = list(dict.fromkeys(model for each in setpoints for model in each.predicted))
    return environment.from_string(_resource("page.html")).render(
        runs=list(zip(_labels(runs), runs, strict=True)),
        several=len(runs) > 1,
        differing=_differing(runs),
        overlays=_overlays(runs),
        models=models,
        errors=model_errors(setpoints),
        gait_plots=_gait_plots(setpoints, models),
        data=PlotData(),
        units=UNITS,
        fewest_hops=FEWEST_HOPS,
        most_setpoints=MOST_SETPOINTS,
        hop_rows=_MOST_HOP_ROWS // len(runs),
        event_rows=_MOST_EVENT_ROWS // len(runs),
        version=__version__,
        style=_resource("page.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def differing_parameters(runs: Sequence[Run]) -> list[str]:
    """Return the names that do not have one value in all runs that recorded them."""
    names = sorted({name for run in runs for name in run.parameters})
    return [
        name
        for name in names
        if len({run.parameters[name] for run in runs if name in run.parameters}) > 1
    ]


def _differing(runs: Sequence[Run]) -> dict[str, list[object]]:
    return {
        name: [run.parameters.get(name, "") for run in runs] for name in differing_parameters(runs)
    }


def _resource(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")


def _fixed(value: float | None, decimals: int = 3) -> str:
    return "" if value is None else f"{value:.{decimals}f}"


def _model_name(model: str) -> str:
    return {"closed-form": "paper's map", "ideal": "ideal simulation"}.get(model, "simulation")


def _date(moment: datetime) -> str:
    zone = moment.strftime("%z")
    return f"{moment:%Y-%m-%d %H:%M} UTC{'' if zone in ('', '+0000') else zone}"


def _labels(runs: Sequence[Run]) -> list[str]:
    names = [run.name for run in runs]
    return [
        name if names.count(name) == 1 else f"{name} ({place})"
        for place, name in enumerate(names, 1)
    ]


def _overlays(runs: Sequence[Run]) -> list[Plot]:
    def series(label: str, run: Run, name: str) -> Series:
        boom, legs = (floats([getattr(hop, n) for hop in run.hops]) for n in (f"boom_{name}", name))
        numbers = np.arange(1.0, len(run.hops) + 1)
        return Series(label, numbers, np.where(np.isnan(boom), legs, boom))

    return [
        Plot(
            title,
            "hop",
            [series(*each, name) for each in zip(_labels(runs), runs, strict=True)],
            "overlay",
        )
        for title, name in (
            ("Speed at the apex (m/s)", "speed"),
            ("Height at the apex (m)", "height"),
        )
    ]


def _gait_plots(setpoints: Sequence[Setpoint], models: Sequence[str]) -> list[Plot]:
    def plot(title: str, name: str, x_label: str, x_name: str) -> Plot:
        x = floats([getattr(each, x_name) for each in setpoints])
        series = [
            Series("recorded", x, floats([getattr(s.measured, name) for s in setpoints]), "dots")
        ]
        for model in models:
            gaits = [each.predicted.get(model) for each in setpoints]
            series.append(
                Series(
                    _model_name(model),
                    x,
                    floats([getattr(gait, name, None) for gait in gaits]),
                    "rings",
                )
            )
        return Plot(title, x_label, series)

    if not setpoints:
        return []
    return [
        plot("Speed at the apex (m/s)", "speed", "target momentum (kg m²/s)", "momentum"),
        plot("Height at the apex (m)", "height", "gain", "gain"),
    ]
