"""With the legs apart: standing, starting and hopping in place."""

from jerboa_core.controller.standing.stand import Settling, Stand

__all__ = ["Settling", "Stand"]
