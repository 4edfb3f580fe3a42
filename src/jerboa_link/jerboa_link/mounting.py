"""Between a leg as the controller sees it and its sensors and motor as they are mounted."""

from jerboa_core.config.link import Calibration
from jerboa_core.signals import HipCommand, LegReading
from jerboa_link.protocol import (
    ANGLE_GAIN_UNIT,
    ANGLE_UNIT,
    FULL_DUTY,
    LENGTH_UNIT,
    RATE_GAIN_UNIT,
    TURN,
    signed_angle,
)

_LARGEST = 0xFFFF


class Mounting:
    """One leg: ``angle = direction (raw - zero)``, and ``length = raw + length_offset``."""

    def __init__(self, zero: float, reverse: bool, length_offset: float) -> None:
        self._zero = round(zero / ANGLE_UNIT)
        direction = -1 if reverse else 1
        self._angle_unit = direction * ANGLE_UNIT
        self._full_duty = direction * FULL_DUTY
        self._length_offset = length_offset
        self._counts = 0

    def reading(self, angle: int, length: int, duty: int) -> LegReading:
        """Convert a frame's fields. The angle starts within half a turn of zero, and unwraps."""
        self._counts += signed_angle(angle - self._zero - self._counts)
        return LegReading(
            self._counts * self._angle_unit,
            length * LENGTH_UNIT + self._length_offset,
            duty / self._full_duty,
        )

    def rewind(self) -> None:
        """Forget whole turns, such as those of a leg that was spun by hand."""
        self._counts = 0

    def command_fields(self, hip: HipCommand) -> tuple[int, int, int, int]:
        """Return a frame's fields. Raises ValueError or OverflowError unless all are finite."""
        # Rounding comes first because it refuses NaN, which min and max would let through.
        angle_gain = round(hip.angle_gain / ANGLE_GAIN_UNIT)
        rate_gain = round(hip.rate_gain / RATE_GAIN_UNIT)
        duty = round(hip.duty * self._full_duty)
        return (
            (self._zero + round(hip.angle / self._angle_unit)) % TURN,
            0 if angle_gain < 0 else _LARGEST if angle_gain > _LARGEST else angle_gain,
            0 if rate_gain < 0 else _LARGEST if rate_gain > _LARGEST else rate_gain,
            -FULL_DUTY if duty < -FULL_DUTY else FULL_DUTY if duty > FULL_DUTY else duty,
        )

    def reading_fields(self, leg: LegReading) -> tuple[int, int, int]:
        """The inverse of `reading`, for the simulated board."""
        return (
            (self._zero + round(leg.angle / self._angle_unit)) % TURN,
            min(max(round((leg.length - self._length_offset) / LENGTH_UNIT), 0), _LARGEST),
            round(leg.duty * self._full_duty),
        )

    def command(self, angle: int, angle_gain: int, rate_gain: int, duty: int) -> HipCommand:
        """The inverse of `command_fields`, for the simulated board."""
        return HipCommand(
            signed_angle(angle - self._zero) * self._angle_unit,
            angle_gain * ANGLE_GAIN_UNIT,
            rate_gain * RATE_GAIN_UNIT,
            duty / self._full_duty,
        )


def mountings(calibration: Calibration) -> tuple[Mounting, Mounting]:
    """Return the left and the right leg's mounting."""
    c = calibration
    return (
        Mounting(c.left_zero, c.left_reversed, c.left_length_offset),
        Mounting(c.right_zero, c.right_reversed, c.right_length_offset),
    )
