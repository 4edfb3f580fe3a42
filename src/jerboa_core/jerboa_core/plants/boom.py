"""The simulated boom's true geometry, and the encoders at its pivot."""

import math

from jerboa_core.config import DECLARATIONS, Config
from jerboa_core.physics.numbers import clamp

Angles = tuple[float, float]  # yaw and pitch about the pivot's own axes, in rad


class Boom:
    """Converts between the hip's place and the angles of the line from the pivot to the hip."""

    def __init__(self, config: Config) -> None:
        plant = config.plant
        self.radius = plant.boom_radius or config.boom.radius
        DECLARATIONS["boom.radius"].check("plant.boom_radius", self.radius)
        self.pivot_height = plant.pivot_height or config.boom.pivot_height
        self._tilt, self._direction = plant.pivot_tilt, plant.pivot_tilt_direction

    def place(self, yaw: float, pitch: float) -> tuple[float, float]:
        """Return the hip's distance along its circle, and its height."""
        if self._tilt:
            yaw, pitch = self._tilted(yaw, pitch, self._tilt)
        return self.radius * yaw, self.pivot_height + self.radius * math.sin(pitch)

    def angles(self, distance: float, height: float) -> Angles:
        """Return the angles that put the hip at this distance and height."""
        yaw = distance / self.radius
        pitch = math.asin(clamp((height - self.pivot_height) / self.radius, 1.0))
        return self._tilted(yaw, pitch, -self._tilt) if self._tilt else (yaw, pitch)

    def slope(self, yaw: float) -> float:
        """Return the angle by which the pivot's tilt lifts the body's nose at this yaw, in rad."""
        return math.asin(math.sin(self._tilt) * math.sin(yaw - self._direction))

    def _tilted(self, yaw: float, pitch: float, tilt: float) -> Angles:
        """Return the angles of a line after it has been tipped down towards the tilt's side."""
        turn, cos, sin = yaw - self._direction, math.cos(tilt), math.sin(tilt)
        towards, across = math.cos(pitch) * math.cos(turn), math.cos(pitch) * math.sin(turn)
        towards, up = towards * cos + math.sin(pitch) * sin, math.sin(pitch) * cos - towards * sin
        shift = math.remainder(math.atan2(across, towards) - turn, math.tau)  # keeps whole laps
        return yaw + shift, math.asin(clamp(up, 1.0))


class BoomEncoders:
    """They are mounted as `boom.*` says: its resolution, zeros and directions."""

    def __init__(self, config: Config) -> None:
        self._mounting = boom = config.boom
        fault, step = config.plant.boom_encoders, math.tau / boom.counts_per_turn
        self._missing = fault == "missing"
        self._yaw_step = -step if boom.yaw_reversed != (fault == "reversed") else step
        self._pitch_step = -step if boom.pitch_reversed else step
        self._slack = config.plant.boom_backlash / 2
        self._shafts: Angles | None = None

    def read(self, yaw: float, pitch: float) -> tuple[int, int]:
        """Return the counts. With backlash, a shaft stays still until its slack is taken up."""
        if self._missing:
            return 0, 0
        if self._slack:
            yaw_shaft, pitch_shaft = self._shafts or (yaw, pitch)
            yaw += clamp(yaw_shaft - yaw, self._slack)
            pitch += clamp(pitch_shaft - pitch, self._slack)
            self._shafts = yaw, pitch
        boom = self._mounting
        return (
            (round(yaw / self._yaw_step) + boom.yaw_zero) % boom.counts_per_turn,
            (round(pitch / self._pitch_step) + boom.pitch_zero) % boom.counts_per_turn,
        )
