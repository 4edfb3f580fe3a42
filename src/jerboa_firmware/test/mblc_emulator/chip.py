"""The STM32F303VC: Unicorn's Cortex-M4, the bus, and the interrupt controller that it lacks.

The processor runs in slices, between which interrupts are taken. A whole slice costs a cycle for
each instruction, and so does an access to a register; the rest of a slice that ends in a sleep is
free. So short slices give finer time and more preemption, and long ones speed.
"""

import random
import struct

import unicorn
from unicorn import arm_const as arm

from mblc_emulator import svd
from mblc_emulator.analogue import Adc, AdcCommon
from mblc_emulator.peripheral import Refused, insist
from mblc_emulator.serial import Dma, Spi, Usart
from mblc_emulator.system import SLOWEST_LSI, Flash, Gpio, Nvic, Rcc, Watchdog
from mblc_emulator.timeline import US
from mblc_emulator.timers import Timer

FLASH, FLASH_SIZE = 0x0800_0000, 256 * 1024
RAM, RAM_SIZE = 0x2000_0000, 40 * 1024
NMI, HARD_FAULT, FIRST_INTERRUPT = 2, 3, 16
RESET_TIME = 100 * US  # assumed; the pins float meanwhile

_BUSES = {0x4000_0000: 0x24000, 0x4800_0000: 0x2000, 0x5000_0000: 0x1000, 0xE000_E000: 0x1000}
_WFI = b"\x30\xbf"
_STUBS = 0x1000_0000  # in the core-coupled RAM, which the firmware does not use
_RETURN, _LOOP, _UNDEFINED = _STUBS, _STUBS + 2, _STUBS + 4
_STUB_CODE = _WFI + b"\xfe\xe7" + b"\x00\xde"
_BOOT_SLICE = 50  # instructions; start-up has waits that must be seen
_EXCEPTION_FRAME = 32  # bytes


class Chip:
    """`outside` is the board: it gets `pin_changed`, `sent`, `exchange` and `volts`."""

    def __init__(self, image, timeline, outside, source="oscillator", lsi=SLOWEST_LSI):
        self.timeline, self.outside, self.source, self.lsi = timeline, outside, source, lsi
        self.slice = 20_000  # instructions
        self.cpu = cpu = unicorn.Uc(
            unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS
        )
        cpu.ctl_set_cpu_model(arm.UC_CPU_ARM_CORTEX_M4)
        cpu.mem_map(FLASH, FLASH_SIZE, unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
        cpu.mem_write(FLASH, image.ljust(FLASH_SIZE, b"\xff"))
        cpu.mem_map(RAM, RAM_SIZE, unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE)
        cpu.mem_write(RAM, random.Random(0).randbytes(RAM_SIZE))
        cpu.mem_map(_STUBS, 0x1000)
        cpu.mem_write(_STUBS, _STUB_CODE)
        for base, size in _BUSES.items():
            cpu.mmio_map(base, size, self._read, base, self._write, base)
        self._fresh = cpu.context_save()
        self.peripherals, self.pins = {}, {}
        self.inputs = {}  # the levels to which other devices drive pins
        self.watchdog_resets = []  # their times
        self.reset()

    def reset(self):
        """As by the reset pin. RAM keeps what it held."""
        self._hold_in_reset()
        self.cpu.context_restore(self._fresh)
        self.cpu.reg_write(arm.UC_ARM_REG_SP, self.vector(0))
        self._pc = self.vector(1)

    def run_until(self, end):
        timeline = self.timeline
        while timeline.now < end:
            if self._expired:
                self._expired = False
                self.reset()
                self.rcc.set_field("CSR", "IWDGRSTF", 1)
            elif self._stopped:
                timeline.advance_to(min(timeline.next_event(), end))
            elif (number := self._pending()) is None:
                self._masked_steps = 0
                if self._asleep:
                    timeline.advance_to(min(timeline.next_event(), end))
                else:
                    self._execute(self.slice if self.peripherals["IWDG"].fed else _BOOT_SLICE)
            elif self.cpu.reg_read(arm.UC_ARM_REG_PRIMASK):
                # It wakes the processor all the same. Creep up on the instruction that unmasks.
                self._masked_steps += 1
                self._execute(1 if self._masked_steps < 50 else self.slice)
            else:
                self._interrupt(number)

    # What can go wrong.

    def hang(self, masked=False):
        self._jump(_LOOP)
        self.cpu.reg_write(arm.UC_ARM_REG_PRIMASK, masked)

    def crash(self):
        """An undefined instruction, with the stack and all of RAM spoiled."""
        self.cpu.mem_write(RAM, random.Random(1).randbytes(RAM_SIZE))
        self.cpu.reg_write(arm.UC_ARM_REG_SP, RAM + _EXCEPTION_FRAME)
        self._jump(_UNDEFINED)

    def take_exception(self, number):
        """Enter a handler that does not return."""
        self._in_fault = True
        self._jump(self.vector(number))

    def lose_clock(self):
        self.source = None
        insist(self.rcc.lose_source(), "the clock stopped unnoticed, and the pins with it")
        for each in self.peripherals.values():
            if isinstance(each, Timer):
                each.replan()
        self.take_exception(NMI)

    def watchdog_expired(self):
        self.watchdog_resets.append(self.timeline.now)
        self._expired = True

    # The pins.

    def connect(self, pin, what):
        if self.pins.get(pin) != what:
            self._routes.pop(self.pins.get(pin), None)
            self.pins[pin] = what
            self._routes[what] = pin
            self.outside.pin_changed(pin, self.level(pin))

    def drive(self, signal, level):
        if self._signals.get(signal) != level:
            self._signals[signal] = level
            if pin := self._routes.get(signal):
                self.outside.pin_changed(pin, level)

    def routed(self, signal):
        return signal in self._routes

    def level(self, pin):
        """What the chip drives a pin to: 0, 1 or None."""
        what = self.pins.get(pin)
        return what if what in (0, 1) else self._signals.get(what)

    def edge(self, pin, level):
        self.inputs[pin] = level
        timer, _, channel = str(self.pins[pin]).partition("_CH")
        if channel:
            self.peripherals[timer].edge(int(channel), level)

    def quadrature(self, pins, edges):
        timer = str(self.pins[pins[0]]).partition("_")[0]
        if [self.pins[pin] for pin in pins] == [f"{timer}_CH1", f"{timer}_CH2"]:
            self.peripherals[timer].turn(edges)

    def _hold_in_reset(self):
        for each in self.peripherals.values():
            each.alive = False
        self._signals, self._routes = {}, {}
        self._asleep = self._in_fault = self._expired = False
        self._masked_steps = 0
        self._stopped = True
        self.rcc = Rcc(self, "RCC")
        self.rcc.after(RESET_TIME, setattr, self, "_stopped", False)
        self.peripherals = {"RCC": self.rcc, "DMA1": Dma(self, "DMA1")}
        others = [
            Flash(self, "FLASH"),
            Nvic(self, "NVIC"),
            Watchdog(self, "IWDG"),
            *(Gpio(self, f"GPIO{port}") for port in "ACDE"),
            *(Timer(self, f"TIM{n}", 2 if n in (1, 8) else 1) for n in (1, 2, 3, 4, 7, 8)),
            Usart(self, "USART1", 2),
            Usart(self, "USART2", 1),
            Spi(self, "SPI1", ("APB2ENR", "SPI1EN")),
            Adc(self, "ADC1", ("AHBENR", "ADC12EN")),
            AdcCommon(self, "ADC1_2", ("AHBENR", "ADC12EN")),
        ]
        self.peripherals |= {each.name: each for each in others}
        self._map = {
            register.address: (each, name)
            for each in self.peripherals.values()
            for name, register in each.registers.items()
        }
        self._sources = [
            (svd.blocks()[name].interrupts[name], self.peripherals[name])
            for name in ("TIM2", "TIM3", "TIM4", "TIM7")
        ]

    def vector(self, number):
        return struct.unpack("<I", self.cpu.mem_read(FLASH + 4 * number, 4))[0]

    def _jump(self, address):
        self._pc, self._asleep = address, False

    def _pending(self):
        if not self._in_fault:
            enabled = self.peripherals["NVIC"].enabled
            for number, source in self._sources:
                if enabled >> number & 1 and source.asking():
                    return number
        return None

    def _execute(self, instructions):
        try:
            self._emulate(self._pc | 1, instructions)
        except unicorn.UcError as error:
            where = self.cpu.reg_read(arm.UC_ARM_REG_PC)
            if where != _UNDEFINED:
                raise Refused(f"{error} at {where:#x}") from None
            stack = self.cpu.reg_read(arm.UC_ARM_REG_SP)
            self.cpu.reg_write(arm.UC_ARM_REG_SP, stack - _EXCEPTION_FRAME)
            self.take_exception(HARD_FAULT)
            return
        self._pc = self.cpu.reg_read(arm.UC_ARM_REG_PC)
        self._asleep = self._pc != _LOOP and self.cpu.mem_read(self._pc - 2, 2) == _WFI
        if not self._asleep:
            self._spend(instructions)

    def _interrupt(self, number):
        cpu, handler = self.cpu, self.vector(FIRST_INTERRUPT + number)
        insist(handler & 1, "a vector lacks the Thumb bit")
        context = cpu.context_save()
        cpu.reg_write(arm.UC_ARM_REG_SP, cpu.reg_read(arm.UC_ARM_REG_SP) - _EXCEPTION_FRAME & ~7)
        cpu.reg_write(arm.UC_ARM_REG_LR, _RETURN | 1)
        self._emulate(handler, 1000)
        if (stopped_at := cpu.reg_read(arm.UC_ARM_REG_PC)) == _RETURN + 2:
            cpu.context_restore(context)
        else:  # it has halted, and no other interrupt has a higher priority
            self._pc, self._in_fault = stopped_at, True
        self._asleep = False

    def _emulate(self, start, instructions):
        self._refusal = None
        self.cpu.emu_start(start, 0, count=instructions)
        if self._refusal:
            raise self._refusal

    def _spend(self, cycles):
        self.timeline.advance_to(self.timeline.now + cycles / self.rcc.core)

    def _register(self, address):
        self._spend(1)
        if address not in self._map:
            raise Refused(f"no modelled register is at {address:#x}")
        return self._map[address]

    def _read(self, cpu, offset, size, base):
        try:
            peripheral, name = self._register(base + offset)
            return peripheral.read(name, size)
        except Refused as refusal:  # Unicorn must have a value, even so
            self._refusal = refusal
            cpu.emu_stop()
            return 0

    def _write(self, cpu, offset, size, value, base):
        peripheral, name = self._register(base + offset)
        peripheral.write(name, size, value)
