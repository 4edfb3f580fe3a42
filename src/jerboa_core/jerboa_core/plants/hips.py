"""All between a command and the legs' torque: sensors, delay, angle loop, supply and motors."""

import math
import random
from collections import deque
from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.config.robot import Motor
from jerboa_core.constants import PERIOD
from jerboa_core.physics.motor import motor_current, motor_torque
from jerboa_core.physics.numbers import clamp
from jerboa_core.plants.battery import Battery
from jerboa_core.plants.meter import PowerMeter
from jerboa_core.signals import HIP_OFF, HipCommand, LegReading, MotorCommand


class _Hip:
    """One leg's motor and sensors, and the board's angle loop on them."""

    def __init__(
        self, config: Config, noise: random.Random, scale: float, drift: float, weakness: float
    ) -> None:
        self.motor = motor = _true_motor(config, weakness)
        self._cooling = -math.expm1(-PERIOD / (motor.heat_capacity * motor.thermal_resistance))
        self._plant, self._random = config.plant, noise.random
        self._scale, self._rest = scale, config.plant.leg_length + drift
        self._angle_step = math.tau / config.plant.hip_counts
        self._measured_rate = self.duty = 0.0
        self.temperature = config.motor.ambient_temperature
        self.reading = LegReading(0.0, self._rest, 0.0)

    def measure(self, angle: float, compression: float) -> None:
        plant = self._plant
        # Box and Muller's method gives two independent normal errors at the price of one.
        phase, size = self._random() * math.tau, math.sqrt(-2.0 * math.log(1.0 - self._random()))
        angle += math.cos(phase) * size * plant.angle_noise
        angle = round(angle / self._angle_step) * self._angle_step
        length = (
            self._rest - self._scale * compression + math.sin(phase) * size * plant.length_noise
        )
        length = round(length / plant.length_step) * plant.length_step
        self._measured_rate = (angle - self.reading.angle) / PERIOD
        self.reading = LegReading(angle, length, self.duty)

    def follow(self, hip: HipCommand) -> None:
        error = hip.angle - self.reading.angle
        duty = hip.duty + hip.angle_gain * error - hip.rate_gain * self._measured_rate
        self.duty = clamp(duty, 1.0)

    def turn(self, voltage: float, rate: float, enabled: bool, meter: PowerMeter) -> float:
        """Return the torque for one period, and take its heat as `winding_temperature` would."""
        motor = self.motor
        current = motor_current(motor, self.duty, rate, voltage) if enabled else 0.0
        loss = current * current * motor.resistance
        steady = motor.ambient_temperature + loss * motor.thermal_resistance
        self.temperature += (steady - self.temperature) * self._cooling
        meter.add(loss, self.duty * voltage * current)
        return motor_torque(motor, current)


def _true_motor(config: Config, weakness: float) -> Motor:
    """Return the motor as it is. Weak magnets lower its torque and its back-EMF alike."""
    motor, strength = config.motor, 1.0 - max(weakness, 0.0)
    return replace(
        motor,
        torque_constant=strength * motor.torque_constant,
        peak_torque=strength * motor.peak_torque,
        resistance=config.plant.resistance_scale * motor.resistance,
        thermal_resistance=config.plant.thermal_resistance,
    )


class Hips:
    """Takes each command after `plant.delay`, in whole periods. The motors go off at once."""

    def __init__(self, config: Config, meter: PowerMeter) -> None:
        plant, self._meter = config.plant, meter
        noise, weak = random.Random(plant.seed), plant.motor_mismatch
        self.left = _Hip(config, noise, plant.left_length_scale, plant.left_length_drift, -weak)
        self.right = _Hip(config, noise, plant.right_length_scale, plant.right_length_drift, weak)
        self._sag = plant.supply_resistance / self.left.motor.resistance
        self._in_transit = deque([(HIP_OFF, HIP_OFF)] * round(plant.delay / PERIOD))
        self._battery = Battery(plant)
        self.voltage = plant.bus_voltage

    @property
    def temperature(self) -> float:
        """Of the hotter winding, in degC."""
        left, right = self.left.temperature, self.right.temperature
        return left if left > right else right

    def drive(self, command: MotorCommand, rates: tuple[float, float]) -> tuple[float, float]:
        """Return each hip's torque for the coming period. Off, the windings are open."""
        self._in_transit.append((command.left, command.right))
        left, right = self._in_transit.popleft()
        if command.enable:
            self._battery.drain()
        else:
            left = right = HIP_OFF
        self.left.follow(left)
        self.right.follow(right)
        # The supply gives each motor's current times its duty, and sags by their sum.
        source, load = self._battery.voltage, 1.0
        if sag := self._sag:
            for hip, rate in ((self.left, rates[0]), (self.right, rates[1])):
                source += sag * hip.duty * hip.motor.torque_constant * rate
                load += sag * hip.duty * hip.duty
        self.voltage = voltage = source / load
        return (
            self.left.turn(voltage, rates[0], command.enable, self._meter),
            self.right.turn(voltage, rates[1], command.enable, self._meter),
        )
