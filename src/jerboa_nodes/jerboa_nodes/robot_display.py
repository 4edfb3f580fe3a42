"""The `robot_display` node: the URDF, joint states, link frames and markers, at display rates."""

import json
import math
import os
from typing import Any

from sensor_msgs.msg import JointState
from std_msgs.msg import String

from jerboa_core.config import DECLARATIONS
from jerboa_core.signals import BoomState, ControllerStatus, HopState, LegSensors, NodeParameters
from jerboa_nodes.display.frames import joint_positions, link_frames
from jerboa_nodes.display.markers import Markers
from jerboa_nodes.display.urdf import joints, urdf_text
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.messages import to_header
from jerboa_nodes.runtime.node import JerboaNode
from jerboa_nodes.runtime.process import run_node

_PATH_PERIOD_NS = 5_000_000
_JOINTS_PERIOD_NS = 20_000_000
_MARKERS_PERIOD_NS = 40_000_000
_WAITING_MOMENTS = 200  # how far one of the three topics may lag behind the others
_NICENESS = 10


class RobotDisplay(JerboaNode):
    """Draws whichever graph is in its namespace, with that graph's own parameters."""

    NAME = "robot_display"
    GROUPS = ()

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._slots: dict[type, int] = {}
        self._moments: dict[int, dict[type, Any]] = {}
        self._stamp = -1
        self._touchdown_angle = 0.0
        self._publish_description = self.publisher(topics.ROBOT_DESCRIPTION)
        self._publish_joints = self.publisher(topics.JOINT_STATES)
        self._publish_tf = self.publisher(topics.TF)
        self._publish_markers = self.publisher(topics.MARKERS)
        self._urdf = ""
        self._describe()
        self.subscribe(topics.NODE_PARAMETERS, self._on_parameters)
        self.subscribe(topics.CONTROLLER_STATUS, self._on_status)
        self.subscribe(topics.LEG_SENSORS, self._on_sample)
        self.subscribe(topics.HOP_STATE, self._on_sample)
        self.subscribe(topics.BOOM_STATE, self._on_sample)

    def _describe(self) -> None:
        self._joints, self._markers = joints(self.config), Markers(self.config)
        if (urdf := urdf_text(self.config)) != self._urdf:
            self._urdf = urdf
            self._publish_description(String(data=urdf))

    def _on_parameters(self, parameters: NodeParameters) -> None:
        values = json.loads(parameters.values)
        known = {name: values[name] for name in values if name in DECLARATIONS}
        self.config = self.config.with_values(known)
        self._describe()

    def _on_status(self, status: ControllerStatus) -> None:
        self._touchdown_angle = status.touchdown_angle

    def _on_sample(self, sample: LegSensors | HopState | BoomState) -> None:
        """Keep the first sample of each slot, until all three topics have given theirs."""
        kind, slot = type(sample), sample.stamp // _PATH_PERIOD_NS
        if self._slots.get(kind) == slot:
            return
        self._slots[kind] = slot
        moment = self._moments.setdefault(sample.stamp, {})
        moment[kind] = sample
        if len(moment) == 3:
            del self._moments[sample.stamp]
            self._show(moment[LegSensors], moment[HopState], moment[BoomState])
        elif len(self._moments) > _WAITING_MOMENTS:
            del self._moments[next(iter(self._moments))]

    def _show(self, sensors: LegSensors, state: HopState, boom: BoomState) -> None:
        if not math.isfinite(state.leg_angle):
            return
        stamp, before, self._stamp = state.stamp, self._stamp, state.stamp
        if stamp < before:
            self._markers = Markers(self.config)
        self._markers.follow(state, boom)
        if stamp // _JOINTS_PERIOD_NS != before // _JOINTS_PERIOD_NS:
            positions = joint_positions(self.config.model.leg_length, sensors, boom)
            names, values = list(positions), list(positions.values())
            self._publish_joints(JointState(header=to_header(stamp), name=names, position=values))
            self._publish_tf(link_frames(self._joints, positions, stamp))
        if stamp // _MARKERS_PERIOD_NS != before // _MARKERS_PERIOD_NS:
            self._publish_markers(self._markers.draw(sensors, state, boom, self._touchdown_angle))


def main() -> None:
    """Run the node, at a priority below the control path's."""
    os.nice(_NICENESS)
    run_node(RobotDisplay)


if __name__ == "__main__":
    main()
