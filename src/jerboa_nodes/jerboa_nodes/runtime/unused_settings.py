"""Finds the parameters that a user has given and that will have no effect, and says why."""

from collections.abc import Collection, Mapping

from jerboa_core.config import DECLARATIONS, Value
from jerboa_core.config.control import without_effect


def idle_setpoint(values: Mapping[str, Value], typed: Collection[str]) -> list[str]:
    """Return one remark if a part of the setpoint belongs to the mode that is not in force.

    `values` are all that the run is given, and `typed` names those that came as NAME=VALUE. A file
    may well hold both setpoints, so its values count only if nothing has chosen a mode.
    """
    if values.get("run.controller"):
        return []  # a controller of the user's own may read any of them
    mode = values.get("setpoint.mode", DECLARATIONS["setpoint.mode"].default)

    def is_meant(name: str) -> bool:
        changed = name in values and values[name] != DECLARATIONS[name].default
        return name in typed or (changed and "setpoint.mode" not in values)

    remark = without_effect(filter(is_meant, DECLARATIONS), str(mode))
    return [remark] if remark else []


def idle_settings(
    settings: Mapping[str, Value], values: Mapping[str, Value], unread: tuple[str, ...]
) -> list[str]:
    """Return a remark on each of the `settings` that the final `values` override, or no node reads.

    `unread` holds the names, or their beginnings such as `plant.`, that no node of this run reads.
    """
    remarks = []
    for name, value in settings.items():
        if values.get(name, value) != value:
            remarks.append(
                f"{name}={value} has no effect, since this launch sets it to {values[name]!r}"
            )
        elif name.startswith(unread):
            remarks.append(f"{name} has no effect, since no node of this launch reads it")
    return remarks
