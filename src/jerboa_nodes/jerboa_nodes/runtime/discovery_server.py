"""Lets a node see the whole graph when Fast DDS finds its peers through a discovery server.

A server tells a plain client only of the endpoints that match the client's own. A guard would then
miss another robot's `arm` service, and one call would arm both. A super client is told of all.

Fast DDS heeds `ROS_SUPER_CLIENT` only if its XML profile leaves the discovery protocol as SIMPLE,
and it looks the variable up in the file of `FASTDDS_ENVIRONMENT_FILE` before the environment.
"""

import json
import os
import re
from pathlib import Path

SUPER_CLIENT = {"ROS_SUPER_CLIENT": "TRUE"}
"""The environment that makes a super client. With no discovery server it changes nothing."""

NO_PEERS = (
    "the guard has found no other process through the discovery server (ROS_DISCOVERY_SERVER or "
    "your Fast DDS profile), so it cannot see the ROS graph. Check that the server runs. One on "
    "another computer also needs JERBOA_DISCOVERY_RANGE=SUBNET"
)

_TRUE = ("TRUE", "true", "True", "1")  # the spellings that Fast DDS takes
# Fast DDS accepts files that a strict XML parser refuses, so these read the text itself.
_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_DEFAULT_PARTICIPANT = re.compile(
    rb"<participant\s[^>]*is_default_profile\s*=\s*[\"']true[\"'].*?</participant\s*>", re.DOTALL
)
_PROTOCOL = re.compile(rb"(<discoveryProtocol\s*>\s*)(\w+)")
_OTHER_PROCESSES_IGNORED = re.compile(rb"<ignoreParticipantFlags\s*>[^<]*FILTER_DIFFERENT_PROCESS")


def super_client_profile(file: str) -> bytes | None:
    """Return this profile with SUPER_CLIENT in place of CLIENT, or None if it makes no client."""
    text = _profile_text(file)
    if _protocol(_default_participant(text)) != b"CLIENT":
        return None
    return _PROTOCOL.sub(
        lambda tag: tag[1] + b"SUPER_CLIENT" if tag[2] == b"CLIENT" else tag[0], text
    )


def uses_server(profiles: list[str]) -> bool:
    """Whether a node that loads these profile files, in this order, is a server's client."""
    protocol = _protocol(_participant_in_force(profiles)[1])
    if protocol == b"SIMPLE":
        return bool(_variable("ROS_DISCOVERY_SERVER"))
    return protocol in (b"CLIENT", b"SUPER_CLIENT")


def why_graph_is_hidden(profiles: list[str]) -> str:
    """Name the setting that still hides other nodes, with its remedy. Return "" if none does."""
    file, participant = _participant_in_force(profiles)
    protocol = _protocol(participant)
    if protocol == b"CLIENT":
        return f"{file} makes it a plain client of a discovery server: write SUPER_CLIENT there"
    if _OTHER_PROCESSES_IGNORED.search(participant):
        return f"{file} hides the other processes on this computer: remove ignoreParticipantFlags"
    by_variable = protocol == b"SIMPLE" and _variable("ROS_DISCOVERY_SERVER")
    if by_variable and _variable("ROS_SUPER_CLIENT") not in _TRUE:
        return "the file in FASTDDS_ENVIRONMENT_FILE turns ROS_SUPER_CLIENT off: make it TRUE there"
    return ""


def _participant_in_force(profiles: list[str]) -> tuple[str, bytes]:
    """Return the last file that has a default participant, and that participant's XML."""
    for file in reversed(profiles):
        if participant := _default_participant(_profile_text(file)):
            return file, participant
    return "", b""


def _profile_text(file: str) -> bytes:
    try:
        return _COMMENT.sub(b"", Path(file).read_bytes())
    except OSError:
        return b""  # Fast DDS goes on without the file too


def _default_participant(text: bytes) -> bytes:
    participants: list[bytes] = _DEFAULT_PARTICIPANT.findall(text)
    return participants[-1] if participants else b""


def _protocol(participant: bytes) -> bytes:
    tag = _PROTOCOL.search(participant)
    return tag[2] if tag else b"SIMPLE"


def _variable(name: str) -> str:
    """Return a variable as Fast DDS reads it."""
    try:
        return str(json.loads(Path(os.environ["FASTDDS_ENVIRONMENT_FILE"]).read_bytes())[name])
    except (KeyError, OSError, TypeError, ValueError):
        return os.environ.get(name, "")
