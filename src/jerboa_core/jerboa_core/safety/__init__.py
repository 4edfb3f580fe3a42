"""What decides whether the motors may be on."""

from jerboa_core.safety.guard import Guard
from jerboa_core.safety.latch import STALE, SafetyLatch

__all__ = ["STALE", "Guard", "SafetyLatch"]
