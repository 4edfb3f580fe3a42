"""The simulator's graph in one process, as `jerboa sim` runs it."""

from collections.abc import Callable

from rclpy.parameter import Parameter

from jerboa_core.errors import BadInput
from jerboa_core.signals import ControllerRequest, ControllerStatus, Mode, RequestKind, TrueHop
from jerboa_nodes.aoa_controller import AoaController
from jerboa_nodes.boom_odometry import BoomOdometryNode
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.process import Process
from jerboa_nodes.runtime.wiring import ComposedWiring
from jerboa_nodes.slip_sim import SlipSim
from jerboa_nodes.state_estimator import StateEstimator

_FIRST_ANSWER_NS = 50_000_000  # until then, a robot that was set down stands whatever is asked


def sim_wiring(external: bool = False) -> ComposedWiring:
    """Return the wiring of direct calls. An `external` controller is heard over DDS."""
    answers = () if external else (topics.MOTOR_COMMAND, topics.CONTROLLER_REPORT)
    return ComposedWiring({topics.LEG_SENSORS, topics.BOOM_COUNTS, topics.HOP_STATE, *answers})


class ComposedSim:
    """The four nodes, added to a process that has this wiring."""

    def __init__(self, process: Process, wiring: ComposedWiring) -> None:
        self._process = process
        self.hops: list[TrueHop] = []
        self._armed_at: int | None = None
        self._refusal = ""
        wiring.listen(topics.TRUE_HOPS, self.hops.append)
        wiring.listen(topics.CONTROLLER_REQUESTS, self._on_request)
        estimator = process.add(StateEstimator)
        self._node = node = None if estimator.config.run.external else process.add(AoaController)
        process.add(BoomOdometryNode)
        simulator = process.add(SlipSim, estimator=estimator.estimator)
        self._plant, self._post = simulator.plant, simulator.post
        self.controller = node.controller if node else None
        if node:
            node.join(self._post)

    @property
    def status(self) -> ControllerStatus:
        """The guard's latest."""
        return self._post.status

    @property
    def failure(self) -> str:
        """The fall or fault that ended the run, or empty."""
        return self._plant.fall or self.status.fault or self._refusal

    def run(self, done: Callable[[], bool], until_still: bool) -> None:
        """Spin until `done`, a failure, a signal or, if asked, the robot stands or is disarmed."""
        self._process.spin(lambda: bool(self.failure) or done() or (until_still and self._still))

    def reverse(self) -> None:
        """Ask for the setpoint's gait the other way. A controller elsewhere cannot be asked."""
        if self._node is None:
            raise BadInput("run.controller is external, so its setpoint cannot be reversed here")
        setpoint = self._node.controller.config.setpoint
        back = Parameter(f"setpoint.{setpoint.mode}", value=-getattr(setpoint, setpoint.mode))
        if not (result := self._node.set_parameters_atomically([back])).successful:
            raise BadInput(f"cannot reverse: {result.reason}")

    def stop(self) -> bool:
        """Ask for a stand. Return whether the controller can come to one."""
        return self._node is not None and self._node.request(RequestKind.STOP).accepted

    @property
    def _still(self) -> bool:
        if self._armed_at is None:
            return False
        answered = self.status.stamp > self._armed_at + _FIRST_ANSWER_NS
        return self.status.mode == Mode.DISARMED or (self.status.mode == Mode.STANDING and answered)

    def _on_request(self, request: ControllerRequest) -> None:
        if request.kind == RequestKind.ARM and self._armed_at is None:
            self._armed_at = request.stamp
            self._refusal = "" if request.accepted else request.message
