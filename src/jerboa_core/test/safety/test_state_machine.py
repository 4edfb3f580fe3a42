"""A day in a lab, in random order: services, a stick, a dead-man, parameters, reboots and a hand.

What must hold is judged from what the operator did, what the status shows and the plant's truth.
Nothing here reads the guard's table or its state.
"""

import math
import os
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    precondition,
    rule,
    run_state_machine_as_test,
)

from jerboa_core.controller import Controller
from jerboa_core.safety import Guard
from jerboa_core.signals import HipCommand, Mode, MotorCommand
from lab_rig import DROP, Lab

FULL_SWEEP = bool(os.environ.get("JERBOA_FULL_SWEEP"))
EXAMPLES, STEPS = (60, 30) if FULL_SWEEP else (5, 12)

TORQUE_LIMIT = 5.0  # N m; below the motors' own, so that only the guard can keep to it
OVERSHOOT = 1.1  # the guard bounds a torque by a prediction
LAB = DROP | {"motor.torque_limit": TORQUE_LIMIT, "safety.deadman_button": 0}

# All in ms.
IN_TRANSIT = 20  # for a request to reach the guard
STANDS = 200  # on the floor without a break: no hop's stance is this long
SETTLED = 600  # likewise, by when the stack must know it too
ALOFT = 700  # in the hand and off the floor: no flight is this long
LONGEST_STOP = 5000

STAYS_WITHIN = 0.03  # m
RUNS = 0.4  # m/s
LEGS_APART = 0.5  # rad

SCENES = ("lifted", "running", "stopped", "armed")
PAUSES = st.sampled_from([0.3, 0.001, 0.06, 0.7, 1.3])  # s
SPEEDS = st.sampled_from([1.0, 0.0, -1.0, 0.7, 0.02])  # m/s; the last is a stick nearly centred


class Wired(Controller):
    """As the nodes hold the two parts: a command takes a period to arrive, and may be lost."""

    def __init__(self, config):
        super().__init__(config)
        self.to_lose, self._sent, self._in_force = 0, None, None

    def handle(self, kind, value=""):
        return (self.guard if kind in Guard.KINDS else self.pilot).handle(kind, value)

    def step(self, state):
        self.guard.step(state)
        arrived, self._sent = self._sent, self.pilot.step(state, self.guard.current)
        if self.to_lose:
            self.to_lose, self._sent = self.to_lose - 1, None
        if arrived is not None:
            self._in_force = arrived
            while request := self.guard.review(arrived):
                self.guard.handle(*request)
        return self.guard.bound(self._in_force or MotorCommand.off(state))


class Rig(Lab):
    """A lab whose board can reboot, and whose law can go wild for `wild` periods."""

    def __init__(self, values, wired):
        super().__init__(values)
        if wired:
            self.controller = Wired(self.config)
            self.guard = self.controller.guard
        self.source, self.wild, self.wild_duty = 1, 0, 0.0
        sense, answer = self.plant.sense, self.controller.pilot.step
        self.plant.sense = lambda: replace(sense(), source=self.source)
        self.controller.pilot.step = lambda *given: self._corrupt(answer(*given))
        self.run(0.005)

    def _corrupt(self, command):
        if not self.wild:
            return command
        self.wild -= 1
        hip = HipCommand(0.0, 0.0, 0.0, self.wild_duty)
        return replace(command, left=hip, right=hip)


class LabDay(RuleBasedStateMachine):
    """Each rule is one act and a pause. The invariants are checked at every period of that."""

    def __init__(self, start, start_by, reached):
        super().__init__()
        self.values = LAB | {"run.start": start, "safety.start_by": start_by}
        self.from_stand, self.any_act_starts = start == "stand", start_by == "any"
        self.reached, self.lab, self.broken = reached, None, False

        # What the operator has done.
        self.armed = self.latched = self.button_held = False
        self.may_go = False  # it was dropped or started, and has not been stopped or idle since
        self.stopping = self.lifted = False  # no act counts until it stands
        self.stopped_at = 0
        self.stick, self.stick_is_stale, self.steered_at = 0.0, False, None
        self.speed, self.at_zero = LAB["setpoint.speed"], "stand"
        self.disturbed = False  # by the hand or a wild law, since it last stood by itself

        # What the robot has done, with durations in ms.
        self.grounded = self.aloft = self.unhandled = self.idle = 0
        self.has_stood, self.parked_at = False, None

    @initialize(scene=st.sampled_from(SCENES), wired=st.booleans())
    def begin(self, scene, wired):
        """Hypothesis always tries the first scene, which leads through all the others."""
        self.lab = Rig(self.values, wired)
        self.deadman("held", 0.001)
        self.arm(0.35 if self.from_stand else 0.001)
        assert self.armed
        if scene != "armed":
            self.start(1.2)
        if scene in ("stopped", "lifted"):
            self.stop(0.001)
            self.wait_for_the_stand()
        if scene == "lifted":
            self.wait(0.5)
            self.lift(1.0)

    def teardown(self):
        if self.lab and not self.broken:
            self.wait_for_the_stand()

    # The services.

    @rule(pause=PAUSES)
    def arm(self, pause):
        if self.lab.ask("arm").accepted and not self.armed:
            assert not self.latched, "it armed with a fault latched"
            assert self.button_held, "it armed without the dead-man"
            self.armed, self.may_go = True, not self.from_stand
            self.stopping = self.lifted = self.has_stood = False
            self.stopped_at, self.parked_at, self.unhandled = self.lab.ms, None, 0
            self.stick_is_stale = self.from_stand and bool(self.stick)
            self.disturbed = self.lab.hand.used
        self.wait(pause)

    @rule(
        how=st.sampled_from(["emergency_stop", "disarm", "released", "silent", "reboot"]),
        then=st.lists(st.sampled_from(["arm", "start", "clear_fault"]), max_size=3),
    )
    def cut_the_power(self, how, then):
        """One rule for all the ways, or the robot would hardly ever be on."""
        if how in ("released", "silent"):
            self.deadman(how, 0.01)
        else:
            getattr(self, how)(0.01)
        for service in then:
            getattr(self, service)(0.01)

    def disarm(self, pause):
        assert self.lab.ask("disarm").accepted
        self.armed = False
        self.wait(pause)

    def emergency_stop(self, pause):
        assert self.lab.ask("emergency_stop").accepted
        self.armed, self.latched = False, True
        self.wait(pause)

    def deadman(self, button, pause):
        self.lab.ask("deadman", button)
        self.button_held = button == "held"
        if self.armed and not self.button_held:
            self.armed, self.latched = False, True
        self.wait(pause)

    def reboot(self, pause):
        self.lab.source += 1
        if self.armed:
            self.armed, self.latched = False, True
        self.wait(pause)

    def clear_fault(self, pause):
        assert self.lab.ask("clear_fault").accepted
        self.latched = False
        self.wait(pause)

    @precondition(lambda self: not self.armed)
    @rule(pause=PAUSES)
    def begin_again(self, pause):
        """Pick the robot up if no attendant does, clear the fault and arm."""
        hand = self.lab.hand
        if hand.used:
            angle = 0.5 * self.from_stand
            hand.pose(angle, -angle)
            hand.hold(0.27, speed=1.0)
            self.wait(0.5)
            if self.from_stand:
                self.set_down(0.7)
        self.deadman("held", 0.01)
        self.clear_fault(0.01)
        self.arm(pause)

    @precondition(lambda self: self.armed)
    @rule(pause=PAUSES)
    def start(self, pause):
        must_go = self.is_ready_to_go and self.asks_for_motion
        accepted = self.lab.ask("start").accepted
        assert self.armed or not accepted, "`start` was accepted with the motors off"
        if accepted:
            assert not self.drops_requests, "`start` was accepted before it stood"
            self.may_go, self.idle = True, 0
        self.expect(must_go, pause)

    @precondition(lambda self: self.armed)
    @rule(pause=PAUSES)
    def stop(self, pause):
        assert self.lab.ask("stop").accepted
        if self.may_go:
            self.stopping, self.stopped_at, self.parked_at = True, self.lab.ms, None
            self.stick_is_stale, self.unhandled = bool(self.stick), 0
        self.may_go = False
        self.wait(pause)

    @precondition(lambda self: self.armed and self.may_go)
    @rule(speed=SPEEDS, by=st.sampled_from(["steer", "set_speed", "start"]), pause=PAUSES)
    def stop_and_think_better_of_it(self, speed, by, pause):
        self.stop(0.06)
        getattr(self, by)(*([] if by == "start" else [speed]), pause)

    # cmd_vel and the parameters.

    @rule(speed=SPEEDS, pause=PAUSES)
    def steer(self, speed, pause):
        """The stick then stays there, and is sent at 20 Hz."""
        was_centred, self.stick = not self.stick, speed if abs(speed) > 0.05 else 0.0
        self.stick_is_stale &= bool(self.stick)
        must_go = self.is_ready_to_go and self.any_act_starts and was_centred and self.stick
        self.lab.stick = speed
        self.lab.ask("velocity", repr(speed))
        self._hear_the_stick()
        self.expect(must_go, pause)

    @precondition(lambda self: self.lab.stick is not None)
    @rule(pause=PAUSES)
    def fall_silent(self, pause):
        self.lab.stick = None
        self.wait(pause)

    @rule(speed=SPEEDS, pause=PAUSES)
    def set_speed(self, speed, pause):
        fresh = speed != self.speed and abs(speed) > 0.05
        must_go = fresh and self.is_ready_to_go and self.any_act_starts and self.lab.stick is None
        assert self.lab.set(speed=speed).accepted
        self.speed, self.steered_at = speed, None
        if fresh:
            self._fresh_act()
        self.expect(must_go and not self.stick, pause)

    @rule(pause=PAUSES)
    def toggle_hopping_in_place(self, pause):
        self.at_zero = "stand" if self.at_zero == "hop" else "hop"
        assert self.lab.set(at_zero=self.at_zero).accepted
        if self.at_zero == "hop":
            self._fresh_act()
        self.wait(pause)

    # The hand, and mishaps.

    @precondition(lambda self: self.armed and not self.lab.hand.holding)
    @rule(pause=st.sampled_from([1.0, 0.3]))
    def lift(self, pause):
        self.lab.hand.hold(0.27, speed=0.6)
        self.disturbed = True
        self.wait(pause)

    @precondition(lambda self: self.armed and not self.may_go and not self.lab.hand.holding)
    @rule()
    def lift_once_it_stands(self):
        self.wait_for_the_stand()
        self.lift(1.0)

    @precondition(lambda self: self.lab.hand.holding)
    @rule(pause=PAUSES)
    def set_down(self, pause):
        self.lab.hand.set_down(speed=0.3)
        self.wait(pause)

    @precondition(lambda self: self.lab.hand.holding)
    @rule(pause=PAUSES)
    def let_go(self, pause):
        self.lab.hand.let_go()
        self.wait(pause)

    @precondition(lambda self: self.armed and self.aloft > ALOFT)
    @rule(side=st.sampled_from(["left", "right", "both"]), force=st.sampled_from([10.0, 25.0]))
    def push_along_a_leg(self, side, force):
        truth = self.lab.plant.truth()
        angles = {"left": truth.left_angle, "right": truth.right_angle}
        pushed = angles if side == "both" else {side: angles[side]}
        for share in (0.25, 0.5, 0.75, 1.0, 1.0, 1.0, 0.0):
            for each, angle in pushed.items():
                along = share * force
                self.lab.hand.push_toe(each, -along * math.sin(angle), along * math.cos(angle))
            self.wait(0.03)

    @precondition(lambda self: self.armed and self.aloft > ALOFT)
    @rule(duty=st.sampled_from([1.0, -1.0]))
    def let_the_law_go_wild(self, duty):
        self.lab.wild, self.lab.wild_duty = 80, duty
        for _ in range(10):
            self.wait(0.01)
            truth = self.lab.plant.truth()
            widest = max(abs(truth.left_angle), abs(truth.right_angle))
            assert not self.armed or widest < self.lab.config.plant.angle_limit, (
                "a leg hit its stop"
            )

    @precondition(lambda self: self.armed and isinstance(self.lab.controller, Wired))
    @rule()
    def stop_in_a_command_that_is_lost(self):
        self.lab.controller.to_lose = 1
        self.stop(0.06)

    @precondition(lambda self: self.armed and not self.may_go)
    @rule()
    def wait_for_the_stand(self):
        while self.armed and not (self.may_go or self.lab.hand.holding or self.is_settled):
            self.wait(0.05)

    # What the operator may expect.

    @property
    def is_settled(self):
        return self.grounded > SETTLED and not self.stopping

    @property
    def is_ready_to_go(self):
        """Whether it has stood for a while with its legs apart, untouched."""
        parked = self.armed and not self.may_go and self.parked_at is not None
        return parked and self.is_settled and self._legs_are_apart() and not self.disturbed

    @property
    def drops_requests(self):
        return self.lifted or (self.stopping and self.lab.ms - self.stopped_at > IN_TRANSIT)

    @property
    def asks_for_motion(self):
        if self.steered_at is None:
            return abs(self.speed) > 0.05 or self.at_zero == "hop"
        heard = self.lab.ms - self.steered_at < 1000 * self.lab.config.tracking.cmd_vel_timeout
        return heard and (bool(self.stick) or self.at_zero == "hop")

    def expect(self, must_go, pause):
        """Programs rely on a fresh act to start a robot that stands."""
        if must_go and pause > IN_TRANSIT / 1000:
            said = []
            for _ in range(IN_TRANSIT):
                self.wait(0.001)
                said.append(self.lab.mode)
            assert said[-1] == Mode.HOPPING, f"it was not started: {self.lab.notice}"
            since = set(said[said.index(Mode.HOPPING) :])
            assert since == {Mode.HOPPING}, "the status wavers, which a program takes for the end"
        self.wait(pause)

    def _hear_the_stick(self):
        self.steered_at = self.lab.ms
        if self.stick:
            self._fresh_act()

    def _fresh_act(self):
        if self.armed and self.any_act_starts and not (self.drops_requests or self.stick_is_stale):
            self.may_go, self.idle = True, 0

    def _legs_are_apart(self):
        truth = self.lab.plant.truth()
        return abs(truth.left_angle - truth.right_angle) > LEGS_APART

    # The invariants.

    def wait(self, seconds):
        self.broken = True
        self.lab.run(seconds, until=self._check)
        self.broken = False

    def _check(self):
        lab = self.lab
        truth, mode, holding = lab.plant.truth(), lab.mode, lab.hand.holding
        if lab.stick is not None and lab.ms % 50 == 1:
            self._hear_the_stick()
        self.grounded = self.grounded + 1 if truth.contact and not holding else 0
        self.aloft = self.aloft + 1 if holding and not truth.contact else 0
        self.unhandled = 0 if holding else self.unhandled + 1
        self._check_the_power(mode)
        if self.armed:
            self._check_the_torque(truth)
            self._follow_the_robot(truth, mode)
            self._check_the_motion(truth, mode)

    def _check_the_power(self, mode):
        fault = self.lab.guard.fault
        if fault and not self.latched:
            assert self.armed and self.disturbed, f"it was dropped for no reason: {fault}"
            self.armed, self.latched = False, True
        assert self.armed or not self.lab.command.enable, "the motors are on, and it is not armed"
        assert self.latched == bool(fault) == (mode == Mode.FAULT), "a fault was not latched"
        assert self.latched or self.armed == (mode != Mode.DISARMED), f"it says {mode.name}"

    def _check_the_torque(self, truth):
        assert abs(truth.torque) <= OVERSHOOT * TORQUE_LIMIT, "more than motor.torque_limit"
        if self.aloft > ALOFT:
            assert self.lab.command.torque == 0.0, "stance torque in the hand"

    def _follow_the_robot(self, truth, mode):
        stands = mode == Mode.STANDING and self.grounded > STANDS
        if stands:
            self.has_stood = True
            self.disturbed &= self.grounded < SETTLED or bool(truth.fall)
            self.reached["standing"] += 1
        elif mode == Mode.HOPPING and not truth.contact and abs(truth.speed) > RUNS:
            self.reached["hopping"] += 1
        elif mode == Mode.STOPPING and self.stopping and abs(truth.speed) > RUNS:
            self.reached["stopping"] += 1
        if self.aloft > ALOFT and self.has_stood:
            self.reached["lifted"] += 1
            self.lifted |= self._legs_are_apart() and not self.may_go
        if mode == Mode.STANDING:
            assert self.disturbed or truth.contact or self.lab.ms - self.stopped_at < STANDS, (
                "it says that it stands, and is in the air"
            )
            self.lifted &= not truth.contact
        # Until its first landing the robot counts as held, by the attendant if by no one else.
        if mode in (Mode.STANDING, Mode.READY) and self.lab.ms - self.stopped_at > IN_TRANSIT:
            self.stopping = False
        self.idle = self.idle + 1 if stands and not self.asks_for_motion else 0
        if self.idle > SETTLED - STANDS:
            self.may_go = False
        if self.may_go or self.lab.hand.holding:
            self.parked_at = None
        elif stands and self.parked_at is None and self.is_settled:
            self.parked_at = truth.distance

    def _check_the_motion(self, truth, mode):
        assert self.disturbed or not truth.fall, f"it fell: {truth.fall}"
        if self.may_go or self.lab.ms - self.stopped_at <= IN_TRANSIT:
            return
        assert mode != Mode.HOPPING, "it hops, and nothing has started it since it was stopped"
        assert self.is_settled or self.unhandled < LONGEST_STOP, "a stop did not end in a stand"
        if self.parked_at is not None and not self.disturbed:
            stays = truth.contact and abs(truth.distance - self.parked_at) < STAYS_WITHIN
            assert stays, "it left its stand, and nothing has started it"


@pytest.mark.slow
@pytest.mark.parametrize("start_by", ["any", "service"])
@pytest.mark.parametrize("start", ["drop", "stand"])
def test_nothing_that_happens_in_a_lab_breaks_the_invariants(start, start_by):
    reached = Counter()
    run_state_machine_as_test(
        seed(f"{start} {start_by}")(lambda: LabDay(start, start_by, reached)),
        settings=settings(
            max_examples=EXAMPLES,
            stateful_step_count=STEPS,
            derandomize=True,
            database=None,
            deadline=None,
            phases=[Phase.generate],  # shrinking would simulate for many minutes
            suppress_health_check=list(HealthCheck),
        ),
    )
    assert set(reached) == {"hopping", "stopping", "standing", "lifted"}


# Chance seldom finds these in a quick run. Each is a scene, and then rules with their arguments.
WALKS = {
    "a stop drops what is asked before the stand": [
        "running",
        ("steer", 1.0, 0.06),
        ("stop", 0.06),
        ("steer", -1.0, 0.06),
        ("start", 0.06),
        ("set_speed", 0.7, 0.06),
        ("wait_for_the_stand",),
        ("steer", 1.0, 0.1),
        ("steer", 0.0, 0.06),
        ("steer", 1.0, 0.06),
    ],
    "zero starts nothing, and start does": [
        "armed",
        ("steer", 1.0, 0.001),
        ("disarm", 0.01),
        ("arm", 0.001),
        ("toggle_hopping_in_place", 0.7),
        ("steer", 0.0, 0.06),
        ("fall_silent", 0.001),
        ("set_speed", 0.0, 0.06),
        ("set_speed", 0.02, 0.06),
        ("start", 0.06),
    ],
    "a start lapses while nothing is asked for": [
        "armed",
        ("set_speed", 0.0, 0.001),
        ("start", 0.7),
        ("set_speed", 1.0, 0.06),
    ],
    "a fault outlasts all but clear_fault and arm": [
        "armed",
        *(
            ("cut_the_power", how, ["disarm", "arm", "clear_fault", "start", "begin_again"])
            for how in ("emergency_stop", "released", "silent", "reboot")
        ),
    ],
    "nothing kicks in the hand": [
        "armed",
        ("lift", 1.0),
        ("start", 0.06),
        ("push_along_a_leg", "left", 10.0),
        ("let_the_law_go_wild", 1.0),
        ("set_down", 1.3),
    ],
    "a stop on the heels of a start is not lost": [
        "armed",
        ("wait", 0.3),
        ("start", 0.001),
        ("stop_in_a_command_that_is_lost",),
    ],
}


@pytest.mark.parametrize("start_by", ["any", "service"])
@pytest.mark.parametrize("walk", WALKS)
def test_the_invariants_hold_on_walks_that_chance_may_miss(walk, start_by):
    scene, *rules = WALKS[walk]
    day = LabDay("stand", start_by, Counter())
    day.begin(scene, wired=True)
    for name, *arguments in rules:
        getattr(day, name)(*arguments)
    day.teardown()
