"""What every simulated robot offers: sensors for the stack, and the truth for whoever judges it."""

from abc import ABC, abstractmethod
from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.config.units import Units
from jerboa_core.constants import PERIOD_NS
from jerboa_core.errors import BadInput
from jerboa_core.plants.body_contact import BodyContact
from jerboa_core.plants.boom import Angles, Boom, BoomEncoders
from jerboa_core.plants.hand import Hand, Loads
from jerboa_core.plants.meter import PowerMeter
from jerboa_core.safety import falls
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

# A real robot cannot balance on two limp legs side by side, but a symmetric simulation can.
_IMBALANCE = 0.02  # of the weight, assumed: the forward force that tips it over
_TOGETHER = 0.05  # rad between legs that count as side by side
_DRIVES = Drive.OFF, Drive.ON  # looking a member up is slow at 1 kHz


class SimulatedRobot(ABC):
    """A simulated robot, stepped one board period at a time.

    At first an attendant looks after it. While its motors are off it is held still, at the drop
    height or in its stand; enabling them lets go of it. After a fall it lies still until the
    motors go off, and is then picked up.

    The attendant leaves when `hand` is first used, or at once if `plant.attendant` is false. From
    then on the physics never stops, the legs have hard stops, and the body can lie on the floor.
    """

    def __init__(self, config: Config, boom_load: float = 0.0, has_toes: bool = True) -> None:
        """`boom_load` is the part of the boom's mass that rests on the hip, in kg."""
        plant = config.plant
        if plant.drop_height <= plant.leg_length + abs(plant.leg_mismatch) / 2:
            raise BadInput("plant.drop_height must be above plant.leg_length")
        self._config, self._set_down = config, config.run.start == "stand"
        self._units, self._meter = Units.of(plant), PowerMeter()
        self.boom, self._encoders = Boom(config), BoomEncoders(config)
        self._sample = self._hops = 0
        self._enabled = False
        self._voltage = plant.bus_voltage
        self._temperature = config.motor.ambient_temperature
        self.fall = ""
        """How the robot fell, or empty."""
        self.hand = Hand(plant, plant.mass + boom_load, has_toes=has_toes)
        self._body_contact: BodyContact | None = None  # there is none until the attendant leaves
        self._laid_down = False  # the hand put the body on the floor, which is not a fall

    @property
    def attended(self) -> bool:
        """Whether the attendant still holds the robot while its motors are off."""
        return self._config.plant.attendant and not self.hand.used

    @property
    def lying(self) -> bool:
        """Whether the body is on the floor. It never is while the attendant is there."""
        return self._body_contact is not None and self._body_contact.touches(self.truth().height)

    def sense(self) -> LegSensors:
        """Return what the board would send now."""
        return LegSensors(
            self._sample * PERIOD_NS,
            SIMULATED_SOURCE,
            self._sample,
            *self._readings(),
            self._voltage,
            self._temperature,
            _DRIVES[self._enabled],
            True,
            False,
            *self._encoders.read(*self._pivot_angles()),
        )

    def boom_counts(self) -> BoomCounts:
        """Return what the boom's encoders read now."""
        return BoomCounts(
            self._sample * PERIOD_NS, SIMULATED_SOURCE, *self._encoders.read(*self._pivot_angles())
        )

    def step(self, command: MotorCommand) -> TrueHop | None:
        """Move on by one period under `command`. Return a hop, once its flight is known."""
        hop = self._step_attended(command) if self.attended else self._step_unattended(command)
        self._sample += 1
        if not self._enabled:
            self._meter.restart(self._sample)
        return hop and self._meter.fill(hop, self._sample)

    @abstractmethod
    def truth(self) -> GroundTruth:
        """Return the true state."""

    @abstractmethod
    def _readings(self) -> tuple[LegReading, LegReading]:
        """Return the left and right sensors."""

    @abstractmethod
    def _pivot_angles(self) -> Angles:
        """Return the boom's yaw and pitch where it meets the pivot."""

    @abstractmethod
    def _drive(self, command: MotorCommand) -> None:
        """Set each leg's torque for the coming period, and tell the meter."""

    @abstractmethod
    def _move(self) -> TrueHop | None:
        """Move on by one period, and name a fall."""

    @abstractmethod
    def _pick_up(self) -> None:
        """Hold the robot at the drop height, with its legs straight down, or set it down."""

    @abstractmethod
    def _fit_stops(self) -> None:
        """Give the legs their hard stops. The attendant ends a fall before they are needed."""

    @abstractmethod
    def _apply(self, loads: Loads) -> None:
        """Add these loads to the motors' torques for the coming period."""

    @abstractmethod
    def _forget_stance(self) -> None:
        """Drop what was noted of this stance, so that handling is not taken for a hop or a slip."""

    def _cause_of_collapse(self) -> str:
        """Name the fall of a robot whose body has just met the floor."""
        return falls.NO_LIFTOFF

    def _step_attended(self, command: MotorCommand) -> TrueHop | None:
        if self._enabled and not command.enable:
            self.fall = ""
            self._pick_up()
        self._enabled = command.enable
        self._drive(command)
        return self._move() if self._enabled and not self.fall else None

    def _step_unattended(self, command: MotorCommand) -> TrueHop | None:
        plant, truth = self._config.plant, self.truth()
        if self._body_contact is None:
            self._body_contact = BodyContact(plant, plant.mass, truth.height)
            self._fit_stops()
        if not command.enable:
            self._hops = 0
        self._enabled = command.enable
        self._drive(command)
        self._apply(self._loads(truth, self._body_contact))
        fall, hops = self.fall, self._hops
        hop = self._move()
        if fall or not self._enabled or self.hand.holding or self._laid_down:
            # The robot is not running, so what its legs do is neither a hop nor a new fall.
            hop, self._hops, self.fall = None, hops, fall
            self._forget_stance()
        elif self.hand.pushing:
            self.fall = ""  # a pushed robot has fallen only once its body meets the floor
        self._watch_body(self._body_contact)
        return hop

    def _loads(self, truth: GroundTruth, contact: BodyContact) -> Loads:
        """Return the hand's loads, with the floor's force on the body added."""
        lying = contact.touches(truth.height)
        loads = self.hand.step(truth, self._enabled, lying)
        forward, up = contact.step(truth)
        limp = truth.contact and not (self._enabled or self.hand.holding or lying)
        if limp and abs(truth.left_angle - truth.right_angle) < _TOGETHER:
            way = -1.0 if truth.leg_angle > 0.0 else 1.0  # the way in which it already leans
            forward += way * _IMBALANCE * self._units.force
        return replace(loads, body=(loads.body[0] + forward, loads.body[1] + up))

    def _watch_body(self, contact: BodyContact) -> None:
        """Name a fall when the body meets the floor, and clear it when the hand has lifted it."""
        height = self.truth().height
        if contact.is_clear(height):
            self._laid_down = False
            if self.hand.holding:
                self.fall = ""
        elif self.hand.holding:
            self._laid_down = True
        elif contact.touches(height) and not (self.fall or self._laid_down):
            self.fall = self._cause_of_collapse()
