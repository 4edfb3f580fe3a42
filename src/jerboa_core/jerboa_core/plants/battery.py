"""The simulated battery, which can be made to run down."""

from jerboa_core.config.robot import Plant
from jerboa_core.constants import PERIOD

_FLAT = 1.0  # V; the laws divide by the voltage, so it must not fade to zero


class Battery:
    """Loses `plant.voltage_fade` volts for each second with the motors on, and never recovers."""

    def __init__(self, plant: Plant) -> None:
        self._loss = plant.voltage_fade * PERIOD
        self.voltage = plant.bus_voltage
        """With no load, in V."""

    def drain(self) -> None:
        """Run the motors for one period."""
        if self._loss:
            self.voltage = max(self.voltage - self._loss, _FLAT)
