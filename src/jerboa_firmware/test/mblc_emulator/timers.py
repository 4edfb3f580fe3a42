"""The timers: counting, updates, PWM out, input capture and quadrature."""

from typing import ClassVar

from mblc_emulator.peripheral import Peripheral, insist

_CHANNELS = (1, 2, 3, 4)
# By input filter: the cycles between its looks at the pin, to which an edge's time is rounded.
_SAMPLING = (1, 1, 1, 1, 2, 2, 4, 4, 8, 8, 16, 16, 16, 32, 32, 32)


class Timer(Peripheral):
    """Counts up. The divider, and a width with preload, act from the next update on."""

    MODELLED: ClassVar = {
        "CR1": "CEN",
        "SMCR": "SMS",
        "DIER": "UIE|CC.IE",
        "SR|CNT|PSC|ARR|CCR[1-4]": ".*",
        "EGR": "UG",
        "CCMR[12]": "CC.S|OC.M|OC.PE|IC.F",
        "CCER": "CC[1-4][EP]",
        "BDTR": "MOE",
    }

    def __init__(self, chip, name, bus):
        super().__init__(chip, name, (f"APB{bus}ENR", f"{name}EN"))
        self._bus = bus
        self._wrap = 1 << (32 if name == "TIM2" else 16)
        self.values["ARR"] = self._wrap - 1
        self._divider, self._rate = 1, 0.0
        self._count, self._since = 0.0, 0.0
        self._widths = dict.fromkeys(_CHANNELS, 0)
        self._plan = 0

    def asking(self):
        """Whether it requests its interrupt. Each flag is at the place of its enable."""
        return self.values["SR"] & self.values["DIER"]

    def read_cnt(self):
        count = self._count + (self.timeline.now - self._since) * self._rate
        return int(count + 1e-4) % (self.values["ARR"] + 1)

    def write_cnt(self, value):
        self._count, self._since = value, self.timeline.now

    def write_sr(self, value):
        self.values["SR"] &= value

    def write_egr(self, value):
        if value:
            self._update()

    def read(self, register, size):
        if register.startswith("CCR") and self._mode(int(register[3]), "CC{}S"):
            self.set_field("SR", f"CC{register[3]}IF", 0)
        return super().read(register, size)

    def write(self, register, size, value):
        if register.startswith("CCMR"):
            for n in (2 * int(register[4]) - 1, 2 * int(register[4])):
                moved = (value ^ self.values[register]) & self.registers[register].mask(f"CC{n}S")
                insist(not (moved and self.field("CCER", f"CC{n}E")), f"CC{n}S is locked")
        insist(register != "ARR" or value < self._wrap, f"{self.name} has 16 bits")
        super().write(register, size, value)

    def changed(self, register):
        if register.startswith("CCR"):
            preload = self._mode(int(register[3]), "OC{}PE")
            insist(preload or not self.values[register], "a width with no preload can cut a pulse")
        elif register in ("CR1", "CNT", "EGR", "BDTR", "SMCR"):
            self.replan()

    def replan(self):
        """Take up a new count, rate or set of widths, and schedule what follows from it."""
        now = self.timeline.now
        self._count += (now - self._since) * self._rate
        self._since = now
        running = self.field("CR1", "CEN") and not self.values.get("SMCR")
        self._rate = self.chip.rcc.timer_clock(self._bus) / self._divider if running else 0.0
        self._plan += 1
        if self._rate:
            self._at_count(self.values["ARR"] + 1, self._overflow)
        if self.name != "TIM1":
            return
        for n in _CHANNELS:
            level = None
            if self.field("BDTR", "MOE") and self.field("CCER", f"CC{n}E"):
                plain = not self._mode(n, "CC{}S") and not self.field("CCER", f"CC{n}P")
                insist(plain and self._mode(n, "OC{}M") == 6, "only PWM mode 1 is modelled")
                level = int(self._count < self._widths[n])
                if level and self._rate:
                    self._at_count(self._widths[n], self.chip.drive, f"TIM1_CH{n}", 0)
            self.chip.drive(f"TIM1_CH{n}", level)

    def edge(self, n, level):
        """An edge at the pin of channel n."""
        wanted = self.field("CCER", f"CC{n}E") and self._mode(n, "CC{}S") == 1
        if wanted and level != self.field("CCER", f"CC{n}P"):
            count, step = self.read_cnt(), _SAMPLING[self._mode(n, "IC{}F")] // self._divider
            self.values[f"CCR{n}"] = count - count % max(step, 1)
            if self.field("SR", f"CC{n}IF"):
                self.set_field("SR", f"CC{n}OF", 1)
            self.set_field("SR", f"CC{n}IF", 1)

    def turn(self, edges):
        """That many edges of a quadrature pair at channels 1 and 2."""
        inputs = all(self._mode(n, "CC{}S") == 1 for n in (1, 2))
        if inputs and self.field("CR1", "CEN") and self.field("SMCR", "SMS") == 3:
            insist(self._divider == 1, "a divided encoder is not modelled")
            self._count = (self._count + edges) % (self.values["ARR"] + 1)

    def _mode(self, n, field):
        return self.field("CCMR1" if n <= 2 else "CCMR2", field.format(n))

    def _at_count(self, count, action, *arguments):
        plan, delay = self._plan, (count - self._count) / self._rate
        self.after(delay, lambda: plan == self._plan and action(*arguments))

    def _overflow(self):
        self._update()
        self.replan()

    def _update(self):
        self.write_cnt(0)
        self._divider = self.values["PSC"] + 1
        self._widths = {n: self.values.get(f"CCR{n}", 0) for n in _CHANNELS}
        self.set_field("SR", "UIF", 1)
