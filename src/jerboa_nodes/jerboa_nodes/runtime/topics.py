"""Every topic of the graph: its name, its type and its quality of service."""

import functools
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import jerboa_msgs.msg as own
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState, Joy
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

from jerboa_core import signals
from tf2_msgs.msg import TFMessage

Payload = TypeVar("Payload")

# All that the stack publishes are reliable: best effort drops samples at 1 kHz, and a reliable
# publisher suits the default subscription of every tool. It keeps only its last messages.
_STREAM = QoSProfile(depth=100)
_NEWEST = QoSProfile(depth=1)
_LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_ANY_PUBLISHER = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
_HISTORY = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)


@dataclass(frozen=True, eq=False)
class Topic(Generic[Payload]):
    """Nodes exchange `payload`: a core signal, or the ROS `message` itself."""

    name: str
    payload: type[Payload]
    message: Any
    qos: QoSProfile
    description: str

    @functools.cached_property
    def latched(self) -> bool:
        """Whether a late subscriber gets what was published before."""
        return bool(self.qos.durability == DurabilityPolicy.TRANSIENT_LOCAL)


ALL: list[Topic[Any]] = []


def _topic(name: str, payload: type[Payload], qos: QoSProfile, description: str) -> Topic[Payload]:
    is_signal = payload.__module__ == signals.__name__
    message = getattr(own, payload.__name__) if is_signal else payload
    ALL.append(Topic(name, payload, message, qos, description))
    return ALL[-1]


LEG_SENSORS = _topic("leg_sensors", signals.LegSensors, _STREAM, "The legs' sensors, at 1 kHz.")
BOOM_COUNTS = _topic("boom_counts", signals.BoomCounts, _STREAM, "The boom's encoders, at 1 kHz.")
HOP_STATE = _topic("hop_state", signals.HopState, _STREAM, "The estimate for each sample.")
MOTOR_COMMAND = _topic("motor_command", signals.MotorCommand, _STREAM, "The answer to each sample.")
CONTROLLER_STATUS = _topic(
    "controller_status", signals.ControllerStatus, _LATCHED, "Mode, fault and targets, at 50 Hz."
)
CONTROLLER_REPORT = _topic(
    "controller_report",
    signals.ControllerStatus,
    _STREAM,
    "The controller's part of that status, for the guard. Optional for a node of your own.",
)
CONTROLLER_REQUESTS = _topic(
    "controller_requests",
    signals.ControllerRequest,
    _HISTORY,
    "Each service call, parameter change, cmd_vel and other input, with its outcome.",
)
REPLAYED_REQUESTS = _topic(
    "replayed_requests",
    signals.ControllerRequest,
    _STREAM,
    "A bag's requests, for the controller to take again. Ignored on hardware.",
)
NODE_PARAMETERS = _topic(
    "node_parameters", signals.NodeParameters, _HISTORY, "Each node's parameters at start-up."
)
CMD_VEL = _topic(
    "cmd_vel",
    Twist,
    _NEWEST,
    "Or `TwistStamped`. `linear.x` is the speed in speed mode. Read at 50 Hz.",
)
JOY = _topic("joy", Joy, _ANY_PUBLISHER, "The dead-man, if `safety.deadman_button` is set.")
BOOM_STATE = _topic("boom_state", signals.BoomState, _STREAM, "Distance and height, at 1 kHz.")
ODOM = _topic("odom", Odometry, _STREAM, "`base_link` in `odom`, at 100 Hz.")
TF = _topic("tf", TFMessage, _STREAM, "The frames: `odom` to `base_link`, then the URDF's links.")
DIAGNOSTICS = _topic("diagnostics", DiagnosticArray, _STREAM, "The health of the serial link.")
GROUND_TRUTH = _topic(
    "ground_truth", signals.GroundTruth, _STREAM, "The simulator's true state, at 1 kHz."
)
TRUE_HOPS = _topic("true_hops", signals.TrueHop, _STREAM, "Each simulated hop, at liftoff.")
CLOCK = _topic("/clock", Clock, _NEWEST, "Simulated or replayed time, at 100 Hz.")
ROBOT_DESCRIPTION = _topic("robot_description", String, _LATCHED, "The URDF.")
JOINT_STATES = _topic("joint_states", JointState, _STREAM, "The URDF's joints, at 50 Hz.")
MARKERS = _topic(
    "markers", MarkerArray, _STREAM, "Toe path, ground force, touchdown angle and apex, at 25 Hz."
)

CONTROL_PATH = (LEG_SENSORS, HOP_STATE, MOTOR_COMMAND)
