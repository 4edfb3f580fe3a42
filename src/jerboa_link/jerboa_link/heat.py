"""The windings' estimated temperatures on disk, so that a restart does not forget the heat."""

import contextlib
import hashlib
import json
import math
import os
import queue
import threading
import time
from pathlib import Path

from jerboa_core.config import Config
from jerboa_core.physics.motor import winding_temperature
from jerboa_link.protocol import SIMULATED_FLAG, SensorFrame

Temperatures = tuple[float, float]  # degC, left and right

_WORTH_WRITING = 0.1  # K
_HOTTEST = 500.0  # degC; a file that says more is damaged
_LAST_WAIT = 2.0  # s for the last write


class HeatMemory:
    """Reads before the loop starts, and writes from a thread, so the disk holds up no command.

    A board has no serial number. So a robot is known by its port, and a real one also by its
    namespace, since replugging may rename the port. The hotter of the two records counts.
    """

    def __init__(self, config: Config, namespace: str) -> None:
        self._motor = config.motor
        self.failure = ""
        """Why the heat cannot be kept or was not recalled, or empty."""
        home = os.environ.get("ROS_HOME") or os.path.expanduser("~/.ros")  # noqa: PTH111
        names = (
            f"port {Path(config.link.port).absolute()}",
            f"robot {os.environ.get('ROS_DOMAIN_ID') or 0} {namespace}",
        )
        digests = (hashlib.sha256(os.fsencode(name)).hexdigest()[:16] for name in names)
        self._files = [Path(home, "jerboa", f"heat-{digest}.json") for digest in digests]
        self._stored = [self._read(file) for file in self._files]
        self._kept: Temperatures = (self._motor.ambient_temperature,) * 2
        self._queue: queue.SimpleQueue[tuple[float, ...] | None] = queue.SimpleQueue()
        self._writer = threading.Thread(target=self._write_all, daemon=True)
        self._writer.start()

    def recall(self, frame: SensorFrame) -> Temperatures:
        """Return the temperatures of the board that sent this, less the cooling since."""
        if frame.flags & SIMULATED_FLAG:
            del self._files[1:], self._stored[1:]
        left, right = map(max, zip(*self._stored, strict=True))
        return left, right

    def keep(self, temperatures: Temperatures) -> None:
        """Have these written, if they are news."""
        if math.dist(temperatures, self._kept) > _WORTH_WRITING and self._queue.empty():
            self._kept = temperatures
            self._queue.put((time.time(), *temperatures))

    def close(self, temperatures: Temperatures) -> None:
        """Write for the last time."""
        if temperatures != self._kept:
            self._queue.put((time.time(), *temperatures))
        self._queue.put(None)
        self._writer.join(_LAST_WAIT)

    def _read(self, file: Path) -> Temperatures:
        try:
            with file.open("rb") as stream:
                stored = json.loads(stream.read(256))
            when, left, right = (float(stored[key]) for key in ("time", "left", "right"))
            if not (math.isfinite(when) and abs(left) < _HOTTEST and abs(right) < _HOTTEST):
                raise ValueError
        except (FileNotFoundError, NotADirectoryError):
            pass
        except (OSError, ValueError, TypeError, KeyError):
            self.failure = f"{file} is unreadable, so the motors are taken to be cold"
        else:
            rest = max(time.time() - when, 0.0)  # a clock that was set back cools nothing
            return (
                winding_temperature(self._motor, left, 0.0, rest),
                winding_temperature(self._motor, right, 0.0, rest),
            )
        return (self._motor.ambient_temperature,) * 2

    def _write_all(self) -> None:
        while record := self._queue.get():
            text = json.dumps(dict(zip(("time", "left", "right"), record, strict=True)))
            for file in self._files:
                draft = file.with_suffix(f".{os.getpid()}")
                try:
                    file.parent.mkdir(parents=True, exist_ok=True)
                    draft.write_text(text, encoding="utf-8")
                    draft.replace(file)
                except OSError as error:
                    self.failure = (
                        f"a restart will forget the motors' heat: {file}: {error.strerror}"
                    )
                    with contextlib.suppress(OSError):
                        draft.unlink()
