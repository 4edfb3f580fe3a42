"""Parameters of the estimator and the controller."""

from collections.abc import Iterable
from dataclasses import dataclass

from jerboa_core.config.declaration import parameter
from jerboa_core.config.safety import Safety as Safety  # where 0.1.0 had it


@dataclass(frozen=True)
class Estimator:
    """The kinematic state estimator."""

    velocity_method: str = parameter(
        "fit",
        "",
        "Liftoff velocity: `fit` to the stance, or the paper's `coarse` derivative.",
        choices=("fit", "coarse"),
    )
    touchdown_compression: float = parameter(
        0.001,
        "m",
        "Least compression that marks a touchdown; noise raises it.",
        (1e-4, 0.02),
        scaled=True,
    )
    ringing_compression: float = parameter(
        0.015, "m", "Added to that at liftoff, while the spring rings.", (0, 0.05), scaled=True
    )
    ringing_time: float = parameter(
        0.035, "s", "Decay time of that addition.", (0.001, 0.3), scaled=True
    )
    shortest_stance: float = parameter(
        0.02, "s", "No liftoff is seen sooner.", (0, 0.2), scaled=True
    )
    smoothing: float = parameter(
        0.0015, "s", "Time constant of the leg's rates.", (1e-4, 0.02), scaled=True
    )
    length_window: float = parameter(
        0.03,
        "s",
        "How much of the length is fitted, where a whole stance cannot be.",
        (0.005, 0.1),
        scaled=True,
    )
    angle_window: float = parameter(
        0.012, "s", "Likewise for the angle, with the legs together.", (0.005, 0.1), scaled=True
    )
    use_boom: bool = parameter(True, "", "Weigh the boom's encoders against the legs.")


@dataclass(frozen=True)
class Setpoint:
    """The gait that is asked for."""

    mode: str = parameter(
        "momentum",
        "",
        "`momentum` follows momentum and gain; `speed` follows speed, height and cmd_vel.",
        choices=("momentum", "speed"),
        live=True,
    )
    momentum: float = parameter(
        -0.79,
        "kg m^2/s",
        "Angular momentum in stance; negative is forward. At most 3 on a robot "
        "of the Jerboa's size.",
        (-75, 75),
        live=True,
        scaled=True,
    )
    gain: float = parameter(0.64, "", "Touchdown angle over angle of attack.", (0, 1), live=True)
    speed: float = parameter(
        1.2, "m/s", "Forward speed at the apex.", (-10, 10), live=True, scaled=True
    )
    height: float = parameter(
        0.24, "m", "Hip height at the apex.", (0.05, 1), live=True, scaled=True
    )
    at_zero: str = parameter(
        "stand",
        "",
        "At a speed or a momentum of 0: `stand`, or `hop` in place with the legs apart.",
        choices=("stand", "hop"),
        live=True,
    )

    @property
    def asks_for_motion(self) -> bool:
        """Whether it asks the robot to run, or to hop in place."""
        return bool(self.speed if self.mode == "speed" else self.momentum) or self.at_zero == "hop"


_READ_IN_MODE = {
    "momentum": ("setpoint.momentum", "setpoint.gain"),
    "speed": ("setpoint.speed", "setpoint.height"),
}
"""The parts of the setpoint that only one `setpoint.mode` reads."""


def without_effect(names: Iterable[str], mode: str) -> str:
    """Return a remark on those of these parameters that this mode ignores, if there are any."""
    other = "speed" if mode == "momentum" else "momentum"
    if not (ignored := " and ".join(name for name in names if name in _READ_IN_MODE[other])):
        return ""
    remedy = f"set setpoint.mode={other} too"
    return f"{ignored} will have no effect while setpoint.mode is {mode}; {remedy}"


@dataclass(frozen=True)
class Controller:
    """The flight and stance laws."""

    angle_of_attack: str = parameter(
        "exact",
        "",
        "The `exact` root, or the paper's `approximate` one.",
        choices=("exact", "approximate"),
        live=True,
    )
    momentum_p: float = parameter(
        120.0, "1/s", "Proportional gain of the paper's PID.", (0, 1000), live=True, scaled=True
    )
    momentum_i: float = parameter(
        200.0, "1/s^2", "Integral gain.", (0, 20000), live=True, scaled=True
    )
    momentum_d: float = parameter(0.0, "", "Derivative gain.", (0, 1), live=True)
    gravity_feedforward: float = parameter(1.0, "", "Scale of the gravity term.", (0, 2), live=True)
    friction: float = parameter(
        0.65,
        "",
        "Friction cone that the torque keeps to as the leg extends.",
        (0.1, 100),
        live=True,
    )
    swing_angle_gain: float = parameter(
        2.0, "1/rad", "Duty per radian of error in flight.", (0, 10), live=True, scaled=True
    )
    swing_rate_gain: float = parameter(
        0.02, "s/rad", "Duty per rad/s of error in flight.", (0, 0.2), live=True, scaled=True
    )
    swing_clearance: float = parameter(
        0.005,
        "m",
        "Least toe clearance under the hip at the apex of a gait.",
        (0, 0.05),
        live=True,
        scaled=True,
    )
    momentum_step: float = parameter(
        0.25,
        "kg m^2/s",
        "Largest change of the momentum from hop to hop.",
        (0.01, 6),
        live=True,
        scaled=True,
    )
