"""Maps the board's 32-bit microsecond clock, which wraps every 72 minutes, to the host's."""

_WRAP = 1 << 32
# Delay only ever makes a frame late, so the offset follows the early arrivals: it falls ten times
# as fast as it rises. Either rate leaves the time between two samples true to 0.2 %.
_RISE = 2e-4
_FALL = 2e-3
_STEP_NS = 10_000_000_000


class BoardClock:
    """Gives stamps that rise as the board's clock does, and stay close to the host's."""

    def __init__(self, board_time: int, arrival: int) -> None:
        self._board_time = board_time
        self._stamp = arrival

    def stamp(self, board_time: int, arrival: int, *, may_step: bool = False) -> int:
        """Return the host time, in ns, of a frame that was read at `arrival`.

        With `may_step`, a host clock that was set by more than 10 s is followed at once.
        """
        elapsed = (board_time - self._board_time) % _WRAP * 1000
        self._board_time = board_time
        lateness = arrival - self._stamp - elapsed
        within_reach = -elapsed * _FALL <= lateness <= elapsed * _RISE
        if within_reach or (may_step and abs(lateness) > _STEP_NS):
            self._stamp = arrival
        else:
            self._stamp += elapsed + int(elapsed * (_RISE if lateness > 0 else -_FALL))
        return self._stamp
