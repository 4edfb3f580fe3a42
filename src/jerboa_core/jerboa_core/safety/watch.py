"""What the guard follows while it is armed, and the events that it sees in that."""

import math

from jerboa_core.config import Config
from jerboa_core.safety.bounds import Bounds
from jerboa_core.safety.checks import Checks
from jerboa_core.safety.forecast import Forecast
from jerboa_core.safety.table import Event
from jerboa_core.signals import STANCE, Drive, HopState, Intent, Phase

_IN_TRANSIT = 0.05  # s; by then no command is on its way that was made before a stop
_RESTLESS_NS = 1e9  # a nudge or a bounce has died down sooner
# Looking a member up is slow at 1 kHz.
_HELD, _ON, _RECOVERED, _SET_DOWN = Phase.HELD, Drive.ON, Event.RECOVERED, Event.SET_DOWN
_AT_REST, _RESTLESS = Event.AT_REST, Event.RESTLESS


class Watch:
    """Lasts for one arming. It decides nothing: the table says what each event leads to."""

    def __init__(self, config: Config, state: HopState) -> None:
        self.checks, self.forecast = Checks(config, state), Forecast(config, state)
        self.bounds = Bounds(config)
        self.armed_at = state.stamp
        self.driven = False
        """Whether a command has said enable."""
        self.stand = config.run.start == "stand"
        """As last commanded, like `split`."""
        self.split = abs(state.leg_split) if self.stand else 0.0
        self._rested_at = state.stamp
        self._settling_ns = config.safety.longest_stance * 1e9
        self._moved_at = -math.inf if self.stand else state.stamp  # when it last did not stand

    def stands(self, state: HopState) -> bool:
        """Whether the robot is meant to stand, and has done so for longer than a hop's stance."""
        return self.stand and state.stamp - self._moved_at > self._settling_ns

    def events(self, state: HopState, intent: Intent, since: int) -> list[Event]:
        """Take a sample. Return what holds in it, with the events that forbid most coming last.

        `since` is the stamp at which the guard's state last changed.
        """
        # Until the motors are on, a robot on preloaded springs reads as held.
        held = state.phase == _HELD and state.drive == _ON
        if held or not (self.stand and (state.phase in STANCE or state.phase == _HELD)):
            self._moved_at = state.stamp
        lifted = held and state.hop > 0 and self.split > 0.0
        stands, spent = self.stands(state), self.forecast.spent
        events = []
        if stands or state.phase == _HELD:
            self._rested_at = state.stamp
            if (state.stamp - since) * 1e-9 > _IN_TRANSIT:
                events.append(_AT_REST)
        elif state.stamp - self._rested_at > _RESTLESS_NS + self._settling_ns:
            events.append(_RESTLESS)
        # A controller that states no intent is idle once it has moved and stands again.
        if stands and (intent is Intent.IDLE or (not intent and self._moved_at > since)):
            events.append(Event.IDLE)
        if not spent:
            events.append(_RECOVERED)
        events.append(Event.LIFT if lifted else _SET_DOWN)
        if spent:
            events.append(Event.SPENT)
        return events
