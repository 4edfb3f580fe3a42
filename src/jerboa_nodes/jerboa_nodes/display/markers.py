"""The markers: toe path, ground force, commanded touchdown angle and apex."""

import math
from collections import deque
from collections.abc import Iterable

from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from transforms3d.quaternions import rotate_vector
from visualization_msgs.msg import Marker, MarkerArray

from jerboa_core.config import Config
from jerboa_core.estimator.odometry import ODOM_FRAME, BodyPose, Vector, body_pose
from jerboa_core.physics.forces import leg_force
from jerboa_core.physics.kinematics import hip_position, to_world
from jerboa_core.physics.motor import motor_current, motor_torque
from jerboa_core.signals import STANCE, BoomState, HopState, LegSensors, Phase
from jerboa_nodes.runtime.messages import set_xyz, to_header

_PATH_POINTS = 300
_APEXES = 20
_METRES_PER_NEWTON = 0.001
_ORANGE, _RED, _GREEN, _YELLOW = (1, 0.55, 0.2), (1, 0.2, 0.2), (0.3, 0.9, 0.4), (1, 0.9, 0.2)


class Markers:
    """Remembers the recent path. Everything comes from sensors, so it works on a robot too."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._path: deque[Point] = deque(maxlen=_PATH_POINTS)
        self._apexes: deque[Point] = deque(maxlen=_APEXES)
        self._phase = Phase.HELD

    def follow(self, state: HopState, boom: BoomState) -> None:
        """Add one moment to the toe's path."""
        pose = body_pose(self._config.boom, boom)
        self._path.append(_point(pose, *_toe(state.leg_length, state.leg_angle)))
        if state.phase == Phase.DESCENT and self._phase == Phase.ASCENT:
            self._apexes.append(_point(pose, 0.0, 0.0))
        self._phase = state.phase

    def draw(
        self, sensors: LegSensors, state: HopState, boom: BoomState, touchdown_angle: float
    ) -> MarkerArray:
        """Return all four markers. One with nothing to show is deleted."""
        pose, stamp = body_pose(self._config.boom, boom), state.stamp
        force: list[Point] = []
        aim: list[Point] = []
        if state.phase in STANCE:
            x, z = _toe(state.leg_length, state.leg_angle)
            forward, up = (_METRES_PER_NEWTON * part for part in self._force(sensors, state))
            force = [_point(pose, x, z), _point(pose, x + forward, z + up)]
        else:
            toe = _toe(self._config.model.leg_length, touchdown_angle)
            aim = [_point(pose, 0.0, 0.0), _point(pose, *toe)]
        path = self._path if len(self._path) > 1 else ()
        return MarkerArray(
            markers=[
                _marker(stamp, "toe_path", Marker.LINE_STRIP, (0.003, 0, 0), _ORANGE, path),
                _marker(stamp, "ground_force", Marker.ARROW, (0.008, 0.018, 0), _RED, force),
                _marker(stamp, "touchdown_angle", Marker.LINE_LIST, (0.004, 0, 0), _GREEN, aim),
                _marker(stamp, "apex", Marker.SPHERE_LIST, (0.015,) * 3, _YELLOW, self._apexes),
            ]
        )

    def _force(self, sensors: LegSensors, state: HopState) -> tuple[float, float]:
        motor, rate = self._config.motor, state.leg_angle_rate
        torque = sum(
            motor_torque(motor, motor_current(motor, leg.duty, rate, sensors.bus_voltage))
            for leg in (sensors.left, sensors.right)
        )
        along = leg_force(self._config.model, state.leg_length, state.leg_length_rate)
        cos, sin = math.cos(state.leg_angle), math.sin(state.leg_angle)
        return to_world(along, torque / state.leg_length, cos, sin)


def _toe(length: float, angle: float) -> tuple[float, float]:
    x, z = hip_position(length, angle)
    return -x, -z


def _point(pose: BodyPose, forward: float, up: float) -> Point:
    """The point in `odom` that is this far from the hip, in the plane of the legs."""
    x, y, z, w = pose.orientation
    point = Point()
    set_xyz(point, rotate_vector((forward, 0.0, up), (w, x, y, z)) + pose.position)
    return point


def _marker(
    stamp: int, name: str, kind: int, scale: Vector, colour: Vector, points: Iterable[Point]
) -> Marker:
    red, green, blue = map(float, colour)
    marker = Marker(header=to_header(stamp, ODOM_FRAME), ns=name, type=kind, points=list(points))
    marker.action = Marker.ADD if marker.points else Marker.DELETE
    marker.color = ColorRGBA(r=red, g=green, b=blue, a=1.0)
    set_xyz(marker.scale, scale)
    return marker
