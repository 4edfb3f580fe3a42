"""Which of the operator's acts newly ask for motion. Only such an act may end a stand."""

from jerboa_core.config.control import Setpoint
from jerboa_core.controller.speed_request import is_still
from jerboa_core.safety.table import TABLE
from jerboa_core.signals import GuardState


class FreshRequests:
    """A stick that is off centre while nothing can start the robot is stale.

    It then counts for nothing, whatever its sign and however its messages come and go, until it
    has been back through the centre.
    """

    def __init__(self) -> None:
        self._off_centre = self.stale = False

    def follow(self, state: GuardState) -> None:
        """Take the guard's state. Call it after each change of that, or of the stick."""
        row = TABLE[state]
        if row.why_not or row.may_go:
            self.stale = self._off_centre and not row.may_go

    def steered(self, speed: float) -> bool:
        """Take a speed from cmd_vel. Return whether it asks for motion."""
        self._off_centre = not is_still(speed)
        self.stale &= self._off_centre
        return self._off_centre


def retuned(old: Setpoint, new: Setpoint, speed: float) -> bool:
    """Return whether this change asks for motion. `speed` is the one that now holds."""
    if old.mode != new.mode:
        return False
    if speed if new.mode == "speed" else new.momentum:
        return bool(getattr(old, new.mode) != getattr(new, new.mode))
    return new.at_zero == "hop" != old.at_zero
