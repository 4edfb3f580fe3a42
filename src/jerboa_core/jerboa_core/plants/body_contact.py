"""The contact between the robot's body and the floor, on which a fallen robot lies."""

from jerboa_core.config.robot import Plant
from jerboa_core.config.units import Units
from jerboa_core.constants import PERIOD
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import GroundTruth

# Assumed, in the plant's own units. The contact is about as stiff as a force that is held for a
# whole period can safely be.
_FREQUENCY, _DAMPING_RATIO = 21.4, 0.7  # 150 rad/s on the Jerboa, and a share of critical damping
_RECOVERY = 0.143  # 0.2 m/s
_CLEARANCE = 0.05  # leg lengths


class BodyContact:
    """A spring and damper under the body, with Coulomb friction along the floor."""

    def __init__(self, plant: Plant, mass: float, height: float) -> None:
        units = Units.of(plant)
        frequency = _FREQUENCY / units.time
        self._friction, self._recovery = plant.body_friction, _RECOVERY * units.speed
        self._stiffness = mass * frequency**2
        self._damping = 2 * _DAMPING_RATIO * mass * frequency
        self._lying_height = plant.lying_height * plant.leg_length
        self._clear_height = self._lying_height + _CLEARANCE * plant.leg_length
        # The attendant freezes a fall with the hip too low. The contact then starts from there
        # and rises slowly, because a spring that started compressed would throw the robot.
        self._level = min(height, self._lying_height)
        self._shear = 0.0  # m that the body has moved since friction last gripped it

    def touches(self, height: float) -> bool:
        """Whether the body is on the floor at this hip height."""
        return height <= self._lying_height

    def is_clear(self, height: float) -> bool:
        """Whether the body is well off the floor at this hip height."""
        return height > self._clear_height

    def step(self, truth: GroundTruth) -> tuple[float, float]:
        """Return the floor's forward and upward force on the body for the coming period, in N."""
        self._level = min(self._level + self._recovery * PERIOD, self._lying_height)
        depth = self._level - truth.height
        if depth <= 0.0:
            self._shear = 0.0
            return 0.0, 0.0
        up = max(self._stiffness * depth - self._damping * truth.vertical_speed, 0.0)
        grip = self._friction * up
        most_shear = grip / self._stiffness
        self._shear = clamp(self._shear + truth.speed * PERIOD, most_shear)
        forward = -self._stiffness * self._shear - self._damping * truth.speed
        return clamp(forward, grip), up
