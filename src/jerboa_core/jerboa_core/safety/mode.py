"""The mode that the operator is shown. It is derived here, and nowhere else."""

from jerboa_core.safety.table import TABLE
from jerboa_core.signals import GuardState, Intent, Mode, Phase

_ASKING = (Intent.MOVE, Intent.START, Intent.FRESH)


def wants_motion(intent: Intent, stand: bool) -> bool:
    """Whether a command with these fields belongs to a robot that moves, or is about to."""
    return not stand if intent is Intent.UNSAID else intent in _ASKING


def mode_of(state: GuardState, phase: Phase, moving: bool, standing: bool, apart: bool) -> Mode:
    """Return what the robot is doing. Only with its legs `apart` can it leave a stand."""
    row = TABLE[state]
    if not row.powered:
        return Mode.FAULT if state is GuardState.FAULT else Mode.DISARMED
    if phase == Phase.HELD:
        return Mode.READY
    if row.may_go and moving and (apart or not standing):
        return Mode.HOPPING
    if state is GuardState.STOPPING:
        return Mode.STOPPING
    # Legs that are apart stay in their stand, though a nudge may unload them for a moment.
    return Mode.STANDING if standing or (apart and not row.may_go) else Mode.STOPPING
