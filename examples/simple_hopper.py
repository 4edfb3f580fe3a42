"""A controller of your own: an angle in flight, and a torque that holds the momentum in stance.

jerboa sim --set run.controller=examples/simple_hopper.py:SimpleHopper
"""

import math

from jerboa_core.config import Config
from jerboa_core.physics.motor import duty_for_torque
from jerboa_core.signals import STANCE, HipCommand, HopState, MotorCommand, Phase

MOMENTUM = -0.6  # kg m^2/s about the toe; negative is forward
GAIN = 0.55  # touchdown angle over the angle of the velocity at touchdown


class SimpleHopper:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.reset()

    def reset(self) -> None:
        """Optional: called at each arming."""
        self.stopping = False
        self.effort = 1.0

    def stop(self) -> None:
        """Optional: called by the `stop` service."""
        self.stopping = True

    def step(self, state: HopState) -> MotorCommand:
        """Called with each sample while the robot is armed."""
        if self.stopping:
            self.effort = max(self.effort - 0.001, 0.0)  # fades out in a second
        torque = 0.0
        if state.phase in STANCE:
            torque = self.stance_torque(state)
            rate, voltage = state.leg_angle_rate, state.bus_voltage
            duty = duty_for_torque(self.config.motor, torque / 2, rate, voltage)
            hip = HipCommand(angle=0.0, angle_gain=0.0, rate_gain=0.0, duty=duty)
        else:
            hip = HipCommand(self.flight_angle(state), angle_gain=2.0, rate_gain=0.02, duty=0.0)
        return MotorCommand.answer(state, hip, hip, torque, stand=self.stopping)

    def flight_angle(self, state: HopState) -> float:
        rest = self.config.model.leg_length
        if state.phase == Phase.HELD:
            return 0.15  # from a drop, the toe must be ahead for the torque to push against
        if state.vertical_speed > 0.2 and state.height < rest + 0.005:
            return state.liftoff_angle  # until the toe can pass under the hip
        landing_speed = math.sqrt(2 * 9.81 * max(state.apex_height - 0.9 * rest, 0.01))
        return GAIN * math.atan(state.apex_speed / landing_speed)

    def stance_torque(self, state: HopState) -> float:
        target = self.effort * MOMENTUM - (1 - self.effort) * 1.5 * state.leg_angle
        weight = self.config.model.mass * 9.81 * state.leg_length * math.sin(state.leg_angle)
        return 40.0 * (target - state.momentum) - weight
