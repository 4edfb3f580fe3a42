"""The mode that the operator is shown."""

from itertools import product

import pytest

from jerboa_core.safety.mode import mode_of, wants_motion
from jerboa_core.signals import GuardState as State
from jerboa_core.signals import Intent, Mode, Phase

FLAGS = list(product([False, True], repeat=3))


def test_a_stated_intent_says_whether_motion_is_wanted_whatever_the_stand():
    for stand in (False, True):
        wanting = {intent for intent in Intent if intent and wants_motion(intent, stand)}
        assert wanting == {Intent.MOVE, Intent.START, Intent.FRESH}


def test_with_no_intent_motion_is_wanted_unless_the_command_says_stand():
    assert wants_motion(Intent.UNSAID, stand=False)
    assert not wants_motion(Intent.UNSAID, stand=True)


def test_a_robot_with_no_power_is_disarmed_or_at_fault_whatever_it_does():
    for phase, flags in product(Phase, FLAGS):
        assert mode_of(State.DISARMED, phase, *flags) is Mode.DISARMED
        assert mode_of(State.FAULT, phase, *flags) is Mode.FAULT


def test_a_powered_robot_in_the_hands_is_ready():
    for state, flags in product([State.GOING, State.STOPPED, State.LIFTED], FLAGS):
        assert mode_of(state, Phase.HELD, *flags) is Mode.READY


@pytest.mark.parametrize(
    ("state", "facts", "mode"),
    [
        (State.GOING, "moving", Mode.HOPPING),
        (State.GOING, "moving apart", Mode.HOPPING),
        (State.GOING, "moving standing apart", Mode.HOPPING),
        (State.GOING, "moving standing", Mode.STANDING),
        (State.GOING, "standing apart", Mode.STANDING),
        (State.GOING, "apart", Mode.STOPPING),
        (State.STOPPING, "moving", Mode.STOPPING),
        (State.STOPPING, "standing", Mode.STOPPING),
        (State.STOPPED, "moving standing apart", Mode.STANDING),
        (State.STOPPING, "apart", Mode.STOPPING),
        (State.STOPPED, "apart", Mode.STANDING),
        (State.STOPPED, "", Mode.STOPPING),
        (State.RESTING, "standing", Mode.STANDING),
    ],
)
def test_it_hops_only_if_it_may_wants_to_and_can(state, facts, mode):
    flags = (fact in facts for fact in ("moving", "standing", "apart"))
    assert mode_of(state, Phase.EXTENSION, *flags) is mode
