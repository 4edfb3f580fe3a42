"""The hip's height by the boom's pitch, with the floor where the legs last found it."""

import math

from jerboa_core.config import Config

_MOVED = 3  # counts; an encoder that has changed by less may be missing, or only flicker
_FROZEN = 0.1  # leg lengths by which the legs may move the hip before the count must change


class BoomHeight:
    """A boom may be missing, frozen or reversed, so any answer may be that it is not known."""

    def __init__(self, config: Config) -> None:
        self._boom, self._used = config.boom, config.estimator.use_boom
        self.resolution = config.boom.radius * math.tau / config.boom.counts_per_turn
        self._frozen_by = _FROZEN * config.model.leg_length + self.resolution
        self._first: int | None = None
        self._count: int | None = None
        self._floor: tuple[float, float] | None = None  # the reading and the legs' height then
        self._changed_at: float | None = None  # the legs' height at the count's last change
        self._agreement, self._frozen = 0.0, False
        self.reading = 0.0
        """In m, as calibrated."""
        self.alive = False
        """Whether it has been seen to move, and has not frozen since."""

    @property
    def height(self) -> float:
        """In m above the floor, or 0 if that is not known."""
        if self._floor is None:
            # A missing encoder reads 0, and an incremental one has no zero of its own.
            return self.reading if self._count and not self._boom.incremental else 0.0
        reading, by_legs = self._floor
        return self.reading - reading + by_legs if self.alive and self._agreement >= 0.0 else 0.0

    def read(self, count: int) -> None:
        """Take the pitch encoder's next count."""
        if count == self._count or not self._used:
            return
        boom, turn = self._boom, self._boom.counts_per_turn
        self._count, self._changed_at = count, None
        self._first = count if self._first is None else self._first
        self.alive = self.alive or abs(math.remainder(count - self._first, turn)) >= _MOVED
        pitch = (count - boom.pitch_zero) * (-math.tau if boom.pitch_reversed else math.tau) / turn
        self.reading = boom.pivot_height + boom.radius * math.sin(pitch)

    def stand(self, by_legs: float) -> None:
        """Take the hip's height from legs that bear the robot."""
        if self._floor is not None:
            self._agreement += (self.reading - self._floor[0]) * (by_legs - self._floor[1])
        self._floor = self.reading, by_legs
        if self._changed_at is None:
            self._changed_at = by_legs
        elif abs(by_legs - self._changed_at) > self._frozen_by:
            self.alive, self._frozen, self._first = False, True, self._count

    def clearance(self, reach: float) -> float | None:
        """Return the least height of toes that are this far below the hip, if it is known."""
        if self._floor is None or not (self.alive or (self._count and not self._frozen)):
            return None
        reading, by_legs = self._floor
        return abs(self.reading - reading) - abs(reach - by_legs) - self.resolution
