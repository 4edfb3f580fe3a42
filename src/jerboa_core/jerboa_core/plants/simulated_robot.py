"""What every simulated robot offers: sensors for the stack, and the truth for whoever judges it."""

from abc import ABC, abstractmethod

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD_NS
from jerboa_core.errors import BadInput
from jerboa_core.estimator.odometry import encoder_counts
from jerboa_core.signals import (
    SIMULATED_SOURCE,
    BoomCounts,
    Drive,
    GroundTruth,
    LegReading,
    LegSensors,
    MotorCommand,
    TrueHop,
)


class SimulatedRobot(ABC):
    """A simulated robot, stepped one board period at a time.

    While its motors are off it is held still, at the drop height or in its stand; enabling them
    lets go of it. After a fall it lies still until the motors go off, and is then picked up.
    """

    def __init__(self, config: Config) -> None:
        plant = config.plant
        if plant.drop_height <= plant.leg_length + abs(plant.leg_mismatch) / 2:
            raise BadInput("plant.drop_height must be above plant.leg_length")
        self._config, self._set_down = config, config.run.start == "stand"
        self._sample = 0
        self._enabled = False
        self._voltage = plant.bus_voltage
        self._temperature = config.motor.ambient_temperature
        self.fall = ""
        """How the robot fell, or empty."""

    def sense(self) -> LegSensors:
        """Return what the board would send now."""
        return LegSensors(
            self._sample * PERIOD_NS,
            SIMULATED_SOURCE,
            self._sample,
            *self._readings(),
            self._voltage,
            self._temperature,
            Drive.ON if self._enabled else Drive.OFF,
            True,
            False,
            *self._counts(),
        )

    def boom_counts(self) -> BoomCounts:
        """Return what the boom's encoders read now."""
        return BoomCounts(self._sample * PERIOD_NS, SIMULATED_SOURCE, *self._counts())

    def step(self, command: MotorCommand) -> TrueHop | None:
        """Move on by one period under `command`. Return a hop, once its flight is known."""
        if self._enabled and not command.enable:
            self.fall = ""
            self._pick_up()
        self._enabled = command.enable
        self._drive(command)
        hop = self._move() if self._enabled and not self.fall else None
        self._sample += 1
        return hop

    @abstractmethod
    def truth(self) -> GroundTruth:
        """Return the true state."""

    @abstractmethod
    def _readings(self) -> tuple[LegReading, LegReading]:
        """Return the left and right sensors."""

    @abstractmethod
    def _place(self) -> tuple[float, float]:
        """Return the hip's distance along its circle, and its height."""

    @abstractmethod
    def _drive(self, command: MotorCommand) -> None:
        """Set each leg's torque for the coming period."""

    @abstractmethod
    def _move(self) -> TrueHop | None:
        """Move on by one period with the motors on, and name a fall."""

    @abstractmethod
    def _pick_up(self) -> None:
        """Hold the robot at the drop height, with its legs straight down, or set it down."""

    def _counts(self) -> tuple[int, int]:
        fault = self._config.plant.boom_encoders
        if fault == "missing":
            return 0, 0
        distance, height = self._place()
        way = -distance if fault == "reversed" else distance
        return encoder_counts(self._config.boom, way, height)
