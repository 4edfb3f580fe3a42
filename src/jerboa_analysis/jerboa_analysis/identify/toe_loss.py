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
_ROUNDS = 3  # with no boom, the speed at each landing rests on the loss itself


def fit_losses(hops: Sequence[WholeHop], body: Body) -> dict[str, Measurement]:
    """Return those of `torque_share`, `toe_loss` and `forward_loss` that the hops show."""
    heights = np.array([hop.heights[1] for hop in hops])
    speeds = np.array([hop.boom_speeds[1] for hop in hops])
    found: dict[str, Measurement] = {}
    for _ in range(_ROUNDS):
        guess = predict(hops, body)
        rises = np.sqrt(2 * GRAVITY * (heights - guess.liftoff_height).clip(min=0.0))
        for name, values in (
            ("torque_share", guess.torque_share),
            ("toe_loss", _lost(rises, guess.rise / body.kept[1])),
            ("forward_loss", _lost(speeds, guess.speed / body.kept[0])),
        ):
            if np.isfinite(values).sum() >= _FEWEST:
                found[name] = Measurement.mean_of(values[np.isfinite(values)])
        if upward := found.get("toe_loss"):
            extra = found.get("forward_loss", upward).value - upward.value
            body = replace(body, toe_loss=upward.value, extra_forward_loss=extra)
    return found


def _lost(measured: Floats, lossless: Floats) -> Floats:
    return 1 - measured / np.where(np.abs(lossless) > _SLOWEST, lossless, np.nan)
