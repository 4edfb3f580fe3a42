"""All between a command and the legs' torque: sensors, delay, angle loop, supply and motors."""

import math
import random
from collections import deque
from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD
from jerboa_core.physics.motor import motor_current, motor_torque, winding_temperature
from jerboa_core.plants.battery import Battery
from jerboa_core.signals import HIP_OFF, HipCommand, LegReading, MotorCommand


class _Hip:
    """One leg's sensors, and the board's angle loop on them."""

    def __init__(self, config: Config, noise: random.Random, scale: float, drift: float) -> None:
        self._plant, self._gauss = config.plant, noise.gauss
        self._scale, self._rest = scale, config.plant.leg_length + drift
        self._angle_step = math.tau / config.plant.hip_counts
        self._measured_rate = self.duty = 0.0
        self.temperature = config.motor.ambient_temperature
        self.reading = LegReading(0.0, self._rest, 0.0)

    def measure(self, angle: float, compression: float) -> None:
        plant = self._plant
        angle = round(self._gauss(angle, plant.angle_noise) / self._angle_step) * self._angle_step
        length = self._gauss(self._rest - self._scale * compression, plant.length_noise)
        length = round(length / plant.length_step) * plant.length_step
        self._measured_rate = (angle - self.reading.angle) / PERIOD
        self.reading = LegReading(angle, length, self.duty)

    def follow(self, hip: HipCommand) -> None:
        error = hip.angle - self.reading.angle
        duty = hip.duty + hip.angle_gain * error - hip.rate_gain * self._measured_rate
        self.duty = max(-1.0, min(1.0, duty))


class Hips:
    """Takes each command after `plant.delay`, in whole periods. The motors go off at once."""

    def __init__(self, config: Config) -> None:
        self._plant = plant = config.plant
        self._motor = replace(config.motor, thermal_resistance=plant.thermal_resistance)
        noise = random.Random(plant.seed)
        self.left = _Hip(config, noise, plant.left_length_scale, plant.left_length_drift)
        self.right = _Hip(config, noise, plant.right_length_scale, plant.right_length_drift)
        self._in_transit = deque([(HIP_OFF, HIP_OFF)] * round(plant.delay / PERIOD))
        self._battery = Battery(plant)
        self.voltage = plant.bus_voltage

    @property
    def temperature(self) -> float:
        """Of the hotter winding, in degC."""
        return max(self.left.temperature, self.right.temperature)

    def drive(self, command: MotorCommand, rates: tuple[float, float]) -> list[float]:
        """Return each hip's torque for the coming period. Off, the windings are open."""
        self._in_transit.append((command.left, command.right))
        motor, hips = self._motor, (self.left, self.right)
        if command.enable:
            self._battery.drain()
        # The supply gives each motor's current times its duty, and sags by their sum.
        sag = self._plant.supply_resistance / motor.resistance
        source, load = self._battery.voltage, 1.0
        for hip, due, rate in zip(hips, self._in_transit.popleft(), rates, strict=True):
            hip.follow(due if command.enable else HIP_OFF)
            source += sag * hip.duty * motor.torque_constant * rate
            load += sag * hip.duty * hip.duty
        self.voltage = source / load
        torques = []
        for hip, rate in zip(hips, rates, strict=True):
            current = motor_current(motor, hip.duty, rate, self.voltage) if command.enable else 0.0
            hip.temperature = winding_temperature(motor, hip.temperature, current, PERIOD)
            torques.append(motor_torque(motor, current))
        return torques
