"""Parameters of speed-and-height control."""

from dataclasses import dataclass

from jerboa_core.config.declaration import parameter


@dataclass(frozen=True)
class Tracking:
    """Speed-and-height control."""

    cmd_vel_timeout: float = parameter(
        1.0, "s", "Silence on cmd_vel after which the robot stops.", (0.05, 60), live=True
    )
    correction_rate: float = parameter(
        0.3, "", "Share of a hop's error that is corrected; 0 is feed-forward.", (0, 1), live=True
    )
    speed_correction: float = parameter(
        0.25, "", "Largest correction of the momentum, as a share of it.", (0, 0.5), live=True
    )
    height_correction: float = parameter(
        0.06, "m", "Largest correction of the height.", (0, 0.25), live=True, scaled=True
    )
