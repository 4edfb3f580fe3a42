"""From motion to commands: the flight and stance laws, planning and manoeuvres."""

from jerboa_core.controller.controller import Controller

__all__ = ["Controller"]
