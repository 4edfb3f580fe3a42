"""Puts the fits together, and refuses data that cannot support them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.recording import Progress, Wanted
from jerboa_analysis.bag.signals import to_signals
from jerboa_analysis.hops.stances import Stances, estimate
from jerboa_analysis.identify.delay import delays
from jerboa_analysis.identify.measurement import Measurement
from jerboa_analysis.identify.spring import fit_springs, rest_length
from jerboa_analysis.identify.toe_loss import toe_losses
from jerboa_core.config import Config, Value, check_value
from jerboa_core.constants import PERIOD
from jerboa_core.errors import BadInput
from jerboa_core.signals import LegSensors

IDENTIFY_TOPICS: Wanted = {
    "leg_sensors": None,
    "motor_command": ("sample", "enable", "left.angle_gain", "left.duty"),
}
FEWEST_HOPS = 8

_WORST_MISFIT = 0.03  # of the compression
# Two standard errors must lie within 3 % of the stiffness, 10 % of the damping, 0.02 of the loss.
_STIFFNESS_SHARE, _DAMPING_SHARE, _LOSS_ERROR = 0.015, 0.05, 0.01
_DAMPING_ERROR = 0.25  # N s/m; always good enough, as for a leg with next to no damping
_MOST_DISAGREEMENT = 0.05  # in stiffness, between bags


@dataclass(frozen=True)
class Identified:
    """The fitted robot, in SI units. `delay` is None if no stance shows commands being applied."""

    mass: float
    leg_length: float
    stiffness: Measurement
    damping: Measurement
    toe_loss: Measurement
    delay: Measurement | None
    hops: int

    def values(self) -> dict[str, Value]:
        """Return the parameters that make both the controller's model and the plant this robot."""
        figures = {
            "mass": self.mass,
            "leg_length": round(self.leg_length, 4),
            "stiffness": round(self.stiffness.value, 0),
            "damping": round(max(self.damping.value, 0.0), 2),
            "toe_loss": round(max(self.toe_loss.value, 0.0), 4),
        } | ({"delay": round(self.delay.value, 4)} if self.delay else {})
        return {
            f"{group}.{name}": check_value(f"{group}.{name}", figure)
            for group in ("model", "plant")
            for name, figure in figures.items()
        }


def identify(
    recordings: Sequence[Recording],
    mass: float,
    values: Mapping[str, Value] | None = None,
    progress: Progress | None = None,
) -> Identified:
    """Fit bags of one robot that were read with `IDENTIFY_TOPICS`, or raise `BadInput`."""
    passes = iter(np.linspace(0, 1, 2 * len(recordings), endpoint=False).tolist())

    def stances_of(recording: Recording, changes: Mapping[str, Value]) -> Stances:
        if progress:
            progress(next(passes))
        return _stances(recording, recording.config({**(values or {}), **changes}))

    first = [stances_of(recording, {}) for recording in recordings]
    rests = [rest_length(stances.states) for stances in first]
    per_bag = [fit_springs(stances, rest) for stances, rest in zip(first, rests, strict=True)]
    fits = np.array([fit for bag in per_bag for fit in bag]).reshape(-1, 5)
    _need(len(fits), "whole stances on both legs")
    if (misfit := float(np.median(fits[:, 2]))) > _WORST_MISFIT:
        raise _too_weak(f"a spring and damper miss the leg's length by {misfit:.0%} of its travel")
    medians = [mass * np.median([fit.stiffness for fit in bag]) for bag in per_bag if bag]
    if np.ptp(medians) > _MOST_DISAGREEMENT * abs(np.mean(medians)):
        raise BadInput(
            f"the bags are not of one robot: their stiffness is {min(medians):.0f} "
            f"to {max(medians):.0f} N/m"
        )
    stiffness, damping = (Measurement.mean_of(mass * column) for column in fits.T[:2])
    _check("stiffness", stiffness, _STIFFNESS_SHARE * stiffness.value)
    _check("damping", damping, max(_DAMPING_SHARE * damping.value, _DAMPING_ERROR))
    leg_length = float(np.nanmedian(rests))

    # Liftoff is where the leg's force ends, which takes the fitted spring to place.
    fitted: dict[str, Value] = {
        "model.leg_length": leg_length,
        "model.stiffness": stiffness.value,
        "model.damping": max(damping.value, 0.0),
    }
    second = [stances_of(recording, fitted) for recording in recordings]
    losses = np.concatenate(
        [
            toe_losses(stances, recording["leg_sensors"], leg_length)
            for recording, stances in zip(recordings, second, strict=True)
        ]
    )
    _need(len(losses), "flights")
    toe_loss = Measurement.mean_of(losses)
    _check("toe_loss", toe_loss, _LOSS_ERROR)
    delay = _delay(recordings, second)
    return Identified(mass, leg_length, stiffness, damping, toe_loss, delay, len(fits))


def _stances(recording: Recording, config: Config) -> Stances:
    sensors = recording["leg_sensors"]
    config = config.with_values({"model.toe_loss": 0.0, "estimator.velocity_method": "fit"})
    samples = to_signals(sensors, LegSensors)
    return Stances.of(estimate(config, samples, sensors["stamp"], sensors["time"]))


def _delay(recordings: Sequence[Recording], stances: Sequence[Stances]) -> Measurement | None:
    lags = [
        lag
        for recording, found in zip(recordings, stances, strict=True)
        if (commands := recording.tables.get("motor_command"))
        for lag in delays(found, recording["leg_sensors"], commands)
    ]
    if len(lags) < FEWEST_HOPS:
        return None
    # Lags are whole periods, so most are equal: trim by rank, and count the rounding as an error.
    kept = np.sort(lags)[len(lags) // 10 : len(lags) - len(lags) // 10]
    error = np.hypot(kept.std(ddof=1) / np.sqrt(len(kept)), PERIOD / np.sqrt(12))
    return Measurement(float(kept.mean()), float(error))


def _need(count: int, what: str) -> None:
    if count < FEWEST_HOPS:
        raise _too_weak(f"it has {count} {what}, and {FEWEST_HOPS} are needed")


def _check(name: str, measured: Measurement, most_error: float) -> None:
    # A true zero may come out a little below it.
    value = max(measured.value, 0.0) if measured.value > -2 * most_error else measured.value
    try:
        check_value(f"model.{name}", value)
    except BadInput as error:
        raise _too_weak(f"{error}; is the mass right?") from None
    if not measured.uncertainty <= most_error:
        raise _too_weak(
            f"{name} comes out as {measured.value:.4g} +- {measured.uncertainty:.2g}; "
            "record more hops"
        )


def _too_weak(reason: str) -> BadInput:
    return BadInput(f"the data is too weak to fit: {reason}")
