"""A log's stances, checked against themselves. Each doubt names its cause."""

import numpy as np

from jerboa_analysis.hops.contacts import Contacts
from jerboa_analysis.hops.pulses import ringing_centre, running_median
from jerboa_analysis.table import Floats

LONGEST_FLIGHT = 1.0  # s

_UNLIKE = 1.6  # times longer or shorter than the neighbours
_NEIGHBOURS = 7
_USUAL_STANCE = (0.02, 1.5)  # s
_FEWEST_SAMPLES = 4
_AT_REST, _RESTING = 0.04, 0.65  # within this of the depth, for this share of the late flight
_OVERSHOOT = 0.05  # of the area of a stance
_MOSTLY_DOWN = 0.85


def doubts(contacts: Contacts, kind: str) -> list[str]:
    """Return the warnings. `kind` is the signal: length, force or contact."""
    clock = contacts.clock
    found = [
        *_count(clock.time[clock.starts[1:] - 1], "jump", "in time, which no hop spans"),
        *_count(contacts.headless, "contact", "with no touchdown in the log, left out"),
        *_count(contacts.stands, "contact", "too long for a hop, left out as standing"),
        *_count(contacts.blips, "contact", "too brief for a stance, left out as chatter"),
        *_count(contacts.bridged, "break", "too brief for a flight, taken as chatter in a stance"),
    ]
    stance = contacts.liftoff - contacts.touchdown
    whole = np.isfinite(stance)
    if not whole.any():
        return [*found, f"the {kind} shows no whole stance between two flights"]
    usual = float(np.median(stance[whole]))
    if not _USUAL_STANCE[0] < usual < _USUAL_STANCE[1]:
        found.append(f"a usual stance lasts {usual:.3g} s, unlike a hop's; check the unit of time")
    elif usual < _FEWEST_SAMPLES * clock.step:
        found.append(f"a stance has only {usual / clock.step:.1f} samples, so its times are coarse")
    # The flight that ends a run of hops may well be unlike the others.
    to_a_hop = contacts.landing == np.append(contacts.touchdown[1:], np.nan)
    flight = np.where(to_a_hop, flight_times(contacts), np.nan)
    for times, name, cause in (
        (stance, "stance", "two may be joined, or one may be false"),
        (flight, "flight", "a stance may be missed or false"),
    ):
        known = np.isfinite(times)
        near = running_median(times[known], _NEIGHBOURS)
        slack = 2 * clock.step
        odd = (times[known] > _UNLIKE * near + slack) | (times[known] < near / _UNLIKE - slack)
        found += _count(contacts.touchdown[known][odd], name, f"unlike those around; {cause}")
    if np.isfinite(flight).any() and usual > _MOSTLY_DOWN * (usual + np.nanmedian(flight)):
        found.append(f"the flights are very brief; check that the {kind} is the right way up")
    return found + (_shape(contacts, flight, kind) if kind != "contact" else [])


def flight_times(contacts: Contacts) -> Floats:
    """Return the time from each liftoff to the next touchdown; NaN where that is no flight."""
    flight = contacts.landing - contacts.liftoff
    return np.where((flight > 0) & (flight <= LONGEST_FLIGHT), flight, np.nan)


def _count(times: Floats, thing: str, what: str) -> list[str]:
    if not len(times):
        return []
    if len(times) == 1:
        return [f"at {times[0]:.3f} s, a {thing} {what}"]
    return [f"from {times[0]:.3f} s on, {len(times)} {thing}s {what}"]


def _rings(flight: Floats, band: float, noise: float) -> bool:
    """Whether the load swings about zero, and about as far to both sides, as a free spring does."""
    centre = ringing_centre(flight, _AT_REST / 2 + 2 * noise)
    if centre is None or abs(centre) > band:
        return False
    return bool(flight.clip(min=0).sum() > -flight.clip(max=0).sum() / 2)


def _shape(contacts: Contacts, flight: Floats, kind: str) -> list[str]:
    """A passive spring, or a force, keeps to one level in flight, and leaves it with a corner."""
    load, first, after = contacts.load, contacts.first, contacts.after
    flights = np.flatnonzero(np.isfinite(flight))
    resting, beyond = [], []
    for index in flights[:: len(flights) // 200 + 1]:
        start, end = after[index], first[index + 1]
        rise = int((load[end : after[index + 1]] > contacts.threshold).argmax())
        late = load[(start + end) // 2 : end + rise + 1]
        band = _AT_REST + 2 * contacts.noise
        if _rings(load[start:end], band, contacts.noise):
            resting.append(1.0)
            beyond.append(0.0)
            continue
        resting.append((np.abs(late) <= band).mean())
        over = np.median(late) - load[start:end]
        beyond.append(over.sum() / load[first[index] : start].sum())
    if not resting:
        return []
    driven = np.median(beyond) > _OVERSHOOT and np.median(resting) > _RESTING / 2
    if driven and kind == "length":
        return [
            "the leg pushes out past its length in flight, so it is no passive spring, and each "
            "liftoff is probably later than listed; use --force or --contact"
        ]
    if np.median(resting) < _RESTING and kind == "length":
        return [
            "the leg does not rest at one length in flight, so it is no passive spring (a driven "
            "leg, or a height?) and the stances may be far off; use --force or --contact"
        ]
    if np.median(resting) < _RESTING / 2:
        return ["the force does not rest at one level in flight, so the stances may be far off"]
    return []
