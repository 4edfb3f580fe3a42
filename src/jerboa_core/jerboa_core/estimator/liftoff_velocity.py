"""Two ways to get the body's velocity at liftoff from the leg's motion in stance."""

from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from jerboa_core.estimator.least_squares import normal_equations, solve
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
    """Return the value and slope at time 0 of the least-squares polynomial."""
    degree = min(degree, len(times) - 1, max(1, len(times) // _POINTS_PER_TERM - 1))
    powers = [[1.0] * len(times)]
    for _ in range(degree):
        powers.append(list(map(mul, powers[-1], times)))
    value, slope, *_ = [*(solve(normal_equations([*powers, values])) or values[-1:]), 0.0]
    return value, slope
