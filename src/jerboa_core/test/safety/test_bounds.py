"""The bounds on a command. Expected values are worked out from the U8's data."""

from dataclasses import astuple, replace

import pytest

from jerboa_core.safety.bounds import Bounds
from jerboa_core.signals import HIP_OFF, HipCommand, MotorCommand
from safety.rig import HELD, above, configured, sample

VOLTS, OHMS, BACK_EMF = 16.0, 0.186, 0.0955  # the last in V s/rad
LIFE = 0.005  # s: 4 ms of delay and one period
HORIZON = 0.008  # s: and 3 ms by which the rate lags
LIGHT, HEAVY = 0.0015, 0.04 * 3.3 * 0.2**2  # kg m^2
WEAK = {"motor.torque_limit": 2.0}  # 1 N m a hip, which takes 10 A
WEAK_VOLTS = 10 * OHMS
NARROW, EDGE = {"safety.angle_limit": 0.85}, 0.8
GAINS, TRAVEL, TORQUE = "a gain is", "safety.angle_limit", "more than motor.torque_limit"
DUTY = "duty is outside"

both_signs = pytest.mark.parametrize("sign", [1, -1])


def duty(value):
    return HipCommand(0.0, 0.0, 0.0, value)


class Legs:
    """Tries each case on the left hip and on the right, while the other hangs idle."""

    def __init__(self, values=None):
        self._bounds = {side: Bounds(configured(values)) for side in ("left", "right")}

    def apply(self, hip, angle=0.0, rate=0.0, grounded=False):
        """Return what becomes of the hip's command, and why."""
        answers = []
        for side, sign in (("left", 1), ("right", -1)):
            share = 1.0 if grounded else 0.5  # the state's angle is the planted leg's, or the mean
            motion = {"leg_angle": share * angle, "leg_split": sign * angle}
            motion |= {"leg_angle_rate": share * rate, "leg_split_rate": sign * rate}
            state = sample(**motion, **{f"{side}_contact": grounded})
            command = replace(MotorCommand.answer(state, HIP_OFF, HIP_OFF, 0.5), **{side: hip})
            bounded, why = self._bounds[side].apply(command, state)
            assert (bounded is command) == (why == "")
            assert replace(bounded, **{side: hip}) == command
            answers.append((getattr(bounded, side), why))
        assert answers[0] == answers[1]
        return answers[0]

    def passes(self, *arguments, **motion):
        return self.apply(*arguments, **motion)[1] == ""

    def cut(self, cause, *arguments, **motion):
        """Return the angle, the gains and the duty of a command that is cut for this cause."""
        hip, why = self.apply(*arguments, **motion)
        assert cause in why
        return pytest.approx(astuple(hip))


def brake(target, inertia=LIGHT, rate_gain=None):
    """A spring and a damper that are critical at 8 ms, in duty. A weaker damper stays critical."""
    duty_per_torque = OHMS / (BACK_EMF * VOLTS)
    damping = 2 * inertia / 0.008 if rate_gain is None else rate_gain / duty_per_torque
    return target, damping**2 / (4 * inertia) * duty_per_torque, damping * duty_per_torque, 0.0


@both_signs
def test_an_ideal_plant_has_only_its_torque_clipped(sign):
    bounds, wild = Bounds(configured({"model.kind": "ideal"})), HipCommand(9.0, 99.0, 9.0, 9.0)
    command = MotorCommand.answer(HELD, wild, wild, sign * 7.0)
    bounded, why = bounds.apply(command, HELD)
    assert bounded is command and why == ""
    bounded, why = bounds.apply(replace(command, torque=sign * above(7.0)), HELD)
    assert bounded == command and TORQUE in why


def test_hardware_is_bounded_even_if_the_model_is_ideal():
    legs = Legs({"model.kind": "ideal", "run.hardware": True})
    assert not legs.passes(HipCommand(0.0, 99.0, 0.0, 0.0))


def test_both_hips_are_bounded_at_once_and_the_left_one_names_the_cause():
    command = MotorCommand.answer(HELD, HipCommand(0.0, -1.0, 0.0, 0.0), HipCommand(2.0, 0.1, 0, 0))
    bounded, why = Bounds(configured()).apply(command, HELD)
    assert (bounded.left, bounded.right.angle) == (HIP_OFF, 1.05) and GAINS in why


@pytest.mark.parametrize(
    ("asked", "given"),
    [
        ((above(10.0), 0.1), (10.0, 0.1)),
        ((-1e-9, 0.1), (0.0, 0.1)),
        ((5.0, above(0.2)), (5.0, 0.2)),
        ((5.0, -1e-9), (5.0, 0.0)),
    ],
)
def test_a_gain_is_kept_between_zero_and_its_limit(asked, given):
    assert Legs().passes(HipCommand(0.1, *given, 0.2))
    assert Legs().cut(GAINS, HipCommand(0.1, *asked, 0.2)) == (0.1, *given, 0.2)


def test_under_a_torque_limit_the_rate_gain_may_not_turn_noise_into_more_than_it():
    most = WEAK_VOLTS / VOLTS / 2.5  # at 2.5 rad/s of noise
    assert Legs(WEAK).passes(HipCommand(0.0, 0.0, 0.999 * most, 0.0))
    assert Legs(WEAK).cut(GAINS, HipCommand(0.0, 0.0, 1.001 * most, 0.0)) == (0, 0, most, 0)


def test_with_no_torque_limit_only_its_own_limit_bounds_the_rate_gain():
    assert Legs({"safety.rate_gain_limit": 0.65}).passes(HipCommand(0.0, 0.0, 0.65, 0.0))


@both_signs
def test_a_target_angle_is_kept_within_the_limit_if_it_has_a_gain(sign):
    assert Legs().passes(HipCommand(sign * 1.05, 1.0, 0.0, 0.0))
    assert Legs().passes(HipCommand(sign * 9.0, 0.0, 0.1, 0.0))
    beyond = HipCommand(sign * above(1.05), 1.0, 0.1, 0.2)
    assert Legs().cut(TRAVEL, beyond) == (sign * 1.05, 1.0, 0.1, 0.2)


@both_signs
@pytest.mark.parametrize("gains", [(1.0, 0.0), (0.0, 0.1)])
def test_a_duty_beside_a_gain_is_kept_within_one_even_with_no_torque_limit(sign, gains):
    assert Legs().passes(HipCommand(0.1, *gains, sign * 1.0))
    assert Legs().cut(DUTY, HipCommand(0.1, *gains, sign * above(1.0))) == (0.1, *gains, sign)


@both_signs
def test_under_a_torque_limit_a_loop_is_judged_with_the_duty_that_the_link_can_carry(sign):
    loops = [(HipCommand(-sign * 0.5, 2.0, 0.0, sign), 0.0), (HipCommand(0, 0, 0.04, sign), 21.0)]
    for loop, rate in loops:
        motion = {"angle": -sign * rate / 21, "rate": sign * rate, "grounded": True}
        values = WEAK | {"model.mass": 0.5}
        assert Legs(values).passes(loop, **motion)
        assert Legs(values).cut(DUTY, replace(loop, duty=sign * 1.5), **motion) == astuple(loop)


@both_signs
def test_with_no_limit_below_the_iron_a_planted_leg_may_ask_for_any_duty(sign):
    for values in ({}, {"motor.torque_limit": 50.0}):
        assert Legs(values).passes(duty(sign * 5.0), grounded=True)
    assert not Legs({"motor.torque_limit": 6.99}).passes(duty(sign * 1.0), grounded=True)


@both_signs
@pytest.mark.parametrize("rate", [0.0, 3.0, -3.0])
def test_a_planted_leg_gets_the_torque_limit_once_it_asks_for_2_percent_more(sign, rate):
    def asking(share):
        return duty((sign * share * WEAK_VOLTS + BACK_EMF * rate) / VOLTS)

    motion = {"rate": rate, "grounded": True}
    assert Legs(WEAK).passes(asking(1.0199), **motion)
    for share in (1.0201, 99.0):
        assert Legs(WEAK).cut(TORQUE, asking(share), **motion) == astuple(asking(1.0))


@both_signs
def test_a_duty_passes_up_to_the_tolerance_itself_or_if_the_supply_cannot_exceed_it(sign):
    assert Legs(WEAK).passes(duty(sign * 1.02 * WEAK_VOLTS / VOLTS), grounded=True)
    assert Legs(WEAK | {"motor.resistance": 1.6}).passes(duty(sign * 5.0), grounded=True)


@both_signs
def test_a_loop_is_judged_now_and_at_the_end_of_its_life(sign):
    def pulling(now):
        """Return a loop that puts `now` V on the winding, and 2 V less at its end."""
        gain = 2.0 / (VOLTS * 4.0 * LIFE)
        return HipCommand(sign * 0.1, gain, 0.0, sign * (now + 4.0 * BACK_EMF) / VOLTS)

    def plain(volts):
        return 0.0, 0.0, 0.0, sign * (volts + 4.0 * BACK_EMF) / VOLTS

    motion = {"angle": sign * 0.1, "rate": sign * 4.0, "grounded": True}
    assert Legs(WEAK).passes(pulling(1.89), **motion)
    assert Legs(WEAK).passes(pulling(0.11), **motion)
    assert Legs(WEAK).cut(TORQUE, pulling(1.9), **motion) == plain(-0.1)
    assert Legs(WEAK).cut(TORQUE, pulling(0.1), **motion) == plain(-WEAK_VOLTS)


@both_signs
@pytest.mark.parametrize(("idle", "remembered"), [(0, True), (15, True), (16, False)])
def test_a_free_leg_may_be_faster_than_it_reads_for_two_horizons(sign, idle, remembered):
    legs = Legs(WEAK)
    assert legs.passes(duty(sign * WEAK_VOLTS / VOLTS))
    assert all(legs.passes(HIP_OFF) for _ in range(idle))
    gained = BACK_EMF * HORIZON * 1.0 / LIGHT if remembered else 0.0  # V, from 1 N m
    assert legs.cut(TORQUE, duty(-sign)) == (0, 0, 0, -sign * (WEAK_VOLTS - gained) / VOLTS)


@both_signs
def test_a_planted_leg_is_not_sped_up_by_earlier_torque(sign):
    legs = Legs(WEAK)
    assert legs.passes(duty(sign * WEAK_VOLTS / VOLTS))
    assert legs.passes(duty(-sign * WEAK_VOLTS / VOLTS), grounded=True)


@both_signs
def test_a_free_leg_may_not_be_damped_so_hard_that_its_own_push_reverses_the_torque(sign):
    loop = HipCommand(0.0, 0.0, 0.04, sign * 0.1)  # 1.6 V, and 0.86 N m
    assert Legs(WEAK).passes(loop)
    assert Legs(WEAK).passes(replace(loop, duty=sign * 0.115), grounded=True)
    assert Legs(WEAK).cut(TORQUE, replace(loop, duty=sign * 0.115)) == (0, 0, 0, sign * 0.115)


@both_signs
def test_no_duty_beyond_one_is_given_to_match_a_back_emf_above_the_supply(sign):
    values = WEAK | {"motor.torque_constant": 1.0, "model.mass": 0.5}
    motion = {"angle": -sign * 0.5, "rate": sign * 20.0, "grounded": True}
    assert Legs(values).cut(TORQUE, HIP_OFF, **motion) == (0, 0, 0, sign)


@both_signs
@pytest.mark.parametrize(
    ("values", "grounded", "horizon", "inertia", "most"),
    [
        ({}, False, HORIZON, HEAVY, 3.5),
        ({}, True, HORIZON, HEAVY, 3.5),
        ({"model.delay": 0.01}, False, 0.014, HEAVY, 3.5),
        ({"estimator.smoothing": 0.003}, False, 0.011, HEAVY, 3.5),
        ({"model.mass": 0.5}, False, HORIZON, LIGHT, 3.5),
        ({"motor.torque_limit": 50.0}, False, HORIZON, HEAVY, 3.5),
        (WEAK, False, HORIZON, HEAVY, 1.0),
    ],
)
def test_a_leg_is_braked_at_the_last_moment_that_stops_it_at_the_edge(
    sign, values, grounded, horizon, inertia, most
):
    rate, braking = 5.0, most / inertia
    acceleration = 0.0 if grounded else braking
    final = rate + acceleration * horizon
    travel = (rate + final) / 2 * horizon + final**2 / (2 * braking) + final * 0.004
    for margin in (-1e-6, 1e-6):
        angle = sign * (EDGE - travel + margin)
        _, why = Legs(NARROW | values).apply(duty(sign), angle, sign * rate, grounded)
        assert (TRAVEL in why) == (margin > 0)


@both_signs
def test_the_torque_that_counts_is_the_whole_loop_s_less_the_back_emf(sign):
    rate, angle = 10.0, 0.5
    loop = HipCommand(sign * 0.7, 1.0, 0.02, sign * 0.1)  # a duty of 0.1 + 0.2 - 0.2
    torque = 0.1 * (0.1 * VOLTS - BACK_EMF * rate) / OHMS
    final = rate + torque / HEAVY * HORIZON
    stop = angle + (rate + final) / 2 * HORIZON + final**2 * HEAVY / 7.0 + final * 0.004
    for margin in (-1e-6, 1e-6):
        legs = Legs({"safety.angle_limit": stop + 0.05 + margin})
        assert legs.passes(loop, sign * angle, sign * rate) == (margin > 0)


@both_signs
def test_a_planted_leg_may_be_pushed_up_to_the_edge_and_is_led_back_from_beyond(sign):
    assert Legs().passes(duty(sign), sign * 1.0, grounded=True)
    assert Legs().cut(TRAVEL, duty(sign), sign * above(1.0), grounded=True) == brake(sign * 1.0)
    assert Legs(NARROW).cut(TRAVEL, HIP_OFF, sign * 0.84) == brake(sign * EDGE)


@both_signs
def test_the_brake_holds_a_fast_leg_where_it_is(sign):
    motion = {"angle": sign * 0.3, "rate": sign * 30.0}
    assert Legs().cut(TRAVEL, duty(sign), **motion) == brake(sign * 0.3)
    heavier = Legs({"model.leg_inertia": 0.003})
    assert heavier.cut(TRAVEL, HIP_OFF, **motion) == brake(sign * 0.3, inertia=0.003)


@pytest.mark.parametrize(("inertia", "rate_gain"), [(0.0082, None), (0.0083, 0.25), (0.01, 0.25)])
def test_the_brake_of_a_heavy_leg_is_no_stiffer_than_a_command_frame_can_carry(inertia, rate_gain):
    hip, why = Legs({"model.leg_inertia": inertia}).apply(duty(1.0), 0.3, 30.0)
    assert TRAVEL in why and astuple(hip) == pytest.approx(brake(0.3, inertia, rate_gain))
    assert hip.angle_gain < 16.0


@both_signs
def test_a_command_that_brakes_as_hard_as_the_brake_or_harder_passes(sign):
    assert Legs().passes(duty(-sign), sign * 0.6, sign * 30.0)
    resting = {"angle": sign * 1.02, "grounded": True}
    pull = brake(0.0)[1] * 0.02
    assert Legs().passes(duty(-sign * 1.001 * pull), **resting)
    assert not Legs().passes(duty(-sign * 0.999 * pull), **resting)


@both_signs
def test_a_braked_leg_is_led_to_the_edge_until_its_command_lets_go(sign):
    legs, slow = Legs(NARROW), {"angle": sign * 0.7, "grounded": True}
    assert legs.passes(duty(sign), **slow)
    assert not legs.passes(duty(sign), sign * 0.6, sign * 30.0)
    for _ in range(2):
        assert legs.cut(TRAVEL, duty(sign), **slow) == brake(sign * EDGE)
    assert legs.passes(HIP_OFF, **slow) and legs.passes(duty(sign), **slow)


@both_signs
def test_under_a_torque_limit_the_brake_is_softer_and_keeps_to_the_limit(sign):
    weaker = NARROW | {"motor.torque_limit": 1.0}
    soft = brake(sign * EDGE, rate_gain=5 * OHMS / VOLTS / 2.5)
    assert Legs(weaker).cut(TRAVEL, HIP_OFF, sign * 0.81, grounded=True) == soft
    full = (0, 0, 0, sign * (BACK_EMF * 20.0 - WEAK_VOLTS) / VOLTS)
    assert Legs(WEAK).cut(TRAVEL, duty(sign), sign * 0.5, sign * 20.0, grounded=True) == full


@both_signs
def test_it_is_the_brake_s_torque_that_is_remembered(sign):
    legs = Legs(WEAK)
    assert not legs.passes(duty(sign), sign * 0.5, sign * 20.0, grounded=True)
    assert legs.passes(duty(-sign * WEAK_VOLTS / VOLTS))


def test_the_first_cause_is_the_one_named():
    wild = HipCommand(0.0, -1.0, 0.0, 1.0)
    assert Legs().cut(GAINS, wild, 0.3, 30.0) == brake(0.3)
    assert Legs(WEAK).cut(GAINS, wild, grounded=True) == (0, 0, 0, WEAK_VOLTS / VOLTS)


@both_signs
@pytest.mark.parametrize("peak", [2.0, 3.49, 3.51])
def test_a_stated_peak_torque_is_not_relied_on_to_keep_the_limit(sign, peak):
    assert not Legs({"motor.peak_torque": peak}).passes(duty(sign * 1.0), grounded=True)


def test_the_u8s_curve_is_relied_on_at_any_torque_constant():
    values = {"motor.torque_constant": 0.1234567, "motor.torque_limit": 50.0}
    assert Legs(values).passes(duty(5.0), grounded=True)
