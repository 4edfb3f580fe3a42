"""The profile of a wider reach is only read here. Nothing is started with one."""

import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from jerboa_core.errors import BadInput
from jerboa_nodes.runtime.discovery import discovery, profile, reach_warning
from jerboa_nodes.runtime.discovery_server import super_client_profile, uses_server

GUARD = """
import rclpy
from std_srvs.srv import Trigger
from jerboa_nodes.runtime.discovery import discovery, use_loopback_udp
use_loopback_udp()
with discovery(guard=True, control=True):
    rclpy.init()
    rclpy.create_node("guard").create_service(Trigger, "stop", id)
"""
# Two guards' processes behind a server. Each says when it has seen the other's `arm` service.
TWINS = """
from std_srvs.srv import Trigger
from jerboa_nodes.runtime.discovery import use_loopback_udp
from jerboa_nodes.runtime.node import JerboaNode
from jerboa_nodes.runtime.process import Process
from jerboa_nodes.runtime.wiring import Wiring

class Guard(JerboaNode):
    NAME, GROUPS = "guard", ()

use_loopback_udp()
with Process(Wiring(), guard=True, control=True) as process:
    guard = process.add(Guard)
    guard.create_service(Trigger, "arm", id)
    process.spin(lambda: guard.count_services("/arm") > 1)
    print("has a twin" * (not process.interrupted), flush=True)
    process.spin()
"""
SERVER = "127.0.0.1:11811"
CLIENT_PROFILE = """<?xml version="1.0" encoding="UTF-8"?>
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="lab" is_default_profile="true"><rtps><builtin><discovery_config>
    <discoveryProtocol>CLIENT</discoveryProtocol>
    <discoveryServersList><RemoteServer prefix="44.53.00.5f.45.50.52.4f.53.49.4d.41">
      <metatrafficUnicastLocatorList><locator>
        <udpv4><address>127.0.0.1</address><port>11811</port></udpv4>
      </locator></metatrafficUnicastLocatorList>
    </RemoteServer></discoveryServersList>
  </discovery_config></builtin></rtps></participant>
</profiles>
"""


@pytest.fixture
def isolated(processes, probe):
    """The words that run a command in a new network namespace, which has only loopback."""
    unshare = ["unshare", "--map-root-user", "--net", "sh", "-c"]
    if not all(map(shutil.which, ("unshare", "nsenter", "ip"))):
        pytest.skip("needs unshare, nsenter and ip to make a network namespace")
    holder = processes.start(*unshare, "ip link set lo up && echo ready && exec sleep infinity")
    probe.wait_for(lambda: "ready" in processes.output(holder) or holder.poll() is not None)
    if holder.poll() is not None:
        pytest.skip(f"cannot make a network namespace: {processes.output(holder).strip()}")
    return ["nsenter", f"--target={holder.pid}", "--user", "--net", "--preserve-credentials"]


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


@pytest.mark.parametrize("chosen_by", ["variable", "profile"])
def test_behind_a_server_each_guard_sees_the_other(isolated, processes, probe, tmp_path, chosen_by):
    if not shutil.which("fast-discovery-server"):
        pytest.skip("needs fast-discovery-server")
    (tmp_path / "lab.xml").write_text(CLIENT_PROFILE)
    environment = {
        "variable": {"ROS_DISCOVERY_SERVER": SERVER, "ROS_SUPER_CLIENT": "FALSE"},
        "profile": {"FASTRTPS_DEFAULT_PROFILES_FILE": "lab.xml"},
    }[chosen_by]
    processes.start(*isolated, "fast-discovery-server", "-i", 0, "-l", "127.0.0.1", "-p", 11811)
    command = [*isolated, sys.executable, "-c", TWINS]
    guards = [processes.start(*command, env=os.environ | environment) for _ in range(2)]
    probe.wait_for(lambda: all("has a twin" in processes.output(each) for each in guards))


def test_a_guard_says_so_if_its_server_does_not_answer(isolated, processes, probe):
    impatient = "from jerboa_nodes.runtime import process\nprocess._SERVER_PATIENCE = 0\n"
    environment = os.environ | {"ROS_DISCOVERY_SERVER": SERVER}
    guard = processes.start(*isolated, sys.executable, "-c", impatient + TWINS, env=environment)
    probe.wait_for(lambda: "cannot see the ROS graph" in processes.output(guard))


@pytest.mark.parametrize(
    ("file", "content", "environment", "remedy"),
    [
        ("DEFAULT_FASTRTPS_PROFILES.xml", CLIENT_PROFILE, {}, "write SUPER_CLIENT there"),
        (
            "lab.xml",
            CLIENT_PROFILE.replace(
                "<discoveryServersList>",
                "<ignoreParticipantFlags>FILTER_DIFFERENT_PROCESS</ignoreParticipantFlags>"
                "<discoveryServersList>",
            ),
            {"FASTRTPS_DEFAULT_PROFILES_FILE": "lab.xml"},
            "remove ignoreParticipantFlags",
        ),
        (
            "lab.json",
            f'{{"ROS_DISCOVERY_SERVER": "{SERVER}", "ROS_SUPER_CLIENT": "0"}}',
            {"FASTDDS_ENVIRONMENT_FILE": "lab.json"},
            "make it TRUE there",
        ),
    ],
    ids=["profile in the folder", "filter", "environment file"],
)
def test_a_guard_that_would_be_blind_refuses_on_a_robot_and_warns_in_a_simulation(
    tmp_path, monkeypatch, file, content, environment, remedy
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / file).write_text(content)
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    before = dict(os.environ)
    with pytest.raises(BadInput, match=remedy), discovery(guard=True, control=True):
        pass
    with discovery(guard=True) as warning:
        assert remedy in warning
    assert os.environ == before


@pytest.mark.parametrize(
    "text",
    [
        CLIENT_PROFILE.replace(' is_default_profile="true"', ""),
        CLIENT_PROFILE.replace("<discoveryP", "<!-- <discoveryP").replace("col>\n", "col> -->\n"),
    ],
    ids=["not the default", "commented out"],
)
def test_a_client_profile_that_is_not_in_force_is_left_alone(tmp_path, monkeypatch, text):
    monkeypatch.delenv("ROS_DISCOVERY_SERVER", raising=False)
    file = tmp_path / "lab.xml"
    file.write_text(text)
    assert super_client_profile(str(file)) is None and not uses_server([str(file)])
