"""The firmware builds without a warning for a Cortex-M4, and needs nothing but its interface."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

FIRMWARE = Path(__file__).parents[1]


def output(*command):
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.skipif(not shutil.which("arm-none-eabi-gcc"), reason="needs gcc-arm-none-eabi")
def test_cortex_m4_build_is_small_and_uses_no_heap(tmp_path):
    toolchain = f"-DCMAKE_TOOLCHAIN_FILE={FIRMWARE / 'cmake/cortex-m4.cmake'}"
    options = ["-DJERBOA_STRICT=ON", "-DCMAKE_BUILD_TYPE=MinSizeRel", toolchain]
    output("cmake", "-S", FIRMWARE, "-B", tmp_path, *options)
    output("cmake", "--build", tmp_path)
    library = tmp_path / "libjerboa_firmware.a"

    assert "v7E-M" in output("arm-none-eabi-readelf", "-A", library)
    needed = set(re.findall(r"U (\w+)", output("arm-none-eabi-nm", library)))
    interface = {f"jerboa_hal_{name}" for name in ("time", "sense", "drive", "receive", "send")}
    assert needed - {"jerboa_parse", "jerboa_encode", "memcpy", "memset"} == interface
    code, data, zeroed = output("arm-none-eabi-size", "-t", library).splitlines()[-1].split()[:3]
    assert int(code) < 2048
    assert int(data) == int(zeroed) == 0
