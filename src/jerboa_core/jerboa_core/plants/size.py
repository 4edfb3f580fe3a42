"""How much larger than the Jerboa a robot is."""

import math
from dataclasses import dataclass

from jerboa_core.config.robot import Body, Motor


@dataclass(frozen=True)
class Size:
    """Ratios to the Jerboa. A Jerboa's figure, times the ratio for its unit, is a scale model's."""

    mass: float
    length: float

    @classmethod
    def of(cls, mass: float, leg_length: float) -> "Size":
        """Return the size of a robot with this mass and leg length."""
        return cls(mass / Body.mass, leg_length / Body.leg_length)

    @classmethod
    def built_for(cls, motor: Motor, leg_length: float) -> "Size":
        """Return the size that suits this motor: a payload changes neither rotors nor legs."""
        length = leg_length / Body.leg_length
        return cls(motor.peak_torque / Motor.peak_torque / length, length)

    @property
    def time(self) -> float:
        """Gravity is the same for both, so times go with the root of lengths."""
        return math.sqrt(self.length)

    def ratio(self, unit: str) -> float:
        """Return the ratio for a parameter's unit. The supply's voltage is taken to be the same."""
        mass, length, time = self.mass, self.length, self.time
        ratios = {
            "kg": mass,
            "m": length,
            "s": time,
            "Hz": 1 / time,
            "N": mass,
            "N/m": mass / length,
            "N s/m": mass / time,
            "N m": mass * length,
            "kg m^2": mass * length**2,
            "ohm": 1 / (mass * time),
        }
        return 1.0 if unit in ("", "rad", "counts", "V") else ratios[unit]
