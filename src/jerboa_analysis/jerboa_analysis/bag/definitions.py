"""The installed message definitions, for a bag that carries none, as those before Iron do."""

import dataclasses
import os
import sys
import sysconfig
from pathlib import Path
from typing import Any

from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from jerboa_core import signals
from jerboa_core.errors import BadInput


def installed_types() -> dict[str, Any]:
    """Return Jerboa's types and the standard ones, as `rosbags` describes them."""
    workspaces = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    user = sysconfig.get_path("data", sysconfig.get_preferred_scheme("user"))
    for prefix in (*workspaces, sysconfig.get_path("data"), sys.prefix, user):
        if files := list(Path(prefix, "share/jerboa_msgs/msg").glob("*.msg")):
            types: dict[str, Any] = dict(get_typestore(Stores.ROS2_JAZZY).fielddefs)
            for file in files:
                types |= get_types_from_msg(file.read_text("utf-8"), f"jerboa_msgs/msg/{file.stem}")
            return types
    raise BadInput("the bag has no message definitions, and jerboa_msgs is not installed")


def added_fields(message_type: str) -> set[str]:
    """Return the fields that an older message may lack. They come last, and have defaults."""
    kind = getattr(signals, message_type.rpartition("/")[2], None)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    return {field.name for field in fields if field.default is not dataclasses.MISSING}
