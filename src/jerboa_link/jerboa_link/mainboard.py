"""The host's view of a mainboard: frames become samples, and commands become frames."""

import secrets

from jerboa_core.config import Config
from jerboa_core.config.link import Calibration
from jerboa_core.safety.checks import BOARD_STOPPED, NAN_COMMAND, STALE
from jerboa_core.signals import Arming, Drive, GuardState, LegSensors, MotorCommand
from jerboa_link.clock import BoardClock
from jerboa_link.framing import encode, encode_command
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

NO_IDS = "they name no sample: copy `source` and `sample` from the hop_state that each answers"
ANSWERED = "their samples are answered already: is a second controller running?"
SILENT_CONTROLLER = "no commands came: the controller or the estimator has stalled or ended"

_WRAP = 1 << 32
_LONG = WATCHDOG_PERIODS // 2  # samples; a delay this long is most of a watchdog's trip
# Looking up an enum's member is slow.
_OFF, _ON = int(Status.OFF), int(Status.ON)
_IDLE, _DRIVEN = Drive.OFF, Drive.ON


class Mainboard:
    """Each connection and each boot is a new source, and only its own commands reach it."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self._left, self._right = mountings(config.calibration)
        self._hips = HipMonitor(config), HipMonitor(config)
        self._source = self._sample = self._answered = 0
        self._old_source = -1
        self._lost = self._bunch = 0  # samples: since the last command, and in the latest bunch
        self._mishap = -WATCHDOG_PERIODS, ""  # the latest that could trip the board, by its sample
        self._restarted = False
        self._idle = Drive.UNCALIBRATED  # the drive while the board says it is off
        self.simulated = False
        self.tripped = ""
        """Why the bridge holds the motors off until a command says off, or empty."""
        self.latest: LegSensors | None = None
        """The newest sample, or None since `forget`."""

    @property
    def temperatures(self) -> tuple[float, float]:
        """Of the left and the right winding, as estimated, in degC."""
        return self._hips[0].temperature, self._hips[1].temperature

    @temperatures.setter
    def temperatures(self, both: tuple[float, float]) -> None:
        self._hips[0].temperature, self._hips[1].temperature = both

    def forget(self) -> None:
        """Note that the connection is lost. The windings are taken to stay as hot as they were."""
        self.latest = None

    def sense(
        self,
        frame: SensorFrame,
        arrival: int,
        superseded: bool = False,
        arming: Arming = Arming.UNGUARDED,
        guard_state: GuardState = GuardState.UNKNOWN,
    ) -> LegSensors:
        """Convert the next frame, which was read at `arrival` ns on the host's clock."""
        previous = self.latest
        periods = (frame.sequence - self._sample) % _WRAP
        if previous is None or not 0 < periods < _WRAP // 2:
            self._begin(frame, arrival)
            previous = None
        else:
            self._sample += periods
            self._lost += periods - 1
        self._restarted = previous is None
        self._bunch = self._bunch + 1 if superseded else 0
        if self._lost > _LONG:
            self._note(f"{STALE}, as {self._lost} samples were lost on the link")
        elif self._bunch > _LONG:
            self._note("this computer stalled, a step took too long, or the port held samples back")
        elif self._sample - self._answered > _LONG and not self._recent_mishap():
            self._note(SILENT_CONTROLLER)
        status = frame.status
        if status == _ON and not self.tripped:
            drive = _DRIVEN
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
            left_hip.step(previous.left, left, elapsed, voltage, powered, right.angle)
            right_hip.step(previous.right, right, elapsed, voltage, powered, left.angle)
            if left_hip.stuck or right_hip.stuck:
                side = "left" if left_hip.stuck else "right"
                self.tripped = f"the {side} hip is driven but its encoder does not move"
        left_heat, right_heat = left_hip.temperature, right_hip.temperature
        self.latest = sensors = LegSensors(
            stamp,
            self._source,
            self._sample,
            left,
            right,
            voltage,
            left_heat if left_heat > right_heat else right_heat,
            drive,
            self.simulated,
            superseded,
            frame.boom_yaw,
            frame.boom_pitch,
            arming,
            guard_state,
        )
        return sensors

    def why_tripped(self, frame: SensorFrame) -> str:
        """Name the cause, given the latest frame, whose drive is `TRIPPED`."""
        if self.tripped:
            return self.tripped
        if self._restarted or frame.status == Status.BOOTED:
            return "the board restarted"
        if frame.status == Status.SENSOR_FAILURE:
            cause = "one of its sensors failed"
        elif frame.status != Status.WATCHDOG:
            cause = f"its status is {frame.status}"
        else:
            cause = self._recent_mishap() or "the link delayed or lost the commands"
        return f"{BOARD_STOPPED}: {cause}"

    def objection(self, command: MotorCommand) -> str | None:
        """Return None if a command can go to the board; else why not, or "" if that is no news."""
        age = self._sample - command.sample
        if self.latest is None or command.source == self._old_source:
            return ""  # it was on its way when the connection was lost
        if command.source != self._source:
            if command.source or command.sample:
                return "they answer the samples of a simulation, a replay or another robot"
            return NO_IDS
        if age < 0:
            return "they answer samples that are yet to come"
        if age >= WATCHDOG_PERIODS:
            if self._recent_mishap() == SILENT_CONTROLLER:
                self._note("the controller's commands came too late")
            late = f"they answer samples that are {WATCHDOG_PERIODS} ms old or more"
            return (late if command.sample else NO_IDS) if command.enable else ""
        # With two controllers running, the one that says off wins, whichever is first.
        if command.enable and command.sample <= self._answered:
            return ANSWERED
        return None

    def answer(self, command: MotorCommand) -> bytes:
        """Return the frame for a command, or nothing if there is an `objection` to it."""
        return self.frame(command) if self.objection(command) is None else b""

    def frame(self, command: MotorCommand) -> bytes:
        """Return the frame for a command to which there is no `objection`."""
        self._answered, self._lost = command.sample, 0
        sequence = command.sample % _WRAP
        if not command.enable:
            self.tripped = ""
        elif self._idle is _IDLE and not self.tripped:
            try:
                left = self._left.command_fields(command.left)
                right = self._right.command_fields(command.right)
                return encode_command(sequence, ENABLE, *left, *right)
            except (ValueError, OverflowError):
                self.tripped = NAN_COMMAND
        return encode(CommandFrame(sequence))

    def motors_off(self) -> bytes:
        """Return a frame that stops the motors without waiting for the watchdog."""
        return encode(CommandFrame(self._sample % _WRAP))

    def _note(self, mishap: str) -> None:
        self._mishap = self._sample, mishap

    def _recent_mishap(self) -> str:
        """The board's trip may show only after the trouble has passed."""
        sample, mishap = self._mishap
        return mishap if 0 <= self._sample - sample < WATCHDOG_PERIODS else ""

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
        self._old_source = self._source or -1
        self._source = 1 + secrets.randbelow(_WRAP - 1)
        self._sample, self._answered = frame.sequence, -1
        self._clock = BoardClock(frame.time, arrival)
