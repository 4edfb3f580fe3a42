"""The lean of the boom's pivot, from the pitch at which the boom finds the floor round a lap."""

import math

from jerboa_core.estimator.least_squares import dot, solve

_LEAST_TILT = math.radians(1.2)  # twice what a wavy floor can feign, and what control bears well
_LEAST_SPREAD = 0.004  # the determinant of the equations, for each hop, over a third of a lap
_CLEAR = 5.0  # times the misfit; a count that has jumped fits worse


class Tilt:
    """Fits ``pitch = c + a cos(yaw) + b sin(yaw)``. A floor that slopes looks just the same."""

    def __init__(self) -> None:
        self._sums = [[0.0] * 4 for _ in range(4)]  # of the products of 1, cos, sin and the pitch
        self._first: float | None = None  # pitch
        self.angle = 0.0
        """In rad, or 0 while it is slight or not known."""

    def add(self, yaw: float, pitch: float) -> None:
        """Take the boom's angles as they would be with the hip on the floor."""
        self._first = pitch if self._first is None else self._first
        terms = 1.0, math.cos(yaw), math.sin(yaw), math.remainder(pitch - self._first, math.tau)
        for row, term in zip(self._sums, terms, strict=True):
            row[:] = [old + term * other for old, other in zip(row, terms, strict=True)]
        (hops, cos, sin, _), (_, cos2, both, _), (_, _, sin2, _), pitches = self._sums
        spread = (cos2 * hops - cos**2) * (sin2 * hops - sin**2) - (both * hops - cos * sin) ** 2
        if spread > _LEAST_SPREAD * hops**4 and (fit := solve(self._sums[:3])):
            misfit = math.sqrt(max(pitches[3] - dot(fit, pitches), 0.0) / hops)
            angle = math.sqrt(fit[1] ** 2 + fit[2] ** 2)
            self.angle = angle if angle > max(_LEAST_TILT, _CLEAR * misfit) else 0.0
