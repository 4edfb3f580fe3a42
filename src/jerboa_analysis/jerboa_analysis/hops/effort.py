"""How hard the motors and the toe worked in each stance."""

import numpy as np

from jerboa_analysis.bag.timeline import rows_at
from jerboa_analysis.hops.stances import Stances
from jerboa_analysis.table import Floats, Table
from jerboa_core.config import Config
from jerboa_core.physics.forces import friction_used, leg_force
from jerboa_core.physics.kinematics import to_world
from jerboa_core.physics.motor import motor_current, motor_torque

_FULL = 0.999  # of a limit; the link rounds the duty


def saturation(stances: Stances, sensors: Table, commands: Table | None, config: Config) -> Floats:
    """Return the share of each stance with a motor at full duty, or the torque at its limit."""
    time = stances.states["time"]
    duty = np.maximum(np.abs(sensors["left.duty"]), np.abs(sensors["right.duty"]))
    rows, known = rows_at(sensors, time)
    limited = duty[rows] >= _FULL
    if commands:
        torque = np.abs(commands["torque"][rows_at(commands, time)[0]])
        limited |= torque >= _FULL * config.motor.torque_limit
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


def applied_torques(sensors: Table, rates: Floats, config: Config) -> Floats:
    """Return the torque of both hips, by the motor's model, at these rates of the leg's angle."""
    motor = config.motor
    duties = (sensors["left.duty"] + sensors["right.duty"]) / 2
    samples = zip(duties.tolist(), rates.tolist(), sensors["bus_voltage"].tolist(), strict=True)
    return np.array([2 * motor_torque(motor, motor_current(motor, *each)) for each in samples])
