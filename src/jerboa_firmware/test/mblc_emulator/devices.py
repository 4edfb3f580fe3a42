"""What is plugged into the board: motor controllers and leg sensors."""

import math

from mblc_emulator.peripheral import insist
from mblc_emulator.timeline import MS

COMMAND_PINS = ("E9", "E11", "E13", "E14")
POSITION_PINS = ("D12", "D13", "D14", "D15")


class Line:
    """What a logic analyser on one of the chip's pins would show."""

    def __init__(self, timeline):
        self._timeline = timeline
        self.level = None  # floating
        self.changes = [(0.0, None)]
        self.pulses = []  # (start, width)

    def set(self, level):
        if level != self.level:
            now, since = self._timeline.now, self.changes[-1][0]
            if self.level == 1:
                self.pulses.append((since, now - since))
            self.level = level
            self.changes.append((now, level))


class MotorController:
    """Takes the duty from the last whole pulse, and sends its angle by a clock of its own.

    `angle()` is the rotor's, in rad. Against the board's tick, a slow clock repeats samples and a
    fast one skips them.
    """

    def __init__(self, board, port, period, angle):
        self._board, self._pin, self._angle = board, POSITION_PINS[port], angle
        self.command = board.lines[COMMAND_PINS[port]]
        self.period = period
        self.share = None
        """If set, what it sends in place of its angle. 0 and 1 are a line that is stuck."""
        self.began = 0.0  # the time at which the latest pulse did
        self._level = self._sent = 0
        self._spikes = []  # the levels of those that are under way
        board.timeline.after(0.37 * MS * (port + 1), self._send)

    def duty(self):
        """None if it is off, which is assumed to be so after 2 ms with no pulse."""
        start, width = self.command.pulses[-1] if self.command.pulses else (-math.inf, 0)
        if self._board.timeline.now - start > 2 * MS:
            return None
        return max(-1.0, min(1.0, (width / MS - 0.5) / 0.38))

    def spike(self, width, level=None):
        """Force the position line to a level for `width` s; by default, to the one it is not at."""
        level = 1 - self._level if level is None else level
        self._spikes.append(level)
        self._set(self._sent)
        self._board.timeline.after(width, self._end_spike, level)

    def _end_spike(self, level):
        self._spikes.remove(level)
        self._set(self._sent)

    def _send(self):
        timeline, share = self._board.timeline, self.share
        if share is None:
            share = 0.1 + 0.8 * (self._angle() / math.tau % 1)
        self.began = timeline.now
        self._set(int(share > 0))
        if 0 < share < 1:
            timeline.after(share * self.period, self._set, 0)
        timeline.after(self.period, self._send)

    def _set(self, sent):
        self._sent, level = sent, self._spikes[-1] if self._spikes else sent
        if level != self._level:
            self._level = level
            self._board.chip.edge(self._pin, level)


class LegSensor:
    """An AS5047P. `count()` is its 14-bit angle. Each frame is answered in the next one."""

    def __init__(self, count):
        self.count = count
        self._reply = 0
        self._error = False  # until the error register is read
        self._framed = False
        self.diagnostics = 0x0180  # ready, and the gain in mid-range
        self.spoil = lambda word: word
        """What the wire does to a reply."""

    def deselect(self):
        self._framed = False

    def flag_error(self):
        self._error = True

    def exchange(self, word, mode, rate):
        insist(mode == 1 and rate <= 10e6, "the AS5047P takes SPI mode 1, at up to 10 MHz")
        insist(not self._framed, "two frames in one selection")
        insist(word.bit_count() % 2 == 0 and word & 0x4000, "not a read with even parity")
        self._framed = True
        reply = self._reply | self._error << 14
        match word & 0x3FFF:
            case 0x3FFF:
                self._reply = self.count()
            case 0x3FFC:
                self._reply = self.diagnostics
            case 0x0001:
                self._reply, self._error = int(self._error), False
            case address:
                insist(False, f"register {address:#x} of the AS5047P is not modelled")
        return self.spoil(reply | reply.bit_count() % 2 << 15)
