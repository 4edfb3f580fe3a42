"""The firmware as `make firmware` builds it, and what it takes to build and run it."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import pytest

from mblc_emulator import svd

ROOT = Path(__file__).parents[4]
PORT = ROOT / "src/jerboa_firmware/boards/mblc"


def require_tools():
    """Skip, from a test module's top, unless the image can be built and run."""
    lacking = [
        name
        for name, present in [
            ("make", shutil.which("make")),
            ("gcc-arm-none-eabi", shutil.which("arm-none-eabi-gcc")),
            ("unicorn", find_spec("unicorn")),
            ("cmsis-svd==0.4", svd.FILE and svd.FILE.exists()),
        ]
        if not present
    ]
    if lacking:
        assert not os.environ.get("JERBOA_NEED_EMULATOR"), f"{lacking} should have been installed"
        pytest.skip(f"needs {' and '.join(lacking)}", allow_module_level=True)


@dataclass(frozen=True)
class Image:
    file: Path
    settings: dict
    report: str  # what make printed


class BuildFailed(Exception):
    pass


def build(folder, **changes):
    """With no changes, this is the very image that a user gets."""
    header = PORT / "settings.h"
    text, options = header.read_text(), [f"FIRMWARE_BUILD={folder}", "EXTRA_FLAGS=-Werror"]
    if changes:
        for name, value in changes.items():
            text, count = re.subn(rf"(#define {name}) \S+", rf"\1 ({value})", text)
            assert count == 1, name
        header = folder / "our settings.h"
        header.write_text(text)
        options.append(f"SETTINGS={header}")
    command = ["make", "-C", ROOT, "firmware", *options]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise BuildFailed(done.stderr)
    values = {name: int(value) for name, value in re.findall(r"#define (\w+) \(?(-?\d+)", text)}
    return Image(folder / "jerboa-mblc.bin", values, done.stdout)
