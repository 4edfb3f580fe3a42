"""The other end of the board's UART: a script, or a real program on a pseudo-terminal."""

import select
import time

from jerboa_link.board.terminal import Terminal
from jerboa_link.framing import Parser, encode
from jerboa_link.protocol import ENABLE, CommandFrame, Status
from mblc_emulator.serial import BAUD
from mblc_emulator.timeline import MS

PATIENCE = 120  # s; only a failing test waits this long
_CATCHING_UP = 2  # s; a host that is still starting may lose the sample that is awaited


def keep_on(board, left=0, right=0):
    """Answer every sample from now on: off if the board is locked, and then with these duties."""
    unlocked = False

    def answer(_):
        nonlocal unlocked
        frame = board.frames[-1]
        unlocked |= frame.status <= Status.ON
        fields = (ENABLE, 0, 0, 0, left, 0, 0, 0, right) if unlocked else ()
        return encode(CommandFrame(frame.sequence, *fields))

    board.host = answer


class PseudoTerminal:
    """In lock-step: once a host has answered a sample in time, board time waits for each answer."""

    def __init__(self, board, link):
        self._board, self._terminal = board, Terminal(link, BAUD)
        self._parser = Parser(CommandFrame)
        self._patience = 0
        self._alive = lambda: False
        board.host = self._exchange

    def run_until(self, condition, process):
        """Run the board while a program does, until `condition()` holds."""
        self._alive = lambda: process.poll() is None
        deadline = time.monotonic() + 10 * PATIENCE
        while not condition():
            assert self._alive() or condition(), f"{process.args} ended with {process.returncode}"
            assert time.monotonic() < deadline, "the condition never came true"
            self._board.run(5 * MS)

    def close(self):
        self._terminal.close()

    def _exchange(self, data):
        self._terminal.write(data)
        frame, answer = self._board.frames[-1], b""
        patience = PATIENCE if frame.status == Status.ON else self._patience
        deadline = time.monotonic() + patience
        while True:
            # With no host, the one wait leaves the processor to programs that are starting.
            select.select([self._terminal], [], [], 0.05 if patience else 2 * MS)
            answer += (piece := self._terminal.read())
            commands = self._parser.feed(piece)
            if any(command.sequence == frame.sequence for command in commands):
                # Even a program that only listens answers a failed sensor.
                failed = frame.status == Status.SENSOR_FAILURE
                self._patience = _CATCHING_UP if failed else PATIENCE
                return answer
            if time.monotonic() > deadline or not self._alive():
                self._patience = _CATCHING_UP if commands and not patience else 0
                return answer
