"""The hip's height by the boom's pitch, with the floor where the legs last found it."""

import math
from collections import deque

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD
from jerboa_core.estimator.odometry import radians_per_count
from jerboa_core.physics.numbers import clamp

_MOVED = 3  # counts; an encoder that has changed by less may be missing, or only flicker
_FROZEN = 0.1  # leg lengths by which the legs may move the hip before the count must change
_SURE = 2.5e-4  # square leg lengths of agreement: a fraction of one stance, but more than noise
_SLOWEST_FALL = 0.18  # speed units; a hip that is late for its landing falls faster


class BoomHeight:
    """A boom may be missing, frozen or reversed, so any answer may be that it is not known."""

    def __init__(self, config: Config) -> None:
        self._boom, self._used = config.boom, config.estimator.use_boom
        self.resolution = config.boom.radius * math.tau / config.boom.counts_per_turn
        self._unit = radians_per_count(config.boom, config.boom.pitch_reversed)
        self._step = (_MOVED - 0.5) * self.resolution  # m; a change of more is motion
        self._frozen_by = _FROZEN * config.model.leg_length + self.resolution
        self._sure = _SURE * config.model.leg_length**2
        self._count: int | None = None  # at the last sample
        samples = math.ceil(self._step / (_SLOWEST_FALL * config.units.speed) / PERIOD)
        self._recent: deque[float] = deque(maxlen=samples + 1)  # readings, in which a fall shows
        self._still_at: float | None = None  # the reading that it must leave to count as alive
        self._floor: tuple[float, float] | None = None  # the reading and the legs' height then
        self._since_floor = 0  # samples
        self._changed_at: float | None = None  # the legs' height at the count's last change
        self._agreement = 0.0  # positive if it rises with the legs, and negative if it is reversed
        self.reading = 0.0
        """In m, as calibrated."""
        self.alive = False
        """Whether it has been seen to move, and has not frozen since."""
        self.left_floor = False
        """Whether it has moved since the legs last bore the robot."""

    @property
    def height(self) -> float:
        """In m above the floor, or 0 if that is not known."""
        if self._floor is None:
            # A missing encoder reads 0, and an incremental one has no zero of its own.
            return self.reading if self._count and not self._boom.incremental else 0.0
        reading, by_legs = self._floor
        return self.reading - reading + by_legs if self.alive and self._agreement >= 0.0 else 0.0

    @property
    def sinking(self) -> bool:
        """Whether the hip may be on its way down."""
        change = self.reading - self._recent[0]
        return (self._upward(change) or -abs(change)) < -self._step

    def read(self, count: int) -> None:
        """Take the pitch encoder's count, at every sample."""
        self._since_floor += 1
        if count != self._count and self._used:
            boom, self._count, self._changed_at = self._boom, count, None
            pitch = (count - boom.pitch_zero) * self._unit
            self.reading = reading = boom.pivot_height + boom.radius * math.sin(pitch)
            self._still_at = reading if self._still_at is None else self._still_at
            self.alive = self.alive or abs(reading - self._still_at) > self._step
            if self._floor is not None and abs(reading - self._floor[0]) > self._step:
                self.left_floor = True
        self._recent.append(self.reading)

    def stand(self, by_legs: float) -> None:
        """Take the hip's height from legs that bear the robot."""
        if self._floor is not None and self._since_floor == 1:
            # One jump of the count must not outvote a stance.
            change = clamp(self.reading - self._floor[0], self._step)
            self._agreement += change * (by_legs - self._floor[1])
        self._floor, self._since_floor, self.left_floor = (self.reading, by_legs), 0, False
        if self._changed_at is None:
            self._changed_at = by_legs
        elif abs(by_legs - self._changed_at) > self._frozen_by:
            self.alive, self._still_at = False, self.reading

    def clearance(self, reach: float) -> float | None:
        """Return the height of toes that are this far below the hip, if it is known.

        Until the legs have shown which way the boom counts, this is the least that it can be.
        """
        if self._floor is None or not self.alive:
            return None
        change, grown = self.reading - self._floor[0], reach - self._floor[1]
        if (risen := self._upward(change)) is None:
            return abs(change) - abs(grown) - self.resolution
        return risen - grown - self.resolution

    def _upward(self, change: float) -> float | None:
        """Return the rise that a change of the reading stands for, if the direction is known."""
        if abs(self._agreement) < self._sure:
            return None
        return change if self._agreement > 0.0 else -change
