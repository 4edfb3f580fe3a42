"""The bounds on a command: its gains, its torque, and a leg's approach to the angle limit.

The board applies ``duty + angle_gain (angle - measured) - rate_gain rate``, some milliseconds
after the sample that the command answers. So each bound is judged over the leg's motion until then.
"""

import math
from collections import deque
from dataclasses import replace

from jerboa_core.config import Config
from jerboa_core.config.robot import Motor
from jerboa_core.constants import PERIOD
from jerboa_core.physics.motor import duty_for_torque, motor_current, motor_torque
from jerboa_core.physics.numbers import clamp
from jerboa_core.signals import HipCommand, HopState, MotorCommand

GAINS = "a gain is negative, above its limit in safety.*, or too high for motor.torque_limit"
TRAVEL = "it would take a leg to safety.angle_limit"
DUTY = "its duty is outside -1 to 1"
TORQUE = "it asks for more than motor.torque_limit"

_TOLERANCE = 1.02  # on the current, so that a law which keeps to the limit itself is left alone
_ROUNDING = 1e-4  # of a scaled default
_DOUBTED_DELAY = 0.004  # s; a shorter model.delay is not relied on
_EDGE = 0.05  # rad inside safety.angle_limit, where a braked leg comes to rest
# A leg whose inertia nobody has measured may be as heavy as this share of the robot at its toe.
_HEAVY_TOE = 0.04
# The brake is the board's own angle loop, critically damped at this time constant. A shorter one
# would ring, as the board's links to the motors take up to two periods.
_BRAKE_TIME = 8 * PERIOD
_STIFFEST_BRAKE = 0.25  # s/rad; with more, its angle gain would not fit into a command frame
# The board's rate is a bare difference of angles, whose noise no prediction can see. Times the rate
# gain, this much of it must stay within the torque limit.
_RATE_NOISE = 2.5  # rad/s: nearly two counts of a 12-bit encoder in one period


class Bounds:
    """A command that is inside the bounds passes as the very same object."""

    def __init__(self, config: Config) -> None:
        self._torque_limit = config.motor.torque_limit
        self._ideal = config.model.kind == "ideal" and not config.run.hardware
        self._left, self._right = _HipBounds(config), _HipBounds(config)

    def apply(self, command: MotorCommand, state: HopState) -> tuple[MotorCommand, str]:
        """Return what may drive the hips in this state, and why it differs, if it does."""
        if self._ideal:  # its leg has no mass, and its motor takes the torque as it is
            if abs(command.torque) <= self._torque_limit:
                return command, ""
            return replace(command, torque=clamp(command.torque, self._torque_limit)), TORQUE
        angles = state.each_leg(state.leg_angle, state.leg_split)
        rates = state.each_leg(state.leg_angle_rate, state.leg_split_rate)
        voltage = state.bus_voltage
        left, why = self._left.apply(command.left, angles[0], rates[0], state.left_contact, voltage)
        right, why_right = self._right.apply(
            command.right, angles[1], rates[1], state.right_contact, voltage
        )
        why = why or why_right
        return replace(command, left=left, right=right) if why else command, why


class _HipBounds:
    """One hip, which has half of the torque."""

    def __init__(self, config: Config) -> None:
        self._limits, self._motor, model = config.safety, config.motor, config.model
        peak = config.motor.peak_torque
        self._most = min(config.motor.torque_limit / 2, peak)
        # Only the U8's own curve is relied on as a bound: a peak that a lab states may be too low.
        iron = Motor.peak_torque * config.motor.torque_constant / Motor.torque_constant
        self._limited = not math.isclose(self._most, iron, rel_tol=_ROUNDING) or self._most < peak
        self._volts = duty_for_torque(config.motor, self._most, 0.0, 1.0)  # across the winding
        self._life = max(model.delay, _DOUBTED_DELAY) + PERIOD  # s, from the sample to its end
        self._horizon = self._life + 2 * config.estimator.smoothing  # as the rate lags
        self._edge = config.safety.angle_limit - _EDGE
        self._light = model.leg_inertia
        self._heavy = max(model.leg_inertia, _HEAVY_TOE * model.mass * model.leg_length**2)
        # The torques that may not yet show in the rate, if the delay is longer than believed.
        self._recent = deque([0.0], maxlen=round(2 * self._horizon / PERIOD))
        self._braked = 0.0  # the side, 1 or -1, on which the last command was braked

    def apply(
        self, hip: HipCommand, angle: float, rate: float, grounded: bool, voltage: float
    ) -> tuple[HipCommand, str]:
        """Bound the gains, then the travel, then the torque. The first cause is the one named."""
        hip, why = self._within_ranges(hip, voltage)
        if (
            not (self._limited or self._braked)
            and self._stop(abs(angle), abs(rate), self._most) < self._edge
        ):
            return hip, why  # the usual case, in which no torque need be worked out
        torque = self._torque_of(hip, angle, rate, voltage)
        if brake := self._brake(angle, rate, 0.0 if grounded else torque, torque, voltage):
            hip, why = brake, why or TRAVEL
            torque = self._torque_of(hip, angle, rate, voltage)
        if self._limited:
            pushes = (0.0,) if grounded else (0.0, torque, min(self._recent), max(self._recent))
            if weaker := self._weaker(hip, angle, rate, pushes, voltage):
                hip, why = weaker, why or TORQUE
        self._recent.append(torque)
        return hip, why

    def _within_ranges(self, hip: HipCommand, voltage: float) -> tuple[HipCommand, str]:
        """The link wraps an angle and clips a duty, which would make the loop another one."""
        limits, angle_gain, rate_gain = self._limits, hip.angle_gain, hip.rate_gain
        most = limits.rate_gain_limit
        if self._limited:
            most = min(most, self._quiet_gain(voltage))
        if not (0.0 <= angle_gain <= limits.angle_gain_limit and 0.0 <= rate_gain <= most):
            angle_gain = min(max(angle_gain, 0.0), limits.angle_gain_limit)
            rate_gain = min(max(rate_gain, 0.0), most)
            why = GAINS
        elif angle_gain and abs(hip.angle) > limits.angle_limit:
            why = TRAVEL
        elif (angle_gain or rate_gain) and abs(hip.duty) > 1.0:
            why = DUTY
        else:
            return hip, ""
        angle = clamp(hip.angle, limits.angle_limit)
        return HipCommand(angle, angle_gain, rate_gain, clamp(hip.duty, 1.0)), why

    def _quiet_gain(self, voltage: float) -> float:
        return self._volts / (voltage * _RATE_NOISE)

    def _torque_of(self, hip: HipCommand, angle: float, rate: float, voltage: float) -> float:
        current = motor_current(self._motor, _duty(hip, angle, rate), rate, voltage)
        return clamp(motor_torque(self._motor, current), self._most)

    def _brake(
        self, angle: float, rate: float, push: float, torque: float, voltage: float
    ) -> HipCommand | None:
        """Return the brake, if after this command even all the torque could not stop the leg:

            angle + rate^2 inertia / (2 torque) > edge

        A braked leg is then led to the edge, for as long as its command pushes harder than that.
        """
        stop, edge = self._stop(angle, rate, push), self._edge
        if abs(stop) > edge:
            side, target = math.copysign(1.0, stop), clamp(angle, edge)
        elif self._braked:
            side, target = self._braked, self._braked * edge
        else:
            return None
        motor = self._motor
        critical = (
            2 * self._light * motor.resistance / (motor.torque_constant * voltage * _BRAKE_TIME)
        )
        rate_gain = min(critical, self._quiet_gain(voltage), _STIFFEST_BRAKE)
        brake = HipCommand(target, rate_gain**2 / (2 * critical * _BRAKE_TIME), rate_gain, 0.0)
        harder = side * (torque - self._torque_of(brake, angle, rate, voltage)) > 0.0
        self._braked = side if harder else 0.0
        return brake if harder else None

    def _stop(self, angle: float, rate: float, push: float) -> float:
        """Return where a heavy leg comes to rest, if it is braked after this push."""
        later, faster = self._ahead(angle, rate, push / self._heavy, self._horizon)
        return later + faster * (abs(faster) * self._heavy / (2 * self._most) + _BRAKE_TIME / 2)

    def _weaker(
        self, hip: HipCommand, angle: float, rate: float, pushes: tuple[float, ...], voltage: float
    ) -> HipCommand | None:
        """Return a plain duty, if the current could pass its limit under any of these pushes."""
        motions = [
            (angle, rate),
            *(self._ahead(angle, rate, p / self._light, self._life) for p in pushes),
        ]
        constant = self._motor.torque_constant
        volts = [_duty(hip, at, speed) * voltage - constant * speed for at, speed in motions]
        if max(map(abs, volts)) <= _TOLERANCE * self._volts:
            return None
        back_emfs = [constant * speed for _, speed in motions]
        wanted = _duty(hip, *motions[1]) * voltage
        allowed = min(max(wanted, max(back_emfs) - self._volts), min(back_emfs) + self._volts)
        return HipCommand(0.0, 0.0, 0.0, clamp(allowed / voltage, 1.0))

    def _ahead(
        self, angle: float, rate: float, acceleration: float, time: float
    ) -> tuple[float, float]:
        """Return the angle after this time, and the rate at the end of the command's life."""
        gained = acceleration * self._horizon
        return angle + (rate + gained / 2) * time, rate + gained


def _duty(hip: HipCommand, angle: float, rate: float) -> float:
    return clamp(hip.duty + hip.angle_gain * (hip.angle - angle) - hip.rate_gain * rate, 1.0)
