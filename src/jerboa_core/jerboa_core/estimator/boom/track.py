"""The boom's recent counts, and what they show of one hop, in the metres of `boom.radius`.

The encoders are at the pivot, so they read the hip's motion plus the boom's bending, which rings
after each stance. How far a flight is from a straight line and from a parabola shows how much that
is, and so gives each figure its error.
"""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD
from jerboa_core.estimator.least_squares import fit_lines, normal_equations, rms, solve
from jerboa_core.estimator.measured import Measured
from jerboa_core.estimator.odometry import radians_per_count
from jerboa_core.estimator.sizes import LONGEST_HOP

# A place is the mean over this many time units to either side. That spans most of a cycle of the
# slowest ringing, and the ends of a stance hardly push forward.
SMOOTHING = 0.2
_POINTS = 40  # of a flight are fitted: several for each cycle of the ringing, and little work
_FEWEST_POINTS = 8  # twice the unknowns of the fall
# Ringing of two cycles in a flight, the slowest that is usual, falsifies the depth of the fitted
# parabola by up to this many times the misfit.
_RINGING_IN_DEPTH = 1.4

_Sample = tuple[float, int, int]  # the time, and the counts of yaw and pitch


class Fall(NamedTuple):
    """A parabola fitted to the pitch in a flight."""

    acceleration: Measured  # m/s^2, downward
    backlash: Measured  # m; its error is the misfit itself
    top: float  # rad, the highest pitch


class SeenHop(NamedTuple):
    """A stance and the flight after it."""

    moved: bool  # whether both encoders did
    stance_speed: Measured  # m/s, the mean going forward
    flight_speed: Measured  # likewise
    fall: Fall | None  # None if the count changed too little for a fit
    yaw: float  # rad, in mid-flight


class BoomTrack:
    """Uses only changes of the counts, so it needs no zero."""

    def __init__(self, config: Config) -> None:
        self._boom, unit = config.boom, config.units.time
        self._smoothing = SMOOTHING * unit
        self.samples: deque[_Sample] = deque(maxlen=round(LONGEST_HOP * unit / PERIOD))
        """The owner appends each sample."""

    def hop(self, touchdown: float, liftoff: float, landing: float) -> SeenHop | None:
        """Measure the hop with these times, once the smoothing's time has passed since the last.

        Return None if samples are missing.
        """
        samples, half = list(self.samples), self._smoothing

        def between(start: float, end: float) -> list[_Sample]:
            return samples[bisect_left(samples, (start,)) : bisect_left(samples, (end,))]

        flight = between(liftoff, landing)
        ends = [between(time - half, time + half) for time in (touchdown, liftoff, landing)]
        if len(flight) < _FEWEST_POINTS or not all(ends):
            return None
        stride, yaw = math.ceil(len(flight) / _POINTS), flight[len(flight) // 2][1]
        (t0, x0), (t1, x1), (t2, x2) = (self._mean_place(each, yaw) for each in ends)
        if not t0 < t1 < t2:
            return None
        straight = between(liftoff - half, landing + half)[::stride]
        times, places = [each[0] for each in straight], self._places(straight, yaw)
        # No encoder resolves better than it rounds, even if it happens to fit a line.
        rounding = self._boom.radius * math.tau / self._boom.counts_per_turn / math.sqrt(12)
        misfit = max(rms(fit_lines([places], times, range(len(times)))[0].rest), rounding)
        pitches = {sample[2] for sample in between(touchdown, landing)}
        return SeenHop(
            moved=len(pitches) > 2 and len({sample[1] for sample in flight}) > 2,  # not a flicker
            stance_speed=Measured(x1 - x0, misfit / 2).times(1 / (t1 - t0)),  # halved by smoothing
            flight_speed=Measured(x2 - x1, misfit / 2).times(1 / (t2 - t1)),
            fall=self._fall(flight[::stride], rounding),
            yaw=yaw * radians_per_count(self._boom, self._boom.yaw_reversed),
        )

    def _places(self, samples: Sequence[_Sample], origin: int) -> list[float]:
        boom, turn = self._boom, self._boom.counts_per_turn
        unit = boom.radius * radians_per_count(boom, boom.yaw_reversed)
        return [unit * math.remainder(sample[1] - origin, turn) for sample in samples]

    def _mean_place(self, samples: Sequence[_Sample], origin: int) -> tuple[float, float]:
        time = math.fsum([sample[0] for sample in samples]) / len(samples)
        return time, math.fsum(self._places(samples, origin)) / len(samples)

    def _fall(self, flight: Sequence[_Sample], rounding: float) -> Fall | None:
        """Fit ``height = a + b t - acceleration t^2 / 2``, plus the backlash once past the top.

        An encoder with backlash lags on the way up, rests at the top, and lags on the way down.
        """
        boom, (start, _, first) = self._boom, flight[0]
        unit = radians_per_count(boom, boom.pitch_reversed)
        counts = [math.remainder(sample[2] - first, boom.counts_per_turn) for sample in flight]
        way = math.copysign(1.0, 2 * counts[len(counts) // 2] - counts[-1])  # the way of the arch
        top = max(counts, key=lambda count: way * count)
        moving = [i for i, count in enumerate(counts) if count != top]
        if len(moving) < _FEWEST_POINTS:
            return None
        times, apex = [sample[0] - start for sample in flight], counts.index(top)
        columns = (
            [-time * time / 2 for time in times],
            [float(i > apex) for i in range(len(times))],
            [boom.radius * way * abs(unit) * count for count in counts],
        )
        fallen, past, heights = (line.rest for line in fit_lines(columns, times, moving))
        # If all points are on one side of the top, the ridge makes the backlash zero.
        if not (found := solve(normal_equations([fallen, past, heights]), (0.0, 1e-9))):
            return None
        acceleration, backlash = found
        rows = zip(heights, fallen, past, strict=True)
        misfit = max(rms([h - acceleration * f - backlash * p for h, f, p in rows]), rounding)
        depth = (times[moving[-1]] - times[moving[0]]) ** 2 / 8  # for each m/s^2
        fall = Measured(acceleration, _RINGING_IN_DEPTH * misfit / depth)
        upward = math.copysign(1.0, way * unit)
        return Fall(fall.times(upward), Measured(backlash, misfit), (first + top) * unit)
