"""Whatever fails, the image's motor lines go low, and stay so until a host starts afresh."""
# ruff: noqa: E402  (the tools are checked before the emulator is imported)

import pytest

from mblc_emulator.image import require_tools

require_tools()

from jerboa_link.framing import encode
from jerboa_link.protocol import ENABLE, CommandFrame, Status
from mblc_emulator.board import Board
from mblc_emulator.chip import FIRST_INTERRUPT, RESET_TIME
from mblc_emulator.devices import COMMAND_PINS
from mblc_emulator.host import keep_on
from mblc_emulator.system import FASTEST_LSI
from mblc_emulator.timeline import MS, US

LIMIT = 50 * MS


def running(image, phase=0.0, **options):
    """A board whose motors are on. `phase` is the time since their pulses began."""
    board = Board(image, **options)
    keep_on(board)
    board.run(25 * MS)
    assert board.frames[-1].status == Status.ON
    board.run((board.motors[0].command.pulses[-1][0] + phase - board.timeline.now) % MS)
    return board


def time_to_low(board, fault):
    """From the fault to the end of the last pulse. The host goes on enabling, if it is there."""
    start = board.timeline.now
    fault(board)
    board.run(LIMIT + 20 * MS)
    assert all(board.lines[pin].level == 0 for pin in COMMAND_PINS)
    return max(sum(motor.command.pulses[-1]) for motor in board.motors) - start


def no_pulse_is_cut(board):
    widths = [width for motor in board.motors for _, width in motor.command.pulses]
    return widths == pytest.approx([0.5 * MS] * len(widths), abs=0.1 * US)


def setting(path, value):
    def fault(board):
        group, side, name = path
        setattr(getattr(board, group)[side], name, value)

    return fault


def flag_errors_for_ever(board):
    board.legs[1].flag_error()
    board.timeline.after(MS, flag_errors_for_ever, board)


def test_the_lines_are_low_from_reset_until_a_command_enables_them(either_image):
    board = Board(either_image)
    board.host = lambda _: encode(CommandFrame(board.frames[-1].sequence, ENABLE))
    board.run(60 * MS)
    assert {frame.status for frame in board.frames} == {Status.BOOTED}
    for pin in COMMAND_PINS:
        _, (time, level) = board.lines[pin].changes
        assert level == 0 and time - RESET_TIME < 20 * US
    keep_on(board)
    board.run(10 * MS)
    driven = [line for line in map(board.lines.get, COMMAND_PINS) if line.pulses]
    assert {*driven} == {motor.command for motor in board.motors}
    assert no_pulse_is_cut(board)


def test_silence_from_the_host(image):
    board = running(image)
    elapsed = time_to_low(board, lambda board: setattr(board, "host", lambda _: b""))
    print(f"{elapsed / MS:.1f} ms")
    assert 35 * MS < elapsed < 41 * MS
    assert board.frames[-1].status == Status.WATCHDOG and no_pulse_is_cut(board)


SENSOR_FAULTS = {
    "position stuck low": (setting(("motors", 0, "share"), 0), 15),
    "position stuck high": (setting(("motors", 1, "share"), 1), 15),
    "position too short": (setting(("motors", 1, "share"), 0.07), 15),
    "position too long": (setting(("motors", 0, "share"), 0.93), 15),
    "position too fast": (setting(("motors", 0, "period"), 0.5 * MS), 15),
    "position a wrap too slow": (setting(("motors", 0, "period"), (1 + 65536 / 36000) * MS), 15),
    "leg parity": (setting(("legs", 0, "spoil"), lambda word: word ^ 0x0010), 12),
    "leg error bit": (flag_errors_for_ever, 12),
    "leg unplugged": (setting(("legs", 0, "spoil"), lambda word: 0xFFFF), 12),
    "leg data stuck low": (setting(("legs", 1, "spoil"), lambda word: 0), 12),
    "leg magnet lost": (setting(("legs", 1, "diagnostics"), 0x09FF), 12),
    "leg overflow": (setting(("legs", 0, "diagnostics"), 0x0380), 12),
    "leg past straight": (setting(("legs", 0, "count"), lambda: 6000), 12),
    "leg past folded": (setting(("legs", 1, "count"), lambda: 12000), 12),
}


@pytest.mark.parametrize("name", SENSOR_FAULTS)
def test_a_failed_sensor(image, name):
    board, (fault, milliseconds) = running(image), SENSOR_FAULTS[name]
    elapsed = time_to_low(board, fault)
    print(f"{name}: {elapsed / MS:.1f} ms")
    assert elapsed < milliseconds * MS
    assert board.frames[-1].status == Status.SENSOR_FAILURE and no_pulse_is_cut(board)


def test_a_battery_input_at_its_limit(other_image):
    board = running(other_image)
    assert time_to_low(board, lambda board: setattr(board, "battery", 40)) < 12 * MS
    assert board.frames[-1].status == Status.SENSOR_FAILURE


def test_a_leg_sensor_that_has_failed_can_be_used_again(image):
    board = running(image)
    time_to_low(board, setting(("legs", 0, "spoil"), lambda word: 0xFFFF))
    board.legs[0].spoil = lambda word: word
    board.legs[0].flag_error()
    keep_on(board)
    board.run(10 * MS)
    assert board.frames[-1].status == Status.ON


@pytest.mark.parametrize("phase", [0.05 * MS, 0.45 * MS, 0.99 * MS])
def test_a_hard_fault_with_stack_and_memory_spoiled(image, phase):
    board = running(image, phase)
    elapsed = time_to_low(board, lambda board: board.chip.crash())
    print(f"{elapsed / MS:.2f} ms")
    assert elapsed < MS and no_pulse_is_cut(board)
    assert len(board.chip.watchdog_resets) == 1 and board.frames[-1].status == Status.BOOTED


def test_every_vector_but_the_two_interrupts_halts_as_a_hard_fault_does(image):
    board = running(image)
    vectors = [board.chip.vector(number) for number in range(3, FIRST_INTERRUPT + 82)]
    assert len(vectors) - vectors.count(vectors[0]) == 2 and vectors[0] & 1
    assert time_to_low(board, lambda board: board.chip.take_exception(FIRST_INTERRUPT)) < MS


def test_a_clock_that_stops(image):
    board = running(image, 0.1 * MS)
    elapsed = time_to_low(board, lambda board: board.chip.lose_clock())
    print(f"{elapsed / MS:.3f} ms")
    assert elapsed < 0.1 * MS
    count = len(board.frames)
    board.run(300 * MS)  # it restarts, finds no clock, and halts for good
    assert len(board.chip.watchdog_resets) == 1 and len(board.frames) == count
    assert [board.lines[pin].level for pin in (*COMMAND_PINS, "D0", "D1")] == [0, 0, 0, 0, 1, 0]


@pytest.mark.parametrize("masked", [False, True])
def test_a_hung_main_loop_stops_feeding_the_watchdog(image, masked):
    board = running(image)  # with the watchdog's clock at its slowest
    watchdog, start = board.chip.peripherals["IWDG"], board.timeline.now
    elapsed = time_to_low(board, lambda board: board.chip.hang(masked))
    print(f"{elapsed / MS:.1f} ms of {watchdog.timeout / MS:.1f}")
    assert start - MS < watchdog.fed <= start
    assert watchdog.timeout < 14 * MS
    assert board.chip.watchdog_resets == pytest.approx([watchdog.fed + watchdog.timeout])
    assert board.frames[-1].status == Status.BOOTED
    # Unless interrupts are masked, the tick's own ends the pulses first.
    assert elapsed < 14 * MS if masked else elapsed < 6 * MS and no_pulse_is_cut(board)


def test_a_sound_board_outruns_the_watchdog_at_its_fastest(image):
    board = running(image, lsi=FASTEST_LSI)
    board.run(50 * MS)
    assert board.chip.peripherals["IWDG"].timeout == pytest.approx(8 * MS)
    assert not board.chip.watchdog_resets
