"""One voltage-driven hip motor: duty to torque and back, and the heat in its winding."""

import math
from bisect import bisect_right

from jerboa_core.config.robot import Motor

# The U8's iron saturates. Current (A) against torque (N m), from PyBullet's Minitaur motor model,
# and the same torque as the current that would give it without saturation.
CURRENTS = (0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0)
_U8_TORQUES = (0.0, 1.0, 1.9, 2.45, 3.0, 3.25, 3.5)
USEFUL_CURRENTS = tuple(torque / Motor.torque_constant for torque in _U8_TORQUES)


def motor_current(motor: Motor, duty: float, rate: float, bus_voltage: float) -> float:
    """Return the current in A, at a rate in rad/s. The winding's inductance is left out."""
    return (duty * bus_voltage - motor.torque_constant * rate) / motor.resistance


def motor_torque(motor: Motor, current: float) -> float:
    """Return the torque in N m that a current gives."""
    return motor.torque_constant * _look_up(current, CURRENTS, USEFUL_CURRENTS)


def duty_for_torque(motor: Motor, torque: float, rate: float, bus_voltage: float) -> float:
    """Return the duty that gives a torque at a rate. It lies outside -1 to 1 where none does."""
    current = _look_up(torque / motor.torque_constant, USEFUL_CURRENTS, CURRENTS)
    return (current * motor.resistance + motor.torque_constant * rate) / bus_voltage


def winding_temperature(motor: Motor, temperature: float, current: float, elapsed: float) -> float:
    """Return the temperature in degC after a current has flowed for `elapsed` seconds."""
    heating = current * current * motor.resistance
    steady = motor.ambient_temperature + heating * motor.thermal_resistance
    decay = math.exp(-elapsed / (motor.heat_capacity * motor.thermal_resistance))
    return steady + (temperature - steady) * decay


def _look_up(x: float, xs: tuple[float, ...], ys: tuple[float, ...]) -> float:
    """Interpolate an odd function that is flat past the table's end."""
    size = abs(x)
    if size >= xs[-1]:
        return math.copysign(ys[-1], x)
    i = bisect_right(xs, size, 1, len(xs) - 1)  # NaN stays in range here, and comes out as NaN
    share = (size - xs[i - 1]) / (xs[i] - xs[i - 1])
    return math.copysign(ys[i - 1] + share * (ys[i] - ys[i - 1]), x)
