"""Makes a frozen dataclass several times as quick to build.

Its own `__init__` calls `object.__setattr__` for each field, which at 1 kHz is a fifth of the
control loop's work. This one stores the fields as a twin class that is not frozen would.
"""

import dataclasses
import functools
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)

_SOURCE = """
def __init__(self, {names}):
    if type(self) is not frozen:
        return usual(self, {names})
    become(self, thawed)
    {stores}
    self.__class__ = frozen
"""


def quick_init(kind: _Class) -> _Class:
    """Decorate a frozen dataclass with slots, plain defaults and no `__post_init__`."""
    frozen: Any = kind
    names, usual = [field.name for field in dataclasses.fields(frozen)], frozen.__init__
    unfrozen = {
        "__slots__": (),
        "__setattr__": object.__setattr__,
        "__delattr__": object.__delattr__,
    }
    scope = {
        "frozen": frozen,
        "thawed": type(kind.__name__, (kind,), unfrozen),
        "become": vars(object)["__class__"].__set__,
        "usual": usual,
    }
    stores = "; ".join(f"self.{name} = {name}" for name in names)
    exec(_SOURCE.format(names=", ".join(names), stores=stores), scope)
    scope["__init__"].__defaults__ = usual.__defaults__
    frozen.__init__ = functools.wraps(usual)(scope["__init__"])
    return kind
