"""The body's velocity at liftoff, and the spring, from the equations of a whole stance.

With c the compression and L = r^2 theta_dot, for each kilogram of the robot:

    c'' = g cos(theta) - r theta_dot^2 - (P + K c + N c^2 + B c')
    L'  = torque / m + g r sin(theta)

Integrated twice, both are linear in what is unknown, and nothing noisy is differentiated. It is
plain Python: a linear-algebra library gives other last bits on another processor, and a replay
must match bit for bit.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from operator import add, itemgetter, mul, sub
from typing import NamedTuple

from jerboa_core.config import Config
from jerboa_core.constants import GRAVITY
from jerboa_core.estimator.liftoff_velocity import Liftoff
from jerboa_core.physics.kinematics import hip_position, hip_velocity

_FEWEST_SAMPLES = 20  # about three for each unknown of the radial equation
_LOADED = 0.2  # of the deepest compression; with less, the toe may be landing or leaving
_MEMORY = 0.8  # the share of the evidence on the spring that is kept from hop to hop
# One stance hardly tells P and N from K. So each is held to zero, as firmly as a usual misfit
# would hold it against a preload of 30 % of the weight, or a rate that rises 10 % in a stance.
_MISFIT, _USUAL_PRELOAD, _USUAL_STIFFENING = 0.005, 0.3, 4.9  # in r0, in g, and in g / r0^2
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


class Line(NamedTuple):
    """A straight line in time, fitted to a column."""

    slope: float
    rest: list[float]  # what the line leaves unexplained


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
    return Radial(_without_lines(twice, times, loaded), [column[-1] for column in once])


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
        model = self._config.model
        gravity = model.gravity
        radial = radial_equations(path, model.leg_length, gravity)
        if not (radial and (spring := self._learn([line.rest for line in radial.lines]))):
            return None
        *slopes, start = (line.slope for line in radial.lines)
        *taken, freed = radial.ends
        rate = freed - start - _dot(spring, [a - b for a, b in zip(taken, slopes, strict=True)])
        times = [point.time - time for point in path]
        # The liftoff is within a sample or two of the path's end, where the leg hardly pushes.
        last, gap = path[-1], -times[-1]
        unsprung = gravity * math.cos(last.angle) - last.length * last.angle_rate**2
        length, length_rate = last.length - rate * gap, -rate - unsprung * gap

        halves, share = _half_steps(times), model.torque_share / model.mass
        turning = [
            share * torque + gravity * r * math.sin(angle) for _, r, angle, _, torque in path
        ]
        gained = _integral(halves, turning)
        steps = [a.length * b.length * (b.angle - a.angle) for a, b in pairwise(path)]
        unexplained = list(map(sub, accumulate(steps, initial=0.0), _integral(halves, gained)))
        lengths = [point.length for point in path]
        gripped = self._last_gripped(path, lengths.index(min(lengths)), spring)
        since = times[gripped] - self._config.estimator.angle_window
        window = [i for i in range(gripped + 1) if times[i] >= since or i >= gripped - 2]
        moment = _without_lines([unexplained], times, window)[0].slope + gained[-1]
        # Torque that flings a sliding leg does not reach the body.
        flung = last.angle_rate - moment / last.length**2
        moment -= 2 * model.leg_inertia / model.mass * flung * (model.kind != "ideal")
        angle_rate = (moment + (turning[-1] - share * last.torque) * gap) / length**2
        angle = last.angle + angle_rate * gap
        velocity = hip_velocity(length, angle, length_rate, angle_rate)
        return Liftoff(hip_position(length, angle)[1], *velocity)

    def _learn(self, columns: list[list[float]]) -> Spring | None:
        evidence = [[_MEMORY * old for old in row] for row in self._evidence]
        for i, row in enumerate(evidence):
            for j, column in enumerate(columns):
                row[j] = evidence[j][i] if j < i else row[j] + _dot(columns[i], column)
        rows = [list(row) for row in evidence]
        for i, ridge in enumerate(self._ridge):
            rows[i][i] += ridge
        for i, pivot in enumerate(rows):  # Gauss-Jordan; the matrix is positive definite
            if not pivot[i] > 0.0:
                return None
            for row in rows:
                if row is not pivot:
                    share = row[i] / pivot[i]
                    row[:] = [a - share * b for a, b in zip(row, pivot, strict=True)]
        spring = Spring(*(row[-1] / row[i] for i, row in enumerate(rows)))
        if not spring.stiffness > 0.0:
            return None
        self._evidence, self.spring = evidence, spring
        return spring

    def _last_gripped(self, path: Sequence[StancePoint], bottom: int, spring: Spring) -> int:
        """Return the last sample, from the bottom on, up to which the toe cannot have slid."""
        model = self._config.model
        for i in range(max(bottom, 2), len(path) - 1):
            point, after = path[i], path[i + 1]
            rate = (path[i - 2].length - after.length) / (after.time - path[i - 2].time)
            along = model.mass * spring.push(model.leg_length - after.length, rate)
            lean = after.angle + math.atan2(after.torque / point.length, along)
            if abs(lean) > math.atan(_SURE_GRIP) or along < model.mass * model.gravity:
                return i
        return len(path) - 1


def _half_steps(times: Sequence[float]) -> list[float]:
    return [step / 2 for step in map(sub, times[1:], times)]


def _integral(half_steps: Sequence[float], values: Sequence[float]) -> list[float]:
    """Integrate from the first sample to each, by the trapezoid rule."""
    return list(accumulate(map(mul, half_steps, map(add, values, values[1:])), initial=0.0))


def _without_lines(
    columns: Sequence[Sequence[float]], times: Sequence[float], rows: Sequence[int]
) -> list[Line]:
    """Fit a straight line in time to these rows of each column. It takes two rows or more."""
    pick = itemgetter(*rows)
    middle = math.fsum(pick(times)) / len(rows)
    spread = [time - middle for time in pick(times)]
    norm, lines = _dot(spread, spread), []
    for values in map(pick, columns):
        mean, slope = math.fsum(values) / len(rows), _dot(spread, values) / norm
        rest = [v - mean - slope * t for v, t in zip(values, spread, strict=True)]
        lines.append(Line(slope, rest))
    return lines


def _dot(first: Sequence[float], second: Sequence[float]) -> float:
    return math.fsum(map(mul, first, second))
