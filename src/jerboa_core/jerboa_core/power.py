"""What a gait costs: its power, its cost of transport, and how long the windings can bear it."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from statistics import fmean

from jerboa_core.config import Config
from jerboa_core.config.robot import Body
from jerboa_core.config.units import Units
from jerboa_core.safety.forecast import STOP_TIME, heat_reserve
from jerboa_core.signals import TrueHop

_IN_PLACE = 0.05  # of sqrt(g r0): a slower robot is going nowhere


@dataclass(frozen=True)
class GaitCost:
    """The mean power of a steady gait, and what follows from it."""

    winding_loss: float  # W, both windings together
    power: float  # W, from the supply to both motors
    cost_of_transport: float | None  # None for hopping in place
    endurance: float | None  # s from cold; None if the windings never get too hot

    @classmethod
    def of(
        cls,
        config: Config,
        body: Body,
        speed: float,
        winding_loss: float,
        power: float,
        hotter_loss: float | None = None,
    ) -> "GaitCost":
        """`hotter_loss` is that of the hotter winding alone. Unless given, the two are alike."""
        lasts = endurance(config, winding_loss / 2 if hotter_loss is None else hotter_loss)
        return cls(winding_loss, power, cost_of_transport(body, power, speed), lasts)

    @classmethod
    def of_hops(cls, config: Config, hops: Sequence[TrueHop]) -> "GaitCost":
        """Average at least one hop of the simulated robot."""
        speed = fmean(abs(hop.speed) for hop in hops)
        loss, power = fmean(hop.winding_loss for hop in hops), fmean(hop.power for hop in hops)
        return cls.of(config, config.plant, speed, loss, power)

    def __str__(self) -> str:
        cost = self.cost_of_transport
        return (
            f"{self.power:.0f} W from the supply, {self.winding_loss:.0f} W lost in both windings "
            f"together{'' if cost is None else f', cost of transport {cost:.2f}'}. "
            f"{describe_endurance(self.endurance)}"
        )


def cost_figures(cost: GaitCost | None) -> dict[str, float | None]:
    """Return the figures by name, for JSON. All are None where the cost is not known."""
    return asdict(cost) if cost else dict.fromkeys(field.name for field in fields(GaitCost))


def cost_of_transport(body: Body, power: float, speed: float) -> float | None:
    """Return ``power / (m g |speed|)``, or None for a robot that hops in place."""
    units = Units.of(body)
    return power / (units.force * abs(speed)) if abs(speed) > _IN_PLACE * units.speed else None


def endurance(config: Config, loss: float) -> float | None:
    """Return the seconds from cold until the guard makes the robot stand, or None for never.

    `loss` is the mean heat of one winding, in W. Its temperature rises by
    ``loss R (1 - exp(-t / (R C)))``. The guard asks for a stand when the limit is nearer than a
    fixed reserve, or than the rise that is expected during the stop.
    """
    motor = config.motor
    allowed = config.safety.highest_temperature - motor.ambient_temperature
    usable = allowed - heat_reserve(config)
    steady, lag = loss * motor.thermal_resistance, motor.thermal_resistance * motor.heat_capacity
    if usable <= 0.0:
        return 0.0
    if steady <= usable:
        return None
    # The share of the steady rise that is still to come when the guard acts.
    to_come = 1.0 - usable / steady
    if steady > allowed:
        to_come = max(to_come, (1.0 - allowed / steady) / max(1.0 - STOP_TIME / lag, 1e-9))
    return max(-lag * math.log(to_come), 0.0)


def describe_endurance(seconds: float | None) -> str:
    """Return a sentence that says how long a gait can last."""
    if seconds is None:
        return "The windings stay under their heat limit for ever."
    return f"From cold, the heat makes the robot stand after {describe_time(seconds)}."


def describe_time(seconds: float) -> str:
    """Return a time in seconds or minutes, whichever reads better."""
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:.1f} min"
