"""Parameters of how the nodes run, which no control law reads."""

from dataclasses import dataclass

from jerboa_core.config.declaration import parameter


@dataclass(frozen=True)
class Run:
    """Shared by the nodes of one graph."""

    hardware: bool = parameter(
        False, "", "True: take samples from a mainboard only. False: never from one."
    )
    arm_on_start: bool = parameter(False, "", "Arm at the first sample. Refused on hardware.")


@dataclass(frozen=True)
class Sim:
    """The simulator node."""

    lock_step: bool = parameter(False, "", "Wait for each command, and not for the wall clock.")
    wait_for_recorder: bool = parameter(False, "", "Start only once `bag_recorder` is listening.")
