"""Hand-made states and commands, and a guard that is fed with them."""

import math
from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.safety import Guard
from jerboa_core.signals import (
    HIP_OFF,
    Drive,
    GuardState,
    HopState,
    Intent,
    MotorCommand,
    Phase,
    RequestKind,
)

MS = 10**6  # ns
HELD = HopState(
    stamp=70_000 * MS,
    source=7,
    sample=3,
    superseded=False,
    drive=Drive.OFF,
    bus_voltage=16.0,
    winding_temperature=25.0,
    phase=Phase.HELD,
    hop=0,
    left_contact=False,
    right_contact=False,
    leg_angle=0.0,
    leg_angle_rate=0.0,
    leg_split=0.0,
    leg_length=0.2,
    leg_length_rate=0.0,
    momentum=0.0,
    height=0.0,
    speed=0.0,
    vertical_speed=0.0,
    since_touchdown=0.0,
    since_liftoff=0.0,
    touchdown_angle=0.0,
    liftoff_angle=0.0,
    liftoff_vertical_speed=0.0,
    apex_speed=0.0,
    apex_height=0.0,
)
"""A sound robot in someone's hands, with its motors off."""

STANCE = {"phase": Phase.EXTENSION, "left_contact": True, "right_contact": True}
STAND = STANCE | {"leg_split": 1.0}
FLIGHT = {"phase": Phase.DESCENT, "since_liftoff": 0.1, "apex_height": 0.25}
FROM_A_STAND = {"run.start": "stand"}


def configured(values=None):
    return Config().with_values(values or {})


def sample(ms=0, ns=0, **fields):
    """Return a state with the motors on, this long after `HELD`."""
    return replace(HELD, **{"stamp": HELD.stamp + ms * MS + ns, "drive": Drive.ON} | fields)


def legs(left, right):
    """Return the fields for these angles, with both toes down or both up."""
    return {"leg_angle": (left + right) / 2, "leg_split": left - right}


def above(limit):
    return math.nextafter(limit, math.inf)


def below(limit):
    return math.nextafter(limit, -math.inf)


class Bench:
    """A guard that has seen one sample, with the motors off. Later ones keep its `pose`."""

    def __init__(self, values=None, **pose):
        self.guard, self.pose = Guard(configured(values)), pose
        self.guard.step(replace(HELD, **pose))

    @classmethod
    def dropping(cls, values=None):
        """Armed in someone's hands."""
        return cls(values).arm()

    @classmethod
    def standing(cls, values=None):
        """Armed on the floor, with its legs apart."""
        return cls(FROM_A_STAND | (values or {}), **STAND).arm()

    @property
    def row(self) -> GuardState:
        return self.guard.current

    @property
    def notice(self):
        return self.guard.status().notice

    def arm(self):
        assert self.ask(RequestKind.ARM).accepted
        return self

    def ask(self, kind, value=""):
        return self.guard.handle(kind, value)

    def intend(self, intent: Intent):
        return self.ask(RequestKind.INTENT, intent.name.lower())

    def step(self, ms=1, ns=0, **fields):
        stamp = self.guard.state.stamp + ms * MS + ns
        self.guard.step(sample(stamp=stamp, **self.pose | fields))

    def run(self, ms, **fields):
        """Let time pass, in samples that are as far apart as is not stale."""
        for start in range(0, ms, 50):
            self.step(min(50, ms - start), **fields)

    def command(self, **fields):
        return replace(MotorCommand.answer(self.guard.state, HIP_OFF, HIP_OFF), **fields)

    def offer(self, **fields):
        """Take a command through the guard as a node does. Return what goes to the motors."""
        command = self.command(**fields)
        for _ in range(5):
            if (request := self.guard.review(command)) is None:
                return self.guard.bound(command)
            self.ask(*request)
        raise AssertionError(f"the review does not end: {request}")
