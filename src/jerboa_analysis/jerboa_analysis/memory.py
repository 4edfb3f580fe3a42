"""Refuses work that cannot fit in memory, before the memory is spent."""

import os
import resource

from jerboa_core.errors import BadInput

_PROGRAM_BYTES = 500 * 2**20  # of address space: Python, NumPy and SciPy


def check_room(needed: float, what: str) -> None:
    """Raise `BadInput` if this many bytes exceed the computer's memory or this process's limit."""
    room = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit != resource.RLIM_INFINITY:
        room = min(room, limit)
    if needed + _PROGRAM_BYTES > room:
        raise BadInput(
            f"{what} would take about {(needed + _PROGRAM_BYTES) / 1e9:.1f} GB of memory, and the "
            f"limit here is {room / 1e9:.1f} GB; cut it into shorter parts"
        )
