"""The manifests say what the code needs, and the pip build explains what a machine lacks."""

import ast
import configparser
import importlib
import re
import runpy
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from jerboa_core import __version__

ROOT = Path(__file__).resolve().parents[3]
PYTHON_PACKAGES = ["jerboa_analysis", "jerboa_cli", "jerboa_core", "jerboa_link", "jerboa_nodes"]
ROSDEP_KEYS = {
    "PIL": "python3-pil",
    "cobs": "python-cobs-pip",
    "lz4": "mcap-ros2-support",
    "mcap": "mcap-ros2-support",
    "rosbags": "python3-rosbags-pip",
    "zstandard": "mcap-ros2-support",
}
OPTIONAL = {"heyoka", "mujoco"}


def manifest(package):
    return ElementTree.parse(ROOT / "src" / package / "package.xml").getroot()


def setup_config(package):
    config = configparser.ConfigParser()
    config.read(ROOT / "src" / package / "setup.cfg")
    return config


def imported_modules(folder):
    modules = set()
    for file in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                modules |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                modules.add(node.module)
    return {module.partition(".")[0] for module in modules} - sys.stdlib_module_names


@pytest.mark.parametrize("package", [*PYTHON_PACKAGES, "jerboa_bringup"])
def test_every_import_is_in_the_manifest(package):
    folder = ROOT / "launch" if package == "jerboa_bringup" else ROOT / "src" / package / package
    declared = {key.text for key in manifest(package).iter("exec_depend")}
    undeclared = {
        module
        for module in imported_modules(folder) - OPTIONAL - {package}
        if not declared & {module, f"python3-{module}", ROSDEP_KEYS.get(module)}
    }
    assert not undeclared


def test_every_package_has_the_version_of_the_core():
    versions = {manifest(f.parent.name).findtext("version") for f in ROOT.glob("src/*/package.xml")}
    versions |= {setup_config(package)["metadata"]["version"] for package in PYTHON_PACKAGES}
    versions.add(re.search(r'^version = "(.*)"', (ROOT / "pyproject.toml").read_text(), re.M)[1])
    assert versions == {__version__}


def test_every_node_executable_has_a_main():
    scripts = setup_config("jerboa_nodes")["options.entry_points"]["console_scripts"]
    for line in scripts.strip().splitlines():
        name, target = line.split(" = ")
        assert target == f"jerboa_nodes.{name}:main"  # the pip build relies on this form
        assert callable(importlib.import_module(f"jerboa_nodes.{name}").main)


@pytest.fixture
def preflight(monkeypatch, tmp_path):
    """The pip build's check, on a machine that suits it."""
    check = runpy.run_path(str(ROOT / "pip_build/jerboa_preflight.py"))["check"]
    (tmp_path / "Python.h").touch()
    monkeypatch.setattr("platform.system", lambda: "Linux")
    monkeypatch.setattr("platform.machine", lambda: "x86_64")
    monkeypatch.setattr("platform.libc_ver", lambda: ("glibc", "2.39"))
    monkeypatch.setattr("shutil.which", lambda name: f"/usr/bin/{name}")
    monkeypatch.setattr("sysconfig.get_path", lambda name: tmp_path)
    check()
    return check


@pytest.mark.parametrize(
    ("probe", "answer", "remedy"),
    [
        ("platform.machine", "aarch64", "aarch64 Linux.*Docker"),
        ("platform.system", "Darwin", "Darwin.*Docker"),
        ("platform.libc_ver", ("glibc", "2.17"), "glibc 2.28"),
        ("platform.libc_ver", ("", ""), "glibc 2.28"),
        ("shutil.which", None, r"compiler.*apt install g\+\+"),
        ("sysconfig.get_path", "/nowhere", r"apt install python3\.\d+-dev"),
        ("importlib.util.find_spec", None, r"apt install python3\.\d+-venv"),
    ],
)
def test_an_unsuitable_machine_is_told_what_to_do(preflight, monkeypatch, probe, answer, remedy):
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=remedy):  # noqa: PT012
        patch.setattr(probe, lambda *_: answer)
        preflight(making_venv=True)
