"""Keeps a process's ROS traffic on the loopback interface, and off shared memory."""

import os
from pathlib import Path

from rclpy.utilities import get_rmw_implementation_identifier

_PROFILE = Path(__file__).with_name("loopback_udp.xml")
_PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")


def use_loopback_udp() -> None:
    """Call before ROS first starts in this process. Child processes inherit the choice.

    On Fast DDS's shared memory, a viewer that is killed makes every publish several times slower
    until its lease runs out. Whoever has opened discovery or given a profile keeps their choice.
    """
    local = os.environ.get("JERBOA_DISCOVERY_RANGE", "") in ("", "LOCALHOST")
    chosen = any(os.environ.get(name) for name in (*_PROFILE_VARIABLES, "ROS_STATIC_PEERS"))
    fast_dds = "fastrtps" in get_rmw_implementation_identifier()
    if local and not chosen and fast_dds and _PROFILE.is_file():
        os.environ.update(dict.fromkeys(_PROFILE_VARIABLES, str(_PROFILE)))
        os.environ["JERBOA_DISCOVERY_RANGE"] = "SYSTEM_DEFAULT"  # as the profile says
