"""The plant behind the board's sensors, drive and watchdog. It has no clock and does no I/O."""

from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.config.link import Calibration
from jerboa_core.constants import PERIOD_NS
from jerboa_core.plants import make_plant
from jerboa_core.plants.boom import BoomEncoders
from jerboa_core.signals import HIP_OFF, HipCommand, MotorCommand
from jerboa_link.board.watchdog import Watchdog
from jerboa_link.mounting import mountings
from jerboa_link.protocol import (
    SIMULATED_FLAG,
    VOLTAGE_UNIT,
    ZEROED_FLAG,
    CommandFrame,
    SensorFrame,
    Status,
)

_WRAP = 1 << 32
_MOST_FLIGHTS = 100
_HIGHEST_VOLTAGE = 0xFFFF  # in VOLTAGE_UNIT: the most that a frame can carry
_BOOT_TIME = _WRAP - 10_000_000  # us: the clock wraps 10 s into every run, so hosts meet it


class Electronics:
    """`calibration.*` and `boom.*` say how the sensors are mounted: what a host must find out."""

    def __init__(self, config: Config) -> None:
        self._held_encoders = BoomEncoders(config)
        self.plant = make_plant(config)
        self._mountings = mountings(config.calibration)
        plain = replace(config.calibration, done=False, simulated=False) == Calibration()
        self._flags = SIMULATED_FLAG | (ZEROED_FLAG if plain else 0)
        self._angles = [0.0, 0.0]
        self.stuck = [False, False]
        self.voltage: float | None = None
        """The bus voltage to report in place of the plant's."""
        self.held: tuple[float, ...] = ()
        """Leg angle, distance and height that the sensors show until the motors come on."""
        self.hops = 0
        self.flights: list[tuple[float, float]] = []
        """The true speed and height of the first hops since the motors came on."""
        self.reboot()

    def reboot(self) -> None:
        """Start again as from power-up."""
        self.watchdog = Watchdog()
        self.sequence = -1

    def tick(self, received: list[CommandFrame]) -> SensorFrame:
        """Run one period under the commands that have come in. Return the sample that ends it."""
        self.sequence += 1
        watchdog = self.watchdog
        watchdog.tick(self.sequence % _WRAP, received)
        enable = watchdog.status is Status.ON
        left = right = HIP_OFF
        if enable:
            self.held = ()
            left, right = self._hip(0, watchdog.command[2:6]), self._hip(1, watchdog.command[6:])
        if hop := self.plant.step(MotorCommand(0, 0, 0, enable, left, right, 0.0)):
            self.hops = hop.hop
            if hop.hop <= _MOST_FLIGHTS:
                self.flights.append((round(hop.speed, 4), round(hop.height, 5)))
        elif not enable and self.hops:
            self.hops, self.flights = 0, []
        return self._sample()

    def _hip(self, side: int, fields: tuple[int, ...]) -> HipCommand:
        hip = self._mountings[side].command(*fields)
        if not self.stuck[side]:
            return hip
        # The plant would close the loop on the true angle, which this board no longer sees.
        error = hip.angle - self._angles[side]
        return HipCommand(0.0, 0.0, 0.0, hip.duty + hip.angle_gain * error)

    def _sample(self) -> SensorFrame:
        sensors, boom, watchdog = self.plant.sense(), self.plant.boom_counts(), self.watchdog
        legs: list[int] = []
        for side, leg in enumerate((sensors.left, sensors.right)):
            if self.stuck[side]:
                leg = replace(leg, angle=self._angles[side])
            elif self.held:
                leg = replace(leg, angle=leg.angle + self.held[0])
            self._angles[side] = leg.angle
            legs += self._mountings[side].reading_fields(leg)
        counts = boom.yaw, boom.pitch
        if self.held:
            counts = self._held_encoders.read(*self.plant.boom.angles(*self.held[1:]))
        time = _BOOT_TIME + self.sequence * (PERIOD_NS // 1000)
        head = self.sequence % _WRAP, time % _WRAP, watchdog.status, self._flags
        volts = sensors.bus_voltage if self.voltage is None else self.voltage
        voltage = min(max(round(volts / VOLTAGE_UNIT), 0), _HIGHEST_VOLTAGE)
        return SensorFrame._make(
            (*head, watchdog.command_age, watchdog.commands, *legs, voltage, *counts)
        )
