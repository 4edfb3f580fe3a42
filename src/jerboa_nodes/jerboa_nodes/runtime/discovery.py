"""How far a process's ROS traffic reaches, and a Fast DDS profile on which no viewer can stall it.

- No shared memory: a viewer that is killed there slows every publish until its lease runs out.
- Sends that never block: a slow link would hold up the publisher. What waits for that link counts
  against the socket's buffer, which is large so that it leaves room for everyone else.
"""

import contextlib
import os
import socket
import tempfile
from collections.abc import Iterator
from pathlib import Path

from rclpy.utilities import get_rmw_implementation_identifier

from jerboa_core.errors import BadInput
from jerboa_nodes.runtime.discovery_server import (
    SUPER_CLIENT,
    super_client_profile,
    uses_server,
    why_graph_is_hidden,
)

_PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
_FOLDER_PROFILES = ("DEFAULT_FASTRTPS_PROFILES.xml", "DEFAULT_FASTDDS_PROFILES.xml")
_OBEDIENT = ("fastrtps", "cyclonedds", "connextdds")  # these keep to the discovery range
_LOOPBACK, _MULTICAST = "127.0.0.1", "239.255.0.1"
_REMOTE_PARTICIPANTS = 4  # announced to on each peer; any others find us by their own list

# A new client often misses the reply to its first announcement, which comes before it listens. It
# then waits for our next, by default 3 s, and Fast DDS takes a fixed 0.18 s from there. A guard's
# short lease lets the `arm` service of a killed robot leave the graph soon.
_BEACON = """
<discovery_config>
  <leaseDuration><sec>5</sec><nanosec>0</nanosec></leaseDuration>
  <leaseAnnouncement><sec>0</sec><nanosec>50000000</nanosec></leaseAnnouncement>
</discovery_config>"""
_ANNOUNCEMENT = """
<discovery_config>
  <leaseAnnouncement><sec>1</sec><nanosec>0</nanosec></leaseAnnouncement>
</discovery_config>"""
# A service's answer waits for a client that is not yet fully discovered: by default for 100 ms,
# which would trip the board's watchdog. The two ends match at different times, and what is sent in
# between is lost. By default the repair of a call, or of its answer, begins only after 70 ms.
_SERVICES = """
<data_writer profile_name="service">
  <qos><reliability>
    <kind>RELIABLE</kind>
    <max_blocking_time><sec>0</sec><nanosec>15000000</nanosec></max_blocking_time>
  </reliability></qos>
  <times><{heartbeat}><sec>0</sec><nanosec>10000000</nanosec></{heartbeat}></times>
  <historyMemoryPolicy>PREALLOCATED_WITH_REALLOC</historyMemoryPolicy>
</data_writer>
<data_reader profile_name="service">
  <times><{acknack}><sec>0</sec><nanosec>1000000</nanosec></{acknack}></times>
  <historyMemoryPolicy>PREALLOCATED_WITH_REALLOC</historyMemoryPolicy>
</data_reader>"""
# With no such pause, each sample that is sent wakes a timer's thread twice: 3 % of a core a topic.
_STREAMS = """
<data_writer profile_name="stream" is_default_profile="true">
  <times><{suppression}><sec>0</sec><nanosec>5000000</nanosec></{suppression}></times>
</data_writer>"""
_TAGS = {  # in Fast DDS 2 and 3
    "heartbeat": ("heartbeatPeriod", "heartbeat_period"),
    "acknack": ("initialAcknackDelay", "initial_acknack_delay"),
    "suppression": ("nackSupressionDuration", "nack_supression_duration"),
}
_PROFILE = """<?xml version="1.0" encoding="UTF-8"?>
<profiles xmlns="http://www.eprosima.com">
  <transport_descriptors><transport_descriptor>
    <transport_id>udp</transport_id>
    <type>UDPv4</type>
    <receiveBufferSize>16777216</receiveBufferSize>
    <sendBufferSize>16777216</sendBufferSize>
    <non_blocking_send>true</non_blocking_send>
    <maxInitialPeersRange>32</maxInitialPeersRange>
    {interfaces}
  </transport_descriptor></transport_descriptors>
  <participant profile_name="jerboa" is_default_profile="true"><rtps>
    <useBuiltinTransports>false</useBuiltinTransports>
    <userTransports><transport_id>udp</transport_id></userTransports>
    <builtin>{beacon}{listening}<initialPeersList>{peers}</initialPeersList></builtin>
  </rtps></participant>
  {endpoints}
</profiles>
"""


_profile_wanted = False


def use_loopback_udp() -> None:
    """Have `discovery` use our profile. Call before ROS first starts in this process.

    Fast DDS reads a profile only once, and the profile is then all that limits its reach.
    """
    global _profile_wanted
    _profile_wanted = True


@contextlib.contextmanager
def discovery(*, guard: bool = False, control: bool = False) -> Iterator[str]:
    """Hold the environment in which ROS and its first node start. Yield a warning, or nothing.

    A process with a `guard` announces itself often, so that a new client can stop it at once. One
    on a robot's `control` path never waits long for a client. A user's own profile is kept,
    except that a discovery server's client becomes a super client, which sees the whole graph.
    A robot's guard that still could not see it raises `BadInput`.
    """
    # A sourced ROS install sets the range to the whole subnet, so it cannot be a mere default.
    reach = os.environ.get("JERBOA_DISCOVERY_RANGE") or "LOCALHOST"
    middleware = get_rmw_implementation_identifier()
    ours = _profile_wanted and not any(map(os.environ.get, _PROFILE_VARIABLES))
    settings = {"ROS_AUTOMATIC_DISCOVERY_RANGE": reach} | SUPER_CLIENT
    fast_dds, variable = "fastrtps" in middleware, _PROFILE_VARIABLES[_fast_dds_3()]
    with contextlib.ExitStack() as stack:

        def use_profile(variable: str, content: bytes) -> None:
            file = stack.enter_context(tempfile.NamedTemporaryFile("wb", 0, suffix=".xml"))
            file.write(content)
            settings[variable] = file.name

        if ours and fast_dds and reach in ("LOCALHOST", "SUBNET"):
            text = profile(reach == "SUBNET", _static_peers(), guard, control)
            use_profile(variable, text.encode())
            settings["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "SYSTEM_DEFAULT"  # as the profile says
        for name in filter(os.environ.get, _PROFILE_VARIABLES):
            if fast_dds and (promoted := super_client_profile(os.environ[name])):
                use_profile(name, promoted)
        before = {name: os.environ.get(name) for name in settings}
        os.environ.update(settings)
        try:
            cause = why_graph_is_hidden(_profile_files()) if fast_dds and guard else ""
            blind = (
                cause and f"the guard could not see another robot's `arm` service, since {cause}"
            )
            if blind and control:
                raise BadInput(blind)
            yield blind or reach_warning(middleware)
        finally:
            for name, value in before.items():
                if value is None:
                    os.environ.pop(name, None)
                else:
                    os.environ[name] = value


def behind_server() -> bool:
    """Whether this process finds the others through a discovery server."""
    return "fastrtps" in get_rmw_implementation_identifier() and uses_server(_profile_files())


def reach_warning(middleware: str) -> str:
    """Say so if this middleware cannot be kept on this machine."""
    if any(name in middleware for name in _OBEDIENT):
        return ""
    return (
        f"{middleware} ignores the discovery range, so Jerboa cannot keep its nodes on this "
        "machine: whoever reaches this middleware's router or network can arm the robot"
    )


def profile(subnet: bool, peers: list[str], guard: bool, control: bool) -> str:
    """Return the Fast DDS profile. With no peer elsewhere, it uses the loopback interface alone."""
    remote = [peer for peer in peers if not peer.startswith("127.")]
    first_port = 7410 + 250 * _domain()  # of discovery, by the RTPS standard
    locators = [(_LOOPBACK, 0), *[(_MULTICAST, 0)] * subnet]
    locators += [(peer, first_port + 2 * n) for peer in remote for n in range(_REMOTE_PARTICIPANTS)]
    only_loopback = f"<interfaceWhiteList><address>{_LOOPBACK}</address></interfaceWhiteList>"
    no_multicast = "<metatrafficUnicastLocatorList><locator/></metatrafficUnicastLocatorList>"
    return _PROFILE.format(
        interfaces="" if subnet or remote else only_loopback,
        beacon=_BEACON if guard else _ANNOUNCEMENT,
        listening="" if subnet else no_multicast,
        peers="".join(
            f"<locator><udpv4><address>{address}</address><port>{port}</port></udpv4></locator>"
            for address, port in locators
        ),
        endpoints=_endpoints() if control else "",
    )


def _profile_files() -> list[str]:
    """Return the profiles that Fast DDS loads, in order. The last is in the working folder."""
    newer = _fast_dds_3()
    named = os.environ.get(_PROFILE_VARIABLES[newer]) or os.environ.get(_PROFILE_VARIABLES[0], "")
    skipped = os.environ.get("SKIP_DEFAULT_XML_FILE", "").startswith("1")
    return [named] if skipped else [named, _FOLDER_PROFILES[newer]]


def _endpoints() -> str:
    newer = _fast_dds_3()
    return (_SERVICES + _STREAMS).format_map({key: tags[newer] for key, tags in _TAGS.items()})


def _static_peers() -> list[str]:
    addresses = []
    for peer in filter(None, map(str.strip, os.environ.get("ROS_STATIC_PEERS", "").split(";"))):
        try:
            addresses.append(socket.gethostbyname(peer))
        except (OSError, UnicodeError):
            raise BadInput(f"ROS_STATIC_PEERS: {peer[:100]!r} has no IPv4 address") from None
    return addresses


def _domain() -> int:
    text = os.environ.get("ROS_DOMAIN_ID", "")
    return int(text) if text.isdecimal() else 0  # ROS itself refuses a bad one


def _fast_dds_3() -> bool:
    """As in Kilted. It renamed tags and the variable, and logs errors if the old one is set."""
    return "/libfastdds.so" in Path("/proc/self/maps").read_text()
