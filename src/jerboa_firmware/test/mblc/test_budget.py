"""The image's time, flash and RAM. With -s this prints the figures of docs/firmware.md."""
# ruff: noqa: E402  (the tools are checked before the emulator is imported)

import re

import pytest

from mblc_emulator.image import require_tools

require_tools()

import unicorn
from unicorn.arm_const import UC_ARM_REG_SP

from jerboa_link.framing import MAX_ENCODED, encode, seal
from jerboa_link.protocol import ENABLE, CommandFrame, Status
from mblc_emulator.board import Board
from mblc_emulator.chip import RAM
from mblc_emulator.host import keep_on
from mblc_emulator.timeline import MS

# Most take 1 cycle, a load 2 and a branch up to 4, and flash has 2 wait states behind a prefetch.
CYCLES_PER_INSTRUCTION = 4
# Six SPI frames of 16 bits at a 32nd of the clock, and six interrupts' entry and exit.
WAITING = 6 * 16 * 32 + 6 * 40
LINE = 93  # the most bytes that can arrive in a tick
LONGEST_FRAME = seal(b"\1" * (MAX_ENCODED - 5))


def command(board):
    hip = (0x7000, 9000, 2000, 1000)
    return encode(CommandFrame(board.frames[-1].sequence, ENABLE, *hip, *hip))


# Each gives the bytes of successive ticks.
STREAMS = {
    "one command": lambda board: [command(board)] * 3,
    "commands": lambda board: [(command(board)[1:] * 4)[:LINE]] * 3,
    "zeros": lambda board: [bytes(LINE)] * 3,
    "short frames": lambda board: [(seal(b"\1\2")[1:] * 12)[:LINE]] * 3,
    # The last byte of a frame costs the CRC of all that came in earlier ticks.
    "longest frame, then commands": lambda board: [
        LONGEST_FRAME[:LINE],
        LONGEST_FRAME[LINE:-1],
        (b"\0" + command(board)[1:] * 4)[:LINE],
    ],
}


@pytest.mark.parametrize("stream", STREAMS)
def test_the_longest_tick_takes_under_half_of_its_period(either_image, stream):
    board, stack = Board(either_image), []
    board.chip.cpu.hook_add(
        unicorn.UC_HOOK_CODE, lambda cpu, *_: stack.append(cpu.reg_read(UC_ARM_REG_SP))
    )
    keep_on(board)
    board.run(14 * MS)
    board.host = lambda _: b""
    board.run((board.chip.peripherals["IWDG"].fed + 0.8 * MS - board.timeline.now) % MS + 2 * MS)
    counts = []
    for data in STREAMS[stream](board):
        board.receive(data)
        before = len(stack)
        board.run(MS)
        counts.append(len(stack) - before)
    assert board.frames[-1].status == Status.ON
    cycles = CYCLES_PER_INSTRUCTION * max(counts) + WAITING
    # An interrupt, with its frame, could come on top of the deepest call.
    depth = board.chip.vector(0) - min(stack) + 128
    print(f"{stream}: {max(counts)} instructions, {cycles} cycles; {depth} bytes of stack")
    assert min(counts) > 1000 and cycles < 72_000 / 2
    assert depth < (board.chip.vector(0) - RAM) / 2


def test_the_image_is_small(image):
    flash, ram = map(int, re.search(r"(\d+) bytes of flash, (\d+) of RAM", image.report).groups())
    print(image.report)
    assert flash == image.file.stat().st_size < 16 * 1024
    assert ram < 2 * 1024
