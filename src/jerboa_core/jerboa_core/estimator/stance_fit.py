"""The body's velocity at liftoff, and the spring, from the equations of a whole stance.

With c the compression and L = r^2 theta_dot, for each kilogram of the robot:

    c'' = g cos(theta) - r theta_dot^2 - (P + K c + N c^2 + B c')
    L'  = torque / m + g r sin(theta)

Integrated twice, both are linear in what is unknown, and nothing noisy is differentiated. A body
that rings in pitch on its mount adds to the hips' angles, and averages out over a whole stance.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import add, mul, sub
from typing import NamedTuple

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY
from jerboa_core.estimator.least_squares import Line, dot, fit_lines, normal_equations, rms, solve
from jerboa_core.estimator.liftoff_velocity import Liftoff
from jerboa_core.physics.kinematics import hip_position, hip_velocity

_FEWEST_SAMPLES = 20  # about three for each unknown of the radial equation
_LOADED = 0.2  # of the deepest compression; with less, the toe may be landing or leaving
_MEMORY = 0.8  # the share of the evidence on the spring that is kept from hop to hop
# One stance hardly tells P and N from K. So each is held to zero, as firmly as a usual misfit
# would hold it against a preload of 30 % of the weight, or a rate that rises 10 % in a stance.
_MISFIT, _USUAL_PRELOAD, _USUAL_STIFFENING = 0.005, 0.3, 4.9  # in r0, in g, and in g / r0^2
_LANDING = 0.2  # of a stance; by then the toe has stopped sliding
_TORQUE_DOUBT = 0.15  # of the torque: warm windings, a weak motor, a mass that is not the model's
_SURE_GRIP = 0.45  # forward over vertical force; on any usable floor a toe holds this


class StancePoint(NamedTuple):
    """The mean of the grounded legs at one sample, in SI units. `torque` is of both hips."""

    time: float
    length: float
    angle: float
    angle_rate: float
    torque: float


class Spring(NamedTuple):
    """P, K, N and B of the equation: both legs' spring, for each kilogram."""

    preload: float
    stiffness: float
    stiffening: float
    damping: float

    def push(self, compression: float, rate: float) -> float:
        """Return the force for each kilogram, in m/s^2."""
        spring = (self.stiffness + self.stiffening * compression) * compression
        return self.preload + spring + self.damping * rate


class Stride(NamedTuple):
    """A whole stance as the legs saw it."""

    start: float  # s, its first sample
    end: float  # s, the liftoff
    liftoff: Liftoff  # before any loss
    mean_speed: float  # m/s, forward
    misfit: float  # m, across the leg: the RMS of what the equation leaves unexplained


class Radial(NamedTuple):
    """The radial equation, with a column for each of P, K, N and B, and then the right side."""

    lines: list[Line]  # integrated twice; a line takes out the unknown start of the stance
    ends: list[float]  # integrated once, over the whole path


def radial_equations(
    path: Sequence[StancePoint], rest: float, gravity: float = GRAVITY
) -> Radial | None:
    """Return the equations of a stance's loaded samples, or None if they are too few."""
    compression = [rest - point.length for point in path]
    least = _LOADED * max(compression)
    loaded = [i for i, c in enumerate(compression) if c > least]
    if len(loaded) < _FEWEST_SAMPLES:
        return None
    start = path[0].time
    times = [point.time - start for point in path]
    halves, squares = _half_steps(times), list(map(mul, compression, compression))
    free = [gravity * math.cos(angle) - length * rate * rate for _, length, angle, rate, _ in path]
    once = [times, _integral(halves, compression), _integral(halves, squares), compression]
    once.append(_integral(halves, free))
    twice = [_integral(halves, column) for column in once]
    twice[-1] = list(map(sub, twice[-1], compression))
    return Radial(fit_lines(twice, times, loaded), [column[-1] for column in once])


class StanceFit:
    """Fits each stance. What it learns of the spring carries over to the next."""

    def __init__(self, config: Config) -> None:
        self._config, rest = config, config.model.leg_length
        preload, stiffening = _USUAL_PRELOAD * GRAVITY, _USUAL_STIFFENING * GRAVITY / rest**2
        self._ridge = (_MISFIT * rest / preload) ** 2, 0.0, (_MISFIT * rest / stiffening) ** 2, 0.0
        self._evidence = [[0.0] * 5 for _ in range(4)]  # normal equations, with their right side
        self.spring: Spring | None = None

    def liftoff(self, path: Sequence[StancePoint], time: float) -> Liftoff | None:
        """Return the motion at `time`, before any loss, or None if the stance is too slight."""
        stride = self.stride(path, time)
        return stride.liftoff if stride else None

    def stride(self, path: Sequence[StancePoint], time: float) -> Stride | None:
        """Fit a stance that ends at `time`. Return None if it is too slight."""
        model = self._config.model
        radial = radial_equations(path, model.leg_length, model.gravity)
        if not (radial and (spring := self._learn([line.rest for line in radial.lines]))):
            return None
        *slopes, start = (line.slope for line in radial.lines)
        *taken, freed = radial.ends
        rate = freed - start - dot(spring, list(map(sub, taken, slopes)))
        moment, travel, misfit = self._across(path, self._gripped(path, spring))
        first, last = path[0], path[-1]
        # Torque that flings a sliding leg does not reach the body.
        flung = last.angle_rate - moment / last.length**2
        moment -= 2 * model.leg_inertia / model.mass * flung * (model.kind != "ideal")
        # The liftoff is within a sample or two of the path's end, where the leg hardly pushes.
        gap = time - last.time
        unsprung = model.gravity * math.cos(last.angle) - last.length * last.angle_rate**2
        length, length_rate = last.length - rate * gap, -rate - unsprung * gap
        angle_rate = (moment + model.gravity * last.length * math.sin(last.angle) * gap) / length**2
        angle = last.angle + angle_rate * gap
        velocity = hip_velocity(length, angle, length_rate, angle_rate)
        liftoff = Liftoff(hip_position(length, angle)[1], *velocity)
        return Stride(first.time, time, liftoff, travel / (last.time - first.time), misfit)

    def _across(self, path: Sequence[StancePoint], rows: range) -> tuple[float, float, float]:
        """Fit the equation of L to these rows. Return L at the end, the travel and the misfit.

        The torque's scale is fitted too, as far as the misfit allows: ringing would pass for it.
        """
        model, (times, lengths, angles, _, torques) = self._config.model, zip(*path, strict=True)
        halves, share = _half_steps(times), model.torque_share / model.mass
        driven = _integral(halves, [share * torque for torque in torques])
        gravity = model.gravity
        toppling = [gravity * r * math.sin(angle) for r, angle in zip(lengths, angles, strict=True)]
        gained = list(map(add, driven, _integral(halves, toppling)))
        steps = map(mul, map(mul, lengths, lengths[1:]), map(sub, angles[1:], angles))
        unexplained = list(map(sub, accumulate(steps, initial=0.0), _integral(halves, gained)))
        by_torque = _integral(halves, driven)
        line, torque_line = fit_lines([unexplained, by_torque], times, rows)
        both, norm = dot(line.rest, torque_line.rest), dot(torque_line.rest, torque_line.rest)
        # Ringing is smooth, so all its samples together count as one.
        noise = dot(line.rest, line.rest) - (both * both / norm if norm else 0.0)
        extra = both / (norm + max(noise, 0.0) / _TORQUE_DOUBT**2) if norm else 0.0
        start = line.slope - extra * torque_line.slope
        rest = [a - extra * b for a, b in zip(line.rest, torque_line.rest, strict=True)]

        def place(i: int) -> float:
            """The hip's place from the toe, had the leg kept to the fit."""
            j = rows[0]
            error = unexplained[i] - unexplained[j] - extra * (by_torque[i] - by_torque[j])
            error += rest[0] - start * (times[i] - times[j])
            return hip_position(lengths[i], angles[i] - error / lengths[i] ** 2)[0]

        moment = start + gained[-1] + extra * driven[-1]
        return moment, place(-1) - place(0), rms(rest) / model.leg_length

    def _learn(self, columns: list[list[float]]) -> Spring | None:
        evidence = [
            [_MEMORY * old + new for old, new in zip(*rows, strict=True)]
            for rows in zip(self._evidence, normal_equations(columns), strict=True)
        ]
        found = solve(evidence, self._ridge)
        if not (found and (spring := Spring(*found)).stiffness > 0.0):
            return None
        self._evidence, self.spring = evidence, spring
        return spring

    def _gripped(self, path: Sequence[StancePoint], spring: Spring) -> range:
        """Return the samples in which the toe cannot have slid."""
        model, lengths = self._config.model, [point.length for point in path]
        weight, cone, last = model.mass * model.gravity, math.atan(_SURE_GRIP), len(path) - 1
        for i in range(max(lengths.index(min(lengths)), _FEWEST_SAMPLES // 2), last):
            point, after = path[i], path[i + 1]
            rate = (lengths[i - 2] - after.length) / (after.time - path[i - 2].time)
            along = model.mass * spring.push(model.leg_length - after.length, rate)
            lean = after.angle + math.atan2(after.torque / point.length, along)
            if abs(lean) > cone or along < weight:
                last = i
                break
        return range(min(round(_LANDING * len(path)), last // 2), last + 1)


def _half_steps(times: Sequence[float]) -> list[float]:
    return [step / 2 for step in map(sub, times[1:], times)]


def _integral(half_steps: Sequence[float], values: Sequence[float]) -> list[float]:
    """Integrate from the first sample to each, by the trapezoid rule."""
    return list(accumulate(map(mul, half_steps, map(add, values, values[1:])), initial=0.0))
