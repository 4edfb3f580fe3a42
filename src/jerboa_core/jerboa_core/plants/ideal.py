"""The paper's SLIP: one massless leg, a limited torque source and perfect sensors."""

from jerboa_core.config import Config
from jerboa_core.config.units import Units
from jerboa_core.physics.motor import current_for_torque
from jerboa_core.physics.numbers import clamp
from jerboa_core.plants.battery import Battery
from jerboa_core.plants.hand import Loads
from jerboa_core.plants.leg import Leg, Motion
from jerboa_core.plants.plant import Plant
from jerboa_core.signals import LegReading, MotorCommand


class _PaperLeg(Leg):
    """As in the paper, its toe can meet the ground only on the way down."""

    def margin(self, motion: Motion, elapsed: float) -> float:
        return 1.0 if not self.grounded and motion[3] > 0.0 else super().margin(motion, elapsed)


class IdealPlant(Plant):
    """Takes the command's torque on the ground, and jumps to its angle in the air."""

    def __init__(self, config: Config) -> None:
        plant = config.plant
        spring = plant.stiffness, plant.damping, plant.preload, plant.stiffening
        self._leg = _PaperLeg(Units.of(plant), plant.leg_length, *spring)
        self._duty = 0.0
        self._battery = Battery(plant)
        super().__init__(config, [self._leg], velocity_kept=1.0)

    def _readings(self) -> tuple[LegReading, LegReading]:
        reading = LegReading(self._leg.angle, self._leg.length, self._duty)
        return reading, reading

    def _drive(self, command: MotorCommand) -> None:
        leg, limit = self._leg, self._config.motor.torque_limit
        leg.torque = leg.outside_torque = self._duty = 0.0
        if command.enable:
            self._battery.drain()
            self._voltage = self._battery.voltage
        if leg.grounded:
            if command.enable:
                leg.torque = clamp(command.torque, limit)
                self._duty = command.left.duty
                self._meter_torque(leg.torque, leg.angle_rate)
            return
        leg.length, leg.length_rate, leg.angle_rate = leg.rest_length, 0.0, 0.0
        if command.enable and command.left.angle_gain > 0.0:
            leg.angle = command.left.angle

    def _meter_torque(self, torque: float, rate: float) -> None:
        """Count what two motors of `motor.*` would take to give this torque together."""
        motor = self._config.motor
        current = current_for_torque(motor, torque / 2)
        loss = 2 * current * current * motor.resistance
        self._meter.add(loss, loss + 2 * current * motor.torque_constant * rate)

    def _apply(self, loads: Loads) -> None:
        # The one leg takes the left pose, and jumps to it in the air as it does to a command.
        leg, angle = self._leg, self.hand.posed[0]
        if leg.grounded:
            leg.set_outside_torque(loads.hips[0])
        elif angle is not None and not self._enabled:
            leg.angle = angle
        super()._apply(loads)
