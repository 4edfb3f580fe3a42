"""The `multibody` robot as a MuJoCo model.

The boom turns and pitches about its pivot. Those two joints follow the straight line from the
pivot to the hip, and the boom bends about that line. The body pitches on the boom's end.
Each leg hangs from a hinge at the hip, and a tendon from hip to toe carries its spring, damper and
extension stop.
A leg bends a little sideways, or the boom's arc would drag its toe across the floor.
Each toe has a floor of its own, a plane that the plant lays along the wave under it.
"""

import math

from jerboa_core.config import Config
from jerboa_core.config.robot import Plant
from jerboa_core.constants import GRAVITY
from jerboa_core.plants.boom import Boom
from jerboa_core.plants.size import Size

SIDES = {"left": 0.5, "right": -0.5}  # each one's share of plant.leg_mismatch
TOE_RADIUS = 0.04  # leg lengths
# MuJoCo's contact is a plain spring and damper where its impedance is low. Inside the cone its
# friction is viscous: the ratio keeps a planted toe from creeping, and the rate, which must stay
# under 1 / step, keeps it from chattering.
FLOOR_IMPEDANCE = 0.01
_GRIP, _GRIP_RATE = 500, 2000

# A rod that bends as a half sine moves, and weighs on its ends, just as if this share of its mass
# were on a spring at its middle. The rod's slope at the pivot is then this many times the travel
# of that mass over the rod's length.
_BENDING_SHARE, BENDING_SLOPE = 8 / math.pi**2, 4.0

# The Jerboa's figures, all assumed. Like the grip's rate, they are scaled by a `Size`.
_ROTOR_INERTIA = 0.0015  # kg m^2
_SIDEWAYS = 100.0, 0.3, 0.0005  # of a leg's bend: N m/rad, N m s/rad and kg m^2
_STOP_TIME, _STOP_DEPTH = 0.002, 0.001  # s and m, in which a hard stop or a linkage takes hold
_FRICTION_TIME = 0.02  # s, in which a hip's friction does
_STIFF_MOUNT = 100.0  # Hz, of a rigid mount once its play is taken up

_LINK = 0.6  # of the leg's length, for each link of a four-bar leg
_LINK_SHARE = 0.15  # of the unsprung mass, in each link
_POINT = 'diaginertia="1e-6 1e-6 1e-6"'


def rotor_inertia(config: Config) -> float:
    """Return the least inertia that a leg has beside its toe's, in kg m^2."""
    return _ROTOR_INERTIA * Size.built_for(config.motor, config.plant.leg_length).ratio("kg m^2")


def counterweight_lift(plant: Plant) -> float:
    """Return the upward force at the hip that stands for the counterweight, in N."""
    return plant.counterweight * (plant.mass + plant.boom_mass / 2) * GRAVITY


def model_text(config: Config, boom: Boom) -> str:
    """Return the MJCF. The joints start with yaw and pitch, and the tendons with the two legs."""
    plant = config.plant
    reach = plant.leg_length - TOE_RADIUS * plant.leg_length
    parts = [
        _leg(config, side, reach + share * plant.leg_mismatch) for side, share in SIDES.items()
    ]
    legs, others = ("".join(texts) for texts in zip(*parts, strict=True))
    mount, mount_spring = _mount(plant)
    lift = counterweight_lift(plant) / ((plant.mass - 2 * plant.toe_mass) * GRAVITY)
    lean = f"{math.cos(plant.pivot_tilt_direction)} {math.sin(plant.pivot_tilt_direction)} 0"
    return f"""
<mujoco>
  <compiler angle="radian"/>
  <option timestep="{plant.step}" gravity="0 0 {-GRAVITY}" integrator="implicitfast"
          cone="elliptic" impratio="{_GRIP}" tolerance="1e-7"/>
  <default><geom contype="0" conaffinity="0"/></default>
  <worldbody>
    <body pos="0 0 {boom.pivot_height}" axisangle="{lean} {plant.pivot_tilt}">
      <joint name="yaw" axis="0 0 1"/>
      <joint name="pitch" axis="-1 0 0"/>
      {_rod(plant, boom.radius)}
      <body pos="0 {-boom.radius} 0" gravcomp="{lift}">
        {mount}
        <site name="hip"/>
        {legs}
      </body>
    </body>
  </worldbody>
  {others}
  {mount_spring}
</mujoco>"""


def _rod(plant: Plant, radius: float) -> str:
    """Return the boom's mass, with the part that bends. Its travel is from where it rests."""
    mass, turning = plant.boom_mass + 1e-6, plant.boom_mass * radius**2 / 12 + 1e-6
    bending = _BENDING_SHARE * mass if plant.boom_bending else 0.0
    middle = f'pos="0 {-radius / 2} 0"'
    rod = f'<inertial {middle} mass="{mass - bending}" diaginertia="{turning} 1e-6 {turning}"/>'
    if not bending:
        return rod
    rate = math.tau * plant.boom_bending
    spring = f'stiffness="{bending * rate**2}" damping="{2 * plant.boom_damping * bending * rate}"'
    return f"""{rod}
      <body {middle}>
        <joint name="bend_forward" type="slide" axis="1 0 0" {spring}/>
        <joint name="bend_up" type="slide" axis="0 0 1" {spring} springref="{GRAVITY / rate**2}"/>
        <inertial pos="0 0 0" mass="{bending}" {_POINT}/>
      </body>"""


def _pitches(plant: Plant) -> bool:
    return bool(plant.boom_torsion or plant.boom_play)


def _mount(plant: Plant) -> tuple[str, str]:
    """Return the body's mass and joint, and the boom's torsion: a spring with slack in it."""
    mass = f'pos="0 0 0" mass="{plant.mass - 2 * plant.toe_mass}"'
    if not _pitches(plant):
        return f"<inertial {mass} {_POINT}/>", ""
    stiff = _STIFF_MOUNT / Size.of(plant.mass, plant.leg_length).time
    inertia, rate, slack = (
        plant.body_inertia,
        math.tau * (plant.boom_torsion or stiff),
        plant.boom_play / 2,
    )
    body = f"""
        <joint name="mount" axis="0 -1 0" damping="{2 * plant.boom_damping * inertia * rate}"/>
        <inertial {mass} diaginertia="{inertia} {inertia} {inertia}"/>"""
    spring = f"""
  <tendon>
    <fixed stiffness="{inertia * rate**2}" springlength="{-slack} {slack}">
      <joint joint="mount" coef="1"/>
    </fixed>
  </tendon>"""
    return body, spring


def _leg(config: Config, side: str, length: float) -> tuple[str, str]:
    """Return a leg's bodies, and its other elements. `length` is to the centre of the toe."""
    plant, size = config.plant, Size.built_for(config.motor, config.plant.leg_length)
    toe = f'<site name="{side}" pos="0 0 {{0}}"/><geom name="{side}" pos="0 0 {{0}}" size="{{1}}"/>'
    radius, stop = TOE_RADIUS * plant.leg_length, f"{_STOP_TIME * size.time} 1"
    coupling = ""
    if plant.leg == "sliding":
        lower = f"""
          <body>
            <joint type="slide" axis="0 0 1"/>
            <inertial pos="0 0 {-length}" mass="{plant.toe_mass}" {_POINT}/>
            {toe.format(-length, radius)}
          </body>"""
    else:
        # The knee bends twice as far as the thigh, as the linkage's other two bars would make it.
        link, mass = _LINK * length, _LINK_SHARE * plant.toe_mass
        bend = math.acos(length / (2 * link))
        lower = f"""
          <body euler="0 {bend} 0">
            <joint name="{side}_thigh" axis="0 1 0"/>
            <inertial pos="0 0 {-link / 2}" mass="{mass}" {_POINT}/>
            <body pos="0 0 {-link}" euler="0 {-2 * bend} 0">
              <joint name="{side}_knee" axis="0 1 0"/>
              <inertial pos="0 0 {-link / 2}" mass="{mass}" {_POINT}/>
              <body pos="0 0 {-link}">
                <inertial pos="0 0 0" mass="{plant.toe_mass - 2 * mass}" {_POINT}/>
                {toe.format(0, radius)}
              </body>
            </body>
          </body>"""
        coupling = f"""
  <equality><joint joint1="{side}_knee" joint2="{side}_thigh" polycoef="0 -2 0 0 0"
                   solref="{stop}" solimp="0.999 0.999 0.001"/></equality>"""
    grip_rate = min(_GRIP_RATE / size.time, 1 / plant.step)
    bodies = f"""
        <body>
          {_hip(config, side, length, size)}
          {lower}
        </body>"""
    others = f"""{coupling}
  <worldbody>
    <body mocap="true"><geom name="{side}_floor" type="plane" size="0 0 1"/></body>
  </worldbody>
  <contact>
    <pair geom1="{side}_floor" geom2="{side}" friction="{plant.friction} {plant.friction} 0 0 0"
          solimp="{FLOOR_IMPEDANCE} {FLOOR_IMPEDANCE} 0.001"
          solreffriction="0 {-grip_rate * FLOOR_IMPEDANCE}"/>
  </contact>
  <tendon>
    <spatial name="{side}" stiffness="{plant.stiffness / 2}" damping="{plant.damping / 2}"
             springlength="{length + plant.preload / plant.stiffness}" range="0 {length}"
             solreflimit="{stop}" solimplimit="0.9 0.95 {_STOP_DEPTH * size.length}">
      <site site="hip"/><site site="{side}"/>
    </spatial>
  </tendon>
  <actuator><motor joint="{side}"/><motor tendon="{side}"/></actuator>"""
    return bodies, others


def _hip(config: Config, side: str, length: float, size: Size) -> str:
    """Return a hip's two joints and its rotor. The hard stop is there, but not yet in use."""
    plant, torque, (stiffness, damping, inertia) = config.plant, size.ratio("N m"), _SIDEWAYS
    rotor = max(plant.leg_inertia - plant.toe_mass * length**2, rotor_inertia(config))
    # An armature resists only motion relative to the body, which is right while that cannot pitch.
    disc = f'diaginertia="{rotor / 2} {rotor} {rotor / 2}"'
    armature, hub = (0.0, disc) if _pitches(plant) else (rotor, _POINT)
    return f"""
          <joint axis="1 0 0" stiffness="{stiffness * torque}"
                 damping="{damping * torque * size.time}"
                 armature="{inertia * size.ratio("kg m^2")}"/>
          <joint name="{side}" axis="0 -1 0" armature="{armature}"
                 frictionloss="{plant.hip_friction}" solreflimit="{_STOP_TIME * size.time} 1"
                 solreffriction="{_FRICTION_TIME * size.time} 1"/>
          <inertial pos="0 0 0" mass="1e-6" {hub}/>"""
