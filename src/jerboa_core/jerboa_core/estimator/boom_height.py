"""The hip's height by the boom's pitch, with the floor where the legs last found it."""

import math

from jerboa_core.config import Config

_MOVED = 3  # counts; an encoder that has changed by less may be missing, or only flicker
_SINKING = 8  # samples; a hip that falls towards a landing moves a count in less
_SURE = 1e-5  # m^2 of agreement: a fraction of one stance, and far more than noise gives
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
        self._agreement = 0.0  # positive if it rises with the legs, and negative if it is reversed
        self._since_sank = _SINKING  # samples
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

    @property
    def sinking(self) -> bool:
        """Whether the hip may be on its way down."""
        return self._since_sank < _SINKING

    def read(self, count: int) -> None:
        """Take the pitch encoder's next count."""
        self._since_sank += 1
        if count == self._count or not self._used:
            return
        boom, turn = self._boom, self._boom.counts_per_turn
        self._count, self._changed_at = count, None
        self._first = count if self._first is None else self._first
        self.alive = self.alive or abs(math.remainder(count - self._first, turn)) >= _MOVED
        pitch = (count - boom.pitch_zero) * (-math.tau if boom.pitch_reversed else math.tau) / turn
        before, self.reading = self.reading, boom.pivot_height + boom.radius * math.sin(pitch)
        if (self.reading - before) * self._agreement <= 0.0:
            self._since_sank = 0

    def stand(self, by_legs: float) -> None:
        """Take the hip's height from legs that bear the robot."""
        if self._floor is not None:
            self._agreement += (self.reading - self._floor[0]) * (by_legs - self._floor[1])
        self._floor = self.reading, by_legs
        if self._changed_at is None:
            self._changed_at = by_legs
        elif abs(by_legs - self._changed_at) > self._frozen_by:
            self.alive, self._first = False, self._count

    def clearance(self, reach: float) -> float | None:
        """Return the height of toes that are this far below the hip, if it is known.

        Until the legs have shown which way the boom counts, this is the least that it can be.
        """
        if self._floor is None or not self.alive:
            return None
        risen, grown = self.reading - self._floor[0], reach - self._floor[1]
        if abs(self._agreement) < _SURE:
            return abs(risen) - abs(grown) - self.resolution
        return (risen if self._agreement > 0.0 else -risen) - grown - self.resolution
