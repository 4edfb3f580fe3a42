"""A person's hand on a simulated robot. It only makes forces, so it serves every plant."""

import math
from dataclasses import dataclass

from jerboa_core.config.robot import Plant
from jerboa_core.config.units import Units
from jerboa_core.constants import PERIOD
from jerboa_core.errors import BadInput
from jerboa_core.physics.numbers import clamp
from jerboa_core.plants.size import Size
from jerboa_core.signals import GroundTruth

Force = tuple[float, float]  # forward and up, in N

# What may be asked of the hand. The limits grow with a robot that is larger than the Jerboa.
HIGHEST_HOLD = 1.0  # m
STRONGEST_PUSH = 100.0  # N, forward or up
_SLOWEST_CARRY, _FASTEST_CARRY = 0.001, 2.0  # m/s

# Assumed, in the plant's own units. The comments give the Jerboa's figures.
_GRIP_FREQUENCY, _GRIP_DAMPING_RATIO = 2.856, 0.85  # 20 rad/s: about 1300 N/m and 110 N s/m
_CARRYING, _SETTING_DOWN = 0.2856, 0.1428  # 0.4 and 0.2 m/s
_POSE_FREQUENCY = 14.28  # 100 rad/s, critically damped on a leg of plant.leg_inertia
_POSE_RATE = 0.4284  # 3 rad/s, at which the hand turns a leg
_POSE_TORQUE = 0.309  # 2 N m at most
# A push fades out between these speeds and heights, or a steady one would accelerate for ever.
_KEEPS_UP = (2.856, 3.57)  # 4 and 5 m/s
_REACHES = (6.0, 7.0)  # 1.2 and 1.4 m
_SIDES = ("left", "right")


@dataclass(frozen=True)
class Loads:
    """What acts on the robot for one period, apart from its motors, its weight and its stance."""

    body: Force
    toes: tuple[Force, Force]  # left and right
    hips: tuple[float, float]  # N m on the left and the right leg


class _Grip:
    """A spring and damper from the hip to a point that the hand moves. It bears the weight too."""

    def __init__(self, mass: float, weight: float, units: Units) -> None:
        frequency = _GRIP_FREQUENCY / units.time
        self._stiffness, self._weight = mass * frequency**2, weight
        self._damping = 2 * _GRIP_DAMPING_RATIO * mass * frequency
        self._point: tuple[float, float] | None = None  # unknown until the first step
        self.goal: float | None = None  # the height to carry the point to
        self.speed = 0.0

    def step(self, truth: GroundTruth) -> Force:
        distance, height = self._point or (truth.distance, truth.height)
        if self.goal is not None:
            height += clamp(self.goal - height, self.speed * PERIOD)
        self._point = distance, height
        forward = self._stiffness * (distance - truth.distance) - self._damping * truth.speed
        up = self._stiffness * (height - truth.height) - self._damping * truth.vertical_speed
        return forward, up + self._weight


class _Pose:
    """A spring and damper from one leg to an angle that the hand moves."""

    def __init__(self, inertia: float, units: Units) -> None:
        frequency, self._units = _POSE_FREQUENCY / units.time, units
        self._stiffness, self._damping = inertia * frequency**2, 2 * inertia * frequency
        self._last: tuple[float, float] | None = None  # the hand's angle and the leg's
        self.goal: float | None = None

    def step(self, angle: float, motors_on: bool) -> float:
        if self.goal is None or motors_on:
            self._last = None
            return 0.0
        wanted, before = self._last or (angle, angle)
        wanted += clamp(self.goal - wanted, _POSE_RATE * PERIOD / self._units.time)
        self._last = wanted, angle
        torque = self._stiffness * (wanted - angle) - self._damping * (angle - before) / PERIOD
        return clamp(torque, _POSE_TORQUE * self._units.torque)


class Hand:
    """Holds, carries, pushes and poses the robot. Each action takes effect as the plant steps.

    The first action sends the attendant away for good, so a robot that the attendant was holding
    up drops unless the hand holds it. An action that raises `BadInput` changes nothing.
    """

    def __init__(self, plant: Plant, carried_mass: float, *, has_toes: bool = True) -> None:
        self._plant, self._has_toes = plant, has_toes
        self._weight = carried_mass * plant.gravity
        self._units = units = Units.of(plant)
        size = Size.of(plant.mass, plant.leg_length)
        self._limits = Size(max(size.mass, 1.0), max(size.length, 1.0))
        self._grip: _Grip | None = None
        self._setting_down = False
        self._push: Force = (0.0, 0.0)
        self._toe_pushes: list[Force] = [(0.0, 0.0), (0.0, 0.0)]
        self._poses = _Pose(plant.leg_inertia, units), _Pose(plant.leg_inertia, units)
        self.used = False
        """Whether any action has been asked for yet."""

    @property
    def holding(self) -> bool:
        """Whether the hand grips the body."""
        return self._grip is not None

    @property
    def pushing(self) -> bool:
        """Whether the hand pushes the body or a toe."""
        return any(any(force) for force in (self._push, *self._toe_pushes))

    def hold(self, height: float | None = None, speed: float | None = None) -> None:
        """Grip the body where it is, and carry it to this hip height in m at this speed in m/s."""
        speed = _CARRYING * self._units.speed if speed is None else speed
        if height is not None:
            _check("the height", height, 0.0, HIGHEST_HOLD * self._limits.length, "m")
        _check("the speed", speed, _SLOWEST_CARRY, _FASTEST_CARRY * self._limits.time, "m/s")
        self._grip = self._grip or _Grip(self._plant.mass, self._weight, self._units)
        self._grip.goal, self._grip.speed = height, speed
        self.used, self._setting_down = True, False

    def set_down(self, speed: float | None = None) -> None:
        """Lower the robot until the floor bears all its weight, and then let go."""
        self.hold(0.0, _SETTING_DOWN * self._units.speed if speed is None else speed)
        self._setting_down = True

    def let_go(self) -> None:
        """Release the body and the posed legs. Pushes go on until they are set to zero."""
        self._grip, self._setting_down = None, False
        self.pose(None, None)

    def push(self, forward: float = 0.0, up: float = 0.0) -> None:
        """Push the body with this force in N, until it is changed."""
        self._push, self.used = self._checked_force(forward, up), True

    def push_toe(self, side: str, forward: float = 0.0, up: float = 0.0) -> None:
        """Push the `left` or the `right` toe with this force in N, until it is changed."""
        if side not in _SIDES:
            raise BadInput(f"the side must be left or right, not {side!r}")
        if not self._has_toes:
            raise BadInput("the ideal plant's leg has no mass, so its toe cannot be pushed")
        self._toe_pushes[_SIDES.index(side)], self.used = self._checked_force(forward, up), True

    def pose(self, left: float | None, right: float | None) -> None:
        """Keep the legs at these angles in rad whenever the motors are off. None frees a leg."""
        limit = self._plant.angle_limit
        for angle in (left, right):
            if angle is not None:
                _check("a leg's angle", angle, -limit, limit, "rad")
        self._poses[0].goal, self._poses[1].goal, self.used = left, right, True

    @property
    def posed(self) -> tuple[float | None, float | None]:
        """The angles that were last given to `pose`."""
        return self._poses[0].goal, self._poses[1].goal

    def step(self, truth: GroundTruth, motors_on: bool, lying: bool) -> Loads:
        """Return what the hand does in the coming period. Only the plant calls this."""
        forward, up = self._grip.step(truth) if self._grip else (0.0, 0.0)
        if self._setting_down and up <= 0.0 and (truth.contact or lying):
            self.let_go()
            forward = up = 0.0
        speed = math.hypot(truth.speed, truth.vertical_speed) / self._units.speed
        share = _fade(speed, *_KEEPS_UP) * _fade(truth.height / self._units.length, *_REACHES)
        push, left, right = ((share * x, share * y) for x, y in (self._push, *self._toe_pushes))
        hips = (
            self._poses[0].step(truth.left_angle, motors_on),
            self._poses[1].step(truth.right_angle, motors_on),
        )
        return Loads((forward + push[0], up + push[1]), (left, right), hips)

    def _checked_force(self, forward: float, up: float) -> Force:
        strongest = STRONGEST_PUSH * self._limits.mass
        for part in (forward, up):
            _check("a push", part, -strongest, strongest, "N")
        return forward, up


def _fade(value: float, start: float, end: float) -> float:
    """Return 1 up to `start`, 0 from `end` on, and a straight line between them."""
    return max(0.0, min(1.0, (end - value) / (end - start)))


def _check(what: str, value: float, low: float, high: float, unit: str) -> None:
    if not low <= value <= high:
        raise BadInput(f"{what} must be from {low:g} to {high:g} {unit}, not {value:g}")
