"""Parameters of what runs, and how it begins."""

from dataclasses import dataclass

from jerboa_core.config.declaration import parameter


@dataclass(frozen=True)
class Run:
    """Shared by the nodes of one graph."""

    hardware: bool = parameter(
        False, "", "True: take samples from a mainboard only. False: never from one."
    )
    arm_on_start: bool = parameter(
        False, "", "Arm at the first sample, and start. Refused on hardware."
    )
    controller: str = parameter(
        "",
        "",
        "A controller of your own: `FILE.py:CLASS`, `MODULE:CLASS`, or `external` for a node that "
        "you start. Never taken from a bag.",
    )
    step_timeout: float = parameter(
        1.0, "s", "A call to that class is interrupted after this long, as a fault.", (0.01, 3600)
    )
    start: str = parameter(
        "drop",
        "",
        "`drop`: armed in the air. `stand`: armed on the ground with the legs apart, as it stops.",
        choices=("drop", "stand"),
    )

    @property
    def external(self) -> bool:
        """Whether a node of the user's takes the place of `aoa_controller`."""
        return self.controller == "external"


@dataclass(frozen=True)
class Sim:
    """The simulator node."""

    lock_step: bool = parameter(False, "", "Wait for each command, and not for the wall clock.")
    wait_for_recorder: bool = parameter(False, "", "Start only once `bag_recorder` is listening.")
