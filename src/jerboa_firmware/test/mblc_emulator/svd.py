"""ST's description of the registers, from the installed `cmsis-svd` package."""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

_PACKAGE = find_spec("cmsis_svd")
# STM32F303x.svd, beside it, is of the small F303x6 and x8, which lack port E, TIM4 and TIM8.
FILE = _PACKAGE and Path(_PACKAGE.origin).parent / "data/STMicro/STM32F30x.svd"


@dataclass(frozen=True)
class Register:
    address: int
    reset: int
    fields: dict  # name: (offset, width)

    def mask(self, field):
        offset, width = self.fields[field]
        return (1 << width) - 1 << offset


@dataclass(frozen=True)
class Block:
    base: int
    registers: dict
    interrupts: dict


@cache
def blocks():
    """Every peripheral, by its name in capitals."""
    elements = {each.findtext("name"): each for each in ElementTree.parse(FILE).iter("peripheral")}
    return {name.upper(): _block(each, elements) for name, each in elements.items()}


def _block(element, elements):
    base = _number(element, "baseAddress")
    registers = {}
    for each in elements.get(element.get("derivedFrom"), element).iter("register"):
        # A timer's mode registers are listed twice, as CCMR1_Input and CCMR1_Output.
        name = each.findtext("name").removesuffix("_Input").removesuffix("_Output")
        address, reset = base + _number(each, "addressOffset"), _number(each, "resetValue")
        register = registers.setdefault(name, Register(address, reset, {}))
        assert register.address == address
        for field in each.iter("field"):
            place = _number(field, "bitOffset"), _number(field, "bitWidth")
            register.fields[field.findtext("name")] = place
    interrupts = {
        each.findtext("name"): _number(each, "value") for each in element.iter("interrupt")
    }
    return Block(base, registers, interrupts)


def _number(element, tag):
    return int(element.findtext(tag), 0)
