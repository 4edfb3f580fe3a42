"""Each way in which a port can be unusable has its own message. All on real pseudo-terminals."""

import fcntl
import os
import random
import select
import struct
import termios
import tty
from dataclasses import replace
from pathlib import Path

import pytest

from jerboa_core.config.link import Link
from jerboa_core.errors import BadInput
from jerboa_link.framing import encode
from jerboa_link.port import Port, latency_warning
from jerboa_link.protocol import CommandFrame, SensorFrame, Status

SAMPLE = SensorFrame(*range(15))


@pytest.fixture
def terminal():
    master, slave = os.openpty()
    tty.setraw(slave)
    with os.fdopen(master, "wb", buffering=0) as board:
        yield board, Link(port=os.ttyname(slave), connect_timeout=0.2)
    os.close(slave)


def test_a_missing_port(tmp_path):
    with pytest.raises(BadInput, match="ttyUSB9: no such serial port"):
        Port(Link(port=str(tmp_path / "ttyUSB9")))


def test_a_file_or_folder_is_not_a_port_and_is_left_alone(tmp_path):
    file = tmp_path / "notes"
    file.write_text("keep")
    for path in file, tmp_path:
        with pytest.raises(BadInput, match="not a serial port"):
            Port(Link(port=str(path)))
    assert file.read_text() == "keep"


def test_a_port_is_busy_until_it_is_closed(terminal):
    _, link = terminal
    first = Port(link)
    with pytest.raises(BadInput, match="busy"):
        Port(link)
    first.close()
    Port(link).close()


def test_a_forbidden_port(terminal):
    _, link = terminal
    Path(link.port).chmod(0)
    user = os.geteuid()
    os.seteuid(user or 65534)  # root may open anything
    try:
        with pytest.raises(BadInput, match=r"permission denied.*dialout"):
            Port(link)
    finally:
        os.seteuid(user)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", r"sends nothing.*link\.dtr.*DTR is released and RTS asserted"),
        (random.Random(0).randbytes(2000), "baud rate is probably wrong; link.baud is 921600"),
        (encode(SAMPLE, version=2), "protocol version 2 and this software version 1"),
    ],
    ids=["silence", "baud", "version"],
)
def test_a_board_that_is_not_understood(terminal, data, message):
    board, link = terminal
    port = Port(link)
    board.write(data)
    with pytest.raises(BadInput, match=message):
        port.await_board()
    port.close()


def test_frames_arrive_until_the_device_goes(terminal):
    board, link = terminal
    port = Port(link)
    board.write(encode(SAMPLE))
    assert port.receive(30) == [SAMPLE]
    board.close()
    with pytest.raises(OSError, match=r"gone|Input/output"):
        port.receive(30)
    port.close()


def test_a_board_that_does_not_read_never_blocks_the_host(terminal):
    board, link = terminal
    port = Port(link)
    for _ in range(1000):
        port.send(bytes(1000))
    board.write(encode(SAMPLE))
    assert port.receive(30) == [SAMPLE]
    port.close()


def test_a_slow_latency_timer_is_reported_with_its_cure(tmp_path):
    timer = tmp_path / "ttyUSB0/latency_timer"
    timer.parent.mkdir()
    alias = tmp_path / "by-id"
    alias.symlink_to(tmp_path / "ttyUSB0")
    assert latency_warning(str(alias), tmp_path) == ""
    timer.write_text("16\n")
    assert "16 ms" in latency_warning(str(alias), tmp_path)
    assert str(timer) in latency_warning(str(alias), tmp_path)
    timer.write_text("1\n")
    assert latency_warning(str(alias), tmp_path) == ""


@pytest.fixture
def name_in_kernel(terminal, tmp_path, monkeypatch):
    """Gives the terminal's device number a name, in a folder laid out as /sys/dev/char is."""
    number = Path(terminal[1].port).stat().st_rdev
    monkeypatch.setattr("jerboa_link.port._BY_NUMBER", tmp_path)
    entry = tmp_path / f"{os.major(number)}:{os.minor(number)}"
    return lambda name: entry.symlink_to(f"../../devices/usb1/1-1/tty/{name}")


def test_the_latency_timer_is_found_under_a_renamed_device(terminal, name_in_kernel, tmp_path):
    timer = tmp_path / "ttyUSB3/latency_timer"
    timer.parent.mkdir()
    timer.write_text("16\n")
    assert latency_warning(terminal[1].port, tmp_path) == ""
    name_in_kernel("ttyUSB3")
    assert str(timer) in latency_warning(terminal[1].port, tmp_path)


@pytest.fixture
def modem_requests(monkeypatch):
    """A pseudo-terminal has no DTR or RTS. This answers for them, and lists what is asked."""
    requests, ioctl = [], fcntl.ioctl

    def with_modem_lines(descriptor, request, *arguments):
        if request in (termios.TIOCMBIS, termios.TIOCMBIC):
            requests.append((*struct.unpack("I", arguments[0]), request == termios.TIOCMBIS))
        elif request == termios.TIOCEXCL:
            requests.append("barred")
        elif request != termios.TIOCMGET:
            return ioctl(descriptor, request, *arguments)
        return 0

    monkeypatch.setattr(fcntl, "ioctl", with_modem_lines)
    monkeypatch.setattr("jerboa_link.port.time.sleep", requests.append)
    return requests


DTR, RTS = termios.TIOCM_DTR, termios.TIOCM_RTS


@pytest.mark.parametrize(
    ("name", "settings", "rts", "then"),
    [
        ("ttyUSB0", {}, True, [0.3, (DTR, False)]),
        ("ttyUSB0", {"rts": "released"}, False, [0.3, (DTR, False)]),
        ("ttyACM0", {}, True, []),
        ("ttyACM0", {"dtr": "released"}, True, [(DTR, False)]),
        ("ttyUSB0", {"dtr": "asserted", "rts": "released"}, False, []),
    ],
)
def test_a_reset_is_long_and_ends_after_rts_is_set_and_other_programs_are_barred(
    terminal, name_in_kernel, modem_requests, name, settings, rts, then
):
    name_in_kernel(name)
    Port(replace(terminal[1], **settings)).close()
    assert modem_requests == [(DTR, True), (RTS, rts), "barred", *then]


def test_frames_from_before_the_reset_are_dropped(terminal, modem_requests, monkeypatch):
    board, link = terminal

    def an_adapter_delivers_late(_):
        board.write(encode(SAMPLE))
        line = os.open(link.port, os.O_RDONLY | os.O_NOCTTY)
        assert select.select([line], [], [], 30)[0]
        os.close(line)

    monkeypatch.setattr("jerboa_link.port.time.sleep", an_adapter_delivers_late)
    port = Port(link)
    board.write(encode(fresh := SAMPLE._replace(time=7)))
    assert port.receive(30) == [fresh]
    port.close()


def test_only_a_board_that_reports_a_failed_sensor_is_told_to_be_off(terminal):
    board, link = terminal
    port = Port(replace(link, connect_timeout=30))
    for sequence, status in enumerate(Status):
        board.write(encode(SAMPLE._replace(sequence=sequence, status=status)))
        assert port.await_board().status == status
    assert os.read(board.fileno(), 1000) == encode(CommandFrame(4))
    port.close()
