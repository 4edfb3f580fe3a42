"""The `state_estimator` node: leg sensors in, hop state out."""

from dataclasses import replace
from typing import Any

from jerboa_core.estimator import Estimator
from jerboa_core.signals import LegSensors
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.node import JerboaNode
from jerboa_nodes.runtime.process import run_node


class StateEstimator(JerboaNode):
    """Publishes one `hop_state` for each `leg_sensors`."""

    NAME = "state_estimator"
    GROUPS = ("run", "model", "estimator", "motor", "boom")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.estimator = Estimator(self.config)
        self._publish = self.publisher(topics.HOP_STATE)
        self.subscribe(topics.LEG_SENSORS, self._on_sensors)

    def _on_sensors(self, sensors: LegSensors) -> None:
        if self.takes(sensors.source):
            state = self.estimator.step(sensors)
            if state.guard_state is not sensors.guard_state:  # the guard has shared the estimator
                state = replace(state, arming=sensors.arming, guard_state=sensors.guard_state)
            self._publish(state)


def main() -> None:
    """Run the node."""
    run_node(StateEstimator, control=True)


if __name__ == "__main__":
    main()
