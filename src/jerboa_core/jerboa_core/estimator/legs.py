"""Both legs together: which of them are on the ground, and the one leg that they stand for."""

from jerboa_core.config import Config
from jerboa_core.estimator.leg import Leg
from jerboa_core.physics.motor import motor_current, motor_torque
from jerboa_core.signals import LegSensors

APART = 0.5  # rad between the legs; from here on their mean is no leg at all


class Legs:
    """The angle, the length and their rates are a lone grounded leg's, or else the mean of both."""

    def __init__(self, config: Config) -> None:
        self._motor = config.motor
        self.left, self.right = Leg(config), Leg(config)
        self.angle = self.angle_rate = self.length_rate = 0.0
        self.length = config.model.leg_length
        self.loaded = False
        """Whether either leg is in contact."""
        self.was_loaded = False
        """Whether either was, one sample ago."""
        self.apart = False
        """Whether one leg is well ahead of the other."""
        self._elapsed = 0.0  # s between the last two samples

    @property
    def sagging(self) -> bool:
        """Whether both springs are so clearly compressed that a lift would show in them."""
        return all(leg.compression > 2 * leg.contact.threshold for leg in (self.left, self.right))

    @property
    def reach(self) -> float:
        """How far the lower toe is below the hip, in m."""
        left, right = self.left.reach, self.right.reach
        return left if left > right else right

    @property
    def touchdown_time(self) -> float:
        """When the first of the grounded toes landed."""
        contacts = self.left.contact, self.right.contact
        return min(contact.touchdown_time for contact in contacts if contact.in_contact)

    @property
    def liftoff_time(self) -> float:
        """When the last toe left the ground."""
        return max(self.left.contact.liftoff_time, self.right.contact.liftoff_time)

    def read(self, sensors: LegSensors, elapsed: float) -> None:
        """Take the next sample. `elapsed` is 0 for the first."""
        left, right, self._elapsed = self.left, self.right, elapsed
        left.read(sensors.left, elapsed)
        right.read(sensors.right, elapsed)
        self.apart = not -APART <= left.angle - right.angle <= APART

    def watch(
        self, time: float, airborne: bool, in_hands: bool, speed: float, vertical_speed: float
    ) -> None:
        """Judge each leg's contact. The body's velocity gives the rates of a leg that lands."""
        left, right = self.left, self.right
        if left.watch(time, self._elapsed, right, airborne, in_hands):
            left.land(time, speed, vertical_speed)
        if right.watch(time, self._elapsed, left, airborne, in_hands):
            right.land(time, speed, vertical_speed)
        if left.contact.in_contact != right.contact.in_contact:
            left = right = left if left.contact.in_contact else right
        self.was_loaded, self.loaded = self.loaded, left.contact.in_contact
        self.angle = (left.angle + right.angle) / 2
        self.length = (left.length + right.length) / 2
        self.angle_rate = (left.angle_rate + right.angle_rate) / 2
        self.length_rate = -(left.contact.rate + right.contact.rate) / 2

    def torque(self, sensors: LegSensors) -> float:
        """Return the torque of the grounded hips at the duty that the board reports, in N m."""
        left, right = self.left.contact.in_contact, self.right.contact.in_contact
        if not (grounded := left + right):
            return 0.0
        duty = (left * sensors.left.duty + right * sensors.right.duty) / grounded
        current = motor_current(self._motor, duty, self.angle_rate, sensors.bus_voltage)
        return grounded * motor_torque(self._motor, current)
