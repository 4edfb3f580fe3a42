"""Whether a robot that can start by itself has been asked to."""

from jerboa_core.config.control import Setpoint


class Permit:
    """Only a deliberate act gives it back: `start`, a stick that moves, or a setpoint that does.

    A stick that is off centre when the permit is withdrawn counts for nothing, however its
    messages come and go, until it has been back through the centre.
    """

    def __init__(self) -> None:
        self._stick = self._held = 0  # signs
        self.given = True
        self.why_not = ""

    def give(self) -> None:
        """The operator has asked."""
        self.given, self.why_not, self._held = True, "", 0

    def withdraw(self, why: str = "") -> None:
        """The robot must stand, and stay."""
        self.given, self.why_not, self._held = False, why, self._stick

    def lapse(self, why: str) -> None:
        """The robot stands with nothing to do. A stick that speaks again may start it."""
        if self.given:
            self.given, self.why_not = False, why

    def steered(self, speed: float) -> bool:
        """Take a speed from cmd_vel. Return whether it is a request to go."""
        self._stick = (speed > 0.0) - (speed < 0.0)
        if self._stick != self._held:
            self._held = 0
        return self._stick != self._held

    def retuned(self, old: Setpoint, new: Setpoint, speed: float) -> bool:
        """Return whether this change is a request to go. `speed` is the one now asked for."""
        before, after = getattr(old, new.mode), getattr(new, new.mode)
        if self._held or old.mode != new.mode:
            return False
        if speed if new.mode == "speed" else after:
            return bool(before != after)
        return new.at_zero == "hop" and (before != after or old.at_zero != "hop")
