"""The chip, wired to the robot as docs/firmware.md says and as the image's settings declare."""

import math
from functools import partial

from jerboa_link.framing import Parser
from jerboa_link.protocol import SensorFrame
from mblc_emulator.chip import Chip
from mblc_emulator.devices import COMMAND_PINS, LegSensor, Line, MotorController
from mblc_emulator.peripheral import insist
from mblc_emulator.robot import Robot
from mblc_emulator.serial import BYTE_TIME
from mblc_emulator.timeline import MS, Timeline

SIDES = ("LEFT", "RIGHT")
HIP_ZEROS = (6.2, 2.5)  # rad; the left hip's angle wraps as it swings
HIP_SIGNS = (1, -1)  # the motors face each other
_PERIODS = (1.013 * MS, 0.991 * MS)  # of the motor controllers, whose clocks are assumed to be RC
_SELECT_PINS = ("A4", "C4")
_BOOM_PINS = (("E2", "E3"), ("C6", "C7"))
_HOST_TIME = 0.3 * MS  # from a frame's last byte to the first of its answer
_DECODING = 0.9 * MS  # from a pulse's start to its torque; the longest pulse is 0.88 ms


class Board:
    """Set `host` to a function from a frame's bytes to those of its answer, and call `run`."""

    def __init__(self, image, **chip_options):
        self._settings = settings = image.settings
        self.timeline = Timeline()
        self.robot = Robot(self.timeline)
        self.lines = {pin: Line(self.timeline) for pin in (*COMMAND_PINS, "D0", "D1")}
        self.legs = [LegSensor(partial(self._leg_count, side)) for side in (0, 1)]
        self.motors = [
            MotorController(
                self, settings[f"{name}_PORT"], _PERIODS[side], partial(self._rotor, side)
            )
            for side, name in enumerate(SIDES)
        ]
        self.motor_signs = [settings[f"{name}_MOTOR_SIGN"] for name in SIDES]
        self.battery = self.robot.config.plant.bus_voltage
        self.host = lambda data: b""
        self.frames = []
        self._parser = Parser(SensorFrame)
        self._uart = f"USART{settings['HOST_UART']}"
        self._boom = self.robot.boom()
        self.chip = Chip(image.file.read_bytes(), self.timeline, self, **chip_options)
        self.timeline.after(MS, self._step_robot)

    def run(self, duration):
        self.chip.run_until(self.timeline.now + duration)

    def receive(self, data):
        """Bytes from the host, all at once."""
        self.chip.peripherals[self._uart].receive(data)

    # What the chip calls.

    def pin_changed(self, pin, level):
        if pin in self.lines:
            self.lines[pin].set(level)
        elif pin in _SELECT_PINS and level == 1:
            insist(self.timeline.now >= self.chip.peripherals["SPI1"].ends, "a frame was cut")
            self.legs[_SELECT_PINS.index(pin)].deselect()

    def sent(self, uart, data):
        if uart == self._uart:
            self.frames += self._parser.feed(data)
            if answer := self.host(data):
                self.timeline.after(_HOST_TIME + len(answer) * BYTE_TIME, self.receive, answer)

    def exchange(self, word, mode, rate):
        levels = [self.chip.level(pin) for pin in _SELECT_PINS]
        insist(levels in ([0, 1], [1, 0]), "one leg sensor must be selected")
        return self.legs[levels.index(0)].exchange(word, mode, rate)

    def volts(self, pin):
        if pin != f"C{self._settings['BATTERY_INPUT']}":
            return 0.0
        return self.battery * 3300 / self._settings["BATTERY_FULL_SCALE_MV"]

    def _rotor(self, side):
        return HIP_ZEROS[side] + HIP_SIGNS[side] * self.robot.angle(side)

    def _leg_count(self, side):
        settings, name = self._settings, SIDES[side]

        def linkage_angle(micrometres):
            reach = micrometres - settings["LEG_OFFSET_UM"]
            return math.acos(reach / (2 * settings["LEG_LINK_UM"]))

        bend = linkage_angle(self.robot.length(side) * 1e6) - linkage_angle(settings["LEG_REST_UM"])
        counts = settings[f"{name}_LEG_SIGN"] * round(bend / math.tau * 2**14)
        return (settings[f"{name}_LEG_REST_COUNT"] + counts) % 2**14

    def _step_robot(self):
        duties = []
        for motor, wiring, mounting in zip(self.motors, self.motor_signs, HIP_SIGNS, strict=True):
            duty = motor.duty()
            duties.append(duty and duty * wiring * mounting)
        self.robot.step(duties)
        boom, turn = self.robot.boom(), self.robot.config.boom.counts_per_turn
        for pins, now, before in zip(_BOOM_PINS, boom, self._boom, strict=True):
            self.chip.quadrature(pins, round(math.remainder(now - before, turn)))
        self._boom = boom
        pulses = self.motors[0].command.pulses
        late = self.timeline.now - pulses[-1][0] - _DECODING if pulses else 0.0
        self.timeline.after(MS - math.remainder(late, MS), self._step_robot)
