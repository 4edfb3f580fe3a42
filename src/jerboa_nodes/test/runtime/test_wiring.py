import pytest

from jerboa_core.signals import BoomState
from jerboa_nodes.monitor import Monitor
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.process import Process
from jerboa_nodes.runtime.wiring import ComposedWiring, Wiring


@pytest.mark.parametrize("wiring", [Wiring, lambda: ComposedWiring(set())], ids=["dds", "composed"])
def test_nothing_is_encoded_until_someone_takes_the_topic(probe, wiring):
    with Process(wiring(), namespace="unheard") as process:
        node = process.add(Monitor)
        publish = node.publisher(topics.BOOM_STATE)
        publish("this cannot be encoded")
        process.spin_once(0.0)
        assert not node.wanted(topics.BOOM_STATE)
        heard = probe.collect(topics.BOOM_STATE, "unheard")
        probe.wait_for(lambda: publish(BoomState(0, *[1.5] * 6)) or process.spin_once(0.0) or heard)
        assert heard[0].height == 1.5
