"""The estimator's states as columns, and where each stance lies among them."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from jerboa_analysis.bag.signals import to_table
from jerboa_analysis.bag.timeline import after_gaps
from jerboa_analysis.table import Column, Floats, Table
from jerboa_core.config import Config
from jerboa_core.estimator import Estimator
from jerboa_core.estimator.straddle import APART
from jerboa_core.signals import STANCE, Drive, HopState, LegSensors, Phase

STATE_FIELDS = (
    *("drive", "phase", "hop", "left_contact", "right_contact", "leg_angle", "leg_angle_rate"),
    *("leg_length", "leg_length_rate", "momentum", "height", "speed", "since_touchdown"),
    *("since_liftoff", "touchdown_angle", "liftoff_angle", "apex_speed", "apex_height"),
    *("liftoff_vertical_speed", "boom", "leg_split", "leg_split_rate", "length_split"),
    *("boom_flaw", "boom_flaw_size"),
)

_SPLITS = {
    "leg_angle": "leg_split",
    "leg_angle_rate": "leg_split_rate",
    "leg_length": "length_split",
}
_BLIND = 0.05  # s without samples, after which the robot may be anywhere
_MOMENTUM_SAMPLES = 5  # at the end of a stance; their median is the momentum at liftoff


def estimate(config: Config, sensors: Iterable[LegSensors], stamp: Column, time: Column) -> Table:
    """Run the estimator, and return what `hop_state` would hold. After a gap it starts afresh."""
    sensors = iter(sensors)

    def runs() -> Iterator[HopState]:
        for start, end in itertools.pairwise([0, *after_gaps(time, _BLIND).tolist(), len(time)]):
            run = map(Estimator(config).step, itertools.islice(sensors, end - start))
            for state in run if start else ():  # a stance that began in the gap has no touchdown
                yield replace(state, phase=Phase.HELD)
                if state.phase not in STANCE:
                    break
            yield from run

    states = to_table("the estimate", runs(), STATE_FIELDS)
    return Table(states.origin, {**states.columns, "stamp": stamp, "time": time})


def each_leg(states: Table, name: str) -> tuple[Floats, Floats]:
    """Return `leg_angle`, its rate or `leg_length` for the left and the right leg.

    This is `HopState.each_leg` for columns. Where a bag lacks the split, the legs are alike.
    """
    split = states.columns.get(_SPLITS[name], 0.0)
    lone = states["left_contact"].astype(float) - states["right_contact"]
    return states[name] + split * (1 - lone) / 2, states[name] - split * (1 + lone) / 2


@dataclass(frozen=True)
class Stances:
    """Rows of `states`, one entry for each stance."""

    states: Table
    first: NDArray[np.intp]  # its first row
    after: NDArray[np.intp]  # one past its last
    landing: NDArray[np.intp]  # one past the last row of the flight that follows
    lifted: NDArray[np.bool_]  # it ended in a liftoff
    landed: NDArray[np.bool_]  # and that flight ended in the next stance

    @classmethod
    def of(cls, states: Table) -> "Stances":
        """Find the stances."""
        phase, hop, drive = states["phase"], states["hop"], states["drive"]
        grounded = np.isin(phase, STANCE)
        kind = np.where(grounded, 1, np.where(phase == Phase.HELD, 0, 2))
        changes = np.flatnonzero((kind[1:] != kind[:-1]) | (hop[1:] != hop[:-1])) + 1
        last = len(states) - 1
        edges = np.concatenate([[0], changes, [last + 1, last + 1]])
        places = np.flatnonzero(grounded[edges[:-2]])
        first, after, landing = edges[places], edges[places + 1], edges[places + 2]
        up, down = after.clip(max=last), landing.clip(max=last)
        # A robot whose motors went off in stance was picked up, and did not lift off.
        cut_off = (drive[first] == Drive.ON) & (drive[up] != Drive.ON)
        lifted = (kind[up] == 2) & (hop[up] == hop[first]) & ~cut_off
        landed = lifted & grounded[down] & (hop[down] == hop[first] + 1)
        return cls(states, first, after, np.where(lifted, landing, after), lifted, landed)

    def spans(self) -> list[slice]:
        """The rows of each stance."""
        return list(map(slice, self.first.tolist(), self.after.tolist()))

    @cached_property
    def split(self) -> Floats:
        """Each stance's widest angle between the legs."""
        split = np.abs(np.subtract(*each_leg(self.states, "leg_angle")))
        return np.array([split[span].max() for span in self.spans()])

    @property
    def apart(self) -> NDArray[np.bool_]:
        """Whether a stance was made with one leg ahead and one behind."""
        return self.split > APART

    def at_liftoff(self, name: str) -> Floats:
        """A column's value in the first row of each flight; NaN where there is none."""
        return np.where(self.lifted, self.states[name].take(self.after, mode="clip"), np.nan)

    def at_landing(self, name: str) -> Floats:
        """A column's value in the first row after each flight; NaN where there is none."""
        return np.where(self.landed, self.states[name].take(self.landing, mode="clip"), np.nan)

    def columns(self, config: Config) -> dict[str, Floats]:
        """Return the columns of the hop table that the estimator gives by itself."""
        states = self.states
        touchdown = states["stamp"][self.first] / 1e9 - states["since_touchdown"][self.first]
        liftoff = self.at_liftoff("stamp") / 1e9 - self.at_liftoff("since_liftoff")
        speed = self.at_liftoff("apex_speed")
        height = np.where(
            self.landed, self.at_landing("apex_height"), self.at_liftoff("apex_height")
        )
        lengths = states["leg_length"], np.minimum(*each_leg(states, "leg_length"))
        spans = zip(self.spans(), self.apart.tolist(), strict=True)
        shortest = np.array([lengths[apart][span].min() for span, apart in spans])
        lean = np.add(*each_leg(states, "leg_angle")) / 2
        leans = lean[self.first], np.where(self.lifted, lean.take(self.after, mode="clip"), np.nan)
        gaps = after_gaps(states["time"])
        seen = np.searchsorted(gaps, self.first) == np.searchsorted(gaps, self.after, side="right")
        momenta = [
            np.median(states["momentum"][span][-_MOMENTUM_SAMPLES:]) for span in self.spans()
        ]
        return {
            "touchdown_time": touchdown,
            "liftoff_time": liftoff,
            "stance_time": liftoff - touchdown,
            "flight_time": self.at_landing("since_liftoff") - self.at_landing("since_touchdown"),
            "touchdown_angle": np.where(
                self.apart, leans[0], states["touchdown_angle"][self.first]
            ),
            "liftoff_angle": np.where(self.apart, leans[1], self.at_liftoff("liftoff_angle")),
            "compression": np.where(seen, config.model.leg_length - shortest, np.nan),
            "speed": speed,
            "height": height,
            "momentum": np.where(self.lifted & seen & ~self.apart, momenta, np.nan),
            "energy": config.model.mass * (speed**2 / 2 + config.model.gravity * height),
            "split": self.split,
        }
