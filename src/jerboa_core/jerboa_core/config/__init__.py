"""All parameters, as one frozen tree whose leaves have dotted names such as `plant.mass`."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace

from jerboa_core.config.bags import Bag
from jerboa_core.config.control import Controller, Estimator, Setpoint
from jerboa_core.config.declaration import Declaration, Value
from jerboa_core.config.link import Calibration, Link
from jerboa_core.config.robot import Boom, Model, Motor, Plant
from jerboa_core.config.safety import Safety
from jerboa_core.config.session import Run, Sim
from jerboa_core.config.tracking import Tracking
from jerboa_core.errors import BadInput

__all__ = ["DECLARATIONS", "Config", "Declaration", "Value", "check_value"]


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

    def with_values(self, values: Mapping[str, object]) -> "Config":
        """Return a copy with these dotted names changed, or raise `BadInput`."""
        config = self
        for name, value in values.items():
            checked = check_value(name, value)
            group, leaf = name.split(".")
            config = replace(config, **{group: replace(getattr(config, group), **{leaf: checked})})
        return config

    def values(self, *groups: str) -> dict[str, Value]:
        """Return the values of these groups, or of all, by dotted name."""
        return {
            f"{group}.{leaf}": value
            for group in groups or vars(self)
            for leaf, value in vars(getattr(self, group)).items()
        }


DECLARATIONS: Mapping[str, Declaration] = {
    f"{group}.{leaf.name}": leaf.metadata[Declaration]
    for group, members in vars(Config()).items()
    for leaf in fields(members)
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
