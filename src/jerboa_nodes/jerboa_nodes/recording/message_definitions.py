"""What a bag stores about a message type, read from the files that its package installed."""

import json
import os
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path

from jerboa_core.errors import RunFailed

_DIVIDER = "=" * 80


@dataclass(frozen=True)
class MessageDefinition:
    """A type's name, its hash, and its .msg text followed by those of the types within it."""

    name: str
    type_hash: str
    text: str


def message_definition(message_type: type) -> MessageDefinition:
    """Return the definition of a generated message class, laid out as rosbag2 does."""
    package = message_type.__module__.partition(".")[0]
    name = f"{package}/msg/{message_type.__name__}"
    description = json.loads(_installed(name, ".json"))
    hashes = {entry["type_name"]: entry["hash_string"] for entry in description["type_hashes"]}
    text = _installed(name, ".msg") + "".join(
        f"\n{_DIVIDER}\nMSG: {inner.replace('/msg/', '/')}\n{_installed(inner, '.msg')}"
        for inner in hashes
        if inner != name
    )
    return MessageDefinition(name, hashes[name], text)


def _installed(name: str, suffix: str) -> str:
    """Look in the ROS workspaces first, then where pip installs data files."""
    workspaces = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    user = sysconfig.get_path("data", sysconfig.get_preferred_scheme("user"))
    for prefix in (*workspaces, sysconfig.get_path("data"), sys.prefix, user):
        path = Path(prefix, "share", name + suffix)
        if path.is_file():
            return path.read_text(encoding="utf-8")
    raise RunFailed(f"cannot record: share/{name}{suffix} is not installed; source the workspace")
