"""A spring leg, massless on the ground, and the point mass that legs carry."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from jerboa_core.config.robot import Body
from jerboa_core.config.units import Units
from jerboa_core.constants import PERIOD
from jerboa_core.physics.forces import leg_force
from jerboa_core.physics.kinematics import leg_rates, to_world

Motion = tuple[float, float, float, float]  # the hip's x, y and their rates
SHORTEST_LEG = 0.25  # of the rest length, assumed: a leg cannot be pushed shorter
LONGEST_SLIDE = 0.2  # leg lengths, of a toe in one stance: further is a slip

# In the plant's own units, with the Jerboa's figures.
_CLEAR = 0.005  # 1 mm; a toe that has been this high lands at ground level
_STOP = 5e-9  # past the rest length, so that a leg that has just landed is not at its stop
_SCUFF = 0.015  # 3 mm; until then it may brush the ground this deep, as it does on leaving it
# Landing from a scuff starts the spring compressed. That free energy would keep a robot on
# preloaded legs bouncing for ever, so one that is limp or held is allowed far less. So is a
# preloaded leg that has only crept up to its stop.
_RESTING_SCUFF, _CREEPING = 1e-4, 0.214  # 0.02 mm, 0.3 m/s
_STOP_RETURN = 0.143  # 1 rad/s


class Leg:
    """A leg with no mass at all: in the air it coasts until it is put somewhere."""

    def __init__(
        self,
        units: Units,
        rest_length: float,
        stiffness: float,
        damping: float,
        preload: float = 0.0,
        stiffening: float = 0.0,
    ) -> None:
        self._body = Body(
            0.0, rest_length, stiffness, damping, preload=preload, stiffening=stiffening
        )
        self.push: Callable[[float, float], float] = partial(leg_force, self._body)
        """The force along the leg at a length and its rate, in N."""
        self._units = units
        self.rest_length = rest_length
        self.stiffness = stiffness
        self.damping = damping
        self.torque = 0.0
        self.outside_torque = 0.0  # the part of `torque` that does not come from the motor
        self.toe_push = 0.0, 0.0  # N from the hand: forward and up
        self.squeeze = 0.0  # N of that push along the leg, towards the hip
        self.angle = self.angle_rate = self.length_rate = 0.0
        self.length = self.rest_length
        self.grounded = False
        self.toe = 0.0  # x of the toe, while grounded
        self._cleared, self._crept = True, False
        self._last_angle = 0.0  # the size of the angle when `meet_stop` last ran
        self.resting = False  # the robot is limp or held, and not running

    def margin(self, motion: Motion, elapsed: float) -> float:
        """Positive until the contact changes: the leg's force, or the height of its toe."""
        x, y, vx, vy = motion
        if not self.grounded:
            scuff = (
                0.0 if self._cleared else _RESTING_SCUFF if self.resting or self._crept else _SCUFF
            )
            return y - self.reach(elapsed) + scuff * self._units.length
        x -= self.toe
        length = math.sqrt(x * x + y * y)
        push = self.push(length, (x * vx + y * vy) / length) - self.squeeze
        # A preloaded spring meets its stop while it still pushes.
        return min(push, self.rest_length * (1.0 + _STOP) - length) if self._body.preload else push

    def reach(self, elapsed: float) -> float:
        """How far below the hip the toe is after `elapsed` more seconds in the air."""
        return self.length * math.cos(self.angle)

    def swing(self, elapsed: float) -> None:
        """Move on in the air."""
        self.angle += self.angle_rate * elapsed
        self.length += self.length_rate * elapsed

    def follow(self, motion: Motion, elapsed: float) -> None:
        """Move on by `elapsed` seconds, to where the body now has this motion."""
        x, y, vx, vy = motion
        if self.grounded:
            self.length = math.sqrt((x - self.toe) ** 2 + y * y)
            self.angle = math.atan2(self.toe - x, y)
            self.length_rate, self.angle_rate = leg_rates(self.length, self.angle, vx, vy)
        else:
            self.swing(elapsed)
            if not self._cleared:
                self._cleared = y - self.length * math.cos(self.angle) > _CLEAR * self._units.length

    def touch_down(self, motion: Motion) -> None:
        """Fix the toe on the ground."""
        self.grounded = True
        self.set_outside_torque(0.0)
        self.toe = motion[0] + motion[1] * math.tan(self.angle)
        self.follow(motion, 0.0)

    def lift_off(self) -> None:
        """Free the toe."""
        self.grounded = self._cleared = False
        slow = abs(self.length_rate) < _CREEPING * self._units.speed
        self._crept = bool(self._body.preload) and slow
        self.set_outside_torque(0.0)

    def set_outside_torque(self, torque: float) -> None:
        """Replace the torque of the hand and the stop. It lasts until the contact changes."""
        if torque or self.outside_torque:
            self.torque = self.torque - self.outside_torque + torque
            self.outside_torque = torque

    def meet_stop(self, limit: float) -> None:
        """Stop dead a leg that has swung past this angle in the air. Call it once a period.

        A planted leg can be forced a little past its stop. It comes back slowly after liftoff,
        because a jump would put its toe under the floor.
        """
        limit = max(limit, self._last_angle - _STOP_RETURN * PERIOD / self._units.time)
        if not self.grounded and abs(self.angle) > limit:
            self.angle = math.copysign(limit, self.angle)
            if self.angle_rate * self.angle > 0.0:
                self.angle_rate = 0.0
        self._last_angle = abs(self.angle)

    def ground_force(self) -> tuple[float, float]:
        """The forward and vertical force of the ground on the toe, in N."""
        if not self.grounded:
            return 0.0, 0.0
        along, across = self.push(self.length, self.length_rate), self.torque / self.length
        forward, up = to_world(along, across, math.cos(self.angle), math.sin(self.angle))
        return forward - self.toe_push[0], up - self.toe_push[1]


def advance(
    motion: Motion,
    legs: Sequence[Leg],
    mass: float,
    h: float,
    pull: tuple[float, float],
) -> Motion:
    """Return the motion after `h` seconds on these grounded legs: exact in flight, else RK4.

    `pull` is the acceleration from everything but those legs, forward and up.
    """
    x, y, vx, vy = motion
    if not legs:
        ax, ay = pull
        return x + (vx + ax * h / 2) * h, y + (vy + ay * h / 2) * h, vx + ax * h, vy + ay * h
    half = h / 2
    ax1, ay1 = _acceleration(x, y, vx, vy, legs, mass, pull)
    vx2, vy2 = vx + half * ax1, vy + half * ay1
    ax2, ay2 = _acceleration(x + half * vx, y + half * vy, vx2, vy2, legs, mass, pull)
    vx3, vy3 = vx + half * ax2, vy + half * ay2
    ax3, ay3 = _acceleration(x + half * vx2, y + half * vy2, vx3, vy3, legs, mass, pull)
    vx4, vy4 = vx + h * ax3, vy + h * ay3
    ax4, ay4 = _acceleration(x + h * vx3, y + h * vy3, vx4, vy4, legs, mass, pull)
    sixth = h / 6
    return (
        x + sixth * (vx + 2 * (vx2 + vx3) + vx4),
        y + sixth * (vy + 2 * (vy2 + vy3) + vy4),
        vx + sixth * (ax1 + 2 * (ax2 + ax3) + ax4),
        vy + sixth * (ay1 + 2 * (ay2 + ay3) + ay4),
    )


def _acceleration(
    x: float,
    y: float,
    vx: float,
    vy: float,
    legs: Sequence[Leg],
    mass: float,
    pull: tuple[float, float],
) -> tuple[float, float]:
    """The paper's stance dynamics in Cartesian form, which needs no centrifugal term."""
    fx = fy = 0.0
    for leg in legs:
        dx = x - leg.toe
        square = dx * dx + y * y
        length = math.sqrt(square)
        along = leg.push(length, (dx * vx + y * vy) / length) / length  # per metre, like `across`
        across = leg.torque / square
        fx += along * dx - across * y
        fy += along * y + across * dx
    return fx / mass + pull[0], fy / mass + pull[1]
