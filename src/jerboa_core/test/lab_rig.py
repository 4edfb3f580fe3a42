"""The closed loop as a person in a lab meets it: disarmed at first, with a stick and a hand."""

import itertools
import json

import pytest

from jerboa_core.config import Config
from jerboa_core.controller import Controller
from jerboa_core.estimator import Estimator
from jerboa_core.plants import make_plant
from jerboa_core.signals import Mode, RequestKind

DROP = {"setpoint.mode": "speed", "setpoint.speed": 1.2}
STAND = DROP | {"run.start": "stand"}
MULTIBODY = {"model.kind": "multibody"}


class Lab:
    """`stick` is sent on cmd_vel at 20 Hz, unless it is None."""

    def __init__(self, values, held=False):
        if values.get("model.kind") == "multibody":
            pytest.importorskip("mujoco", reason='needs the extra: pip install ".[multibody]"')
        self.config = config = Config().with_values(values)
        self.plant, self.estimator = make_plant(config), Estimator(config)
        self.controller = Controller(config)
        self.hand, self.guard = self.plant.hand, self.controller.guard
        self.stick, self.ms, self.hops, self.notices = None, 0, [], {}
        if held:
            self.hand.hold()
        self.run(0.02)

    def ask(self, kind, value=""):
        return self.controller.handle(RequestKind[kind.upper()], value)

    def must(self, *kinds):
        for kind in kinds:
            outcome = self.ask(kind)
            assert outcome.accepted, outcome.message
        return self

    def set(self, **setpoint):
        values = {f"setpoint.{name}": value for name, value in setpoint.items()}
        return self.ask("set_parameters", json.dumps(values))

    def run(self, seconds, until=lambda: False):
        """Return the plant's truth at each period. `notices` keeps when each was first seen."""
        truths = []
        for _ in range(round(seconds * 1000)):
            if self.ms % 50 == 0:
                if self.stick is not None:
                    self.ask("velocity", repr(float(self.stick)))
                self.notices.setdefault(self.notice, self.ms / 1000)
            self.state = self.estimator.step(self.plant.sense())
            self.command = self.controller.step(self.state)
            if hop := self.plant.step(self.command):
                self.hops.append(hop)
            self.ms += 1
            truths.append(self.plant.truth())
            if until():
                break
        return truths

    def first_told(self, words):
        """Return when a notice with these words was first seen, in s."""
        return min(time for notice, time in self.notices.items() if words in notice)

    @property
    def mode(self):
        return self.controller.mode

    @property
    def notice(self):
        return self.controller.status().notice

    @property
    def stands(self):
        return self.mode == Mode.STANDING


def own_class(folder, text):
    """Return the parameter that runs the class `Mine` in this text."""
    file = folder / "mine.py"
    file.write_text(f"import math\nfrom jerboa_core.signals import *\n{text}")
    return {"run.controller": f"{file}:Mine"}


def travel(truths):
    return max(abs(each.distance - truths[0].distance) for each in truths)


def leg_speed(truths):
    """The fastest that either leg turned, in rad/s."""
    pairs = itertools.pairwise(truths)
    return 1000 * max(
        max(abs(b.left_angle - a.left_angle), abs(b.right_angle - a.right_angle)) for a, b in pairs
    )


def peak_torque(truths):
    return max(abs(each.torque) for each in truths)
