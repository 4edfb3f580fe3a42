"""What the SLIP plants share: a body on legs, exact contact events, the hop record and falls."""

import math
from collections.abc import Sequence

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD, PERIOD_NS
from jerboa_core.physics.forces import friction_used
from jerboa_core.plants.boom import Angles
from jerboa_core.plants.hand import Loads
from jerboa_core.plants.leg import Leg, Motion, advance
from jerboa_core.plants.simulated_robot import SimulatedRobot
from jerboa_core.safety import falls
from jerboa_core.signals import (
    GroundTruth,
    TrueHop,
)

_HALVINGS = 24  # of a period: places an event to under 0.1 ns
_MOST_EVENTS = 8  # in one period; a toe that chatters more waits for the next
# In the plant's own units, with the Jerboa's figures.
_TRIP_SPEED = 0.214  # 0.3 m/s; a slower robot is not tripped by a toe that lands early
_TRIP_SWING = 1.43  # 10 rad/s; a leg this fast is still in mid-swing
_STOP_FREQUENCY = 5.71  # 40 rad/s, assumed: of the body on a planted leg that is against its stop
_LOWEST_STAND = 0.05  # 1 cm, for springs that cannot bear the robot


class Plant(SimulatedRobot):
    """A point mass on massless legs. A hop is returned at its liftoff."""

    def __init__(
        self,
        config: Config,
        legs: Sequence[Leg],
        velocity_kept: float,
        extra_forward_loss: float = 0.0,
    ) -> None:
        super().__init__(config, has_toes=len(legs) > 1)
        self._legs = legs
        self._kept = velocity_kept - extra_forward_loss, velocity_kept
        self._motion: Motion = (0.0, 0.0, 0.0, 0.0)
        self._grounded: list[Leg] = []
        self._pull = 0.0, -config.plant.gravity
        self._has_stops = False
        self._pick_up()

    def truth(self) -> GroundTruth:
        legs = self._grounded or self._legs
        forces = [leg.ground_force() for leg in legs]
        momenta = [leg.length**2 * leg.angle_rate / len(legs) for leg in self._grounded]
        return GroundTruth(
            self._sample * PERIOD_NS,
            *self._motion,
            contact=bool(self._grounded),
            leg_angle=(legs[0].angle + legs[-1].angle) / 2,
            leg_length=(legs[0].length + legs[-1].length) / 2,
            leg_length_rate=(legs[0].length_rate + legs[-1].length_rate) / 2,
            momentum=self._config.plant.mass * sum(momenta),
            torque=sum(leg.torque - leg.outside_torque for leg in self._legs),
            forward_force=sum(force[0] for force in forces),
            vertical_force=sum(force[1] for force in forces),
            fall=self.fall,
            left_angle=self._legs[0].angle,
            right_angle=self._legs[-1].angle,
            left_length=self._legs[0].length,
            right_length=self._legs[-1].length,
        )

    def _pivot_angles(self) -> Angles:
        return self.boom.angles(self._motion[0], self._motion[1])

    def _pick_up(self) -> None:
        self._motion = (self._motion[0], self._config.plant.drop_height, 0.0, 0.0)
        self._grounded = []
        self._hops = 0
        for leg in self._legs:
            leg.lift_off()
            leg.length = leg.rest_length
            leg.angle = leg.angle_rate = leg.length_rate = 0.0
        self._begin_stance(self._sample * PERIOD, 0.0)
        if self._set_down:
            self._stand_apart()

    def _stand_apart(self) -> None:
        plant = self._config.plant
        cos = math.cos(plant.stand_angle)
        sag = max(plant.mass * plant.gravity / cos - plant.preload, 0.0) / plant.stiffness
        length = plant.leg_length - sag - abs(plant.leg_mismatch) / 2
        height = max(length, _LOWEST_STAND * plant.leg_length) * cos
        self._motion = (self._motion[0], height, 0.0, 0.0)
        for leg, side in zip(self._legs, (1, -1), strict=True):
            leg.angle = side * plant.stand_angle
            leg.touch_down(self._motion)
        self._grounded = list(self._legs)

    def _fit_stops(self) -> None:
        self._has_stops = True

    def _apply(self, loads: Loads) -> None:
        forward, up = loads.body
        for leg in self._legs:
            leg.resting = not self._enabled or self.hand.holding
            if leg.grounded:
                leg.set_outside_torque(leg.outside_torque + self._stop_torque(leg))
            else:  # a leg in the air is too light to keep any of a push from the body
                forward, up = forward + leg.toe_push[0], up + leg.toe_push[1]
        mass = self._config.plant.mass
        self._pull = forward / mass, up / mass - self._config.plant.gravity

    def _stop_torque(self, leg: Leg) -> float:
        """Return the torque of the hard stop on a planted leg: a spring and damper, in N m."""
        plant, (x, y, _, _) = self._config.plant, self._motion
        angle = math.atan2(leg.toe - x, y)  # the toe may have slid since `leg.angle` was set
        if (beyond := abs(angle) - plant.angle_limit) <= 0.0:
            return 0.0
        side, inertia = math.copysign(1.0, angle), plant.mass * leg.length**2
        frequency = _STOP_FREQUENCY / self._units.time
        push = inertia * frequency * (frequency * beyond + side * leg.angle_rate)
        return -side * max(push, 0.0)

    def _forget_stance(self) -> None:
        self._peak_torque = self._friction = 0.0

    def _move(self) -> TrueHop | None:
        mass, remaining, hop = self._config.plant.mass, PERIOD, None
        for events in range(_MOST_EVENTS + 1):
            elapsed, changing = remaining, []
            motion = advance(self._motion, self._grounded, mass, elapsed, self._pull)
            if events < _MOST_EVENTS and self._changing(motion, elapsed):
                elapsed = self._event_time(remaining)
                motion = advance(self._motion, self._grounded, mass, elapsed, self._pull)
                changing = self._changing(motion, elapsed)
            self._motion = motion
            for leg in self._legs:
                leg.follow(motion, elapsed)
            if not changing:
                break
            remaining -= elapsed
            hop = self._switch(changing, (self._sample + 1) * PERIOD - remaining) or hop
            if self.fall and self.attended:
                break
        self._watch()
        if self._has_stops:
            for leg in self._legs:
                leg.meet_stop(self._config.plant.angle_limit)
        return hop

    def _changing(self, motion: Motion, elapsed: float) -> list[Leg]:
        return [leg for leg in self._legs if leg.margin(motion, elapsed) < 0.0]

    def _event_time(self, latest: float) -> float:
        earliest, mass = 0.0, self._config.plant.mass
        for _ in range(_HALVINGS):
            middle = (earliest + latest) / 2
            motion = advance(self._motion, self._grounded, mass, middle, self._pull)
            if self._changing(motion, middle):
                latest = middle
            else:
                earliest = middle
        return latest

    def _switch(self, legs: list[Leg], time: float) -> TrueHop | None:
        x, y, vx, vy = self._motion
        flying = not self._grounded
        swinging = abs(legs[0].angle_rate) * self._units.time > _TRIP_SWING
        if flying and abs(vx) > _TRIP_SPEED * self._units.speed and (vy > 0 or swinging):
            self.fall = falls.PREMATURE_TOUCHDOWN
        for leg in legs:
            if leg.grounded:
                leg.lift_off()
            else:
                leg.touch_down(self._motion)
        self._grounded = [leg for leg in self._legs if leg.grounded]
        if flying:
            self._begin_stance(time, legs[0].angle)
        if self._grounded:
            return None
        vx, vy = vx * self._kept[0], vy * self._kept[1]
        self._motion = (x, y, vx, vy)
        for leg in legs:
            leg.length_rate *= self._kept[1]
            leg.angle_rate *= self._kept[0]
        self._hops += 1
        return TrueHop(
            stamp=round(time * 1e9),
            hop=self._hops,
            touchdown_time=self._touchdown_time,
            liftoff_time=time,
            touchdown_angle=self._touchdown_angle,
            liftoff_angle=legs[0].angle,
            liftoff_vertical_speed=vy,
            speed=vx,
            height=y + max(vy, 0.0) ** 2 / (2 * self._config.plant.gravity),
            peak_torque=self._peak_torque,
            friction=self._friction,
        )

    def _begin_stance(self, time: float, angle: float) -> None:
        self._touchdown_time, self._touchdown_angle = time, angle
        self._peak_torque = self._friction = 0.0

    def _watch(self) -> None:
        """Keep the stance's peaks, and name a fall."""
        if self._grounded:
            torque = forward = vertical = 0.0
            for leg in self._grounded:
                force = leg.ground_force()
                torque += leg.torque
                forward += force[0]
                vertical += force[1]
            self._peak_torque = max(self._peak_torque, abs(torque))
            friction = friction_used(self._config.plant.mass, forward, vertical)
            self._friction = max(self._friction, friction)
        for leg in self._legs:
            if not abs(leg.angle) <= self._config.plant.angle_limit and not self.fall:
                self.fall = falls.NO_LIFTOFF if self._stalled() else falls.LEG_ANGLE_LIMIT

    def _stalled(self) -> bool:
        """Whether the stance has outlasted a whole cycle of the spring; a hop takes half of one."""
        plant, stance = self._config.plant, self._sample * PERIOD - self._touchdown_time
        return bool(self._grounded) and stance > math.tau * math.sqrt(plant.mass / plant.stiffness)
