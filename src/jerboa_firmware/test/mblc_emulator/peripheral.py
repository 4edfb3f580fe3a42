"""What every modelled peripheral shares: registers by ST's names, and refusals."""

import re
from typing import ClassVar

from mblc_emulator import svd


class Refused(AssertionError):
    """The firmware did what the chip would not do as meant, or what the model does not cover."""


def insist(condition, reason):
    if not condition:
        raise Refused(reason)


class Peripheral:
    """A subclass gives a register behaviour in `read_name()` or `write_name(value)`."""

    MODELLED: ClassVar = {}
    """Patterns of registers, each with the pattern of the fields that may leave their reset."""

    def __init__(self, chip, name, gate=None):
        self.chip, self.name, self.timeline = chip, name, chip.timeline
        self.gate = gate  # the register and the field of RCC that clock it
        self.registers = svd.blocks()[name].registers
        self.values = {name: register.reset for name, register in self.registers.items()}
        self.free_bits = {
            name: _union(
                register.mask(each) for each in register.fields if re.fullmatch(fields, each)
            )
            for names, fields in self.MODELLED.items()
            for name, register in self.registers.items()
            if re.fullmatch(names, name)
        }
        self.alive = True

    def field(self, register, name):
        offset, width = self.registers[register].fields[name]
        return self.values[register] >> offset & (1 << width) - 1

    def set_field(self, register, name, value):
        offset, width = self.registers[register].fields[name]
        kept = self.values[register] & ~((1 << width) - 1 << offset)
        self.values[register] = kept | int(value) << offset

    def after(self, delay, action, *arguments):
        """Schedule what a reset would cancel."""
        self.timeline.after(delay, lambda: self.alive and action(*arguments))

    def read(self, register, size):
        self._admit(register, size)
        special = getattr(self, f"read_{register.lower()}", None)
        return special() if special else self.values[register]

    def write(self, register, size, value):
        self._admit(register, size)
        if stray := (value ^ self.registers[register].reset) & ~self.free_bits[register]:
            raise Refused(f"{self.name} {register}: bits {stray:#x} are reserved or not modelled")
        if special := getattr(self, f"write_{register.lower()}", None):
            special(value)
        else:
            self.values[register] = value
        self.changed(register)

    def changed(self, register):
        """Called after each write."""

    def width(self, register):
        """The size of an access, in bytes."""
        return 4

    def _admit(self, register, size):
        if self.gate and not self.chip.rcc.field(*self.gate):
            raise Refused(f"{self.name} {register}: the clock is off")
        if register not in self.free_bits or size != self.width(register):
            raise Refused(f"{self.name} {register}: an access of {size} bytes is not modelled")


def _union(masks):
    bits = 0
    for mask in masks:
        bits |= mask
    return bits
