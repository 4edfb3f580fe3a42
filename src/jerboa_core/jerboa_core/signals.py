"""The data that passes between plant, estimator, controller and odometry, in SI units.

Each class has the fields of the `jerboa_msgs` message of the same name, where units and meanings
are written down. `stamp` is in nanoseconds and travels in the message's header.
"""

from dataclasses import dataclass
from enum import IntEnum

from jerboa_core.quick_init import quick_init

SIMULATED_SOURCE = 0


class Drive(IntEnum):
    """What the motor drive is doing."""

    OFF = 0
    ON = 1
    TRIPPED = 2
    UNCALIBRATED = 3
    DRY_RUN = 4


class Arming(IntEnum):
    """What the guard decided on seeing a sample."""

    UNGUARDED = 0
    DISARMED = 1
    ARMED = 2


class GuardState(IntEnum):
    """The row of the guard's table, in `jerboa_core.safety.table`, that holds for a sample."""

    UNKNOWN = 0
    DISARMED = 1
    FAULT = 2
    GOING = 3
    STOPPING = 4
    STOPPED = 5
    LIFTED = 6
    RESTING = 7


class Intent(IntEnum):
    """What a controller tells the guard of its operator's wishes. The guard decides."""

    UNSAID = 0
    MOVE = 1
    IDLE = 2
    STOP = 3
    START = 4
    FRESH = 5


class Phase(IntEnum):
    """Where the robot is in its hop."""

    HELD = 0
    COMPRESSION = 1
    EXTENSION = 2
    ASCENT = 3
    DESCENT = 4


STANCE = (Phase.COMPRESSION, Phase.EXTENSION)


class BoomUse(IntEnum):
    """Whether the estimator takes speed and height from the boom, and if not, why."""

    UNUSED = 0
    USED = 1
    STILL = 2
    REVERSED = 3
    DISAGREES = 4


class BoomFlaw(IntEnum):
    """The worst thing that the estimator has found wrong with a boom that it uses."""

    NONE = 0
    RADIUS = 1
    TILT = 2
    BACKLASH = 3
    GRAVITY = 4


class Mode(IntEnum):
    """What the controller is doing."""

    DISARMED = 0
    READY = 1
    HOPPING = 2
    STOPPING = 3
    STANDING = 4
    FAULT = 5


class RequestKind(IntEnum):
    """What the guard or the controller can be asked, or told."""

    ARM = 0
    DISARM = 1
    EMERGENCY_STOP = 2
    CLEAR_FAULT = 3
    STOP = 4
    SET_PARAMETERS = 5
    VELOCITY = 6
    SENSORS_SILENT = 7
    TRIP = 8
    DEADMAN = 9
    STAND = 10
    RETIRE = 11
    START = 12
    SPLIT = 13
    INTENT = 14


@quick_init
@dataclass(frozen=True, slots=True)
class LegReading:
    """One leg's sensors."""

    angle: float
    length: float
    duty: float


@quick_init
@dataclass(frozen=True, slots=True)
class LegSensors:
    """One sample from the mainboard or the simulator."""

    stamp: int
    source: int
    sample: int
    left: LegReading
    right: LegReading
    bus_voltage: float
    winding_temperature: float
    drive: Drive
    simulated: bool
    superseded: bool
    boom_yaw: int = 0
    boom_pitch: int = 0
    arming: Arming = Arming.UNGUARDED
    guard_state: GuardState = GuardState.UNKNOWN


@quick_init
@dataclass(frozen=True, slots=True)
class BoomCounts:
    """One sample of the boom's encoders."""

    stamp: int
    source: int
    yaw: int
    pitch: int


@quick_init
@dataclass(frozen=True, slots=True)
class BoomState:
    """The body's motion as the boom measures it."""

    stamp: int
    yaw: float
    pitch: float
    distance: float
    height: float
    speed: float
    vertical_speed: float


@quick_init
@dataclass(frozen=True, slots=True)
class HopState:
    """The estimate for one sample."""

    stamp: int
    source: int
    sample: int
    superseded: bool
    drive: Drive
    bus_voltage: float
    winding_temperature: float
    phase: Phase
    hop: int
    left_contact: bool
    right_contact: bool
    leg_angle: float
    leg_angle_rate: float
    leg_split: float
    leg_length: float
    leg_length_rate: float
    momentum: float
    height: float
    speed: float
    vertical_speed: float
    since_touchdown: float
    since_liftoff: float
    touchdown_angle: float
    liftoff_angle: float
    liftoff_vertical_speed: float
    apex_speed: float
    apex_height: float
    leg_force: float = 0.0
    boom: BoomUse = BoomUse.UNUSED
    arming: Arming = Arming.UNGUARDED
    leg_split_rate: float = 0.0
    length_split: float = 0.0
    distance: float = 0.0
    guard_state: GuardState = GuardState.UNKNOWN
    duty: float = 0.0
    boom_height: float = 0.0
    boom_flaw: BoomFlaw = BoomFlaw.NONE
    boom_flaw_size: float = 0.0

    def each_leg(self, value: float, split: float) -> tuple[float, float]:
        """Return the left and the right leg's share of, say, `leg_angle` and `leg_split`."""
        if self.left_contact == self.right_contact:
            return value + split / 2, value - split / 2
        return (value, value - split) if self.left_contact else (value + split, value)


@quick_init
@dataclass(frozen=True, slots=True)
class HipCommand:
    """The board applies ``duty + angle_gain (angle - measured) - rate_gain measured_rate``."""

    angle: float
    angle_gain: float
    rate_gain: float
    duty: float


@quick_init
@dataclass(frozen=True, slots=True)
class MotorCommand:
    """The answer to one sample."""

    stamp: int
    source: int
    sample: int
    enable: bool
    left: HipCommand
    right: HipCommand
    torque: float
    stand: bool = False
    split: float = 0.0
    intent: Intent = Intent.UNSAID

    @classmethod
    def answer(
        cls,
        state: HopState,
        left: HipCommand,
        right: HipCommand,
        torque: float = 0.0,
        stand: bool = False,
        split: float = 0.0,
        intent: Intent = Intent.UNSAID,
    ) -> "MotorCommand":
        """Return the command that drives the hips in answer to a state."""
        place = state.stamp, state.source, state.sample
        return cls(*place, True, left, right, torque, stand, split, intent)

    @classmethod
    def off(cls, answered: "HopState | MotorCommand") -> "MotorCommand":
        """Return the command that turns the motors off, for the same sample."""
        return cls(answered.stamp, answered.source, answered.sample, False, HIP_OFF, HIP_OFF, 0.0)


HIP_OFF = HipCommand(0.0, 0.0, 0.0, 0.0)


@quick_init
@dataclass(frozen=True, slots=True)
class ControllerStatus:
    """The guard's mode and fault, and the controller's targets."""

    stamp: int
    mode: Mode
    fault: str
    notice: str
    hop: int
    target_momentum: float
    gain: float
    touchdown_angle: float
    target_speed: float
    target_height: float
    guard_state: GuardState = GuardState.UNKNOWN
    cuts: int = 0


@dataclass(frozen=True, slots=True)
class ControllerRequest:
    """A request, the last sample that its taker saw before it, and the outcome."""

    stamp: int
    source: int
    sample: int
    kind: RequestKind
    value: str
    accepted: bool
    message: str


@dataclass(frozen=True, slots=True)
class NodeParameters:
    """The parameters that a node started with."""

    node: str
    software_version: str
    format_version: int
    values: str


@quick_init
@dataclass(frozen=True, slots=True)
class GroundTruth:
    """The simulator's true state."""

    stamp: int
    distance: float
    height: float
    speed: float
    vertical_speed: float
    contact: bool
    leg_angle: float
    leg_length: float
    leg_length_rate: float
    momentum: float
    torque: float
    forward_force: float
    vertical_force: float
    fall: str
    left_angle: float = 0.0
    right_angle: float = 0.0
    left_length: float = 0.0
    right_length: float = 0.0


@dataclass(frozen=True, slots=True)
class TrueHop:
    """One stance of the simulated robot, and the flight that follows it."""

    stamp: int
    hop: int
    touchdown_time: float
    liftoff_time: float
    touchdown_angle: float
    liftoff_angle: float
    liftoff_vertical_speed: float
    speed: float
    height: float
    peak_torque: float
    friction: float
    winding_loss: float = 0.0
    power: float = 0.0
