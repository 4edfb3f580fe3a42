"""The guard: whether the robot may be powered, whether it may go, and how hard it may push."""

from jerboa_core.safety.checks import STALE
from jerboa_core.safety.guard import Guard

__all__ = ["STALE", "Guard"]
