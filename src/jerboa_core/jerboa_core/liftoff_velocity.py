"""Two ways to get the body's velocity at liftoff from its path over the toe in stance."""

from collections.abc import Sequence
from typing import NamedTuple

_DEGREE = 3
_POINTS_PER_TERM = 2  # with fewer, a polynomial follows the noise


class PathPoint(NamedTuple):
    """The hip's place relative to the toe."""

    time: float  # s
    x: float  # m, forward
    y: float  # m, up


class Liftoff(NamedTuple):
    """The hip's height (m) and velocity (m/s) as the toe leaves the ground."""

    height: float
    speed: float
    vertical_speed: float


def coarse_liftoff(touchdown: PathPoint, bottom: PathPoint, liftoff: PathPoint) -> Liftoff:
    """The paper's way: mean velocity from touchdown going forward, and from bottom going up."""
    stance, thrust = liftoff.time - touchdown.time, liftoff.time - bottom.time
    return Liftoff(
        liftoff.y,
        (liftoff.x - touchdown.x) / stance if stance > 0 else 0.0,
        (liftoff.y - bottom.y) / thrust if thrust > 0 else 0.0,
    )


def fitted_liftoff(path: Sequence[PathPoint], liftoff_time: float) -> Liftoff:
    """Fit a least-squares cubic to the end of the path, and take its slope at liftoff.

    The fit is by orthogonal polynomials in plain Python. A linear-algebra library would give other
    last bits on another processor, and a replay must match bit for bit.
    """
    times = [point.time - liftoff_time for point in path]
    degree = min(_DEGREE, len(path) - 1, max(1, len(path) // _POINTS_PER_TERM - 1))
    height = speed = vertical_speed = 0.0
    basis, older = [1.0] * len(path), [0.0] * len(path)
    value, slope, older_value, older_slope, older_norm = 1.0, 0.0, 0.0, 0.0, 1.0  # at liftoff
    for _ in range(degree + 1):
        norm = centre = x_weight = y_weight = 0.0
        for b, t, (_, x, y) in zip(basis, times, path, strict=True):
            norm += b * b
            centre += t * b * b
            x_weight += b * x
            y_weight += b * y
        height += value * y_weight / norm
        speed += slope * x_weight / norm
        vertical_speed += slope * y_weight / norm
        centre /= norm
        ratio, older_norm = norm / older_norm, norm
        newer = [(t - centre) * b - ratio * o for t, b, o in zip(times, basis, older, strict=True)]
        basis, older = newer, basis
        slope, older_slope = value - centre * slope - ratio * older_slope, slope
        value, older_value = -centre * value - ratio * older_value, value
    return Liftoff(height, speed, vertical_speed)
