"""A source of samples that says whether it is armed, and knows nothing of the guard's table."""

from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.estimator import Estimator
from jerboa_core.plants import make_plant
from jerboa_core.signals import Arming, Mode, RequestKind
from jerboa_nodes.aoa_controller import AoaController
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.process import Process
from jerboa_nodes.runtime.wiring import ComposedWiring

VALUES = {"run.start": "stand", "setpoint.mode": "speed"}


def test_the_controller_starts_stops_and_drops_requests_as_under_a_guard():
    config, commands = Config().with_values(VALUES), []
    plant, estimator = make_plant(config), Estimator(config)
    wiring = ComposedWiring({topics.HOP_STATE})
    wiring.listen(topics.MOTOR_COMMAND, commands.append)

    def run(seconds):
        for _ in range(round(1000 * seconds)):
            sensors = replace(plant.sense(), arming=Arming.ARMED)
            wiring.deliver(topics.HOP_STATE, estimator.step(sensors))
            plant.step(commands[-1])
        return plant.truth().distance

    with Process(wiring, VALUES) as process:
        node = process.add(AoaController)
        assert abs(run(0.6)) < 0.01 and node.request(RequestKind.START).accepted
        assert run(2) > 0.5 and node.request(RequestKind.STOP).accepted
        run(0.2)
        assert not node.request(RequestKind.START).accepted
        stood = run(3)
        assert node.controller.mode == Mode.STANDING and node.request(RequestKind.START).accepted
        assert run(2) > stood + 0.5
