"""The `boom_odometry` node: encoder counts in; boom state, odometry and tf out."""

from typing import Any

from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry

from jerboa_core.estimator.odometry import BODY_FRAME, ODOM_FRAME, BoomOdometry, body_pose
from jerboa_core.signals import BoomCounts, BoomState
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.messages import set_xyz, to_header
from jerboa_nodes.runtime.node import JerboaNode
from jerboa_nodes.runtime.process import run_node, yield_to_control
from tf2_msgs.msg import TFMessage

_POSE_PERIOD_NS = 10_000_000


class BoomOdometryNode(JerboaNode):
    """Publishes one `boom_state` for each `boom_counts`, and the pose at 100 Hz."""

    NAME = "boom_odometry"
    GROUPS = ("run", "boom")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._odometry = BoomOdometry(self.config)
        self._pose_slot = -1
        self._publish_state = self.publisher(topics.BOOM_STATE)
        self._publish_odom = self.publisher(topics.ODOM)
        self._publish_tf = self.publisher(topics.TF)
        self.subscribe(topics.BOOM_COUNTS, self._on_counts)

    def _on_counts(self, counts: BoomCounts) -> None:
        if not self.takes(counts.source):
            return
        state = self._odometry.step(counts)
        self._publish_state(state)
        if state.stamp // _POSE_PERIOD_NS != self._pose_slot:
            self._pose_slot = state.stamp // _POSE_PERIOD_NS
            self._publish_pose(state)

    def _publish_pose(self, state: BoomState) -> None:
        wants_odom, wants_tf = self.wanted(topics.ODOM), self.wanted(topics.TF)
        if not (wants_odom or wants_tf):
            return
        pose, header = body_pose(self.config.boom, state), to_header(state.stamp, ODOM_FRAME)
        if wants_odom:
            odom = Odometry(header=header, child_frame_id=BODY_FRAME)
            set_xyz(odom.pose.pose.position, pose.position)
            set_xyz(odom.pose.pose.orientation, pose.orientation)
            set_xyz(odom.twist.twist.linear, pose.linear_velocity)
            set_xyz(odom.twist.twist.angular, pose.angular_velocity)
            self._publish_odom(odom)
        if wants_tf:
            frame = TransformStamped(header=header, child_frame_id=BODY_FRAME)
            set_xyz(frame.transform.translation, pose.position)
            set_xyz(frame.transform.rotation, pose.orientation)
            self._publish_tf(TFMessage(transforms=[frame]))


def main() -> None:
    """Run the node. No command depends on it, so it makes way for those that do."""
    yield_to_control()
    run_node(BoomOdometryNode)


if __name__ == "__main__":
    main()
