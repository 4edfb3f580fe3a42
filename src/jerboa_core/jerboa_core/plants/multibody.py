"""The `multibody` plant: bodies, contact and friction by MuJoCo, and none of it by SLIP."""

import math
from dataclasses import dataclass

import mujoco

from jerboa_core.config import Config
from jerboa_core.constants import PERIOD, PERIOD_NS
from jerboa_core.errors import BadInput
from jerboa_core.physics.forces import friction_used, stiffening_force
from jerboa_core.plants.boom import Angles
from jerboa_core.plants.hand import Loads
from jerboa_core.plants.hips import Hips
from jerboa_core.plants.leg import LONGEST_SLIDE, SHORTEST_LEG
from jerboa_core.plants.mjcf import (
    BENDING_SLOPE,
    FLOOR_IMPEDANCE,
    SIDES,
    TOE_RADIUS,
    counterweight_lift,
    model_text,
)
from jerboa_core.plants.simulated_robot import SimulatedRobot
from jerboa_core.safety import falls
from jerboa_core.signals import GroundTruth, LegReading, MotorCommand, TrueHop

_FLOOR_DAMPING = 0.5  # of critical, for the toe's mass
# In units of sqrt(r0 / g), with the Jerboa's figures.
_SHORTEST_FLIGHT = 0.2102  # 30 ms; less is a toe that chatters
_SETTING_DOWN = 2.8  # 0.4 s
_BODY_DOWN = 0.4  # leg lengths: a lower hip has the body on the floor
_INSTANT = 1e-6  # s, over which the hip's velocity is taken
_NO_SLIP_ITERATIONS = 5


@dataclass
class _Stance:
    """A stance as far as it has come, and then its flight."""

    touchdown_time: float
    touchdown_angle: float
    toe: float  # m, where it landed
    liftoff_time: float = 0.0
    liftoff_angle: float = 0.0
    distance: float = 0.0  # m, of the hip at liftoff
    rise: float = 0.0  # m/s, likewise
    height: float = 0.0
    peak_torque: float = 0.0
    friction: float = 0.0

    def hop(self, count: int, time: float, distance: float) -> TrueHop:
        """Return the hop whose flight ends at this time and distance."""
        times = self.touchdown_time, self.liftoff_time
        speed = (distance - self.distance) / (time - self.liftoff_time + PERIOD)
        motion = self.touchdown_angle, self.liftoff_angle, self.rise, speed, self.height
        return TrueHop(round(time * 1e9), count, *times, *motion, self.peak_torque, self.friction)


class MultibodyPlant(SimulatedRobot):
    """Heights are above the floor under the hip. A hop is returned when its flight ends.

    Swinging the legs pushes the hip back and forth, so a hop's speed is the mean over its flight.
    """

    def __init__(self, config: Config) -> None:
        super().__init__(config, boom_load=config.plant.boom_mass / 2)
        plant = config.plant
        self._steps = round(PERIOD / plant.step)
        if not math.isclose(self._steps * plant.step, PERIOD):
            raise BadInput(f"plant.step must divide {PERIOD:g} s")
        if plant.mass <= 2 * plant.toe_mass:
            raise BadInput("plant.mass must be more than that of the two toes")
        self._model = model = mujoco.MjModel.from_xml_string(model_text(config, self.boom))
        self._data = data = mujoco.MjData(model)
        damping = 2 * _FLOOR_DAMPING * math.sqrt(plant.floor_stiffness * plant.toe_mass)
        for pair, side in enumerate(SIDES):
            # MuJoCo takes both as accelerations, of a mass that it works out for the toe.
            scale = (1 - FLOOR_IMPEDANCE) * model.body_invweight0[model.geom(side).bodyid[0], 0]
            model.pair_solref[pair] = -plant.floor_stiffness * scale, -damping * scale
        self._joints = [int(model.joint(side).dofadr[0]) for side in SIDES]
        joints = {model.joint(i).name: int(model.jnt_dofadr[i]) for i in range(model.njnt)}
        self._mount = joints.get("mount")  # a rigid boom has neither of these
        self._bends = [joints[name] for name in ("bend_forward", "bend_up") if name in joints]
        self._toe_radius = TOE_RADIUS * plant.leg_length
        self._toes = [data.site(side).xpos for side in SIDES]
        self._toe_bodies = [int(model.geom(side).bodyid[0]) for side in SIDES]
        self._rest = model.tendon_length0[:2].tolist()
        self._hips = Hips(config, self._meter)
        self._torque, self._measured_sample = 0.0, -1
        self._pick_up()

    def truth(self) -> GroundTruth:
        distance, height = self._place()
        length, (left, right) = sum(self._lengths) / 2 + self._toe_radius, self._leg_angles()
        angle_rate = sum(self._rates[joint] for joint in self._joints) / 2 + self._twist(
            self._rates
        )
        return GroundTruth(
            self._sample * PERIOD_NS,
            distance,
            height - self._floor(distance),
            *self._velocity(),
            self._contact,
            (left + right) / 2,
            length,
            sum(self._length_rates) / 2,
            self._config.plant.mass * length**2 * angle_rate * self._contact,
            self._torque,
            *self._ground_force(),
            self.fall,
            left,
            right,
            *(length + self._toe_radius for length in self._lengths),
        )

    def energy(self) -> float:
        """Return the energy of motion, height, springs and floor, in J."""
        model, data, plant = self._model, self._data, self._config.plant
        mujoco.mj_forward(model, data)
        mujoco.mj_energyPos(model, data)
        mujoco.mj_energyVel(model, data)
        energy = float(data.energy.sum() + plant.floor_stiffness * (data.contact.dist**2).sum() / 2)
        for rest, length in zip(self._rest, self._lengths, strict=True):
            energy += stiffening_force(plant, rest - length) * (rest - length) / 6
        return energy - counterweight_lift(plant) * self._place()[1]

    def _readings(self) -> tuple[LegReading, LegReading]:
        if self._measured_sample != self._sample:
            self._measured_sample = self._sample
            for leg, hip in enumerate((self._hips.left, self._hips.right)):
                hip.measure(self._angles[self._joints[leg]], self._rest[leg] - self._lengths[leg])
        return self._hips.left.reading, self._hips.right.reading

    def _place(self) -> tuple[float, float]:
        """Return the hip's distance along its circle, and its height."""
        return self.boom.place(self._angles[0], self._angles[1])

    def _pivot_angles(self) -> Angles:
        angles = self._angles[:2]
        for axis, joint in enumerate(self._bends):
            angles[axis] += BENDING_SLOPE * self._angles[joint] / self.boom.radius
        return angles[0], angles[1]

    def _drive(self, command: MotorCommand) -> None:
        self._readings()
        left, right = self._joints
        torques = self._hips.drive(command, (self._rates[left], self._rates[right]))
        self._voltage, self._temperature = self._hips.voltage, self._hips.temperature
        self._torque, controls = sum(torques), self._data.ctrl
        for leg, torque in enumerate(torques):
            midway = self._rest[leg] - self._lengths[leg] - self._length_rates[leg] * PERIOD / 2
            controls[2 * leg] = torque
            controls[2 * leg + 1] = stiffening_force(self._config.plant, midway) / 2

    def _pick_up(self) -> None:
        data = self._data
        distance, _ = self.boom.place(*data.qpos[:2].tolist())
        mujoco.mj_resetData(self._model, data)
        height = self._config.plant.drop_height + self._floor(distance)
        data.qpos[:2] = self.boom.angles(distance, height)
        self._hops, self._measured_sample = 0, -1
        self._stance: _Stance | None = None
        data.mocap_pos[:, 2] = -1.0
        mujoco.mj_forward(self._model, data)
        self._look()
        if self._set_down:
            self._stand_apart()

    def _stand_apart(self) -> None:
        """Lower the robot slowly on to its legs, which the hand keeps apart."""
        plant, data, (distance, _) = self._config.plant, self._data, self._place()
        height = plant.leg_length * math.cos(plant.stand_angle) + plant.floor_waves / 2
        data.qpos[:2] = self.boom.angles(distance, height + self._toe_radius)
        slope = self.boom.slope(self._angles[0])
        for _ in range(round(_SETTING_DOWN * self._units.time / PERIOD)):
            data.qpos[self._joints] = plant.stand_angle - slope, -plant.stand_angle - slope
            data.qvel[:] *= 0.95
            self._lay_floor()
            mujoco.mj_step(self._model, data, self._steps)
        self._look()

    def _fit_stops(self) -> None:
        model, limit = self._model, self._config.plant.angle_limit
        for side in SIDES:
            joint = model.joint(side)
            joint.limited[:] = True
            joint.range[:] = -limit, limit
        model.tendon_range[:2, 0] = SHORTEST_LEG * model.tendon_length0[:2]

    def _apply(self, loads: Loads) -> None:
        data, radius, (yaw, pitch) = self._data, self.boom.radius, self._angles[:2]
        along, across = _turned(*loads.body, -self.boom.slope(yaw))
        data.qfrc_applied[:2] = radius * along, radius * math.cos(pitch) * across
        # MuJoCo's friction lets a loaded toe creep, so limp legs would slowly do the splits.
        self._model.opt.noslip_iterations = 0 if self._enabled else _NO_SLIP_ITERATIONS
        data.qfrc_applied[self._joints] = loads.hips
        for toe, (forward, up) in zip(self._toe_bodies, loads.toes, strict=True):
            data.xfrc_applied[toe, :3] = forward * math.cos(yaw), forward * math.sin(yaw), up

    def _forget_stance(self) -> None:
        self._stance = None

    def _cause_of_collapse(self) -> str:
        return falls.SLIP if self._slid() else falls.NO_LIFTOFF

    def _slid(self) -> bool:
        longest = LONGEST_SLIDE * self._units.length
        return self._stance is not None and abs(self._toe(0) - self._stance.toe) > longest

    def _move(self) -> TrueHop | None:
        if self._config.plant.floor_waves or not self._stance:
            self._lay_floor()
        mujoco.mj_step(self._model, self._data, self._steps)
        self._look()
        time, stance, hop = (self._sample + 0.5) * PERIOD, self._stance, None
        distance, height = self._place()
        height -= self._floor(distance)
        self._name_fall(time, height)
        if not self._contact:
            if stance:
                stance.height = max(stance.height, height)
            return None
        angle, rise = sum(self._leg_angles()) / 2, self._velocity()[1]
        shortest = _SHORTEST_FLIGHT * self._units.time
        if stance and time - stance.liftoff_time > shortest and rise < 0.0:
            self._hops += 1
            hop, stance = stance.hop(self._hops, time, distance), None
        self._stance = stance = stance or _Stance(time, angle, self._toe(0))
        stance.liftoff_time, stance.liftoff_angle = time + PERIOD, angle
        stance.distance, stance.rise, stance.height = distance, rise, height
        stance.peak_torque = max(stance.peak_torque, abs(self._torque))
        friction = friction_used(self._config.plant.mass, *self._ground_force())
        stance.friction = max(stance.friction, friction)
        return hop

    def _look(self) -> None:
        """Copy the state out. MuJoCo's lengths are from before its last step, so move them on."""
        data, step = self._data, self._config.plant.step
        self._angles: list[float] = data.qpos.tolist()
        self._rates: list[float] = data.qvel.tolist()
        self._length_rates: list[float] = data.ten_velocity.tolist()[:2]
        pairs = zip(data.ten_length.tolist()[:2], self._length_rates, strict=True)
        self._lengths: list[float] = [length + rate * step for length, rate in pairs]
        self._contact = bool(data.ncon)

    def _name_fall(self, time: float, height: float) -> None:
        plant, stance = self._config.plant, self._stance
        widest = max(abs(self._angles[joint]) for joint in self._joints)
        if widest <= plant.angle_limit and height > _BODY_DOWN * plant.leg_length:
            return
        cycle = math.tau * math.sqrt(plant.mass / plant.stiffness)
        if self._slid():
            self.fall = falls.SLIP
        elif widest <= plant.angle_limit or (stance and time - stance.touchdown_time > cycle):
            self.fall = falls.NO_LIFTOFF
        else:
            self.fall = falls.LEG_ANGLE_LIMIT

    def _lay_floor(self) -> None:
        """Put each toe's plane along the wave under it."""
        data, radius = self._data, self.boom.radius
        for leg in range(2):
            distance = self._toe(leg)
            cos, sin = math.cos(distance / radius), math.sin(distance / radius)
            tilt = (self._floor(distance + 5e-4) - self._floor(distance - 5e-4)) / 1e-3
            data.mocap_pos[leg] = radius * sin, -radius * cos, self._floor(distance)
            data.mocap_quat[leg] = 1.0, sin * tilt / 2, -cos * tilt / 2, 0.0

    def _floor(self, distance: float) -> float:
        plant = self._config.plant
        return plant.floor_waves / 2 * math.sin(math.tau * distance / plant.floor_wavelength)

    def _toe(self, leg: int) -> float:
        """Return a toe's distance along the circle."""
        (x, y, _), yaw = self._toes[leg].tolist(), self._angles[0]
        return self.boom.radius * (yaw + math.remainder(math.atan2(x, -y) - yaw, math.tau))

    def _leg_angles(self) -> tuple[float, float]:
        """Return the legs' angles from the vertical. The hips' joints measure from the body."""
        angles, (left, right) = self._angles, self._joints
        pitch = self.boom.slope(angles[0]) + self._twist(angles)
        return angles[left] + pitch, angles[right] + pitch

    def _twist(self, values: list[float]) -> float:
        """Pick the body's pitch on its mount out of the joints' angles, or out of their rates."""
        return 0.0 if self._mount is None else values[self._mount]

    def _velocity(self) -> tuple[float, float]:
        (yaw, pitch), (yaw_rate, pitch_rate) = self._angles[:2], self._rates[:2]
        now = self.boom.place(yaw, pitch)
        soon = self.boom.place(yaw + yaw_rate * _INSTANT, pitch + pitch_rate * _INSTANT)
        return (soon[0] - now[0]) / _INSTANT, (soon[1] - now[1]) / _INSTANT

    def _ground_force(self) -> tuple[float, float]:
        """Only the floor's force, of all the constraints', turns the boom."""
        (yaw, pitch), radius = self._data.qfrc_constraint[:2].tolist(), self.boom.radius
        return _turned(yaw / radius, pitch / radius, self.boom.slope(self._angles[0]))


def _turned(forward: float, up: float, angle: float) -> tuple[float, float]:
    """Return a force after it has been turned by this angle, from forward towards up."""
    cos, sin = math.cos(angle), math.sin(angle)
    return forward * cos - up * sin, forward * sin + up * cos
