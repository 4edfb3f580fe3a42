"""Puts the fits together, keeps what the data supports, and tries it on hops that were left out."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from jerboa_analysis.bag import Recording
from jerboa_analysis.bag.recording import Progress, Wanted
from jerboa_analysis.identify.check import Check
from jerboa_analysis.identify.delay import delays
from jerboa_analysis.identify.measurement import Measurement
from jerboa_analysis.identify.spring import fit_paths
from jerboa_analysis.identify.supply import fit_supply
from jerboa_analysis.identify.swing import fit_swing
from jerboa_analysis.identify.toe_loss import fit_losses
from jerboa_analysis.identify.whole_hops import Run, WholeHop, stance_flaw
from jerboa_core.config import DECLARATIONS, Config, Value, check_value
from jerboa_core.config.robot import Body, Motor
from jerboa_core.constants import GRAVITY, PERIOD
from jerboa_core.errors import BadInput
from jerboa_core.estimator.stance_fit import StancePoint

IDENTIFY_TOPICS: Wanted = {
    "leg_sensors": None,
    "boom_counts": None,
    "motor_command": ("sample", "enable", "left.angle_gain", "left.duty"),
}
FEWEST_HOPS = 8
# The decimals to which each figure is written, in the order in which they are shown.
DECIMALS = {
    "stiffness": 0,
    "damping": 2,
    "preload": 1,
    "stiffening": 3,
    "toe_loss": 4,
    "forward_loss": 4,
    "landing_slide": 4,
    "torque_share": 3,
    "leg_inertia": 5,
    "delay": 4,
    "bus_voltage": 2,
    "supply_resistance": 4,
}

_LEFT_OUT = 4  # every fourth hop is kept for the check
_FEWEST_PATHS = 3  # that give a spring with its errors
# A check fails if its errors are larger. They are in leg lengths, and in sqrt(g leg_length).
_WORST_HEIGHT, _WORST_SPEED = 0.025, 0.1
_WORST_GAIN = 0.02  # a loss that is further below zero than this, and than 3 standard errors
_WORST_MISFIT = 0.015  # of the compression
# The largest standard error that is of use: a share of the figure, or an amount.
_MOST_ERROR = {
    "stiffness": (0.08, 0.0),
    "damping": (0.08, 1.5),
    "torque_share": (0.05, 0.0),
    "toe_loss": (0.0, 0.025),
    "forward_loss": (0.0, 0.025),
}
_MOST_DISAGREEMENT = 0.1  # in the spring's force, between bags
_HEAVIEST = 10.0  # the weight times the leg's length, over one motor's peak; the Jerboa's is 1.85
_USUAL_COMPRESSION = 0.025  # m, at which they are compared
_SPRING = ("stiffness", "damping", "preload", "stiffening")
_WANTS = {
    "toe_loss": "it takes a fitted spring, and five flights",
    "forward_loss": "it takes a fitted spring, and five flights that a boom saw",
    "landing_slide": "it takes a fitted spring, and five flights at over 0.7 m/s",
    "torque_share": "it takes a fitted spring, and five stances under strong torque",
    "leg_inertia": "it takes the duty, and a swing in flight",
    "delay": "it takes motor_command, and a duty that changes in stance",
    **dict.fromkeys(("bus_voltage", "supply_resistance"), "it takes the duty and the voltage"),
}


@dataclass(frozen=True)
class Identified:
    """The fitted robot, in SI units. A figure is None where `unfitted` says why."""

    mass: float
    leg_length: float
    stiffness: Measurement | None
    damping: Measurement | None
    toe_loss: Measurement | None
    delay: Measurement | None
    hops: int  # the whole stances to which the spring is fitted
    preload: Measurement | None = None
    stiffening: Measurement | None = None
    forward_loss: Measurement | None = None
    landing_slide: Measurement | None = None
    torque_share: Measurement | None = None
    leg_inertia: Measurement | None = None
    bus_voltage: Measurement | None = None
    supply_resistance: Measurement | None = None
    unfitted: Mapping[str, str] = field(default_factory=dict)
    check: Check | None = None
    counterweight: float = 0.0  # as given, like the mass

    def values(self) -> dict[str, Value]:
        """Return the parameters that make both the controller's model and the plant this robot."""
        figures = {name: each for name in DECIMALS if (each := getattr(self, name))}
        return _parameters(self.mass, self.leg_length, figures, self.counterweight)

    @property
    def warnings(self) -> list[str]:
        """The signs that the fitted model does not describe this robot."""
        found = []
        if self.check:
            errors, unit_speed = self.check.errors(), np.sqrt(GRAVITY * self.leg_length)
            if errors["height"] > _WORST_HEIGHT * self.leg_length:
                found.append(f"the check misses the next apex by {1000 * errors['height']:.1f} mm")
            if errors["speed"] > _WORST_SPEED * unit_speed:
                found.append(f"the check misses the next speed by {errors['speed']:.2f} m/s")
        for name in ("toe_loss", "forward_loss"):
            loss = getattr(self, name)
            if loss and loss.value < -max(_WORST_GAIN, 3 * loss.uncertainty):
                found.append(f"{name} is negative: the hops gain energy that no spring gives back")
        return [f"{sign}, so the fitted model may not describe this robot" for sign in found]


def identify(
    recordings: Sequence[Recording],
    mass: float,
    values: Mapping[str, Value] | None = None,
    progress: Progress | None = None,
) -> Identified:
    """Fit bags of one robot that were read with `IDENTIFY_TOPICS`, or raise `BadInput`."""
    runs: list[Run] = []
    for recording in recordings:
        if progress:
            progress(len(runs) / len(recordings))
        runs.append(Run.of(recording, {**(values or {}), "model.mass": mass}))
    paths = [path for run in runs for path in run.paths.values()]
    if len(paths) < FEWEST_HOPS:
        raise _too_weak(
            f"it has {len(paths)} whole stances, and {FEWEST_HOPS} are needed. {_why_few(runs)}"
        )
    _check_one_robot(runs, mass)
    believed = runs[0].config.model
    rest = believed.leg_length
    figures = fit_supply(runs) | fit_swing(runs) | _delay(recordings, runs)
    spring, doubt = _spring(paths, believed, runs[0].config.motor)
    check = None
    if doubt:
        unfitted = dict.fromkeys(_SPRING, doubt)
    else:
        check = _check(runs, believed, figures)
        figures |= spring
        losses, unfitted = _losses([hop for run in runs for hop in run.hops], believed, figures)
        figures |= losses
    if not figures:
        raise _too_weak(unfitted["stiffness"])
    unfitted = {name: (_WANTS | unfitted)[name] for name in DECIMALS if name not in figures}
    found = {name: figures.get(name) for name in DECIMALS}
    return Identified(
        mass,
        rest,
        hops=len(paths),
        unfitted=unfitted,
        check=check,
        counterweight=believed.counterweight,
        **found,
    )


def _body(believed: Body, figures: Mapping[str, Measurement]) -> Body:
    values = _parameters(believed.mass, believed.leg_length, figures, believed.counterweight)
    return Config().with_values(values).model


def _losses(
    hops: Sequence[WholeHop], believed: Body, figures: Mapping[str, Measurement]
) -> tuple[dict[str, Measurement], dict[str, str]]:
    """Return the losses that are of use, and why each of the others is not."""
    losses = fit_losses(hops, _body(believed, figures)) if hops else {}
    doubts = {name: doubt for name, loss in losses.items() if (doubt := _doubt(name, loss))}
    return {name: loss for name, loss in losses.items() if name not in doubts}, doubts


def _check(runs: Sequence[Run], believed: Body, figures: dict[str, Measurement]) -> Check | None:
    """Fit the spring and the losses without some hops, and predict those."""
    hops = {(bag, hop.stance): hop for bag, run in enumerate(runs) for hop in run.hops}
    left_out = {key: hops.pop(key) for key in list(hops)[_LEFT_OUT - 1 :: _LEFT_OUT]}
    paths = [
        path
        for bag, run in enumerate(runs)
        for stance, path in run.paths.items()
        if (bag, stance) not in left_out
    ]
    if not left_out or len(paths) < _FEWEST_PATHS:
        return None
    spring = fit_paths(paths, believed.leg_length, believed.mass, believed.gravity).figures
    losses, _ = _losses(list(hops.values()), believed, figures | spring)
    return Check.of(list(left_out.values()), _body(believed, figures | spring | losses))


def _spring(
    paths: Sequence[Sequence[StancePoint]], believed: Body, motor: Motor
) -> tuple[dict[str, Measurement], str]:
    """Return the spring's figures, and why they are not to be used, if so."""
    figures, misfit = fit_paths(paths, believed.leg_length, believed.mass, believed.gravity)
    if not misfit <= _WORST_MISFIT:
        return figures, f"a spring and damper miss the leg's length by {misfit:.1%} of its travel"
    try:
        check_value("model.stiffness", figures["stiffness"].value)
    except BadInput as error:
        raise _too_weak(f"{error}; is the mass right?") from None
    # Motion shows the spring only over the mass, but the hips must be able to hold that mass up.
    if believed.mass * believed.gravity * believed.leg_length > _HEAVIEST * motor.peak_torque:
        raise _too_weak("these motors could not make so heavy a robot hop; is the mass right?")
    return figures, next(filter(None, (_doubt(*each) for each in figures.items())), "")


def _doubt(name: str, measured: Measurement) -> str:
    share, amount = _MOST_ERROR.get(name, (0.0, np.inf))
    most = max(share * abs(measured.value), amount)
    if measured.uncertainty <= most:
        return ""
    return (
        f"{name} comes out as {measured.value:.4g} +- {measured.uncertainty:.2g}; record more hops"
    )


def _parameters(
    mass: float, rest: float, figures: Mapping[str, Measurement], counterweight: float
) -> dict[str, Value]:
    """Return the figures as parameters, each brought within its range."""
    values = {name: each.value for name, each in figures.items()}
    if counterweight:
        values["counterweight"] = counterweight
    if "forward_loss" in values:
        upward = max(values.get("toe_loss", Body.toe_loss), 0.0)
        values["extra_forward_loss"] = values.pop("forward_loss") - upward
    return {
        key: float(np.clip(round(value, DECIMALS.get(name, 4)), *DECLARATIONS[key].limits or ()))
        + 0.0
        for group in ("model", "plant")
        for name, value in ({"mass": mass, "leg_length": rest} | values).items()
        if (key := f"{group}.{name}") in DECLARATIONS
    }


def _check_one_robot(runs: Sequence[Run], mass: float) -> None:
    rates = []
    for run in runs:
        if len(runs) > 1 and len(run.paths) >= _FEWEST_PATHS:
            figures = fit_paths(list(run.paths.values()), run.config.model.leg_length, mass).figures
            secant = figures["stiffness"].value * (1 + figures["stiffening"].value / 4)
            rates.append(secant + figures["preload"].value / _USUAL_COMPRESSION)
    if rates and np.ptp(rates) > _MOST_DISAGREEMENT * abs(np.mean(rates)):
        raise BadInput(
            f"the bags are not of one robot: their stiffness is {min(rates):.0f} "
            f"to {max(rates):.0f} N/m"
        )


def _delay(recordings: Sequence[Recording], runs: Sequence[Run]) -> dict[str, Measurement]:
    lags = [
        lag
        for recording, run in zip(recordings, runs, strict=True)
        if (commands := recording.tables.get("motor_command"))
        for lag in delays(run.stances, run.sensors, commands)
    ]
    if len(lags) < FEWEST_HOPS:
        return {}
    # Lags are whole periods, so most are equal: trim by rank, and count the rounding as an error.
    kept = np.sort(lags)[len(lags) // 10 : len(lags) - len(lags) // 10]
    error = np.hypot(kept.std(ddof=1) / np.sqrt(len(kept)), PERIOD / np.sqrt(12))
    return {"delay": Measurement(float(kept.mean()), float(error))}


def _why_few(runs: Sequence[Run]) -> str:
    """Name the commonest reason for which stances were left out."""
    flaws = Counter(
        stance_flaw(run.stances, index) or "had too few samples under load; record at a higher rate"
        for run in runs
        for index in range(len(run.stances.first))
        if index not in run.paths
    )
    found = sum(len(run.stances.first) for run in runs)
    if found < FEWEST_HOPS:
        return "Record more hops"
    flaw, count = flaws.most_common(1)[0]
    return f"Of its {found} stances, {count} {flaw}"


def _too_weak(reason: str) -> BadInput:
    return BadInput(f"the data is too weak to fit: {reason}")
