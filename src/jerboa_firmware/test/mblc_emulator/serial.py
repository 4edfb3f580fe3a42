"""The USARTs, the DMA that serves them, and SPI."""

from typing import ClassVar

from mblc_emulator.peripheral import Peripheral, insist

BAUD = 921600
BYTE_TIME = 10 / BAUD
# The reference manual's table of requests: the channels of DMA1, out and in.
_DMA_CHANNELS = {"USART1": (4, 5), "USART2": (7, 6)}


class Dma(Peripheral):
    MODELLED: ClassVar = {r"CCR\d": "EN|DIR|CIRC|MINC", r"(CNDTR|CPAR|CMAR)\d": ".*"}

    def __init__(self, chip, name):
        super().__init__(chip, name, ("AHBENR", "DMAEN"))
        self._sizes = {}

    def write(self, register, size, value):
        n = int(register[-1])
        if not register.startswith("CCR"):
            insist(not self.field(f"CCR{n}", "EN"), f"DMA1 {register} is locked while it runs")
        if register.startswith("CNDTR"):
            self._sizes[n] = value
        super().write(register, size, value)

    def changed(self, register):
        for name, (out, _) in _DMA_CHANNELS.items():
            if register == f"CCR{out}":
                self.chip.peripherals[name].start_sending()

    def ready(self, n, address, outward):
        """How many bytes channel n would still move between memory and this register."""
        if not self.field(f"CCR{n}", "EN"):
            return 0
        aimed = self.values[f"CPAR{n}"] == address and self.field(f"CCR{n}", "DIR") == outward
        insist(aimed and self.field(f"CCR{n}", "MINC"), f"DMA channel {n} is aimed wrongly")
        return self.values[f"CNDTR{n}"]

    def move(self, n, count):
        """Count bytes off, and return their address in memory."""
        left = self.values[f"CNDTR{n}"]
        again = left == count and self.field(f"CCR{n}", "CIRC")
        self.values[f"CNDTR{n}"] = self._sizes[n] if again else left - count
        return self.values[f"CMAR{n}"] + self._sizes[n] - left


class Usart(Peripheral):
    """8N1 through DMA. A burst crosses whole, at the time of its last byte."""

    MODELLED: ClassVar = {"CR1": "UE|TE|RE", "CR3": "DMAT|DMAR|OVRDIS", "BRR": ".*"}

    def __init__(self, chip, name, bus):
        super().__init__(chip, name, (f"APB{bus}ENR", f"{name}EN"))
        self._bus, self._dma = bus, chip.peripherals["DMA1"]
        self._out, self._in = _DMA_CHANNELS[name]

    def changed(self, register):
        insist(register == "CR1" or not self.field("CR1", "UE"), f"{register} is locked by UE")

    def start_sending(self):
        count = self._dma.ready(self._out, self.registers["TDR"].address, outward=True)
        if count and self._works("TE", "DMAT", "TX"):
            self.after(count * BYTE_TIME, self._sent, count)

    def receive(self, data):
        address = self.registers["RDR"].address
        while data and self._works("RE", "DMAR", "RX"):
            count = min(self._dma.ready(self._in, address, outward=False), len(data))
            if not count:
                return
            self.chip.cpu.mem_write(self._dma.move(self._in, count), data[:count])
            data = data[count:]

    def _sent(self, count):
        data = self.chip.cpu.mem_read(self._dma.move(self._out, count), count)
        if self._works("TE", "DMAT", "TX"):
            self.chip.outside.sent(self.name, bytes(data))

    def _works(self, direction, dma, line):
        on = self.field("CR1", "UE") and self.field("CR1", direction) and self.field("CR3", dma)
        if not (on and self.chip.routed(f"{self.name}_{line}")):
            return False
        return abs(self.chip.rcc.bus(self._bus) / self.values["BRR"] / BAUD - 1) < 0.02


class Spi(Peripheral):
    """A master with 16-bit frames. A look at the status skips to the end of the frame."""

    MODELLED: ClassVar = {"CR1": "CPHA|CPOL|MSTR|BR|SPE|SSI|SSM", "CR2": "DS", "SR|DR": ".*"}
    ends = 0.0  # when the last frame does
    _reply = None

    def width(self, register):
        return 2 if register == "DR" else 4

    def write_dr(self, word):
        master = all(self.field("CR1", name) for name in ("SPE", "MSTR", "SSM", "SSI"))
        insist(master and self.field("CR2", "DS") == 15, "SPI1 is no master of 16-bit frames")
        insist(self._reply is None, "SPI1's last reply was not read")
        wired = all(self.chip.routed(f"SPI1_{line}") for line in ("SCK", "MISO", "MOSI"))
        insist(wired, "SPI1 is not on its pins")
        rate = self.chip.rcc.bus(2) / (2 << self.field("CR1", "BR"))
        mode = 2 * self.field("CR1", "CPOL") + self.field("CR1", "CPHA")
        self.ends = self.timeline.now + 16 / rate
        self._reply = self.chip.outside.exchange(word, mode, rate)

    def read_sr(self):
        self.timeline.advance_to(self.ends)
        self.set_field("SR", "RXNE", self._reply is not None)
        return self.values["SR"]

    def read_dr(self):
        insist(self._reply is not None and self.timeline.now >= self.ends, "SPI1 has no reply yet")
        reply, self._reply = self._reply, None
        return reply
