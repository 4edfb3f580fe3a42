"""`bag_recorder` as the child that a `RecorderProcess` starts."""

import os
import select
import sys

from jerboa_core.errors import BadInput, RunFailed
from jerboa_nodes.bag_recorder import BagRecorder
from jerboa_nodes.recording.recorder_process import HEARING, LISTENING
from jerboa_nodes.runtime.process import Process, yield_to_control
from jerboa_nodes.runtime.wiring import Wiring


def _run_child(folder: str, namespace: str, hardware: str) -> None:
    def dismissed() -> bool:
        return bool(select.select([sys.stdin], [], [], 0)[0])

    yield_to_control()
    values = {"bag.folder": folder, "run.hardware": hardware}
    started = False
    try:
        with Process(Wiring(), values, namespace, ["--ros-args", "--log-level", "warn"]) as process:
            recorder = process.add(BagRecorder)
            started = True
            print(LISTENING, flush=True)
            process.spin(lambda: dismissed() or recorder.hearing)
            if not dismissed():
                print(HEARING, flush=True)
            process.spin(dismissed)
    except (BadInput, RunFailed) as error:
        if started:
            print(f"warning: {error}", file=sys.stderr)
        else:
            print(error)
        sys.exit(1)


if __name__ == "__main__":
    os.setpgid(0, 0)  # not a session: Linux would give that an equal share of the processor
    _run_child(*sys.argv[1:])
