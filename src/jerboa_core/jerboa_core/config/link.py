"""Parameters of the serial link to the mainboard, and the robot's calibration."""

from dataclasses import dataclass

from jerboa_core.config.declaration import parameter


@dataclass(frozen=True)
class Link:
    """The serial link."""

    port: str = parameter("/dev/ttyUSB0", "", "The mainboard's serial port.")


@dataclass(frozen=True)
class Calibration:
    """What `jerboa calibrate` measures."""

    done: bool = parameter(False, "", "True once measured. Arming is refused until then.")
