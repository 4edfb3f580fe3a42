"""When the board lets the motors run. The firmware's tests hold the C code to this model."""

from jerboa_link.protocol import (
    ENABLE,
    OLDEST_AGE,
    WATCHDOG_PERIODS,
    CommandFrame,
    Status,
)


class Watchdog:
    """A board's command handling, from its boot on."""

    def __init__(self) -> None:
        self.status = Status.BOOTED
        self.command = CommandFrame(0)
        self.command_age = OLDEST_AGE
        self.commands = 0

    def tick(self, sequence: int, received: list[CommandFrame], *, sensed: bool = True) -> None:
        """Take the commands that came in before the sample with this sequence number."""
        self.command_age = min(self.command_age + 1, OLDEST_AGE)
        for command in received:
            age = (sequence - command.sequence) % 2**32
            if 0 < age < WATCHDOG_PERIODS:
                self.command, self.command_age = command, age
                self.commands = (self.commands + 1) % 2**16
                if command.enable != ENABLE:
                    self.status = Status.OFF
                elif self.status is Status.OFF:
                    self.status = Status.ON
        if not sensed:
            self.status = Status.SENSOR_FAILURE
        elif self.status <= Status.ON and self.command_age >= WATCHDOG_PERIODS:
            self.status = Status.WATCHDOG
