"""The chip's clocks, flash timing, watchdog, interrupt enables and pins."""

from typing import ClassVar

from mblc_emulator.peripheral import Peripheral, insist
from mblc_emulator.timeline import MS, US

SLOWEST_LSI, FASTEST_LSI = 30e3, 50e3  # Hz, the data sheet's limits for the watchdog's clock
_SOURCE = _INTERNAL = 8e6  # Hz

# The data sheet's alternate functions, for the pins that the MBLC brings out for these jobs.
_FUNCTIONS = {
    **{(f"E{pin}", 2): f"TIM1_CH{n}" for n, pin in enumerate((9, 11, 13, 14), 1)},
    **{(f"D{pin}", 2): f"TIM4_CH{n}" for n, pin in enumerate((12, 13, 14, 15), 1)},
    ("E2", 2): "TIM3_CH1",
    ("E3", 2): "TIM3_CH2",
    ("C6", 4): "TIM8_CH1",
    ("C7", 4): "TIM8_CH2",
    ("A9", 7): "USART1_TX",
    ("A10", 7): "USART1_RX",
    ("A2", 7): "USART2_TX",
    ("A3", 7): "USART2_RX",
    ("A5", 5): "SPI1_SCK",
    ("A6", 5): "SPI1_MISO",
    ("A7", 5): "SPI1_MOSI",
}


class Rcc(Peripheral):
    MODELLED: ClassVar = {
        "CR": "HSEON|HSERDY|HSEBYP|CSSON|PLLON|PLLRDY",
        "CFGR": "SW|SWS|PPRE1|PPRE2|PLLSRC|PLLMUL",
        "AHBENR|APB1ENR|APB2ENR": ".*",
        "CSR": "RMVF|.*RSTF",
    }
    core = _INTERNAL  # Hz

    def bus(self, number):
        """The clock of APB1 or APB2."""
        return self.core / 2 ** max(self.field("CFGR", f"PPRE{number}") - 3, 0)

    def timer_clock(self, bus):
        return min(2 * self.bus(bus), self.core)

    def write_cr(self, value):
        was = {name: self.field("CR", name) for name in ("HSEON", "HSEBYP", "PLLON")}
        self.values["CR"] = value
        bypass = self.field("CR", "HSEBYP")
        insist(not was["HSEON"] or bypass == was["HSEBYP"], "HSEBYP changed with HSE on")
        if self.field("CR", "HSEON") > was["HSEON"] and self.chip.source == (
            "oscillator" if bypass else "crystal"
        ):
            self.after(2 * MS, self.set_field, "CR", "HSERDY", 1)
        if self.field("CR", "PLLON") > was["PLLON"]:
            insist(self.field("CFGR", "PLLSRC") and self.field("CR", "HSERDY"), "no PLL input")
            self.after(200 * US, self.set_field, "CR", "PLLRDY", 1)

    def write_cfgr(self, value):
        fixed = self.registers["CFGR"].mask("PLLMUL") | self.registers["CFGR"].mask("PLLSRC")
        moved = (value ^ self.values["CFGR"]) & fixed
        insist(not (moved and self.field("CR", "PLLON")), "the PLL was changed while on")
        self.values["CFGR"] = value
        if choice := self.field("CFGR", "SW"):
            insist(choice == 2 and self.field("CR", "PLLRDY"), "the chosen clock is not ready")
            self.core = _SOURCE * (self.field("CFGR", "PLLMUL") + 2)
            self.set_field("CFGR", "SWS", choice)
            latency = self.chip.peripherals["FLASH"].field("ACR", "LATENCY")
            insist(self.core <= min(24e6 * (latency + 1), 72e6), "too fast for the flash")
            insist(self.bus(1) <= 36e6, "APB1 is too fast")

    def write_csr(self, value):
        if value & self.registers["CSR"].mask("RMVF"):
            self.values["CSR"] = 0

    def lose_source(self):
        """Return whether the clock security system saw it. If not, the chip has no clock."""
        self.core = _INTERNAL
        return bool(self.field("CR", "CSSON"))


class Flash(Peripheral):
    MODELLED: ClassVar = {"ACR": "LATENCY"}


class Nvic(Peripheral):
    MODELLED: ClassVar = {"ISER[012]": "SETENA"}
    enabled = 0  # a bit for each interrupt

    def changed(self, register):
        self.enabled |= self.values[register] << 32 * int(register[-1])


class Watchdog(Peripheral):
    MODELLED: ClassVar = {"KR|PR|RLR|SR": ".*"}
    timeout = None  # s, once started
    fed = None  # when it last was
    _unlocked = False
    _loads = 0

    def write_kr(self, key):
        insist(key in (0xCCCC, 0x5555, 0xAAAA), "not a key of the watchdog")
        self._unlocked = key == 0x5555
        if key == 0xCCCC:
            self._load(0x1000)
        elif key == 0xAAAA and self.timeout:
            insist(not self.values["SR"], "fed before the new timeout took effect")
            self.fed = self.timeline.now
            self._load(self.values["RLR"] + 1)

    def changed(self, register):
        if flag := {"PR": "PVU", "RLR": "RVU"}.get(register):
            insist(self._unlocked and self.timeout, f"IWDG {register} is locked, or has no clock")
            self.set_field("SR", flag, 1)
            # ST's driver allows 6 periods of the divided clock, not of the clock itself.
            delay = 6 * (4 << min(self.values["PR"], 6)) / self.chip.lsi
            self.after(delay, self.set_field, "SR", flag, 0)

    def _load(self, counts):
        self.timeout = counts * (4 << min(self.values["PR"], 6)) / self.chip.lsi
        self._loads += 1
        self.after(self.timeout, self._expire, self._loads)

    def _expire(self, load):
        if load == self._loads:
            self.chip.watchdog_expired()


class Gpio(Peripheral):
    MODELLED: ClassVar = {"MODER|OSPEEDR|PUPDR|IDR|BSRR|AFRL|AFRH": ".*"}

    def __init__(self, chip, name):
        super().__init__(chip, name, ("AHBENR", f"IOP{name[-1]}EN"))
        self._pins = [f"{name[-1]}{number}" for number in range(16)]
        self._seen = {}
        self.changed("MODER")

    def write_bsrr(self, value):
        self.values["ODR"] = (self.values["ODR"] & ~(value >> 16) | value) & 0xFFFF

    def read_idr(self):
        chip = self.chip
        levels = (chip.inputs.get(pin) or chip.level(pin) for pin in self._pins)
        return sum((level == 1) << number for number, level in enumerate(levels))

    def changed(self, register):
        """Tell the chip what each pin now is: 0, 1, "input", "analogue" or a signal's name."""
        if self._seen.get(register) == self.values[register] and register != "BSRR":
            return
        self._seen[register] = self.values[register]
        modes = self.values["MODER"]
        for number, pin in enumerate(self._pins):
            mode = modes >> 2 * number & 3
            if mode == 1:
                self.chip.connect(pin, self.values["ODR"] >> number & 1)
            elif register == "BSRR":
                continue
            elif mode == 2:
                half = "AFRL" if number < 8 else "AFRH"
                function = self.field(half, f"{half}{number}")
                self.chip.connect(pin, _FUNCTIONS.get((pin, function), f"AF{function}"))
            else:
                self.chip.connect(pin, "analogue" if mode else "input")

    def pull(self, number):
        """The level of an input that nothing drives, or None."""
        return {1: 1, 2: 0}.get(self.field("PUPDR", f"PUPDR{number}"))
