"""Gives incremental boom encoders, which start from 0 with the board, their calibrated zeros."""

import math

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD
from jerboa_core.estimator.odometry import encoder_counts
from jerboa_core.estimator.sizes import MOST_DRIFT, USUAL_STANCE
from jerboa_core.physics.kinematics import hip_position
from jerboa_core.signals import BoomCounts, Drive, LegSensors

_HYSTERESIS = 0.75  # counts, so that a zero between two of them does not flicker


class BoomZeros:
    """With `boom.incremental`, shifts the counts to what absolute encoders would have read.

    Distance starts at 0, and height at the legs' length. Both carry on through a restart of the
    board. Whenever the legs bear the robot they give its height, and that sets the pitch's zero.
    """

    def __init__(self, config: Config) -> None:
        self._boom = config.boom
        self._loaded_length = config.model.leg_length * (1.0 - MOST_DRIFT)
        self._memory = round(USUAL_STANCE * config.units.time / PERIOD)
        self._source: int | None = None
        self._yaw, self._pitch = encoder_counts(config.boom, 0.0, config.model.leg_length)
        self._yaw_shift = self._pitch_shift = self._samples = 0
        self._error = 0.0  # counts: the mean of what the pitch's shift still lacks

    def step(self, sensors: LegSensors) -> BoomCounts:
        """Return the counts of the next sample."""
        yaw, pitch = sensors.boom_yaw, sensors.boom_pitch
        if not self._boom.incremental:
            return BoomCounts(sensors.stamp, sensors.source, yaw, pitch)
        if sensors.source != self._source:
            self._source, self._samples = sensors.source, 0
            self._yaw_shift, self._pitch_shift = self._yaw - yaw, self._pitch - pitch
        if (height := self._height(sensors)) is not None:
            self._level(encoder_counts(self._boom, 0.0, height)[1] - pitch - self._pitch_shift)
        turn = self._boom.counts_per_turn
        self._yaw, self._pitch = (yaw + self._yaw_shift) % turn, (pitch + self._pitch_shift) % turn
        return BoomCounts(sensors.stamp, sensors.source, self._yaw, self._pitch)

    def _height(self, sensors: LegSensors) -> float | None:
        left, right = sensors.left, sensors.right
        if sensors.drive in (Drive.UNCALIBRATED, Drive.TRIPPED):
            return None  # the legs' readings may mean nothing
        if max(left.length, right.length) > self._loaded_length:
            return None
        return sum(hip_position(leg.length, leg.angle)[1] for leg in (left, right)) / 2

    def _level(self, error: int) -> None:
        self._samples = min(self._samples + 1, self._memory)
        shortest = math.remainder(error, self._boom.counts_per_turn)
        self._error += (shortest - self._error) / self._samples
        if abs(self._error) > _HYSTERESIS:
            self._pitch_shift += round(self._error)
            self._error -= round(self._error)
