"""Board time, and the events that wait in it."""

import heapq
import itertools
import math

US, MS = 1e-6, 1e-3


class Timeline:
    def __init__(self):
        self.now = 0.0  # s
        self._events = []
        self._order = itertools.count()

    def at(self, time, action, *arguments):
        heapq.heappush(self._events, (time, next(self._order), action, arguments))

    def after(self, delay, action, *arguments):
        self.at(self.now + delay, action, *arguments)

    def next_event(self):
        return self._events[0][0] if self._events else math.inf

    def advance_to(self, time):
        events = self._events
        while events and events[0][0] <= time:
            due, _, action, arguments = heapq.heappop(events)
            self.now = max(self.now, due)
            action(*arguments)
        self.now = max(self.now, time)
