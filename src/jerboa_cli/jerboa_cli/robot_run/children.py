"""Nodes in processes of their own, which never outlive the one that started them."""

import contextlib
import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from jerboa_core.config import Value
from jerboa_nodes.runtime.process import end_with_parent

_PATIENCE = 5.0  # s for a child to end by itself


def ros_arguments(values: Mapping[str, Value], namespace: str = "") -> list[str]:
    """Return the arguments that give a node's executable these parameters."""
    arguments = ["--ros-args", "--log-level", "warn", "-r", f"__ns:=/{namespace.strip('/')}"]
    for name, value in values.items():
        arguments += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
    return arguments


@contextlib.contextmanager
def child(
    module: str, arguments: Sequence[str], **options: Any
) -> Iterator["subprocess.Popen[bytes]"]:
    """Run a Python module until the block is left, or this process dies."""

    def prepare() -> None:
        os.setpgid(0, 0)  # Ctrl-C then reaches the parent alone, which ends things in order
        end_with_parent()

    with subprocess.Popen(
        [sys.executable, "-m", module, *arguments],
        preexec_fn=prepare,
        **options,
    ) as process:
        try:
            yield process
        finally:
            process.terminate()
            process.send_signal(signal.SIGCONT)
            try:
                process.wait(_PATIENCE)
            except subprocess.TimeoutExpired:
                process.kill()
