"""scikit-build-core, asking for the ROS wheels only once the machine is known to suit them.

Listed in pyproject.toml, they would fail first, with a bare "no matching distribution".
"""

from pathlib import Path

from scikit_build_core.build import (
    build_editable,
    build_sdist,
    build_wheel,
    prepare_metadata_for_build_wheel,
)

from jerboa_preflight import check

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_wheel",
]


def get_requires_for_build_wheel(config_settings: object = None) -> list[str]:
    check()
    lines = Path(__file__).with_name("requirements.txt").read_text().splitlines()
    return [line for line in lines if not line.startswith("#")]


get_requires_for_build_editable = get_requires_for_build_wheel
