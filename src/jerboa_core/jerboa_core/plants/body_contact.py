"""The contact between the robot's body and the floor, on which a fallen robot lies."""

from jerboa_core.config.robot import Plant
from jerboa_core.constants import PERIOD
from jerboa_core.signals import GroundTruth

# Assumed. The contact is as stiff as a force that is held for a whole period can safely be.
_FREQUENCY, _DAMPING_RATIO = 150.0, 0.7  # rad/s, and a share of critical damping
_RECOVERY = 0.2  # m/s
_CLEARANCE = 0.05  # leg lengths


class BodyContact:
    """A spring and damper under the body, with Coulomb friction along the floor."""

    def __init__(self, plant: Plant, mass: float, height: float) -> None:
        self._friction = plant.body_friction
        self._stiffness = mass * _FREQUENCY**2
        self._damping = 2 * _DAMPING_RATIO * mass * _FREQUENCY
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
        self._level = min(self._level + _RECOVERY * PERIOD, self._lying_height)
        depth = self._level - truth.height
        if depth <= 0.0:
            self._shear = 0.0
            return 0.0, 0.0
        up = max(self._stiffness * depth - self._damping * truth.vertical_speed, 0.0)
        grip = self._friction * up
        most_shear = grip / self._stiffness
        self._shear = max(-most_shear, min(most_shear, self._shear + truth.speed * PERIOD))
        forward = -self._stiffness * self._shear - self._damping * truth.speed
        return max(-grip, min(grip, forward)), up
