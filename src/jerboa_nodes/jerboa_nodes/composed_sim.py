"""The simulator's graph in one process, as `jerboa sim` runs it."""

from collections.abc import Callable

from jerboa_core.signals import ControllerRequest, ControllerStatus, Mode, RequestKind, TrueHop
from jerboa_nodes.aoa_controller import AoaController
from jerboa_nodes.boom_odometry import BoomOdometryNode
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.process import Process
from jerboa_nodes.runtime.wiring import ComposedWiring
from jerboa_nodes.slip_sim import SlipSim
from jerboa_nodes.state_estimator import StateEstimator


def sim_wiring(external: bool = False) -> ComposedWiring:
    """Return the wiring of direct calls. An `external` controller is heard over DDS."""
    answers = () if external else (topics.MOTOR_COMMAND, topics.CONTROLLER_REPORT)
    return ComposedWiring({topics.LEG_SENSORS, topics.BOOM_COUNTS, topics.HOP_STATE, *answers})


class ComposedSim:
    """The four nodes, added to a process that has this wiring."""

    def __init__(self, process: Process, wiring: ComposedWiring) -> None:
        self._process = process
        self.hops: list[TrueHop] = []
        self._armed_once = False
        self._refusal = ""
        wiring.listen(topics.TRUE_HOPS, self.hops.append)
        wiring.listen(topics.CONTROLLER_REQUESTS, self._on_request)
        estimator = process.add(StateEstimator)
        node = None if estimator.config.run.external else process.add(AoaController)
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
        still = (Mode.STANDING, Mode.DISARMED) if until_still else ()
        self._process.spin(
            lambda: bool(self.failure) or done() or (self.status.mode in still and self._armed_once)
        )

    def _on_request(self, request: ControllerRequest) -> None:
        if request.kind == RequestKind.ARM and not self._armed_once:
            self._armed_once = True
            self._refusal = "" if request.accepted else request.message
