"""A steady gait, and the reasons why there may be none."""

from dataclasses import dataclass
from enum import IntEnum

MODELS = ("constant-momentum", "closed-form", "ideal", "robot")
PLANTS = MODELS[2:]


@dataclass(frozen=True)
class Gait:
    """A hop that repeats itself. Every field is finite."""

    momentum: float  # kg m^2/s, the target in stance; negative is forward
    gain: float  # touchdown angle over angle of attack
    speed: float  # m/s, forward, at the apex
    height: float  # m, of the hip at the apex
    touchdown_angle: float  # rad
    liftoff_angle: float  # rad
    stance_time: float  # s
    spectral_radius: float  # the share of a small error that is left after each hop
    peak_torque: float  # N m, both hips together
    friction: float  # the coefficient at which the toe would not slide

    @property
    def stable(self) -> bool:
        """Whether small errors die away."""
        return self.spectral_radius < 1.0


class Limit(IntEnum):
    """What keeps a gait out of reach."""

    NONE = 0
    LIFTOFF = 1
    CLEARANCE = 2
    GAIN = 3
    MOMENTUM = 4
    TORQUE = 5
    FRICTION = 6
    LEG_ANGLE = 7
    STABILITY = 8
    APPROXIMATION = 9

    @property
    def label(self) -> str:
        """A word or two, for a table or a legend."""
        return self.name.lower().replace("_", " ")

    @property
    def reason(self) -> str:
        """The cause, as the end of a sentence."""
        return _REASONS[self]


_REASONS = {
    Limit.NONE: "nothing limits it",
    Limit.LIFTOFF: "too little energy goes into the spring to keep leaving the ground",
    Limit.CLEARANCE: "the apex is too low to swing the leg under the hip",
    Limit.GAIN: "no gain from 0 to 1 turns this speed into this height",
    Limit.MOMENTUM: "it needs a momentum outside the range of setpoint.momentum",
    Limit.TORQUE: "the hips lack the torque to restore the momentum within a stance",
    Limit.FRICTION: "the toe would slide",
    Limit.LEG_ANGLE: "the leg would land beyond its angle limit",
    Limit.STABILITY: "the gait is unstable",
    Limit.APPROXIMATION: "the closed form has no root here that is a hop",
}
