"""Parameters of speed-and-height control."""

from dataclasses import dataclass

from jerboa_core.config.declaration import parameter


@dataclass(frozen=True)
class Tracking:
    """Speed-and-height control."""

    cmd_vel_timeout: float = parameter(
        1.0, "s", "Silence on cmd_vel after which the robot stops.", (0.05, 60), live=True
    )
