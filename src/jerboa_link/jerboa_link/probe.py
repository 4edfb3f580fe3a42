"""First contact with a board: its raw readings, and a weak push to learn a motor's direction.

No calibration exists yet, so the guard cannot run. A push is bounded here in duty, time and travel.
"""

import time
from dataclasses import dataclass

from jerboa_core.constants import PERIOD
from jerboa_core.errors import RunFailed
from jerboa_link.framing import encode
from jerboa_link.port import Port
from jerboa_link.protocol import (
    ANGLE_UNIT,
    ENABLE,
    FULL_DUTY,
    CommandFrame,
    SensorFrame,
    Status,
    signed_angle,
)

MOST_DUTY = 0.1  # 9 A and 0.9 N m, at stall
LONGEST_PUSH = 10.0  # s
TRAVEL = 0.2  # rad of either hip, at which a push ends
_SIDES = ("left", "right")
_SILENCE = 2.0  # s
_UNLOCKING = 200  # samples, in which a sound board takes a disabling command


@dataclass(frozen=True)
class Survey:
    """The newest sample, and how the line did before it."""

    frame: SensorFrame
    lost: float  # share of the samples
    answered: bool  # whether the board takes our commands


def survey(port: Port, duration: float) -> Survey:
    """Listen for `duration` seconds of board time, keeping the motors off."""
    first = newest = _answer(port, _receive(port)[-1])
    count = 0
    while (span := (newest.sequence - first.sequence) % 2**32) * PERIOD < duration:
        frames = _receive(port)
        count += len(frames)
        newest = _answer(port, frames[-1])
    if span >= 2**31:
        raise RunFailed("the board restarted")
    return Survey(newest, max(1 - count / span, 0.0), newest.commands != first.commands)


def push(port: Port, side: str, duty: float, duration: float) -> dict[str, float]:
    """Drive one hip, and return how far each turned, in rad. The other gets a duty of zero."""
    if not (0 < duty <= MOST_DUTY and 0 < duration <= LONGEST_PUSH):
        raise ValueError("a push must be weak and short")
    start = frame = _unlock(port)
    duties = {f"{side}_duty": round(duty * FULL_DUTY)}
    try:
        while True:
            turned = {each: _turn(start, frame, f"{each}_angle") for each in _SIDES}
            elapsed = (frame.sequence - start.sequence) % 2**32 * PERIOD
            if max(map(abs, turned.values())) >= TRAVEL or elapsed >= duration:
                return turned
            port.send(encode(CommandFrame(frame.sequence, ENABLE, **duties)))
            frame = _receive(port)[-1]
            if frame.status not in (Status.OFF, Status.ON):
                raise RunFailed(f"the board stopped the motors: {status_name(frame)}")
    finally:
        _answer(port, frame)


def status_name(frame: SensorFrame) -> str:
    """The board's status in words."""
    known = frame.status in list(Status)
    return Status(frame.status).name.lower().replace("_", " ") if known else str(frame.status)


def _unlock(port: Port) -> SensorFrame:
    """Wait for an OFF that follows our own command: an earlier program's may be about to lapse."""
    first = _answer(port, _receive(port)[-1])
    for _ in range(_UNLOCKING):
        frame = _receive(port)[-1]
        ours = frame.command_age <= (frame.sequence - first.sequence) % 2**32
        if frame.status == Status.OFF and ours:
            return frame
        _answer(port, frame)
    raise RunFailed(f"the board keeps the motors locked off: {status_name(frame)}")


def _turn(start: SensorFrame, end: SensorFrame, field: str) -> float:
    return signed_angle(getattr(end, field) - getattr(start, field)) * ANGLE_UNIT


def _answer(port: Port, frame: SensorFrame) -> SensorFrame:
    port.send(encode(CommandFrame(frame.sequence)))
    return frame


def _receive(port: Port) -> list[SensorFrame]:
    deadline = time.monotonic() + _SILENCE
    try:
        while not (frames := port.receive(_SILENCE)):
            if time.monotonic() > deadline:
                raise RunFailed(port.why_no_frames())
    except OSError:
        raise RunFailed("the connection is lost") from None
    return frames
