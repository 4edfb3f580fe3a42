"""Runs the simulated board against the wall clock, or in lock-step with its host."""

import os
import select
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD, PERIOD_NS
from jerboa_core.errors import BadInput
from jerboa_core.plants import Hand
from jerboa_link.board.electronics import Electronics
from jerboa_link.board.faults import Fault, parse_fault
from jerboa_link.board.handling import work_hand
from jerboa_link.board.line import Line
from jerboa_link.board.terminal import Terminal
from jerboa_link.framing import Parser
from jerboa_link.protocol import CommandFrame, Status

_PATIENCE_NS = 2_000_000_000  # in lock-step; a host that is silent for longer is not waited for
# Without answers the board cannot tell whether a busy host has read its samples. So in lock-step it
# sends them this far apart until its watchdog trips, and the host sees them one by one.
_UNANSWERED_NS = 15 * PERIOD_NS
_LONGEST_CONSOLE_LINE = 256
_REASONS = {Status.OFF: "command", Status.WATCHDOG: "watchdog"}


@dataclass(frozen=True)
class Event:
    """`enabled` or `disabled`; or `fault`, with its name as the reason; or `refused`."""

    event: str
    reason: str
    time: float  # s of board time, which goes on through a reboot
    hops: int  # since the motors came on
    fall: str
    flights: Sequence[tuple[float, float]] = ()  # when disabled: true speeds and heights


class Simulator:
    """Call `step` for each period, and `close` at the end."""

    def __init__(
        self,
        config: Config,
        link: Path,
        report: Callable[[Event], None],
        *,
        faults: Sequence[Fault] = (),
        lock_step: bool = False,
        console: int | None = None,
    ) -> None:
        for fault in faults:  # a spare hand refuses an impossible pose now, and not in mid-run
            work_hand(Hand(config.plant, config.plant.mass), fault)
        self.board = Electronics(config)
        self._line = Line(config.plant.seed)
        self._plug = partial(Terminal, link, config.link.baud)
        self._terminal: Terminal | None = self._plug()
        self._parser = Parser(CommandFrame)
        self._report, self._lock_step, self._console = report, lock_step, console
        self._typed = b""
        self._received: list[CommandFrame] = []
        self._period = self._replug_at = 0
        self._first_on: int | None = None
        self._paused = self._host_answers = False
        self._due = time.monotonic_ns()
        self._scheduled = sorted(faults, key=lambda fault: fault.after or 0.0)
        self.hurry = True
        """Whether lock-step may run faster than real time while the motors are on."""
        self.on_sent: Callable[[list[int], int], None] = lambda sequences, when: None
        self.on_read: Callable[[bytes, int], None] = lambda data, when: None
        """For benchmarks: what went out and came in, with the monotonic time in ns."""
        for fault in faults:
            if fault.after is None:
                self._scheduled.remove(fault)
                self.apply(fault)

    def step(self) -> None:
        """Take a sample, send it, and listen until the next one is due."""
        if self._paused:
            self._listen(0.1)
            return
        self._period += 1
        data, sequences = self._tick()
        if self._terminal is None and self._period >= self._replug_at:
            self._terminal = self._plug()
        sent = time.monotonic_ns()
        if self._terminal is not None and data:
            self._terminal.write(data)
            self.on_sent(sequences, sent)
        # After a stall of this process, catch up gently: a real board never sends a burst.
        self._due = max(self._due + PERIOD_NS, sent + PERIOD_NS * 3 // 4)
        if self._lock_step and self._host_answers:
            if sequences:
                self._await_answer(sequences[-1], sent + _PATIENCE_NS)
            if self.hurry and self.board.watchdog.status is Status.ON:
                self._due = time.monotonic_ns()
        elif self._lock_step and self.board.watchdog.status is Status.ON:
            self._due = sent + _UNANSWERED_NS
        self._listen(max(self._due - time.monotonic_ns(), 0) * 1e-9)
        while (remaining := self._due - time.monotonic_ns()) > 0:
            self._listen(remaining * 1e-9)
        self._host_answers |= bool(self._received)

    def apply(self, fault: Fault) -> None:
        """Switch a fault on now."""
        work_hand(self.board.plant.hand, fault)
        self._tell("fault", fault.name)
        line, board = self._line, self.board
        value = fault.values[0] if fault.values else 0.0
        match fault.name:
            case "loss":
                line.loss = value
            case "corruption":
                line.corruption = value
            case "delay":
                line.delay = round(value / PERIOD)
            case "bunching":
                line.bunching = round(value / PERIOD)
            case "version":
                line.version = round(value)
            case "voltage":
                board.voltage = value
            case "stuck-left" | "stuck-right":
                board.stuck[fault.name == "stuck-right"] = True
            case "hold":
                board.held = fault.values
            case "pause" | "resume":
                self._paused = fault.name == "pause"
            case "reboot":
                self._cut_power("reboot")
            case "unplug":
                self._unplug()
                self._replug_at = self._period + round(value / PERIOD)

    def close(self) -> None:
        """Switch the board off."""
        self._unplug()
        self._cut_power("shutdown")

    def _tick(self) -> tuple[bytes, list[int]]:
        board, scheduled = self.board, self._scheduled
        while scheduled and self._first_on is not None:
            if (self._period - self._first_on) * PERIOD < (scheduled[0].after or 0.0):
                break
            self.apply(scheduled.pop(0))
        was_on = board.watchdog.status is Status.ON
        run = board.hops, board.plant.fall, board.flights  # before the robot is picked up
        frame = board.tick(self._line.to_board(self._received))
        self._received = []
        status = board.watchdog.status
        if status is Status.ON and not was_on:
            self._first_on = self._first_on or self._period
            self._tell("enabled", "command")
        elif was_on and status is not Status.ON:
            self._report(Event("disabled", _REASONS[status], self._time(), *run))
        self._line.wrong_baud = self._terminal is not None and self._terminal.wrong_baud()
        return self._line.to_host(frame)

    def _await_answer(self, sequence: int, deadline: int) -> None:
        while not any(command.sequence == sequence for command in self._received):
            remaining = deadline - time.monotonic_ns()
            if remaining <= 0 or self._terminal is None:
                self._host_answers = False
                return
            self._listen(remaining * 1e-9)

    def _listen(self, timeout: float) -> None:
        terminal, console = self._terminal, self._console
        sources = [source for source in (terminal, console) if source is not None]
        ready = select.select(sources, [], [], timeout)[0]
        if terminal is not None and terminal in ready:
            data = terminal.read()
            self.on_read(data, time.monotonic_ns())
            self._received += self._parser.feed(data)
        if console is not None and console in ready:
            self._read_console(console)

    def _read_console(self, console: int) -> None:
        data = os.read(console, 4096)
        if not data:
            self._console, data = None, b"\n"
        *lines, rest = (self._typed + data).split(b"\n")
        self._typed = rest[:_LONGEST_CONSOLE_LINE]
        for line in filter(bytes.strip, lines):
            try:
                fault = parse_fault(line.decode(errors="replace"))
                if fault.after is not None:
                    raise BadInput("a typed fault acts at once, and takes no time")
                self.apply(fault)
            except BadInput as error:
                self._tell("refused", str(error))

    def _unplug(self) -> None:
        if self._terminal is not None:
            self._terminal.close()
        self._terminal, self._host_answers = None, False

    def _cut_power(self, reason: str) -> None:
        if self.board.watchdog.status is Status.ON:
            self._tell("disabled", reason)
        self.board.reboot()

    def _time(self) -> float:
        return round(self._period * PERIOD, 3)

    def _tell(self, event: str, reason: str) -> None:
        self._report(Event(event, reason, self._time(), self.board.hops, self.board.plant.fall))
