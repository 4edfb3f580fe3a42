"""The stances of a log, found with the whole signal in view: from a flag, a force or a length."""

from dataclasses import dataclass

import numpy as np

from jerboa_analysis.hops.forces import find_load
from jerboa_analysis.hops.pulses import Clock, Mask, Rows, peaks, pulses
from jerboa_analysis.hops.thresholds import LIFTOFF, TOUCHDOWN, Levels, despiked
from jerboa_analysis.logs import Log
from jerboa_analysis.table import Floats

_FORCE_ON, _FORCE_OFF, _FORCE_EDGE = 0.15, 0.06, 0.025  # of the usual peak
_IMPACT, _IMPACT_TIME = 0.3, 0.03  # of the usual peak; s for which it may ring about zero
_BRIEF = 0.25  # of a usual stance or flight: less is a bounce, ringing or a glitch
_STANDING, _UNFINISHED = 4.0, 2.0  # usual stances; a longer one is no hop
_FULL = 0.6  # of the usual depth: a contact that is deeper is no ringing
_SWING = 1.5  # a free swing is no deeper than the one before was high, within this factor
_LONG = 0.1  # s; in finding the usual duration, no stretch weighs more than this


@dataclass(frozen=True)
class Contacts:
    """Stances, and how they were found. `liftoff` is NaN where the run ends first."""

    clock: Clock
    load: Floats  # 0 in flight, and about 1 at the height of a stance
    noise: float  # on that scale
    threshold: float  # likewise
    first: Rows
    after: Rows
    touchdown: Floats
    liftoff: Floats
    bridged: Floats  # the time of each brief flight within a stance
    blips: Floats  # of each brief contact that stands alone
    stands: Floats  # of each contact that is too long for a hop
    headless: Floats  # of each contact in which a run begins
    landing: Floats  # the touchdown after each stance, also that of a stand; NaN if its run ends


def find_contacts(log: Log, levels: Levels | None) -> Contacts | None:
    """Return the stances by the flag, else the force, else the length; None with no signal."""
    clock = Clock.of(log.time)
    if log.contact is not None:
        return _contacts(clock, log.contact, log.contact, 0.0, (0.5, 0.5, 0.5))
    if log.forces:
        if (force := find_load(clock, log.forces)) is None:
            return None
        noise = force.noise / force.peak
        edge = min(max(_FORCE_EDGE, 4 * noise), _FORCE_ON)
        limits = edge, max(_FORCE_OFF, edge), max(_FORCE_ON, 2 * edge)
        return _contacts(clock, force.smooth / force.peak, force.raw / force.peak, noise, limits)
    if levels is None:
        return None
    load, noise = levels.load(despiked(log.length)) / levels.depth, levels.noise / levels.depth
    off = max(LIFTOFF, 2 * noise)
    return _contacts(clock, load, load, noise, (off, off, max(TOUCHDOWN, 5 * noise)))


def _contacts(
    clock: Clock, load: Floats, raw: Floats, noise: float, limits: tuple[float, float, float]
) -> Contacts:
    """`limits` are the levels that place an edge in `raw`, and end and begin a stance in `load`."""
    edge, off, on = limits
    time = clock.time
    first, after = pulses(load, off, on, clock.starts)
    rings = _ringing(load, first, after)
    first, after, bridged, blips = _debounce(clock, first[~rings], after[~rings])
    runs, edges = clock.runs, np.empty((len(first), 2))
    for index, run in enumerate(runs[number] for number in clock.run_of(first)):
        start, stop = int(first[index]), int(after[index])
        before = max(run.start, int(after[index - 1]) if index else 0)
        beyond = min(run.stop, int(first[index + 1]) if index + 1 < len(first) else run.stop)
        if raw is not load:  # averaging hides the first swings of an impact
            reach = max(start - clock.rows(_IMPACT_TIME), (before + start) // 2)
            struck = np.flatnonzero(raw[reach:start] > max(_IMPACT, on))
            start = reach + int(struck[0]) if len(struck) else start
        rising, falling = slice(before, stop), slice(beyond - 1, start - 1 if start else None, -1)
        edges[index] = (
            _edge(time[rising], raw[rising], start - before, edge, on + 4 * noise),
            _edge(time[falling], raw[falling], beyond - stop, edge, on + 4 * noise),
        )
    touchdown, liftoff = edges.T
    # Slow edges may be drawn out across a whole flight. Then the threshold's crossings must do.
    together = np.diff(clock.run_of(first)) == 0
    crossed = np.flatnonzero((touchdown[1:] <= liftoff[:-1]) & together)
    liftoff[crossed] = (time[after[crossed] - 1] + time[after[crossed]]) / 2
    touchdown[crossed + 1] = (time[first[crossed + 1] - 1] + time[first[crossed + 1]]) / 2
    length = time[after - 1] - time[first]
    whole = np.isfinite(liftoff - touchdown)
    usual = _usual(length[whole]) + clock.step if whole.any() else np.inf
    headless = np.isnan(touchdown)
    stands = ~headless & (length > usual * np.where(whole, _STANDING, _UNFINISHED))
    empty = liftoff <= touchdown
    kept = ~headless & ~stands & ~empty
    landing, real = np.full(len(first), np.nan), np.flatnonzero(~empty)
    same_run = np.diff(clock.run_of(first[real])) == 0
    landing[real[:-1]] = np.where(same_run, touchdown[real[1:]], np.nan)
    return Contacts(
        clock,
        load,
        noise,
        threshold=on,
        first=first[kept],
        after=after[kept],
        touchdown=touchdown[kept],
        liftoff=liftoff[kept],
        bridged=time[bridged],
        blips=time[np.union1d(blips, first[empty])],
        stands=time[first[stands]],
        headless=time[first[headless]],
        landing=landing[kept],
    )


def _ringing(load: Floats, first: Rows, after: Rows) -> Mask:
    """Return which contacts are only swings of the unloaded spring.

    Such a swing comes straight after one at least as large to the other side of the rest level,
    and the two together are briefer than a stance, since a toe is far lighter than the body.
    """
    depth = peaks(load, first, after)
    full = depth > _FULL
    if len(first) < 2 or not full.any():
        return np.zeros(len(first), bool)
    overshoot = peaks(-load, after[:-1], first[1:])
    quick = np.diff(after) < np.median((after - first)[full])
    return np.append(False, quick & (depth[1:] < _SWING * overshoot) & ~full[1:])


def _usual(durations: Floats) -> float:
    """The median by time, so that chatter has no say, and a long rest has little."""
    ordered = np.sort(durations)
    weight = np.cumsum(ordered.clip(max=_LONG))
    return float(ordered[np.searchsorted(weight, weight[-1] / 2)]) if len(ordered) else 0.0


def _debounce(clock: Clock, first: Rows, after: Rows) -> tuple[Rows, Rows, Rows, Rows]:
    """Join contacts across brief flights, and drop brief contacts. Return those two kinds also."""
    if not len(first):
        return first, after, first, first
    run = clock.run_of(first)
    stance, flight = (after - first) * clock.step, (first[1:] - after[:-1]) * clock.step
    together = run[1:] == run[:-1]
    ends_of_runs = np.append(clock.starts[1:], len(clock.time))
    inner = ~np.isin(first, clock.starts) & ~np.isin(after, ends_of_runs)
    usual = _usual(stance[inner] if inner.any() else stance)
    near = together & (flight < _BRIEF * min(usual, _usual(flight[together])))
    groups = np.flatnonzero(np.append(True, ~near))
    places = np.arange(len(first))
    # What follows a group's last real contact is the ringing after liftoff.
    real = stance >= _BRIEF * usual
    ends = np.maximum.reduceat(np.where(real, places, -1), groups)
    ends = np.where(ends < 0, np.maximum.reduceat(places, groups), ends)
    kept = np.add.reduceat(stance, groups) >= _BRIEF * usual
    kept |= np.isin(after[ends], ends_of_runs) & (after[ends] - first[groups] > 2)
    bridged = first[1:][near & real[1:] & real[:-1]]
    return first[groups[kept]], after[ends[kept]], bridged, first[groups[~kept]]


def _edge(time: Floats, load: Floats, start: int, low: float, high: float) -> float:
    """Return where the load leaves zero, near row `start`. Time may run backwards, for a liftoff.

    It is where a line through the first loaded samples meets zero; NaN if the run begins loaded.
    """
    earliest = max(start - (len(load) - start) // 4, 0)
    top = start + int((load[start:] > high).argmax())
    if (unloaded := np.flatnonzero(load[earliest:top] <= low)).size:
        foot = earliest + int(unloaded[-1]) + 1
    elif start == 0 and (load[0] > high or top > len(load) // 4):
        return np.nan
    else:
        foot = min(start, top)
    later = min(max(top, foot + 1), len(load) - 1)
    step = time[foot] - time[foot - 1] if foot else time[later] - time[foot]
    rise, span = load[later] - load[foot], time[later] - time[foot]
    if rise <= 0 or load[foot] > max(2 * rise, high):
        return float(time[foot] - step / 2)  # a jump, somewhere between two samples
    back = load[foot] / rise * abs(span)
    return float(time[foot] - np.copysign(min(back, max(abs(span), abs(step))), span))
