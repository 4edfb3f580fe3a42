"""The `bag_player` node: a bag's sensors and requests in place of board and operator."""

import functools
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from std_srvs.srv import Trigger

from jerboa_core.config.bags import Bag
from jerboa_core.errors import BadInput
from jerboa_core.signals import (
    SIMULATED_SOURCE,
    Arming,
    BoomCounts,
    ControllerRequest,
    GuardState,
    LegSensors,
    MotorCommand,
)
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.messages import from_header, to_time
from jerboa_nodes.runtime.node import IDLE_WAIT, JerboaNode

Signal = LegSensors | BoomCounts | ControllerRequest
Playlist = Callable[[], Iterator[tuple[int, Signal]]]
"""Gives a bag's signals in order, each with its time in ns. The first is a sample to answer."""

SERVICES = {
    "pause": "Hold the bag and the clock.",
    "resume": "Play on.",
    "rewind": "Go back to the start of the bag.",
}

_CLOCK_PERIOD_NS = 10_000_000
_MOST_AHEAD = 20  # samples not yet answered: well within the nodes' queues
_PATIENCE = 0.5  # s, after which what went unanswered is sent again
_DISPLAY_STEP_NS = (
    30_000_000  # the display's last frame may be this much older than the last sample
)
_DELIVERY, _LONGEST_DRAIN = 0.3, 3.0  # s for frames to reach rviz; s to wait for the display
_LONGEST_CATCH_UP = 0.05  # s; time lost beyond this stays lost


class BagPlayer(JerboaNode):
    """Plays with source 0, which no real robot takes.

    It waits for the controller after the first sample and after each request, so each request
    lands where it was recorded. A slow computer slows the playing and loses nothing.

    Before time goes back it waits for the display too. rviz clears its frames at that moment, and
    one that arrived afterwards would stay the newest for the whole of the next pass.
    """

    NAME = "bag_player"
    GROUPS = ("bag",)

    def __init__(self, *arguments: Any, load: Callable[[Bag], Playlist]) -> None:
        super().__init__(*arguments)
        if self.config.run.hardware:
            raise BadInput("a bag cannot be played with run.hardware true")
        self._playlist = load(self.config.bag)
        self.paused = self.config.bag.start_paused
        self.finished = False
        self._next: tuple[int, Signal] | None = None
        self._sensors: LegSensors | None = None  # the last that gets an answer
        self._answered = -1  # the stamp of the last command
        self._unanswered = 0
        self._request: ControllerRequest | None = None  # sent, and not yet echoed
        self._sent_at = self._due = 0.0
        self._clock_slot = -1
        self._last_stamp = -1  # of the samples sent
        self._drawn: tuple[int, float] | None = None  # the display's last stamp, and when it came
        self._publish_sensors = self.publisher(topics.LEG_SENSORS)
        self._publish_counts = self.publisher(topics.BOOM_COUNTS)
        self._publish_request = self.publisher(topics.REPLAYED_REQUESTS)
        self._publish_clock = self.publisher(topics.CLOCK)
        self.subscribe(topics.MOTOR_COMMAND, self._on_command)
        self.subscribe(topics.CONTROLLER_REQUESTS, self._on_request)
        self.subscribe(topics.JOINT_STATES, self._on_joints)
        for name in SERVICES:
            self.create_service(Trigger, name, functools.partial(self._on_service, name))
        self._rewind()

    def poll(self) -> float:
        now = time.monotonic()
        if self._waiting():
            return self._insist(now)
        if self._next is None:
            self.finished = not self.config.bag.loop
            if self.finished:
                return IDLE_WAIT
            self._rewind()
            return 0.0
        if self.paused and self._sensors is not None:
            return IDLE_WAIT
        if now < self._due:
            return self._due - now
        played, signal = self._next
        if isinstance(signal, LegSensors) and signal.stamp < self._last_stamp:
            if self._frames_under_way(now):
                return _DELIVERY / 10
            self._drawn = None
        self._send(signal, now)
        self._next = next(self._signals, None)
        step = (self._next[0] - played) * 1e-9 if self._next else 0.0
        self._due = max(self._due, now - _LONGEST_CATCH_UP) + step / self.config.bag.rate
        return 0.0

    def _rewind(self) -> None:
        self._signals = self._playlist()
        self._next = next(self._signals, None)
        self._sensors = self._request = None
        self._starting = False
        self._due = 0.0

    def _waiting(self) -> bool:
        if self._request is not None:
            return True
        if self._sensors is None or self._answered == self._sensors.stamp:
            self._starting, self._unanswered = False, 0
            return False
        # Before a request, too: when time has jumped back, the controller must have seen it.
        barrier = self._next is None or isinstance(self._next[1], ControllerRequest)
        return self._starting or barrier or self._unanswered >= _MOST_AHEAD

    def _frames_under_way(self, now: float) -> bool:
        stamp, heard = self._drawn or (self._last_stamp, self._sent_at)
        caught_up = stamp >= self._last_stamp - _DISPLAY_STEP_NS
        return now - max(heard, self._sent_at) < (_DELIVERY if caught_up else _LONGEST_DRAIN)

    def _insist(self, now: float) -> float:
        """Until the nodes have found each other, what is sent is lost."""
        if now - self._sent_at > _PATIENCE and (again := self._request or self._sensors):
            self._send(again, now)
        return IDLE_WAIT

    def _send(self, signal: Signal, now: float) -> None:
        self._sent_at = now
        signal = replace(signal, source=SIMULATED_SOURCE)
        if isinstance(signal, BoomCounts):
            self._publish_counts(signal)
        elif isinstance(signal, ControllerRequest):
            self._request = signal
            self._publish_request(signal)
        else:
            # The samples' source has no guard in a replay.
            signal = replace(signal, arming=Arming.UNGUARDED, guard_state=GuardState.UNKNOWN)
            if not signal.superseded:
                if self._sensors is None or signal.stamp < self._sensors.stamp:
                    self._starting, self._answered = True, -1
                self._sensors = signal
                self._unanswered += 1
            self._last_stamp = signal.stamp
            self._publish_sensors(signal)
            if self._starting or signal.stamp // _CLOCK_PERIOD_NS != self._clock_slot:
                self._clock_slot = signal.stamp // _CLOCK_PERIOD_NS
                self._publish_clock(Clock(clock=to_time(signal.stamp)))

    def _on_command(self, command: MotorCommand) -> None:
        self._answered = command.stamp
        self._unanswered = max(self._unanswered - 1, 0)

    def _on_joints(self, joints: JointState) -> None:
        self._drawn = from_header(joints.header), time.monotonic()

    def _on_request(self, request: ControllerRequest) -> None:
        if self._request and (request.kind, request.value) == (
            self._request.kind,
            self._request.value,
        ):
            self._request = None

    def _on_service(
        self, name: str, _: Trigger.Request, response: Trigger.Response
    ) -> Trigger.Response:
        if name == "rewind":
            self._rewind()
        else:
            self.paused = name == "pause"
        response.success, response.message = True, "paused" if self.paused else "playing"
        return response
