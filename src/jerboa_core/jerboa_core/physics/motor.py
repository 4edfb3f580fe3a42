"""One voltage-driven hip motor: duty to torque and back, and the heat in its winding."""

import math
from bisect import bisect_right

import numpy as np
from numpy.typing import NDArray

from jerboa_core.config.robot import Motor

# How the iron saturates: the U8's current (A) against its torque (N m), from PyBullet's Minitaur
# motor model. Then, as shares of the peak, the torque without saturation and with it.
CURRENTS = (0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0)
_U8_TORQUES = (0.0, 1.0, 1.9, 2.45, 3.0, 3.25, 3.5)
_UNSATURATED = tuple(current * Motor.torque_constant / Motor.peak_torque for current in CURRENTS)
_SATURATED = tuple(torque / Motor.peak_torque for torque in _U8_TORQUES)


def motor_current(motor: Motor, duty: float, rate: float, bus_voltage: float) -> float:
    """Return the current in A, at a rate in rad/s. The winding's inductance is left out."""
    return (duty * bus_voltage - motor.torque_constant * rate) / motor.resistance


def motor_torque(motor: Motor, current: float) -> float:
    """Return the torque in N m that a current gives."""
    peak = motor.peak_torque
    return peak * _look_up(current * motor.torque_constant / peak, _UNSATURATED, _SATURATED)


def current_for_torque(motor: Motor, torque: float) -> float:
    """Return the current in A that gives a torque, or that comes nearest to it."""
    peak = motor.peak_torque
    return _look_up(torque / peak, _SATURATED, _UNSATURATED) * peak / motor.torque_constant


def winding_loss(motor: Motor, torque: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the heat in W of one motor at each of these torques."""
    peak = motor.peak_torque
    unsaturated = peak * np.interp(np.abs(torque) / peak, _SATURATED, _UNSATURATED)
    loss: NDArray[np.float64] = (unsaturated / motor.torque_constant) ** 2 * motor.resistance
    return loss


def duty_for_torque(motor: Motor, torque: float, rate: float, bus_voltage: float) -> float:
    """Return the duty that gives a torque at a rate. It lies outside -1 to 1 where none does."""
    current = current_for_torque(motor, torque)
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
    if size < xs[1]:  # the usual case
        return x * ys[1] / xs[1]
    if size >= xs[-1]:
        return math.copysign(ys[-1], x)
    i = bisect_right(xs, size, 1, len(xs) - 1)  # NaN stays in range here, and comes out as NaN
    share = (size - xs[i - 1]) / (xs[i] - xs[i - 1])
    return math.copysign(ys[i - 1] + share * (ys[i] - ys[i - 1]), x)
