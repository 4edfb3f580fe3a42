"""The `robot` plant: two motor-driven legs that swing, ring and slide, seen through sensors."""

import math
import random
from collections import deque
from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD
from jerboa_core.physics.motor import motor_current, motor_torque, winding_temperature
from jerboa_core.plants.leg import Leg, Motion
from jerboa_core.plants.plant import Plant
from jerboa_core.safety import falls
from jerboa_core.signals import HIP_OFF, HipCommand, LegReading, MotorCommand

_LONGEST_SLIDE = 0.04  # m, in one stance; further is a fall


class _MotorLeg(Leg):
    """One of two legs, with its motor, its sensors and the board's angle loop."""

    def __init__(self, config: Config, extra_length: float, noise: random.Random) -> None:
        plant = config.plant
        super().__init__(plant.leg_length + extra_length, plant.stiffness / 2, plant.damping / 2)
        self._plant, self._noise = plant, noise
        self._motor = replace(config.motor, thermal_resistance=plant.thermal_resistance)
        self._extra_length = extra_length
        self._angle_step = math.tau / plant.hip_counts
        self._slide_speed = self._measured_rate = self._duty = 0.0
        self.slide = 0.0
        self.temperature = config.motor.ambient_temperature
        self.reading = LegReading(0.0, plant.leg_length, 0.0)

    def measure(self) -> None:
        """Read the sensors. A calibrated leg reads the nominal length at rest."""
        plant, gauss = self._plant, self._noise.gauss
        angle = gauss(self.angle, plant.angle_noise)
        angle = round(angle / self._angle_step) * self._angle_step
        length = gauss(self.length - self._extra_length, plant.length_noise)
        length = round(length / plant.length_step) * plant.length_step
        self._measured_rate = (angle - self.reading.angle) / PERIOD
        self.reading = LegReading(angle, length, self._duty)

    def drive(self, hip: HipCommand, enabled: bool) -> None:
        """Run the board's angle loop, and set the torque. Off, the winding is open."""
        motor = self._motor
        current = self._duty = 0.0
        if enabled:
            error = hip.angle - self.reading.angle
            duty = hip.duty + hip.angle_gain * error - hip.rate_gain * self._measured_rate
            self._duty = max(-1.0, min(1.0, duty))
            current = motor_current(motor, self._duty, self.angle_rate, self._plant.bus_voltage)
        self.torque = motor_torque(motor, current)
        self.temperature = winding_temperature(motor, self.temperature, current, PERIOD)

    def reach(self, elapsed: float) -> float:
        angle, _, length, _ = self._airborne(elapsed)
        return length * math.cos(angle)

    def swing(self, elapsed: float) -> None:
        self.angle, self.angle_rate, self.length, self.length_rate = self._airborne(elapsed)

    def touch_down(self, motion: Motion) -> None:
        super().touch_down(motion)
        self.slide = self._slide_speed = 0.0

    def slip(self) -> None:
        """Let the toe slide for one period under whatever force friction cannot hold."""
        plant = self._plant
        forward, vertical = self.ground_force()
        grip = plant.friction * max(vertical, 0.0) * PERIOD / plant.toe_mass
        free = self._slide_speed - forward * PERIOD / plant.toe_mass
        self._slide_speed = math.copysign(max(abs(free) - grip, 0.0), free)
        self.toe += self._slide_speed * PERIOD
        self.slide += abs(self._slide_speed) * PERIOD

    def _airborne(self, h: float) -> tuple[float, float, float, float]:
        """Angle, length and their rates after `h`. The toe rings by the trapezoid rule."""
        turn = self.torque / self._plant.leg_inertia * h
        k, b = self.stiffness * h / 2, self.damping * h / 2
        mass, rate = self._plant.toe_mass, self.length_rate
        pull = 2 * k * (self.length - self.rest_length)
        new_rate = (rate * (mass - b - k * h / 2) - pull) / (mass + b + k * h / 2)
        return (
            self.angle + (self.angle_rate + turn / 2) * h,
            self.angle_rate + turn,
            self.length + (rate + new_rate) * h / 2,
            new_rate,
        )


class RobotPlant(Plant):
    """Takes each hip's command after `plant.delay`, in whole periods. Motors go off at once."""

    def __init__(self, config: Config) -> None:
        noise = random.Random(config.plant.seed)
        half = config.plant.leg_mismatch / 2
        self._left, self._right = _MotorLeg(config, half, noise), _MotorLeg(config, -half, noise)
        self._in_transit = deque([(HIP_OFF, HIP_OFF)] * round(config.plant.delay / PERIOD))
        super().__init__(config, [self._left, self._right], 1.0 - config.plant.toe_loss)
        self._measured_sample = -1

    def _readings(self) -> tuple[LegReading, LegReading]:
        if self._measured_sample != self._sample:
            self._measured_sample = self._sample
            self._left.measure()
            self._right.measure()
        return self._left.reading, self._right.reading

    def _drive(self, command: MotorCommand) -> None:
        self._readings()
        self._in_transit.append((command.left, command.right))
        left, right = self._in_transit.popleft()
        self._left.drive(left, command.enable)
        self._right.drive(right, command.enable)
        self._temperature = max(self._left.temperature, self._right.temperature)

    def _watch(self) -> None:
        for leg in (self._left, self._right):
            if leg.grounded:
                leg.slip()
                if leg.slide > _LONGEST_SLIDE and not self.fall:
                    self.fall = falls.SLIP
        super()._watch()
