"""A leg's inertia about its hip, from how it swings in flight under the motor's torque."""

from collections.abc import Sequence

import numpy as np

from jerboa_analysis.identify.measurement import Measurement
from jerboa_analysis.identify.whole_hops import Run, currents
from jerboa_core.physics.motor import motor_torque

_MARGIN = 15  # samples at each end of a flight, where the toe may be on the ground
_FEWEST_SAMPLES = 50
_LEAST_SWING = 0.1  # rad


def fit_swing(runs: Sequence[Run]) -> dict[str, Measurement]:
    """Return `leg_inertia`, or nothing if no duty is recorded."""
    inertias = []
    for run in runs:
        stances, torque_of = run.stances, np.vectorize(motor_torque, excluded={0})
        together = stances.landed & ~stances.apart & ~np.roll(stances.apart, -1)
        for start, end in zip(stances.after, stances.landing * together, strict=True):
            if end - start < _FEWEST_SAMPLES + 2 * _MARGIN:
                continue
            rows = run.sensors.rows(slice(start + _MARGIN, end - _MARGIN))
            time = (rows["time"] - rows["time"][0]) * 1e-9
            angle, steps = (
                stances.states["leg_angle"][start + _MARGIN : end - _MARGIN],
                np.diff(time),
            )
            if np.ptp(angle) > _LEAST_SWING and rows["left.duty"].any() and steps.min() > 0:
                flowing = currents(run.config, rows, np.gradient(angle, time))
                torque = torque_of(run.config.motor, flowing).mean(axis=0)
                once = np.cumsum(torque[1:] * steps)
                twice = np.cumsum((once - torque[1:] * steps / 2) * steps)
                # The square takes up the hip's friction, and the line the unknown start.
                terms = np.column_stack([twice, np.vander(time[1:], 3)])
                inertias.append(1 / np.linalg.lstsq(terms, angle[1:], rcond=None)[0][0])
    return {"leg_inertia": Measurement.mean_of(np.array(inertias))} if len(inertias) > 1 else {}
