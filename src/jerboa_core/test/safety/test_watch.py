"""The events that the guard sees in a sample."""

import pytest

from jerboa_core.safety.table import Event
from jerboa_core.safety.watch import Watch
from jerboa_core.signals import Drive, Intent, Phase
from safety.rig import FLIGHT, FROM_A_STAND, HELD, MS, STANCE, STAND, configured, sample


def in_a_stand(**fields):
    return Watch(configured(FROM_A_STAND), sample(**STAND | fields))


def events(watch, state, intent=Intent.MOVE, since=HELD.stamp):
    return list(watch.events(state, intent, since))


@pytest.mark.parametrize("split", [0.9, -0.9])
def test_the_pose_at_arming_counts_as_commanded_only_in_a_stand(split):
    set_down, dropped = in_a_stand(leg_split=split), Watch(configured(), sample(leg_split=split))
    assert (set_down.stand, set_down.split) == (True, 0.9)
    assert (dropped.stand, dropped.split) == (False, 0.0)


def test_a_robot_that_is_set_down_stands_at_once_while_it_is_meant_to():
    watch = in_a_stand()
    assert watch.stands(sample(**STAND))
    watch.stand = False
    assert not watch.stands(sample(**STAND))


@pytest.mark.parametrize(
    ("stand", "fields"),
    [(True, FLIGHT), (True, {}), (False, STAND), (False, {"drive": Drive.OFF})],
    ids=["flight", "held", "pushing", "off"],
)
def test_it_stands_once_it_has_been_still_for_longer_than_a_stance(stand, fields):
    watch = in_a_stand()
    watch.stand = stand
    events(watch, sample(500, **fields))
    watch.stand = True
    events(watch, sample(600, **STAND))
    assert not watch.stands(sample(750, **STAND))
    assert watch.stands(sample(750, ns=1, **STAND))


def test_a_robot_armed_for_a_drop_has_not_stood_before():
    watch = Watch(configured({"safety.longest_stance": 2.0}), HELD)
    watch.stand = True
    assert not watch.stands(sample(2000)) and watch.stands(sample(2000, ns=1))


def test_a_preloaded_robot_that_reads_as_held_with_the_motors_off_still_stands():
    watch, state = in_a_stand(), sample(1, drive=Drive.OFF, hop=1)
    assert Event.LIFT not in events(watch, state) and watch.stands(state)


@pytest.mark.parametrize("fields", [STAND, {}], ids=["stands", "held"])
def test_it_is_at_rest_only_50_ms_after_the_last_change(fields):
    since = HELD.stamp + 100 * MS
    assert Event.AT_REST not in events(in_a_stand(), sample(150, **fields), since=since)
    assert Event.AT_REST in events(in_a_stand(), sample(150, ns=1, **fields), since=since)


def test_it_is_not_at_rest_in_a_flight_or_in_the_stance_of_a_hop():
    assert Event.AT_REST not in events(in_a_stand(), sample(900, **FLIGHT))
    assert Event.AT_REST not in events(Watch(configured(), HELD), sample(900, **STANCE))


@pytest.mark.parametrize(("longest", "ms"), [(0.25, 1250), (1.0, 2000)])
def test_it_is_restless_after_a_second_and_the_time_that_a_stand_takes_to_show(longest, ms):
    watch = Watch(configured({"safety.longest_stance": longest}), HELD)
    assert Event.RESTLESS not in events(watch, sample(ms, **FLIGHT))
    assert Event.RESTLESS in events(watch, sample(ms, ns=1, **FLIGHT))


@pytest.mark.parametrize("fields", [STAND, {}], ids=["stands", "held"])
def test_any_rest_gives_it_that_time_again_even_just_after_a_change(fields):
    watch, rests = in_a_stand(), sample(5000, **fields)
    assert Event.RESTLESS not in events(watch, rests, since=rests.stamp)
    assert Event.RESTLESS not in events(watch, sample(6250, **FLIGHT))
    assert Event.RESTLESS in events(watch, sample(6250, ns=1, **STANCE))


def test_it_is_idle_only_if_it_stands_and_the_controller_says_so():
    idle = [each for each in Intent if Event.IDLE in events(in_a_stand(), sample(**STAND), each)]
    assert idle == [Intent.IDLE]
    assert Event.IDLE not in events(in_a_stand(), sample(**FLIGHT), Intent.IDLE)


def test_with_no_intent_it_is_idle_once_it_has_moved_since_its_start_and_stands_again():
    watch, moved, stands = in_a_stand(), sample(100, **FLIGHT), sample(400, **STAND)
    assert Event.IDLE not in events(watch, moved, Intent.UNSAID)
    assert Event.IDLE in events(watch, stands, Intent.UNSAID, since=moved.stamp - 1)
    assert Event.IDLE not in events(watch, stands, Intent.UNSAID, since=moved.stamp)
    assert Event.IDLE not in events(watch, stands, Intent.MOVE, since=moved.stamp - 1)


@pytest.mark.parametrize(
    ("phase", "hop", "split", "event"),
    [
        (Phase.HELD, 1, 0.1, Event.LIFT),
        (Phase.HELD, 0, 0.1, Event.SET_DOWN),
        (Phase.HELD, 1, 0.0, Event.SET_DOWN),
        (Phase.DESCENT, 1, 0.1, Event.SET_DOWN),
    ],
)
def test_it_is_lifted_when_held_with_its_legs_apart_after_a_landing(phase, hop, split, event):
    watch = in_a_stand()
    watch.split = split
    assert events(watch, sample(phase=phase, hop=hop)) == [Event.RECOVERED, event]


def test_the_events_that_forbid_most_come_last():
    cool = events(in_a_stand(), sample(60, **STAND), Intent.IDLE)
    hot = events(in_a_stand(winding_temperature=105.0), sample(60, **STAND), Intent.IDLE)
    assert cool == [Event.AT_REST, Event.IDLE, Event.RECOVERED, Event.SET_DOWN]
    assert hot == [Event.AT_REST, Event.IDLE, Event.SET_DOWN, Event.SPENT]
