"""What a hop loses beside its damper: shares of the torque, and of the velocity at liftoff.

They are what the fitted spring leaves unexplained between one flight and the next. A soft floor
or a length sensor's scale would falsify the leg's own velocity, so that is not used.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jerboa_analysis.identify.measurement import Measurement
from jerboa_analysis.identify.prediction import predict
from jerboa_analysis.identify.whole_hops import WholeHop
from jerboa_analysis.table import Floats
from jerboa_core.config.robot import Body
from jerboa_core.constants import GRAVITY

_SLOWEST = 0.3  # m/s
_FEWEST = 5  # flights
_LEAST_IMPULSE = 0.09  # m^2/s; with less, errors at touchdown would pass for a share
_ROUNDS = 4  # each figure moves the others a little


def fit_losses(hops: Sequence[WholeHop], body: Body) -> dict[str, Measurement]:
    """Return those of `torque_share`, `toe_loss` and `forward_loss` that the hops show."""
    heights = np.array([hop.heights[1] for hop in hops])
    speeds = np.array([hop.boom_speeds[1] for hop in hops])
    moments = np.array([hop.liftoff_moment if hop.driven else np.nan for hop in hops])
    found: dict[str, Measurement] = {}

    def average(name: str, parts: Floats, wholes: Floats, least: float, lost: bool) -> None:
        usable = np.isfinite(parts) & (np.abs(wholes) > least)
        if usable.sum() >= _FEWEST:
            shares = parts[usable] / wholes[usable]
            found[name] = Measurement.mean_of(1 - shares if lost else shares)

    for _ in range(_ROUNDS):
        guess = predict(hops, body)
        needed, given = guess.impulse + moments - guess.moment, guess.impulse / body.torque_share
        average("torque_share", needed, given, _LEAST_IMPULSE, lost=False)
        rises = np.sqrt(2 * GRAVITY * (heights - guess.liftoff_height).clip(min=0.0))
        average("toe_loss", rises, guess.rise / body.kept[1], _SLOWEST, lost=True)
        average("forward_loss", speeds, guess.speed / body.kept[0], _SLOWEST, lost=True)
        values = {name: each.value for name, each in found.items()}
        if "forward_loss" in values:
            upward = values.get("toe_loss", body.toe_loss)
            values["extra_forward_loss"] = values.pop("forward_loss") - upward
        body = replace(body, **values)
    return found
