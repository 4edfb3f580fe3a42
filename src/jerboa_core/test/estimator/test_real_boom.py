"""A boom that bends, twists and leans: its weight against the legs, and the flaws it is told of."""

import math
import os
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np
import pytest

from jerboa_core.config import DECLARATIONS, Config
from jerboa_core.envelope import random_robot
from jerboa_core.estimator import Estimator
from jerboa_core.signals import STANCE, BoomFlaw, BoomUse
from jerboa_core.simulation import Simulation

pytest.importorskip("mujoco", reason='needs the extra: pip install ".[multibody]"')

RUNNING = {"model.kind": "multibody", "setpoint.mode": "speed"}
RUNNING |= {"setpoint.speed": 1.5, "setpoint.height": 0.24}
FLEXING = {"plant.boom_bending": 18, "plant.boom_torsion": 22, "plant.boom_play": 0.006}
FLEXING |= {"plant.boom_backlash": 0.001, "plant.pivot_tilt": 0.01, "plant.resistance_scale": 1.2}
SETTLED = 8  # hops


@dataclass
class Run:
    config: Config
    samples: list
    hops: list

    @classmethod
    def of(cls, values, hops=20):
        simulation, samples = Simulation(Config().with_values(RUNNING | values)), []
        while len(simulation.hops) < hops:
            simulation.step()
            samples.append(simulation.sensors)
            assert not simulation.failure
        return cls(simulation.controller.config, samples, simulation.hops)

    def liftoffs(self, believed=(), spoil=lambda sensors: sensors):
        """Estimate again. Return the state at each liftoff, and the one just before it."""
        states = list(
            map(Estimator(self.config.with_values(dict(believed))).step, map(spoil, self.samples))
        )
        pairs = zip(states[1:], states, strict=False)
        return [(a, b) for a, b in pairs if b.phase in STANCE and a.phase not in STANCE]

    def errors(self, liftoffs):
        """Of each settled hop: the speed at liftoff as a share, and the height after landing."""
        rows = zip(liftoffs, liftoffs[1:], self.hops, strict=False)
        errors = [
            (now.apex_speed / hop.speed - 1, landed.apex_height - hop.height)
            for (now, _), (_, landed), hop in rows
        ]
        return np.array(errors[SETTLED:]).T

    def mean(self):
        return np.mean([(hop.speed, hop.height) for hop in self.hops[-10:]], axis=0)


@cache
def flexing():
    return Run.of(FLEXING)


@cache
def sound_liftoffs():
    return flexing().liftoffs()


@pytest.mark.parametrize(
    "boom",
    [{}, {"plant.boom_bending": 12, "plant.boom_torsion": 16, "plant.boom_damping": 0.03}],
    ids=["usual", "the softest"],
)
def test_a_flexing_boom_is_used_and_the_request_is_met(boom):
    run = Run.of(FLEXING | boom) if boom else flexing()
    liftoffs = run.liftoffs()
    assert {(now.boom, now.boom_flaw) for now, _ in liftoffs[2:]} == {(BoomUse.USED, BoomFlaw.NONE)}
    speeds, heights = run.errors(liftoffs)
    assert np.abs(speeds).max() < 0.03 and np.abs(heights).max() < 0.003
    speed, height = run.mean()
    assert speed == pytest.approx(1.5, rel=0.03) and height == pytest.approx(0.24, abs=0.008)


def test_the_legs_alone_average_the_ringing_of_the_mount_out():
    run = flexing()
    speeds, heights = run.errors(run.liftoffs({"estimator.use_boom": False}))
    assert abs(speeds.mean()) < 0.05 and speeds.std() < 0.01 and np.abs(heights).max() < 0.004


def test_a_robot_with_weak_motors_gets_up_to_a_slow_request():
    slow = RUNNING | {"setpoint.speed": 0.5, "setpoint.height": 0.22}
    speed, _ = Run.of(slow | random_robot(431, slow), 24).mean()
    assert speed == pytest.approx(0.5, rel=0.03)


@pytest.mark.parametrize("believed", [2.25, 2.75, 5.0])
def test_a_wrong_radius_is_named_and_corrected(believed):
    run = flexing()
    liftoffs = run.liftoffs({"boom.radius": believed})
    last, _ = liftoffs[-1]
    assert (last.boom, last.boom_flaw) == (BoomUse.USED, BoomFlaw.RADIUS)
    assert last.boom_flaw_size == pytest.approx(2.5, rel=0.02)
    assert np.abs(run.errors(liftoffs)[0][-5:]).max() < 0.03


FLAWS = {  # the plant's, and the flaw that is named with its size and tolerance
    "tilt": ({"plant.pivot_tilt": math.radians(3)}, BoomFlaw.TILT, math.radians(3), 0.004),
    "backlash": ({"plant.boom_backlash": 0.0044}, BoomFlaw.BACKLASH, 0.0044, 0.001),
    "counterweight": ({"plant.counterweight": 0.3}, BoomFlaw.GRAVITY, 0.3, 0.03),
    "none is there": (
        {"model.counterweight": 0.3, "plant.counterweight": 0},
        BoomFlaw.GRAVITY,
        0,
        0.05,
    ),
    "declared": ({"model.counterweight": 0.3, "plant.counterweight": 0.3}, BoomFlaw.NONE, 0, 0),
}


@pytest.mark.parametrize("name", ["tilt", "backlash", "counterweight", "declared"])
def test_a_flaw_is_named_with_its_size_and_falsifies_neither_speed_nor_height(name):
    values, flaw, size, tolerance = FLAWS[name]
    run = Run.of(FLEXING | values | {"setpoint.speed": -1.5})
    liftoffs = run.liftoffs()
    last, _ = liftoffs[-1]
    assert (last.boom, last.boom_flaw) == (BoomUse.USED, flaw)
    assert last.boom_flaw_size == pytest.approx(size, abs=tolerance)
    speeds, heights = run.errors(liftoffs)
    assert abs(speeds.mean()) < 0.01 and abs(heights.mean()) < 0.003


@pytest.mark.skipif(not os.environ.get("JERBOA_FULL_SWEEP"), reason="in the full sweep")
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("name", "speed"),
    [
        *product([*FLAWS, "short", "long"], [1.5, 2.2]),
        # A slow stance is too short to be sure of the radius, and a slow gait that was planned
        # for a counterweight that is not there sinks.
        *product(["tilt", "backlash", "counterweight", "declared"], [0.5]),
    ],
)
def test_flaws_are_named_at_other_speeds_and_both_ways(name, speed, way):
    radius = 2.25 if name == "short" else 2.75
    values, flaw, *_ = FLAWS.get(name) or ({"plant.boom_radius": radius}, BoomFlaw.RADIUS)
    gait = {"setpoint.speed": way * speed, "setpoint.height": 0.24 if speed > 1 else 0.22}
    last, _ = Run.of(FLEXING | values | gait, 60).liftoffs()[-1]
    assert (last.boom, last.boom_flaw) == (BoomUse.USED, flaw)


@pytest.mark.parametrize("after", [0.03, 0.2], ids=["in stance", "in flight"])
@pytest.mark.parametrize(
    ("encoder", "gain", "use"),
    [
        ("boom_yaw", 0, BoomUse.STILL),
        ("boom_pitch", 0, BoomUse.STILL),
        ("boom_yaw", -1, BoomUse.REVERSED),
        ("boom_pitch", -1, BoomUse.REVERSED),
        ("boom_yaw", 0.5, BoomUse.DISAGREES),
    ],
)
def test_an_encoder_that_fails_in_mid_run_is_named_and_has_taught_nothing(
    encoder, gain, use, after
):
    run = flexing()
    failed = round((run.hops[12].touchdown_time + after) * 1000)
    held = getattr(run.samples[failed], encoder)

    def spoil(sensors):
        change = math.remainder(getattr(sensors, encoder) - held, 16384)
        count = round(held + gain * change) % 16384
        return replace(sensors, **{encoder: count}) if sensors.sample > failed else sensors

    liftoffs = run.liftoffs(spoil=spoil)
    assert {(now.boom, now.boom_flaw) for now, _ in liftoffs[15:]} == {(use, BoomFlaw.NONE)}
    speeds, heights = run.errors(liftoffs)
    assert np.abs(speeds).max() < 0.03 and np.abs(heights).max() < 0.003


@pytest.mark.parametrize("error", [0.008, -0.018, 0.3, 3.0])
def test_one_wild_hip_angle_late_in_a_stance_does_not_upset_the_liftoff(error):
    run = flexing()
    sound = [now for now, _ in sound_liftoffs()]
    wild = {now.sample - early % 10 for early, now in enumerate(sound)}

    def spoil(sensors):
        left = replace(sensors.left, angle=sensors.left.angle + error * (sensors.sample in wild))
        return replace(sensors, left=left)

    for expected, (now, _) in zip(sound, run.liftoffs(spoil=spoil), strict=True):
        assert now.apex_speed == pytest.approx(expected.apex_speed, abs=0.02)
        assert now.apex_height == pytest.approx(expected.apex_height, abs=0.003)


# The powers of the ratios of mass and of length. Time goes with the root of length.
POWERS = {"kg": (1, 0), "m": (0, 1), "N": (1, 0), "N/m": (1, -1), "N s/m": (1, -0.5)}
POWERS |= {"N m": (1, 1), "kg m^2": (1, 2), "Hz": (0, -0.5), "N m/A": (0, 0.5), "ohm": (-1, -0.5)}


@pytest.mark.parametrize(("mass", "length"), [(1.5, 0.13), (12.0, 0.45)])
def test_a_scale_model_is_estimated_as_well(mass, length):
    mass, length = mass / 3.3, length / 0.2
    values = FLEXING | {"setpoint.speed": 1.5 * math.sqrt(length), "setpoint.height": 0.24 * length}
    for name, value in flexing().config.values("model", "plant", "motor", "boom").items():
        if powers := POWERS.get(DECLARATIONS[name].unit):
            values[name] = value * mass ** powers[0] * length ** powers[1]
    run = Run.of(values, 16)
    liftoffs = run.liftoffs()
    assert (liftoffs[-1][0].boom, liftoffs[-1][0].boom_flaw) == (BoomUse.USED, BoomFlaw.NONE)
    speeds, heights = run.errors(liftoffs)
    assert np.abs(speeds).max() < 0.03 and np.abs(heights).max() < 0.003 * length
