"""Finds a module under the name that it had in an earlier release, with a warning."""

import importlib
import sys
import warnings
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

NEW_NAMES = {
    "jerboa_core.angle_of_attack": "jerboa_core.physics.angle_of_attack",
    "jerboa_core.contact": "jerboa_core.estimator.contact",
    "jerboa_core.controller.flight": "jerboa_core.controller.running.flight",
    "jerboa_core.controller.hop_plan": "jerboa_core.controller.running.hop_plan",
    "jerboa_core.controller.hopping": "jerboa_core.controller.running.hopping",
    "jerboa_core.controller.own_class": "jerboa_core.controller.plugins.own_class",
    "jerboa_core.controller.own_law": "jerboa_core.controller.plugins.own_law",
    "jerboa_core.controller.permit": "jerboa_core.controller.fresh_requests",
    "jerboa_core.controller.planner": "jerboa_core.controller.running.planner",
    "jerboa_core.controller.scissors": "jerboa_core.controller.standing.scissors",
    "jerboa_core.controller.single_leg": "jerboa_core.controller.standing.single_leg",
    "jerboa_core.controller.speed_tracker": "jerboa_core.controller.running.speed_tracker",
    "jerboa_core.controller.stance": "jerboa_core.controller.running.stance",
    "jerboa_core.controller.strides": "jerboa_core.controller.standing.strides",
    "jerboa_core.estimator.boom_flight": "jerboa_core.estimator.boom.flights",
    "jerboa_core.estimator.boom_zeros": "jerboa_core.estimator.boom.zeros",
    "jerboa_core.estimator.travel": "jerboa_core.estimator.boom.travel",
    "jerboa_core.falls": "jerboa_core.safety.falls",
    "jerboa_core.flight": "jerboa_core.controller.running.flight",
    "jerboa_core.gaits.closed_form": "jerboa_core.maps.closed_form",
    "jerboa_core.gaits.closed_form_fixed_point": "jerboa_core.maps.closed_form_fixed_point",
    "jerboa_core.gaits.fixed_points": "jerboa_core.maps.fixed_points",
    "jerboa_core.gaits.flight": "jerboa_core.maps.flight",
    "jerboa_core.gaits.gait": "jerboa_core.maps.gait",
    "jerboa_core.gaits.integration": "jerboa_core.maps.integration",
    "jerboa_core.gaits.loads": "jerboa_core.maps.loads",
    "jerboa_core.gaits.numerical": "jerboa_core.maps.numerical",
    "jerboa_core.gaits.reach": "jerboa_core.maps.reach",
    "jerboa_core.gaits.roots": "jerboa_core.maps.roots",
    "jerboa_core.gaits.states": "jerboa_core.maps.states",
    "jerboa_core.gaits.survey": "jerboa_core.maps.survey",
    "jerboa_core.gaits.torque_limited": "jerboa_core.maps.torque_limited",
    "jerboa_core.hop_plan": "jerboa_core.controller.running.hop_plan",
    "jerboa_core.kinematics": "jerboa_core.physics.kinematics",
    "jerboa_core.liftoff_velocity": "jerboa_core.estimator.liftoff_velocity",
    "jerboa_core.motor": "jerboa_core.physics.motor",
    "jerboa_core.odometry": "jerboa_core.estimator.odometry",
    "jerboa_core.planner": "jerboa_core.controller.running.planner",
    "jerboa_core.rate_tracker": "jerboa_core.estimator.rate_tracker",
    "jerboa_core.safety.latch": "jerboa_core.safety.checks",
    "jerboa_core.speed_request": "jerboa_core.controller.speed_request",
    "jerboa_core.speed_tracker": "jerboa_core.controller.running.speed_tracker",
    "jerboa_core.stance": "jerboa_core.controller.running.stance",
    "jerboa_core.torque_law": "jerboa_core.physics.forces",
    "jerboa_nodes.bag_writer": "jerboa_nodes.recording.bag_writer",
    "jerboa_nodes.board": "jerboa_link.board",
    "jerboa_nodes.board.electronics": "jerboa_link.board.electronics",
    "jerboa_nodes.board.faults": "jerboa_link.board.faults",
    "jerboa_nodes.board.line": "jerboa_link.board.line",
    "jerboa_nodes.board.simulator": "jerboa_link.board.simulator",
    "jerboa_nodes.board.terminal": "jerboa_link.board.terminal",
    "jerboa_nodes.board.watchdog": "jerboa_link.board.watchdog",
    "jerboa_nodes.cdr": "jerboa_nodes.runtime.cdr",
    "jerboa_nodes.config_files": "jerboa_nodes.runtime.config_files",
    "jerboa_nodes.discovery": "jerboa_nodes.runtime.discovery",
    "jerboa_nodes.launching": "jerboa_nodes.runtime.launching",
    "jerboa_nodes.link": "jerboa_link",
    "jerboa_nodes.link.calibration": "jerboa_link.calibration",
    "jerboa_nodes.link.clock": "jerboa_link.clock",
    "jerboa_nodes.link.connection": "jerboa_link.connection",
    "jerboa_nodes.link.framing": "jerboa_link.framing",
    "jerboa_nodes.link.health": "jerboa_link.health",
    "jerboa_nodes.link.hip_monitor": "jerboa_link.hip_monitor",
    "jerboa_nodes.link.mainboard": "jerboa_link.mainboard",
    "jerboa_nodes.link.mounting": "jerboa_link.mounting",
    "jerboa_nodes.link.port": "jerboa_link.port",
    "jerboa_nodes.link.protocol": "jerboa_link.protocol",
    "jerboa_nodes.link_diagnostics": "jerboa_nodes.runtime.link_diagnostics",
    "jerboa_nodes.mcap_output": "jerboa_nodes.recording.mcap_output",
    "jerboa_nodes.message_definitions": "jerboa_nodes.recording.message_definitions",
    "jerboa_nodes.messages": "jerboa_nodes.runtime.messages",
    "jerboa_nodes.node": "jerboa_nodes.runtime.node",
    "jerboa_nodes.piped_recorder": "jerboa_nodes.recording.piped_recorder",
    "jerboa_nodes.process": "jerboa_nodes.runtime.process",
    "jerboa_nodes.recorder_process": "jerboa_nodes.recording.recorder_process",
    "jerboa_nodes.topics": "jerboa_nodes.runtime.topics",
    "jerboa_nodes.wiring": "jerboa_nodes.runtime.wiring",
}


class MovedModules(MetaPathFinder, Loader):
    """An old name gives the very module that the new one does, so its classes are the same.

    It must come first in `sys.meta_path`, or a moved package's modules would be loaded twice.
    """

    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in NEW_NAMES else None

    def exec_module(self, module: ModuleType) -> None:
        old, new = module.__name__, NEW_NAMES[module.__name__]
        warnings.warn(f"{old} is now {new}", DeprecationWarning, stacklevel=2)
        sys.modules[old] = importlib.import_module(new)
