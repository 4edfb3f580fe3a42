"""Two ways to get the body's velocity at liftoff from the leg's motion in stance."""

from collections.abc import Sequence
from typing import NamedTuple

from jerboa_core.physics.kinematics import hip_position, hip_velocity

_POINTS_PER_TERM = 2  # with fewer, a polynomial follows the noise


class LegPoint(NamedTuple):
    """A grounded leg at one time, in s, m and rad."""

    time: float
    length: float
    angle: float


class Liftoff(NamedTuple):
    """The hip's height (m) and velocity (m/s) as the toe leaves the ground."""

    height: float
    speed: float
    vertical_speed: float


def coarse_liftoff(touchdown: LegPoint, bottom: LegPoint, liftoff: LegPoint) -> Liftoff:
    """The paper's way: mean velocity from touchdown going forward, and from bottom going up."""
    start, _ = hip_position(touchdown.length, touchdown.angle)
    _, lowest = hip_position(bottom.length, bottom.angle)
    x, y = hip_position(liftoff.length, liftoff.angle)
    stance, thrust = liftoff.time - touchdown.time, liftoff.time - bottom.time
    return Liftoff(
        y, (x - start) / stance if stance > 0 else 0.0, (y - lowest) / thrust if thrust > 0 else 0.0
    )


def fitted_liftoff(
    path: Sequence[LegPoint], time: float, length_window: float, angle_window: float
) -> Liftoff:
    """Fit the end of the stance by least squares, and take the slopes at the liftoff `time`.

    The spring moves the length smoothly, so that gets a cubic over a long window. Hip torque can
    change at any moment, so the angle gets a quadratic over a short one.
    """
    recent = _since(path, time - length_window)
    length, length_rate = fit_polynomial(
        [p.time - time for p in recent], [p.length for p in recent], 3
    )
    recent = _since(path, time - angle_window)
    angle, angle_rate = fit_polynomial(
        [p.time - time for p in recent], [p.angle for p in recent], 2
    )
    _, height = hip_position(length, angle)
    return Liftoff(height, *hip_velocity(length, angle, length_rate, angle_rate))


def _since(path: Sequence[LegPoint], start: float) -> list[LegPoint]:
    recent = [point for point in path if point.time >= start]
    return recent if len(recent) > 1 else list(path)[-2:]


def fit_polynomial(times: list[float], values: list[float], degree: int) -> tuple[float, float]:
    """Return the value and slope at time 0 of the least-squares polynomial.

    It is built from orthogonal polynomials, which stay well conditioned on a short window.
    """
    count = len(times)
    degree = min(degree, count - 1, max(1, count // _POINTS_PER_TERM - 1))
    fitted_value = fitted_slope = 0.0
    basis, older = [1.0] * count, [0.0] * count
    value, slope, older_value, older_slope, older_norm = 1.0, 0.0, 0.0, 0.0, 1.0  # at time 0
    for _ in range(degree + 1):
        norm = centre = weight = 0.0
        for b, t, y in zip(basis, times, values, strict=True):
            norm += b * b
            centre += t * b * b
            weight += b * y
        fitted_value += value * weight / norm
        fitted_slope += slope * weight / norm
        centre /= norm
        ratio, older_norm = norm / older_norm, norm
        newer = [(t - centre) * b - ratio * o for t, b, o in zip(times, basis, older, strict=True)]
        basis, older = newer, basis
        slope, older_slope = value - centre * slope - ratio * older_slope, slope
        value, older_value = -centre * value - ratio * older_value, value
    return fitted_value, fitted_slope
