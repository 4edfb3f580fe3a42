"""Each way in which a port can be unusable has its own message. All on real pseudo-terminals."""

import os
import random
import tty
from pathlib import Path

import pytest

from jerboa_core.config.link import Link
from jerboa_core.errors import BadInput
from jerboa_link.framing import encode
from jerboa_link.port import Port, latency_warning
from jerboa_link.protocol import SensorFrame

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
        (b"", "sends nothing"),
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
