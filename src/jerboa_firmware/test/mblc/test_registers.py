"""The port's registers are ST's, and the model holds a program to the chip's rules."""
# ruff: noqa: E402  (the tools are checked before the emulator is imported)

import re
import subprocess

import pytest

from mblc_emulator.image import PORT, require_tools

require_tools()

from mblc_emulator import svd
from mblc_emulator.board import Board
from mblc_emulator.peripheral import Refused
from mblc_emulator.timeline import MS

HEADER = (PORT / "registers.h").read_text()
HELPERS = {"MBLC_REGISTERS_H", "WORD", "HALF_WORD", "FIELD", "PLACE", "CHANGE"}


def macros(header):
    """Each macro's parameters."""
    found = re.findall(r"#define (\w+)(?:\((.*?)\))?", header)
    return {name: re.findall(r"\w+", rest) for name, rest in found if name not in HELPERS}


def spellings(name):
    """A name of ST's as the header may write it, with the number that `n` then stands for."""
    yield name, None
    if number := re.search(r"\d+", name):
        yield name.replace(number[0], "n", 1), number[0]


def facts(defined):
    """For every macro that names something of ST's: its name, a use of it, and ST's value."""

    def use(macro, base, n):
        given = [{"base": base, "n": n}[parameter] for parameter in defined[macro]]
        return f"{macro}({', '.join(given)})" if given else macro

    for name, block in svd.blocks().items():
        for interrupt, number in block.interrupts.items():
            if (macro := f"{interrupt}_INTERRUPT") in defined:
                yield macro, macro, number
        if name not in defined:
            continue
        yield name, name, block.base
        for register_name, register in block.registers.items():
            if name.startswith("TIM") and register_name in ("CCMR3", "CCR5", "CCR6"):
                continue  # channels 5 and 6 lie elsewhere, and have no pins
            for family in (name, name[:-1]):  # SPI1, but TIM and GPIO
                for stem, n in spellings(register_name):
                    if (macro := f"{family}_{stem}") not in defined:
                        continue
                    yield macro, f"(uint32_t)&{use(macro, name, n)}", register.address
                    for field in register.fields:
                        for ending, m in spellings(field):
                            if (part := f"{macro}_{ending}") in defined:
                                yield part, use(part, name, m), register.mask(field)


def disagreements(header):
    """The macros that ST's file does not have, and those to which it gives another value."""
    defined = macros(header)
    known = list(facts(defined))
    checks = "".join(
        f'_Static_assert({use} == {value}u, "{name}");\n' for name, use, value in known
    )
    command = ["arm-none-eabi-gcc", "-ffreestanding", "-fsyntax-only", "-xc", "-"]
    done = subprocess.run(command, input=header + checks, capture_output=True, text=True)
    wrong = set(re.findall(r'assertion failed: "(\w+)"', done.stderr))
    assert wrong or not done.returncode, done.stderr
    return wrong | defined.keys() - {name for name, _, _ in known}


def test_every_address_field_and_interrupt_is_as_in_the_svd_file():
    assert len(macros(HEADER)) > 100
    assert disagreements(HEADER) == set()


def test_the_check_finds_each_kind_of_mistake():
    header = HEADER
    for right, wrong in [
        ("TIM8 0x40013400u", "TIM8 0x40013800u"),
        ("RCC + 0x1Cu", "RCC + 0x20u"),
        ("CSSON FIELD(19, 1)", "CSSON FIELD(20, 1)"),
        ("SPI1_CR2_DS FIELD(8, 4)", "SPI1_CR2_DS FIELD(8, 3)"),
        ("0x0Cu + 20u", "0x0Cu + 16u"),
        ("% 2u) + 3u, 1)", "% 4u) + 3u, 1)"),
        ("TIM7_INTERRUPT 55u", "TIM7_INTERRUPT 54u"),
        ("BDTR_MOE", "BDTR_MAIN"),
    ]:
        assert header.count(right) == 1
        header = header.replace(right, wrong)
    assert disagreements(header) >= {
        *("TIM8", "RCC_APB1ENR", "RCC_CR_CSSON", "SPI1_CR2_DS", "DMA1_CNDTRn"),
        *("TIM_CCMRn_OCnPE", "TIM7_INTERRUPT", "TIM_BDTR_MAIN"),
    }


def test_the_port_has_no_register_of_its_own_and_the_header_none_to_spare():
    code = "".join(file.read_text() for file in PORT.glob("*.[ch]") if file.name != "registers.h")
    assert not re.search(r"0x[0-9A-Fa-f]{5,}|\b(HALF_)?WORD\(|\bFIELD\(", code)
    words = re.findall(r"\w+", code + HEADER)
    assert [name for name in macros(HEADER) if words.count(name) < 2] == []


def test_the_model_refuses_every_peripheral_whose_clock_is_off(other_image):
    board = Board(other_image)
    board.run(15 * MS)
    peripherals = board.chip.peripherals
    assert {name for name, each in peripherals.items() if not each.gate} == {
        *("RCC", "FLASH", "NVIC", "IWDG")  # which have no gate on the chip
    }
    for each in filter(lambda each: each.gate, peripherals.values()):
        board.chip.rcc.set_field(*each.gate, 0)
        register = next(iter(each.free_bits))
        with pytest.raises(Refused, match=f"{each.name} {register}: the clock is off"):
            each.write(register, 4, 0)


@pytest.mark.parametrize("name", ["TIM1", "TIM4", "TIM8", "SPI1", "DMA1", "GPIOC", "ADC1"])
def test_a_refusal_ends_the_run_of_the_image(other_image, name):
    board = Board(other_image)
    board.run(15 * MS)
    board.chip.rcc.set_field(*board.chip.peripherals[name].gate, 0)
    with pytest.raises(Refused, match=f"{name} .*: the clock is off"):
        board.run(2 * MS)
