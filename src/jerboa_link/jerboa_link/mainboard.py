"""The host's view of a mainboard: frames become samples, and commands become frames."""

import secrets

from jerboa_core.config import Config
from jerboa_core.config.link import Calibration
from jerboa_core.signals import Drive, LegSensors, MotorCommand
from jerboa_link.clock import BoardClock
from jerboa_link.framing import encode
from jerboa_link.hip_monitor import HipMonitor
from jerboa_link.mounting import mountings
from jerboa_link.protocol import (
    ENABLE,
    SIMULATED_FLAG,
    VOLTAGE_UNIT,
    WATCHDOG_PERIODS,
    ZEROED_FLAG,
    CommandFrame,
    SensorFrame,
    Status,
)

_WRAP = 1 << 32
_OFF, _ON = int(Status.OFF), int(Status.ON)


class Mainboard:
    """Each connection and each boot is a new source, and only its own commands reach it."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._left, self._right = mountings(config.calibration)
        self._hips = HipMonitor(config), HipMonitor(config)
        self._source = self._sample = self._answered = 0
        self._idle = Drive.UNCALIBRATED  # the drive while the board says it is off
        self.simulated = False
        self.tripped = ""
        """Why the bridge holds the motors off until the controller says off too, or empty."""
        self.latest: LegSensors | None = None
        """The newest sample, or None since `forget`."""

    def forget(self) -> None:
        """Note that the connection is lost. The windings are taken to stay as hot as they were."""
        self.latest = None

    def sense(self, frame: SensorFrame, arrival: int, superseded: bool = False) -> LegSensors:
        """Convert the next frame, which was read at `arrival` ns on the host's clock."""
        previous = self.latest
        periods = (frame.sequence - self._sample) % _WRAP
        if previous is None or not 0 < periods < _WRAP // 2:
            self._begin(frame, arrival)
            previous = None
        else:
            self._sample += periods
        status = frame.status
        if status == _ON and not self.tripped:
            drive = Drive.ON
        else:
            ready = status == _OFF and not self.tripped
            drive = self._idle if ready or self._idle is Drive.UNCALIBRATED else Drive.TRIPPED
            self._left.rewind()
            self._right.rewind()
        stamp = self._clock.stamp(frame.time, arrival, may_step=status == _OFF)
        left = self._left.reading(frame.left_angle, frame.left_length, frame.left_duty)
        right = self._right.reading(frame.right_angle, frame.right_length, frame.right_duty)
        voltage = frame.bus_voltage * VOLTAGE_UNIT
        left_hip, right_hip = self._hips
        if previous is not None and stamp > previous.stamp:
            elapsed, powered = (stamp - previous.stamp) * 1e-9, status == _ON
            left_hip.step(previous.left, left, elapsed, voltage, powered)
            right_hip.step(previous.right, right, elapsed, voltage, powered)
            if left_hip.stuck or right_hip.stuck:
                side = "left" if left_hip.stuck else "right"
                self.tripped = f"the {side} hip is driven but its encoder does not move"
        self.latest = sensors = LegSensors(
            stamp,
            self._source,
            self._sample,
            left,
            right,
            voltage,
            max(left_hip.temperature, right_hip.temperature),
            drive,
            self.simulated,
            superseded,
            frame.boom_yaw,
            frame.boom_pitch,
        )
        return sensors

    def answer(self, command: MotorCommand) -> bytes:
        """Return the frame for a command, or nothing if it is not for a recent sample of ours."""
        age = self._sample - command.sample
        if self.latest is None or command.source != self._source or not 0 <= age < WATCHDOG_PERIODS:
            return b""
        # With two controllers running, the one that says off wins, whichever is first.
        repeated, self._answered = command.sample <= self._answered, command.sample
        sequence = command.sample % _WRAP
        if not command.enable:
            self.tripped = ""
        elif repeated:
            return b""
        elif self._idle is Drive.OFF and not self.tripped:
            try:
                left = self._left.command_fields(command.left)
                right = self._right.command_fields(command.right)
                return encode(CommandFrame(sequence, ENABLE, *left, *right))
            except (ValueError, OverflowError):
                self.tripped = "NaN in a command"
        return encode(CommandFrame(sequence))

    def motors_off(self) -> bytes:
        """Return a frame that stops the motors without waiting for the watchdog."""
        return encode(CommandFrame(self._sample % _WRAP))

    def _begin(self, frame: SensorFrame, arrival: int) -> None:
        calibration = self._config.calibration
        self.simulated = simulated = bool(frame.flags & SIMULATED_FLAG)
        if simulated and frame.flags & ZEROED_FLAG:
            calibration = Calibration(done=True, simulated=True)
        self._left, self._right = mountings(calibration)
        if not calibration.done or (calibration.simulated and not simulated):
            self._idle = Drive.UNCALIBRATED
        else:
            self._idle = Drive.DRY_RUN if self._config.link.dry_run else Drive.OFF
        self._source = 1 + secrets.randbelow(_WRAP - 1)
        self._sample, self._answered = frame.sequence, -1
        self._clock = BoardClock(frame.time, arrival)
