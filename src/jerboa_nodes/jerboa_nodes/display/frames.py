"""The URDF's joint positions, and its links as tf frames."""

from collections.abc import Iterable, Mapping

from geometry_msgs.msg import TransformStamped
from transforms3d.quaternions import axangle2quat

from jerboa_core.estimator.odometry import BODY_FRAME
from jerboa_core.signals import BoomState, LegSensors
from jerboa_nodes.display.urdf import Joint
from jerboa_nodes.runtime.messages import set_xyz, to_header
from tf2_msgs.msg import TFMessage


def joint_positions(rest_length: float, sensors: LegSensors, boom: BoomState) -> dict[str, float]:
    """Return the position of each moving joint, in rad or m."""
    positions = {"boom_yaw": boom.yaw, "boom_pitch": boom.pitch}
    for side, leg in (("left", sensors.left), ("right", sensors.right)):
        positions |= {f"{side}_hip": leg.angle, f"{side}_spring": rest_length - leg.length}
    return positions


def link_frames(joints: Iterable[Joint], positions: Mapping[str, float], stamp: int) -> TFMessage:
    """Return every link's frame but `base_link`, which REP 105 leaves to the odometry."""
    frames = []
    for joint in joints:
        if joint.child == BODY_FRAME:
            continue
        position = 0.0 if joint.kind == "fixed" else positions[joint.name]
        slide, turn = (position, 0.0) if joint.kind == "prismatic" else (0.0, position)
        frame = TransformStamped(header=to_header(stamp, joint.parent), child_frame_id=joint.child)
        place = (start + slide * way for start, way in zip(joint.origin, joint.axis, strict=True))
        w, x, y, z = axangle2quat(joint.axis, turn)
        set_xyz(frame.transform.translation, place)
        set_xyz(frame.transform.rotation, (x, y, z, w))
        frames.append(frame)
    return TFMessage(transforms=frames)
