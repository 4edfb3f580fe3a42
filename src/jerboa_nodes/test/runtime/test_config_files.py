"""The sections that we select, against those that rclpy does."""

import subprocess
import sys

import yaml

from jerboa_core.config import Config
from jerboa_nodes.runtime.config_files import read_values

NAMES = (
    *("/**", "/*", "/*/*", "/sim/**", "/sim/*", "sim/aoa_controller", "/aoa_controller"),
    *("aoa_controller", "/**/aoa_controller", "/*/aoa_controller", "/lab/**/aoa_controller"),
    *("/lab/*/aoa_controller", "/**/one/**", "/lab/**", "/simulator/**", "/sim/joy_node"),
)
NAMESPACES = ("/", "/sim", "/lab", "/lab/one")
PROGRAM = """
import sys, rclpy, yaml
rclpy.init(args=["--ros-args", "--params-file", sys.argv[1]])
for namespace in sys.argv[2:]:
    node = rclpy.create_node(
        "aoa_controller", namespace=namespace, automatically_declare_parameters_from_overrides=True
    )
    print(yaml.safe_dump([{k: v.value for k, v in node.get_parameters_by_prefix("").items()}]))
"""


def test_each_name_and_wildcard_selects_as_in_ros(processes, tmp_path):
    # Each section has a parameter of its own, and all of them have a say in the mass.
    own = list(Config().values("plant", "controller").items())
    tree = {
        name: {"ros__parameters": dict([own[place], ("model.mass", 3.0 + place)])}
        for place, name in enumerate(NAMES)
    }
    file = tmp_path / "lab.yaml"
    file.write_text(yaml.safe_dump(tree, sort_keys=False))
    command = [sys.executable, "-c", PROGRAM, file, *NAMESPACES]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    for namespace, theirs in zip(NAMESPACES, yaml.safe_load(done.stdout), strict=True):
        theirs = {name: value for name, value in theirs.items() if "." in name}
        assert read_values([file], (), namespace) == theirs, namespace
