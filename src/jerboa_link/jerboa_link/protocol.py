"""The two frames of the link, in the integers that travel on the wire."""

import math
import struct
from enum import IntEnum
from typing import NamedTuple

VERSION = 1
WATCHDOG_PERIODS = 40  # the motors stop when the newest answered sample is this old
OLDEST_AGE = 255

TURN = 1 << 16
ANGLE_UNIT = math.tau / TURN  # rad
LENGTH_UNIT = 1e-5  # m
VOLTAGE_UNIT = 1e-3  # V
FULL_DUTY = 32767
ANGLE_GAIN_UNIT = 1 / 4096  # 1/rad
RATE_GAIN_UNIT = 1e-5  # s/rad

SIMULATED_FLAG = 1
ZEROED_FLAG = 2  # a simulated board whose readings need no calibration
INCREMENTAL_BOOM_FLAG = 4  # the boom's counts start at 0 at each boot
BAD_READING_FLAG = 8  # this sample holds a value, as its reading was bad or missing
JUMP_FLAG = 16  # this sample holds a value, as its reading jumped further than the robot can move


class Status(IntEnum):
    """The board's drive. From BOOTED on, only a disabling command leads back to OFF."""

    OFF = 0
    ON = 1
    BOOTED = 2
    WATCHDOG = 3
    SENSOR_FAILURE = 4


class SensorFrame(NamedTuple):
    """One sample, from the board. Tuples, as one is built in the hot path every millisecond."""

    sequence: int
    time: int
    status: int
    flags: int
    command_age: int
    commands: int
    left_angle: int
    left_length: int
    left_duty: int
    right_angle: int
    right_length: int
    right_duty: int
    bus_voltage: int
    boom_yaw: int
    boom_pitch: int


class CommandFrame(NamedTuple):
    """The answer to the sample with this sequence number. The defaults turn the motors off."""

    sequence: int
    enable: int = 0
    left_angle: int = 0
    left_angle_gain: int = 0
    left_rate_gain: int = 0
    left_duty: int = 0
    right_angle: int = 0
    right_angle_gain: int = 0
    right_rate_gain: int = 0
    right_duty: int = 0


ENABLE = 0xA5  # any other value disables

# By frame type: the kind byte, and the layout of the fields that follow it.
LAYOUTS: dict[type, tuple[int, struct.Struct]] = {
    SensorFrame: (1, struct.Struct("<IIBBBH HHh HHh Hii")),
    CommandFrame: (2, struct.Struct("<IB HHHh HHHh")),
}


def signed_angle(counts: int) -> int:
    """Return the same angle within half a turn of zero."""
    return (counts + TURN // 2) % TURN - TURN // 2
