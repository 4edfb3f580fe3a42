"""All parameters, as one frozen tree whose leaves have dotted names such as `plant.mass`."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from jerboa_core.config.bags import Bag
from jerboa_core.config.control import Controller, Estimator, Setpoint
from jerboa_core.config.declaration import Declaration, Value
from jerboa_core.config.link import Calibration, Link
from jerboa_core.config.robot import Boom, Model, Motor, Plant
from jerboa_core.config.safety import Safety
from jerboa_core.config.session import Run, Sim
from jerboa_core.config.tracking import Tracking
from jerboa_core.config.units import Units, scale_of
from jerboa_core.errors import BadInput

__all__ = ["DECLARATIONS", "GROUPS", "Config", "Declaration", "Value", "check_value"]

_LARGEST_MOMENTUM = 3.0  # kg m^2/s on the Jerboa: twice its fastest gait's, so more is a typo


@dataclass(frozen=True)
class Config:
    """Every parameter of the stack. `with_values` is the validated way to change one."""

    setpoint: Setpoint = field(default_factory=Setpoint)
    model: Model = field(default_factory=Model)
    motor: Motor = field(default_factory=Motor)
    boom: Boom = field(default_factory=Boom)
    estimator: Estimator = field(default_factory=Estimator)
    controller: Controller = field(default_factory=Controller)
    tracking: Tracking = field(default_factory=Tracking)
    safety: Safety = field(default_factory=Safety)
    link: Link = field(default_factory=Link)
    calibration: Calibration = field(default_factory=Calibration)
    run: Run = field(default_factory=Run)
    sim: Sim = field(default_factory=Sim)
    plant: Plant = field(default_factory=Plant)
    bag: Bag = field(default_factory=Bag)
    chosen: tuple[str, ...] = field(default=(), compare=False, repr=False)
    """The names that `with_values` has set. The other defaults follow the robot's size."""

    @cached_property
    def units(self) -> Units:
        """The own units of the robot that `model.*` describes."""
        return Units.of(self.model)

    @property
    def largest_momentum(self) -> float:
        """The most that `setpoint.momentum` may be on this robot, in kg m^2/s."""
        return _LARGEST_MOMENTUM * max(scale_of("kg m^2/s", self.model), 1.0)

    def with_values(self, values: Mapping[str, object]) -> "Config":
        """Return a copy with these dotted names changed, or raise `BadInput`."""
        checked = {name: check_value(name, value) for name, value in values.items()}
        config = replace(
            self._with(checked), chosen=tuple({**dict.fromkeys(self.chosen), **checked})
        )
        if any(name.startswith(("model.", "motor.", "plant.")) for name in checked):
            before, held = self._scaled_defaults(), config.values()
            config = config._with(
                {
                    name: default
                    for name, default in config._scaled_defaults().items()
                    if name not in config.chosen and held[name] == before[name]
                }
            )
        if "setpoint.momentum" in checked:
            config.check_momentum(config.setpoint.momentum)
        return config

    def check_momentum(self, momentum: float) -> None:
        """Raise `BadInput` if this is more than a robot of this size may be asked for."""
        name, most = "setpoint.momentum", float(f"{self.largest_momentum:.3g}")
        replace(DECLARATIONS[name], limits=(-most, most)).check(name, momentum)

    def values(self, *groups: str) -> dict[str, Value]:
        """Return the values of these groups, or of all, by dotted name."""
        return {
            f"{group}.{leaf}": value
            for group in groups or GROUPS
            for leaf, value in vars(getattr(self, group)).items()
        }

    def _with(self, values: Mapping[str, Value]) -> "Config":
        leaves: dict[str, dict[str, Value]] = {}
        for name, value in values.items():
            group, leaf = name.split(".")
            leaves.setdefault(group, {})[leaf] = value
        return replace(self, **{g: replace(getattr(self, g), **leaves[g]) for g in leaves})

    def _scaled_defaults(self) -> dict[str, float]:
        """Return what each scaled default is for this robot. A plant's follow the plant's size."""
        defaults = {}
        for name, declared in DECLARATIONS.items():
            if declared.scaled and declared.limits:
                body = self.plant if name.startswith("plant.") else self.model
                value = float(declared.default) * scale_of(declared.unit, body, self.motor)
                low, high = declared.limits
                defaults[name] = float(f"{min(max(value, low), high):.5g}")
        return defaults


GROUPS = tuple(group.name for group in fields(Config) if group.name != "chosen")
DECLARATIONS: Mapping[str, Declaration] = {
    f"{group}.{leaf.name}": leaf.metadata[Declaration]
    for group in GROUPS
    for leaf in fields(getattr(Config(), group))
}


def check_value(name: str, value: object) -> Value:
    """Return `value` as the named parameter's type, or raise `BadInput`."""
    if name in DECLARATIONS:
        return DECLARATIONS[name].check(name, value)
    name = str(name)[:100]
    wanted = name.lower()
    nearest = [known for known in DECLARATIONS if known.endswith(f".{wanted}")]
    nearest = nearest or difflib.get_close_matches(wanted, DECLARATIONS, n=1, cutoff=0)
    raise BadInput(f"unknown parameter {name!r}; did you mean {' or '.join(nearest)}?")
