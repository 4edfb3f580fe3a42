"""Says what to do when this machine cannot make the pip install. Runs on Python 3.6 and later."""

import importlib.util
import os
import platform
import shutil
import sys
import sysconfig
from pathlib import Path

PYTHON_MINORS = range(10, 14)
OLDEST_GLIBC = (2, 28)
OTHER_ROUTES = "Build in a ROS 2 Jazzy workspace or with Docker instead: see docs/install.md."


def check(*, making_venv: bool = False) -> None:
    """Exit with one line that names the first obstacle and its remedy, if there is one."""
    python = f"python3.{sys.version_info.minor}"
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        here = f"{platform.machine()} {platform.system()}"
        sys.exit(f"jerboa: the ROS wheels are for x86_64 Linux, and this is {here}. {OTHER_ROUTES}")
    libc, version = platform.libc_ver()
    if sys.version_info.minor not in PYTHON_MINORS:
        sys.exit(
            f"jerboa: the ROS wheels are for Python 3.10 to 3.13, not {platform.python_version()}. "
            "Install one of those and name it, as in `make PYTHON=python3.12 install`."
        )
    if libc != "glibc" or tuple(map(int, version.split(".")[:2])) < OLDEST_GLIBC:
        oldest = ".".join(map(str, OLDEST_GLIBC))
        sys.exit(f"jerboa: the ROS wheels need glibc {oldest} or later. {OTHER_ROUTES}")
    for variable, default, language in (("CC", "cc", "C"), ("CXX", "c++", "C++")):
        compiler = (os.environ.get(variable, "").split() or [default])[0]
        if not shutil.which(compiler):
            _ask_for(f"a {language} compiler ({compiler}) to build the messages", "g++")
    if not (Path(sysconfig.get_path("include")) / "Python.h").exists():
        _ask_for("Python's headers to build the messages", f"{python}-dev")
    if making_venv and not all(map(importlib.util.find_spec, ("venv", "ensurepip"))):
        _ask_for("Python's venv module", f"{python}-venv")


def _ask_for(need: str, package: str) -> None:
    sys.exit(f"jerboa: cannot find {need}. On Debian or Ubuntu: sudo apt install {package}")


if __name__ == "__main__":
    check(making_venv=True)
