"""How hard the motors and the toe worked in each stance."""

import itertools

import numpy as np

from jerboa_analysis.bag.timeline import rows_at
from jerboa_analysis.hops.stances import Stances, each_leg
from jerboa_analysis.table import Floats, Table
from jerboa_core.config import Config
from jerboa_core.physics.forces import friction_used, leg_force
from jerboa_core.physics.kinematics import to_world
from jerboa_core.physics.motor import motor_current, motor_torque

_FULL = 0.999  # of a limit; the link rounds the duty
_PRESSED = 0.25  # of the weight; with less along it, a leg may be turning in the air
_NEARLY = 0.97  # likewise, of a torque that is worked out from the duty


def saturation(stances: Stances, sensors: Table, commands: Table | None, config: Config) -> Floats:
    """Return the share of each stance with a motor at full duty, or the torque at its limit."""
    time = stances.states["time"]
    duty = np.maximum(np.abs(sensors["left.duty"]), np.abs(sensors["right.duty"]))
    rows, known = rows_at(sensors, time)
    limited = duty[rows] >= _FULL
    if commands:
        torque = np.abs(commands["torque"][rows_at(commands, time)[0]])
        limited |= torque >= _FULL * config.motor.torque_limit
    for span in itertools.compress(stances.spans(), stances.apart):  # the torques may cancel
        torques = hip_torques(stances.states.rows(span), sensors, config)
        limited[span] |= np.abs(torques).max(axis=0) >= _NEARLY * config.motor.torque_limit / 2
    return np.array(
        [limited[span].mean() if known[span].any() else np.nan for span in stances.spans()]
    )


def friction(stances: Stances, sensors: Table, commands: Table | None, config: Config) -> Floats:
    """Return each stance's largest forward over vertical force, under half the weight or more.

    The forces come from the model of the spring and the motors: nothing measures them.
    """
    model, states = config.model, stances.states
    used = np.full(len(stances.first), np.nan)
    for index, span in enumerate(stances.spans()):
        stance = states.rows(span)
        # The filters lag at touchdown, so rates are differenced here, and the ends are left out.
        time, length, angle = stance["time"], stance["leg_length"], stance["leg_angle"]
        steps = (time[2:] - time[:-2]) * 1e-9
        rows, known = rows_at(sensors, time[1:-1])
        if not known.any() or not (steps > 0).all():
            continue
        if stances.apart[index]:
            used[index] = _friction_apart(stance, sensors, config)
            continue
        length_rate, angle_rate = ((x[2:] - x[:-2]) / steps for x in (length, angle))
        if model.kind == "ideal" and commands:
            torque = commands["torque"][rows_at(commands, time[:-2])[0]]
        else:
            torque = applied_torques(sensors.rows(rows), angle_rate, config)
        length, angle = length[1:-1], angle[1:-1]
        along, across = leg_force(model, length, length_rate), torque / length
        forward, vertical = to_world(along, across, np.cos(angle), np.sin(angle))
        used[index] = friction_used(model.mass, forward, vertical).max() or np.nan
    return used


def _friction_apart(stance: Table, sensors: Table, config: Config) -> float:
    """Each toe needs its own grip, though the two forward forces cancel."""
    model, used = config.model, 0.0
    legs = each_leg(stance, "leg_length"), each_leg(stance, "leg_angle")
    for length, angle, torque in zip(*legs, hip_torques(stance, sensors, config), strict=True):
        along = leg_force(model, length, np.gradient(length, stance["time"] * 1e-9)) / 2
        forward, vertical = to_world(along, torque / length, np.cos(angle), np.sin(angle))
        pressed = along > _PRESSED * model.mass * model.gravity
        used = max(used, (friction_used(model.mass / 2, forward, vertical) * pressed).max())
    return used or np.nan


def hip_torques(states: Table, sensors: Table, config: Config) -> list[Floats]:
    """Return the left and the right hip's torque at each state, by the motor's model."""
    taken = sensors.rows(rows_at(sensors, states["time"])[0])
    legs = zip(("left", "right"), each_leg(states, "leg_angle_rate"), strict=True)
    return [_torques(taken[f"{side}.duty"], rates, taken, config) for side, rates in legs]


def applied_torques(sensors: Table, rates: Floats, config: Config) -> Floats:
    """Return the torque of both hips, by the motor's model, at these rates of the leg's angle."""
    return 2 * _torques((sensors["left.duty"] + sensors["right.duty"]) / 2, rates, sensors, config)


def _torques(duties: Floats, rates: Floats, sensors: Table, config: Config) -> Floats:
    motor = config.motor
    samples = zip(duties.tolist(), rates.tolist(), sensors["bus_voltage"].tolist(), strict=True)
    return np.array([motor_torque(motor, motor_current(motor, *each)) for each in samples])
