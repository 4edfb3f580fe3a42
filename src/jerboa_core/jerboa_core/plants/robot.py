"""The `robot` plant: two motor-driven legs that swing, ring and slide, seen through sensors."""

import math

from jerboa_core.config import Config
from jerboa_core.config.units import Units
from jerboa_core.constants import GRAVITY, PERIOD
from jerboa_core.physics.forces import slide_angle
from jerboa_core.physics.kinematics import to_leg
from jerboa_core.physics.numbers import clamp
from jerboa_core.plants.hand import Force, Loads
from jerboa_core.plants.hips import Hips
from jerboa_core.plants.leg import LONGEST_SLIDE, SHORTEST_LEG, Leg, Motion
from jerboa_core.plants.plant import Plant
from jerboa_core.safety import falls
from jerboa_core.signals import LegReading, MotorCommand


class _MotorLeg(Leg):
    """One of two legs."""

    def __init__(self, config: Config, extra_length: float) -> None:
        self._plant = plant = config.plant
        halves = plant.stiffness / 2, plant.damping / 2, plant.preload / 2
        super().__init__(
            Units.of(plant), plant.leg_length + extra_length, *halves, plant.stiffening
        )
        self.slide = self.skid = self._slide_speed = 0.0
        self._foreseen = math.nan, (0.0, 0.0, 0.0, 0.0)  # by `reach`, for the `swing` that follows

    def reach(self, elapsed: float) -> float:
        ahead = self._airborne(elapsed)
        self._foreseen = elapsed, ahead
        return ahead[2] * math.cos(ahead[0] + self.skid)

    def swing(self, elapsed: float) -> None:
        foreseen, ahead = self._foreseen
        self._foreseen = math.nan, ahead
        ahead = ahead if foreseen == elapsed else self._airborne(elapsed)
        self.angle, self.angle_rate, self.length, self.length_rate = ahead

    def touch_down(self, motion: Motion) -> None:
        self.angle += self.skid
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

    def take_loads(self, toe_push: Force, torque: float, limp: bool, hanging: bool) -> None:
        """Add the hand's push and torque to the motor's torque, which has just been set.

        A limp leg in the air is slowed by the hip's friction, and a hanging one has weight.
        """
        plant, cos, sin = self._plant, math.cos(self.angle), math.sin(self.angle)
        self.toe_push, self.outside_torque = toe_push, 0.0
        self.squeeze, across = to_leg(*toe_push, cos, sin)
        if not self.grounded:
            torque -= self.length * (across + hanging * plant.toe_mass * GRAVITY * sin)
            if limp:
                to_halt = -torque - plant.leg_inertia * self.angle_rate / PERIOD
                torque += clamp(to_halt, plant.hip_friction)
        self.set_outside_torque(torque)

    def _airborne(self, h: float) -> tuple[float, float, float, float]:
        """Angle, length and their rates after `h`. The toe rings by the trapezoid rule."""
        turn = self.torque / self._plant.leg_inertia * h
        k, b = self.stiffness * h / 2, self.damping * h / 2
        mass, rate = self._plant.toe_mass, self.length_rate
        pull = -(self.push(self.length, 0.0) - self.squeeze) * h
        new_rate = (rate * (mass - b - k * h / 2) - pull) / (mass + b + k * h / 2)
        length = self.length + (rate + new_rate) * h / 2
        if self._plant.preload and length >= self.rest_length:
            length, new_rate = self.rest_length, 0.0  # a preloaded spring has a stop
        if self.squeeze > 0.0 and length < SHORTEST_LEG * self.rest_length:
            length, new_rate = SHORTEST_LEG * self.rest_length, 0.0
        return (
            self.angle + (self.angle_rate + turn / 2) * h,
            self.angle_rate + turn,
            length,
            new_rate,
        )


class RobotPlant(Plant):
    """SLIP on two legs, behind the real drive and sensors."""

    def __init__(self, config: Config) -> None:
        half = config.plant.leg_mismatch / 2
        self._left, self._right = _MotorLeg(config, half), _MotorLeg(config, -half)
        super().__init__(
            config, [self._left, self._right], config.plant.kept[1], config.plant.extra_forward_loss
        )
        self._hips = Hips(config, self._meter)
        self._measured_sample = -1

    def _readings(self) -> tuple[LegReading, LegReading]:
        hips = self._hips
        if self._measured_sample != self._sample:
            self._measured_sample = self._sample
            left, right = self._left, self._right
            hips.left.measure(left.angle, left.rest_length - left.length)
            hips.right.measure(right.angle, right.rest_length - right.length)
        return hips.left.reading, hips.right.reading

    def _drive(self, command: MotorCommand) -> None:
        if self._measured_sample != self._sample:
            self._readings()
        hips, left, right = self._hips, self._left, self._right
        left.torque, right.torque = hips.drive(command, (left.angle_rate, right.angle_rate))
        if self._config.plant.landing_slide:
            _, _, speed, rise = self._motion
            left.skid = right.skid = slide_angle(self._config.plant, speed) if rise < 0.0 else 0.0
        for leg in self._grounded:
            leg.torque *= self._config.plant.torque_share
        self._voltage, self._temperature = hips.voltage, hips.temperature

    def _apply(self, loads: Loads) -> None:
        limp = not self._enabled
        hanging = limp and self.hand.holding and not self.lying
        for leg, push, torque in zip(
            (self._left, self._right), loads.toes, loads.hips, strict=True
        ):
            leg.take_loads(push, torque, limp, hanging)
            if self.hand.pushing:
                leg.slide = 0.0  # a toe that the hand makes slide has not slipped
        super()._apply(loads)

    def _forget_stance(self) -> None:
        super()._forget_stance()
        self._left.slide = self._right.slide = 0.0

    def _watch(self) -> None:
        for leg in (self._left, self._right):
            if leg.grounded:
                leg.slip()
                if leg.slide > LONGEST_SLIDE * self._units.length and not self.fall:
                    self.fall = falls.SLIP
        super()._watch()
