"""Parameters of the serial link to the mainboard, and the robot's calibration."""

from dataclasses import dataclass

from jerboa_core.config.declaration import parameter

_ANY_ANGLE = (-6.3, 6.3)
_ANY_OFFSET = (-0.5, 0.5)


@dataclass(frozen=True)
class Link:
    """The serial link."""

    port: str = parameter("/dev/ttyUSB0", "", "The mainboard's serial port.")
    baud: int = parameter(
        921600, "bit/s", "Line speed. 1 kHz needs at least 460800.", (9600, 12_000_000)
    )
    connect_timeout: float = parameter(
        3.0, "s", "How long to wait for the board's first frame.", (0.1, 600)
    )
    stuck_duty: float = parameter(
        0.04, "", "A hip that is driven harder than this must move.", (0, 1), assumed=True
    )
    stuck_time: float = parameter(
        0.02, "s", "How long its encoder may then read the same.", (0.005, 10), assumed=True
    )
    dry_run: bool = parameter(False, "", "Run everything, but never enable the motors.")
    dtr: str = parameter(
        "auto",
        "",
        "The DTR line. Asserted, it holds an MBLC in reset, so `auto` asserts it only for a board "
        "with USB of its own (`ttyACM`), which may wait for it.",
        choices=("auto", "asserted", "released"),
    )
    rts: str = parameter(
        "asserted",
        "",
        "The RTS line. Released during a reset, it starts an MBLC's bootloader.",
        choices=("asserted", "released"),
    )


@dataclass(frozen=True)
class Calibration:
    """What `jerboa calibrate` measures."""

    done: bool = parameter(False, "", "True once measured. Arming is refused until then.")
    simulated: bool = parameter(False, "", "Measured on a simulated board: void on a real one.")
    left_zero: float = parameter(0.0, "rad", "Left encoder, leg straight down.", _ANY_ANGLE)
    right_zero: float = parameter(0.0, "rad", "Right encoder, leg straight down.", _ANY_ANGLE)
    left_reversed: bool = parameter(False, "", "True if it falls as the left toe goes ahead.")
    right_reversed: bool = parameter(False, "", "True if it falls as the right toe goes ahead.")
    left_length_offset: float = parameter(0.0, "m", "Added to the left length.", _ANY_OFFSET)
    right_length_offset: float = parameter(0.0, "m", "Added to the right length.", _ANY_OFFSET)
