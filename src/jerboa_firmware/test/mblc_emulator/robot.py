"""The simulated robot, as something that can be measured at any instant."""

from dataclasses import dataclass

from jerboa_core.config import Config
from jerboa_core.estimator.odometry import encoder_counts
from jerboa_core.plants import make_plant
from jerboa_core.signals import HipCommand, MotorCommand
from mblc_emulator.timeline import MS


@dataclass(frozen=True)
class Hand:
    """Holds the robot, with unloaded legs, until its motors come on."""

    leg_angle: float = 0.0
    distance: float = 0.0
    height: float = 0.27


class Robot:
    """The plant runs a period ahead, so that a sensor can read between two of its steps."""

    def __init__(self, timeline):
        self.config = Config().with_values({"plant.delay": 0})  # here the wires make the delay
        self.plant = make_plant(self.config)
        self.hand = None
        self.hops = 0
        self.last_powered = None  # the truth, at the last step with the motors on
        self._timeline, self._stepped = timeline, 0.0
        self._before = self._after = self.plant.sense()

    def step(self, duties):
        """Each duty is None if that motor is off."""
        enable = None not in duties
        if enable:
            self.hand, self.last_powered = None, self.plant.truth()
        hips = [HipCommand(0.0, 0.0, 0.0, duty or 0.0) for duty in duties]
        if hop := self.plant.step(MotorCommand(0, 0, 0, enable, *hips, 0.0)):
            self.hops = hop.hop
        self._before, self._after = self._after, self.plant.sense()
        self._stepped = self._timeline.now

    def angle(self, side):
        return self._between(side, "angle") + (self.hand.leg_angle if self.hand else 0.0)

    def length(self, side):
        return self._between(side, "length")

    def boom(self):
        """Yaw and pitch, in counts within a turn."""
        if self.hand:
            return encoder_counts(self.config.boom, self.hand.distance, self.hand.height)
        return self._before.boom_yaw, self._before.boom_pitch

    def _between(self, side, name):
        before, after = (
            getattr((sample.left, sample.right)[side], name)
            for sample in (self._before, self._after)
        )
        return before + (after - before) * min((self._timeline.now - self._stepped) / MS, 1.0)
