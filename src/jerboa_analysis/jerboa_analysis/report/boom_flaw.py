"""What the estimator found wrong with the boom, and what to do about it."""

import math

from jerboa_analysis.hops.stances import Stances
from jerboa_core.signals import BoomFlaw


def boom_flaw_advice(stances: Stances) -> list[str]:
    """Return a sentence on the flaw that the estimator saw at the last touchdown, if it saw one."""
    states = stances.states
    if "boom_flaw" not in states.columns or not len(stances.first):  # 0.2.0 had no such field
        return []
    flaw, size = (states[name][stances.first[-1]] for name in ("boom_flaw", "boom_flaw_size"))
    degrees = math.degrees(size)
    findings = {
        BoomFlaw.RADIUS: f"a radius of {size:.2f} m fits better. Measure it, and set boom.radius",
        BoomFlaw.TILT: f"its pivot leans by {degrees:.1f} degrees. Level its base",
        BoomFlaw.BACKLASH: f"its pitch encoder has {degrees:.2f} degrees of backlash. Tighten "
        "its coupling",
        BoomFlaw.GRAVITY: f"the flights fit a counterweight of {size:.2f}. Check it, and set "
        "model.counterweight",
    }
    return (
        [f"The estimator found a flaw in the boom: {findings[flaw]}."] if flaw in findings else []
    )
