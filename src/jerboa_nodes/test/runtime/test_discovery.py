"""The profile of a wider reach is only read here. Nothing is started with one."""

import subprocess
import sys
from xml.etree import ElementTree

import pytest

from jerboa_nodes.runtime.discovery import profile, reach_warning

GUARD = """
import rclpy
from std_srvs.srv import Trigger
from jerboa_nodes.runtime.discovery import discovery, use_loopback_udp
use_loopback_udp()
with discovery(guard=True, control=True):
    rclpy.init()
    rclpy.create_node("guard").create_service(Trigger, "stop", id)
"""


def found(text, tag):
    return ElementTree.fromstring(text).findall(f".//{{*}}{tag}")


@pytest.mark.parametrize(
    ("subnet", "peers", "confined"),
    [
        (False, [], True),
        (False, ["127.0.0.1"], True),
        (False, ["192.0.2.1"], False),
        (True, [], False),
    ],
)
def test_every_reach_is_udp_that_never_blocks(subnet, peers, confined):
    text = profile(subnet, peers, guard=True, control=True)
    assert [each.text for each in found(text, "type")] == ["UDPv4"]
    assert found(text, "non_blocking_send")[0].text == "true"
    assert bool(found(text, "interfaceWhiteList")) == confined
    addresses = {each.text for each in found(text, "address")}
    assert addresses >= set(peers) and ("239.255.0.1" in addresses) == subnet


@pytest.mark.parametrize(("guard", "period"), [(True, 0.05), (False, 1.0)])
def test_a_guard_announces_itself_most_often(guard, period):
    seconds, nanoseconds = found(profile(False, [], guard, True), "leaseAnnouncement")[0]
    assert int(seconds.text) + int(nanoseconds.text) / 1e9 == period


def test_the_middleware_knows_every_tag():
    """It would log an error for one that it does not, and go on without the profile."""
    done = subprocess.run([sys.executable, "-c", GUARD], capture_output=True, check=True, text=True)
    assert done.stdout + done.stderr == ""


def test_a_middleware_that_cannot_be_confined_is_named():
    assert "rmw_zenoh_cpp ignores the discovery range" in reach_warning("rmw_zenoh_cpp")
    assert reach_warning("rmw_fastrtps_cpp") == reach_warning("rmw_cyclonedds_cpp") == ""
