"""One contender against the simulated board, in real time."""

import contextlib
import gc
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
from numpy.typing import NDArray

from jerboa_cli.benchmarks.loop.stopwatch import Stopwatch
from jerboa_cli.robot_run.children import child, ros_arguments
from jerboa_core.config import Config, Value
from jerboa_core.constants import PERIOD
from jerboa_core.errors import RunFailed
from jerboa_link.board.simulator import Event, Simulator
from jerboa_link.protocol import Status
from jerboa_nodes.recording.recorder_process import RecorderProcess

_CONTENDER = "jerboa_cli.benchmarks.loop.contender"
_SEPARATE = ("motor_bridge", "state_estimator", "aoa_controller", "boom_odometry")
_PORT = "the port"
_BARE = ("echo", "relay", "raw_relay")
ROLES = {
    "echo": [["echo", _PORT]],
    "relay": [["relay", "typed", stage, _PORT] for stage in "012"],
    "raw_relay": [["relay", "raw", stage, _PORT] for stage in "012"],
    "composed": [["composed_robot", "events"]],
    "held": [["composed_robot", "events"]],
    "separate": [[name, "events"] for name in _SEPARATE],
    "default": [[name, "default"] for name in _SEPARATE],
}
_SECOND = round(1 / PERIOD)
_START_SECONDS = 60
_WARM_UP_SECONDS = 2


@dataclass(frozen=True)
class Trial:
    """What one contender did. Trials of the same contender add up."""

    latencies: NDArray[np.float64]  # s, of each frame
    in_gc: NDArray[np.float64]  # s of each latency in which a node collected garbage
    collections: list[float]  # s, the length of each
    wall_time: float  # s
    cpu_time: float  # s, of all its processes and their children
    control_cpu_time: float  # s, of the process that holds the port
    hopping_periods: int
    trips: int  # times that the motors went off
    memory: list[int]  # bytes resident in all its processes, each second


@dataclass(frozen=True)
class Conditions:
    """What is the same for every contender."""

    seconds: int
    values: Mapping[str, Value]
    record: bool
    lock_step: bool
    viewers: int = 0


def run_trial(name: str, conditions: Conditions, tick: Callable[[], None]) -> Trial:
    """Start the contender, get the robot hopping, and time it. `tick` is called each second."""
    values, lock_step = conditions.values, conditions.lock_step
    events: list[Event] = []
    watch = Stopwatch(echo=name in _BARE)
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="jerboa-bench-")))
        port, namespace = str(folder / "port"), f"bench_{os.getpid()}"
        board = Simulator(
            Config().with_values(values), Path(port), events.append, lock_step=lock_step
        )
        board.hurry = False
        if name == "held":
            board.board.plant.hand.hold()
        stack.callback(board.close)
        board.on_sent, board.on_read = watch.sent, watch.read
        os.environ["ROS_HOME"] = str(folder)  # the simulated motors' heat is kept nowhere else
        node_values = {**values, "run.hardware": True, "link.port": port}
        if conditions.record and ROLES[name] == ROLES["composed"]:
            node_values["bag.folder"] = str(folder / "bag")
        elif conditions.record and name not in _BARE:
            stack.enter_context(RecorderProcess(folder / "bag", namespace))
        arguments = [*ros_arguments(node_values, namespace), "--log-level", "fatal"]
        logs = [stack.enter_context(tempfile.TemporaryFile()) for _ in ROLES[name]]
        roles = ([port if word == _PORT else word for word in role] for role in ROLES[name])
        hosts = [
            stack.enter_context(child(_CONTENDER, [*role, *arguments], stdout=log))
            for role, log in zip(roles, logs, strict=True)
        ]
        armer = None
        if name not in _BARE:
            for _ in range(conditions.viewers):
                stack.enter_context(child(_CONTENDER, ["view", *ros_arguments({}, namespace)]))
            role = ["arm", *ros_arguments({}, namespace)]
            armer = stack.enter_context(child(_CONTENDER, role, stdin=subprocess.PIPE, bufsize=0))

        def one_second() -> int:
            if any(host.poll() is not None for host in hosts):
                raise RunFailed(f"a process of the {name} arrangement ended")
            if armer and armer.stdin and board.board.watchdog.status is not Status.ON:
                armer.stdin.write(b"\n")
            hopping = 0
            for _ in range(_SECOND):
                board.step()
                hopping += board.board.hops > 0
            return hopping

        for _ in range(_START_SECONDS):
            one_second()
            if events or (not armer and watch.ends):
                break
        if not watch.ends:
            raise RunFailed(f"the {name} arrangement never answered")
        gc.freeze()
        for _ in range(_WARM_UP_SECONDS):
            one_second()

        pids = [pid for host in hosts for pid in _family(host.pid)]
        control_cpu = _cpu_time(pids[:1])
        watch.restart()
        events.clear()
        hopping, memory, cpu, start = 0, [], _cpu_time(pids), time.monotonic_ns()
        for _ in range(conditions.seconds):
            hopping += one_second()
            memory.append(_resident(pids))
            tick()
        end = time.monotonic_ns()
        watch.stop(end)
        cpu, pauses = _cpu_time(pids) - cpu, _collections(logs, start, end)
        control_cpu = _cpu_time(pids[:1]) - control_cpu
        trips = sum(event.event == "disabled" for event in events)
    starts, ends = np.array(watch.starts), np.array(watch.ends)
    in_gc = np.zeros(len(starts))
    for first, last in pauses:
        in_gc += np.maximum(np.minimum(ends, last) - np.maximum(starts, first), 0) * 1e-9
    lengths = [(last - first) * 1e-9 for first, last in pauses]
    return Trial(
        (ends - starts) * 1e-9,
        in_gc,
        lengths,
        (end - start) * 1e-9,
        cpu,
        control_cpu,
        hopping,
        trips,
        memory,
    )


def _family(pid: int) -> list[int]:
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return [pid, *(each for child in children for each in _family(int(child)))]


def _cpu_time(pids: Sequence[int]) -> float:
    """From each thread's exact run time; the usual counters move only at a scheduler tick."""
    files = (file for pid in pids for file in Path(f"/proc/{pid}/task").glob("*/schedstat"))
    return sum(int(file.read_text().split()[0]) for file in files) * 1e-9


def _resident(pids: Sequence[int]) -> int:
    pages = sum(int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in pids)
    return pages * os.sysconf("SC_PAGE_SIZE")


def _collections(logs: Sequence[IO[bytes]], start: int, end: int) -> list[tuple[int, int]]:
    found: list[tuple[int, int]] = []
    for log in logs:
        text = os.pread(log.fileno(), os.fstat(log.fileno()).st_size, 0)
        times = [int(line) for line in text.split()]
        found += zip(times[::2], times[1::2], strict=False)
    return [(first, last) for first, last in found if start < last and first < end]
