"""Every speed, any order of requests and every size of robot. JERBOA_FULL_SWEEP=1 runs them all."""

import json
import math
import os
import random

import pytest

from jerboa_core.config import Config
from jerboa_core.signals import Mode, RequestKind
from jerboa_core.simulation import MeanHop, Simulation
from jerboa_core.trials import random_robot

FULL = bool(os.environ.get("JERBOA_FULL_SWEEP"))
SWEEP = pytest.mark.skipif(not FULL, reason="in the full sweep")
SPEEDS = [way * tenths / 10 for tenths in range(3, 27) for way in (1, -1)]


def asking(speed, height):
    return {"setpoint.mode": "speed", "setpoint.speed": speed, "setpoint.height": height}


def ask(simulation, speed, height):
    request = json.dumps(asking(speed, height))
    assert simulation.controller.handle(RequestKind.SET_PARAMETERS, request).accepted


def survives(simulation, seconds):
    for _ in range(round(1000 * seconds)):
        simulation.step()
        if simulation.plant.fall or not simulation.command.enable:
            return False
    return True


def stands_when_stopped(simulation, seconds):
    simulation.controller.handle(RequestKind.STOP)
    while seconds > 0 and simulation.controller.mode != Mode.STANDING and survives(simulation, 0.1):
        seconds -= 0.1
    return survives(simulation, 0.5) and simulation.controller.mode == Mode.STANDING


@pytest.mark.parametrize("start", ["drop", "stand"])
@pytest.mark.parametrize(
    ("speed", "height"),
    [(speed, height) for speed in SPEEDS for height in (0.2, 0.24, 0.3)]
    if FULL
    else [(0.5, 0.22), (-0.7, 0.24), (2.3, 0.2)],
)
def test_every_reachable_speed_starts(start, speed, height):
    simulation = Simulation(Config().with_values(asking(speed, height) | {"run.start": start}))
    assert survives(simulation, 7), simulation.failure
    mean, status = MeanHop.of(simulation.hops), simulation.controller.status()
    assert status.target_speed == speed and mean.speed == pytest.approx(speed, rel=0.05)
    assert mean.height == pytest.approx(status.target_height, abs=0.005)


def follows_random_requests(seed, start):
    """Six requests of 1.5 to 3.5 s each, and a stop. From a stand, a fifth of them are for 0."""
    chance = random.Random(seed)

    def request():
        speed = chance.choice((-1, 1)) * chance.uniform(0.3, 2.6)
        return speed * (start == "drop" or chance.random() > 0.2), chance.uniform(0.2, 0.28)

    values = asking(*request()) | {"model.kind": "multibody", "run.start": start}
    simulation = Simulation(Config().with_values(values | random_robot(seed, values)))
    for count in range(6):
        if count:
            ask(simulation, *request())
        if not survives(simulation, chance.uniform(1.5, 3.5)):
            return False
    return stands_when_stopped(simulation, 9)


@SWEEP
@pytest.mark.parametrize(("start", "first"), [("drop", 11000), ("stand", 12000)])
def test_95_of_100_random_robots_follow_random_requests(start, first):
    pytest.importorskip("mujoco", reason='needs the extra: pip install ".[multibody]"')
    failed = [
        seed for seed in range(first, first + 100) if not follows_random_requests(seed, start)
    ]
    print(f"failed: {failed}")
    assert len(failed) <= 5


def scale_model(mass, length):
    """The Jerboa at another size, in the same gravity and on the same voltage."""
    m, size = mass / 3.3, length / 0.2
    time = math.sqrt(size)
    body = {"mass": mass, "leg_length": length, "stiffness": 4000 * m / size}
    body |= {"damping": 20 * m / time, "leg_inertia": 0.0015 * m * size**2}
    return {f"{group}.{name}": body[name] for group in ("model", "plant") for name in body} | {
        "motor.torque_limit": 7 * m * size,
        "motor.peak_torque": 3.5 * m * size,
        "motor.torque_constant": 0.0955 * time,
        "motor.resistance": 0.186 / (m * time),
        "motor.heat_capacity": 150 * m * size,
        "boom.radius": 2.5 * size,
        "boom.pivot_height": length,
        "plant.thermal_resistance": 0.3 / (m * time),
        "plant.toe_mass": 0.1 * m,
        "plant.boom_mass": 0.6 * m,
        "plant.floor_stiffness": 50000 * m / size,
        "plant.hip_friction": 0.03 * m * size,
    }


def scale_models():
    sizes = (1.5, 0.13), (2.2, 0.16), (5, 0.25), (9, 0.35), (12, 0.45), (12, 0.13), (1.5, 0.45)
    usual = ("robot", "drop", 1.5, 0.13), ("robot", "stand", 12, 0.45)
    for kind in ("robot", "multibody"):
        for start in ("drop", "stand"):
            for size in sizes:
                row = kind, start, *size
                yield pytest.param(*row, marks=() if row in usual else SWEEP)


@pytest.mark.parametrize(("kind", "start", "mass", "length"), list(scale_models()))
def test_a_scale_model_starts_runs_turns_and_stops(kind, start, mass, length):
    time = math.sqrt(length / 0.2)
    speed, height = 1.5 * time, 1.2 * length
    values = scale_model(mass, length) | {"model.kind": kind, "run.start": start}
    simulation = Simulation(Config().with_values(values | asking(speed, height)))
    for way in (1, -1):
        ask(simulation, way * speed, height)
        assert survives(simulation, 5.5 * time), simulation.failure
        mean = MeanHop.of(simulation.hops)
        print(f"{way * mean.speed / speed:.4f} and {mean.height / height:.4f} of the request")
        assert (mean.speed, mean.height) == pytest.approx((way * speed, height), rel=0.03)
    assert stands_when_stopped(simulation, 5 * time)


@pytest.mark.parametrize("share", [0.15, 0.3, 0.5] if FULL else [0.3])
def test_a_robot_with_a_counterweight_runs_and_stops(share):
    values = {"model.counterweight": share, "plant.counterweight": share} | asking(1.2, 0.25)
    simulation = Simulation(Config().with_values(values))
    mean = MeanHop.of(simulation.run(14))
    assert (mean.speed, mean.height) == pytest.approx((1.2, 0.25), rel=0.02)
    assert simulation.controller.status().notice == "" and stands_when_stopped(simulation, 9)
