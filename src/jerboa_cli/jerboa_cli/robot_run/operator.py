"""The `operator` node of `jerboa robot`: arms and starts once, counts hops, and prints a status."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import click
from std_srvs.srv import Trigger

from jerboa_core.signals import ControllerStatus, Drive, Mode, RequestKind
from jerboa_nodes.aoa_controller import AoaController
from jerboa_nodes.motor_bridge import MotorBridge
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.node import IDLE_WAIT, JerboaNode
from jerboa_nodes.runtime.peers import TWIN

_START_TIME = 60.0  # s for the nodes to find each other; after that, --arm is given up
_TRIES, _RETRY = 5, 0.1  # s apart: one noisy sample may look like a loaded leg
_SETTLING = 0.5  # s of unbroken answers: nodes that are still starting stall the others
# A node that was there first, such as a stop button, may announce itself only every 3 s.
_DISCOVERY = 3.3  # s
_TWIN_TIME = 7.0  # s; by then a robot that was killed has left the graph
_START_NS = 2e9  # for a robot that is asked to start to say that it hops
_STOP_HOPS = 30  # a robot that has not come to a stand by then is switched off
_LINE_PERIOD = 1.0  # s


@dataclass(frozen=True)
class Orders:
    """What the command line asks for."""

    arm: bool
    hops: int  # 0: no limit
    may_arm: Callable[[], bool]


class Operator(JerboaNode):
    """It lives beside the bridge. A `controller` elsewhere is asked by its services."""

    NAME = "operator"
    GROUPS = ("run",)

    def __init__(
        self, *arguments: Any, orders: Orders, bridge: MotorBridge, controller: AoaController | None
    ) -> None:
        super().__init__(*arguments)
        self._orders, self._bridge, self._controller = orders, bridge, controller
        self._board, self._post = bridge.board, bridge.post
        self._began = now = time.monotonic()
        self._arm_by = now + _START_TIME if orders.arm else math.inf
        self._was_armed = self._stopping = False
        self.hops = self._tries = 0
        self._next_try, self._next_line, self._on_since = now + _SETTLING, now, math.inf
        self.done = False
        self.failure = ""
        self._to_start = orders.arm and self.config.run.start == "stand"
        self._go_by = math.inf
        self._has_gone = self.config.run.start == "drop"  # so that a stand is the end of the run
        self._asking = {
            kind: self.create_client(Trigger, kind.name.lower())
            for kind in (() if controller else (RequestKind.START, RequestKind.STOP))
        }
        if orders.arm and self.config.run.external:
            click.echo("To call --arm off, use `disarm`: the guard may not hear `stop`.", err=True)
        self._post.listeners.append(self._on_status)

    def poll(self) -> float:
        now = time.monotonic()
        if self._arm_by < math.inf and not self.done:
            self._try_to_arm(now)
        if now >= self._next_line and self._bridge.link and not self.done:
            self._next_line = now + _LINE_PERIOD
            self._print_line()
        return IDLE_WAIT

    def wind_down(self) -> None:
        self.done = True

    def _try_to_arm(self, now: float) -> None:
        latest = self._board.latest
        drive = latest.drive if latest else None
        if drive not in (Drive.OFF, Drive.DRY_RUN):
            self._next_try = now + _SETTLING
        if self._post.called_off:
            self._call_off()
        elif drive is Drive.UNCALIBRATED:
            self._end("cannot arm: not calibrated; run `jerboa calibrate`, then use --config")
        elif not self._post.deadman_allows:
            self._arm_by = now + _START_TIME
        elif now > self._arm_by:
            self._end("cannot arm: the board gets no commands from the controller")
        elif now > max(self._next_try, self._began + _DISCOVERY):
            self._next_try = now + _RETRY
            if self._post.peers.has_twin:
                if now - self._began > _TWIN_TIME:
                    self._end(f"cannot arm: {TWIN}")
            elif self._orders.may_arm() and self.count_publishers(topics.BOOM_STATE.name):
                outcome, self._tries = self._post.arm(), self._tries + 1
                if not outcome.accepted and self._tries >= _TRIES:
                    self._end(outcome.message)

    def _call_off(self) -> None:
        """The nodes run on, and can be armed by their service."""
        self._arm_by, self._to_start = math.inf, False
        text = f"--arm is called off by: {self._post.called_off}"
        if self._orders.hops:
            self._end(text)
        else:
            click.echo(f"{text}. Call the `arm` service when ready.", err=True)

    def _ask(self, kind: RequestKind, refused: Callable[[], None] = lambda: None) -> None:
        def answered(accepted: bool) -> None:
            if not accepted:
                refused()

        if self._controller is not None:
            answered(self._controller.request(kind).accepted)
        elif self._asking[kind].service_is_ready():
            future = self._asking[kind].call_async(Trigger.Request())
            future.add_done_callback(lambda done: answered(done.result().success))
        else:
            answered(False)

    def _on_status(self, status: ControllerStatus) -> None:
        if self.done:
            return
        armed, wanted = status.mode not in (Mode.DISARMED, Mode.FAULT), self._orders.hops
        if armed:
            self._was_armed, self._arm_by = True, math.inf
        # The estimator starts its count afresh when the motors come on.
        latest = self._board.latest
        powered = armed and latest is not None and latest.drive is Drive.ON
        self._on_since = min(self._on_since, latest.stamp) if latest and powered else math.inf
        counting = status.stamp >= self._on_since
        if counting:
            self.hops = max(status.hop - 1, 0)
        # A stop, or an arming that ends before the start, takes the start with it.
        if self._to_start and self._was_armed and (self._post.called_off or not armed):
            self._call_off()
        if self._to_start and counting:
            self._to_start, self._go_by = False, status.stamp + _START_NS
            self._ask(RequestKind.START)
        self._has_gone |= counting and status.mode == Mode.HOPPING
        stands = counting and status.mode == Mode.STANDING and self._has_gone
        if not wanted:
            return
        if status.mode == Mode.FAULT:
            self._end("")
        elif not self._has_gone and status.stamp > self._go_by:
            self._end(f"the robot did not start: {status.notice or 'no motion is asked for'}")
        elif stands or (self._was_armed and not armed):
            self._end("" if self.hops >= wanted else self._short_of(wanted, status))
        elif counting and status.mode == Mode.READY and status.hop:
            self._end("the robot never landed: it fell, or was caught")
        elif self.hops >= wanted + _STOP_HOPS:
            self._end("the robot did not come to a stand")
        elif self.hops >= wanted and not self._stopping:
            self._stopping = True
            # A controller that cannot come to a stand is switched off as it hops.
            self._ask(RequestKind.STOP, refused=lambda: self._end(""))

    def _short_of(self, wanted: int, status: ControllerStatus) -> str:
        why = f": {status.notice}" if status.notice else ""
        return f"stopped after {self.hops} of {wanted} hops{why}"

    def _print_line(self) -> None:
        sensors, status = self._board.latest, self._post.status
        parts = [f"FAULT ({status.fault})" if status.fault else status.mode.name.lower()]
        if not self._post.deadman_allows:
            parts.append("dead-man not held")
        if sensors is not None:
            left, right = sensors.left, sensors.right
            parts += [
                f"hop {self.hops}",
                f"hips {left.angle:+.2f} {right.angle:+.2f} rad",
                f"legs {left.length:.3f} {right.length:.3f} m",
                f"{sensors.bus_voltage:.1f} V",
                f"{sensors.winding_temperature:.0f} degC",
            ]
        click.echo("  ".join([*parts, f"link: {self._bridge.link}"]), err=True)

    def _end(self, failure: str) -> None:
        self.done, self.failure = True, failure
