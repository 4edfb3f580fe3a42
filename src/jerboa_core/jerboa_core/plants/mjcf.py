"""The `multibody` robot as a MuJoCo model.

A rigid boom turns and pitches about its pivot, and locks the body's pitch. Each leg hangs from a
hinge at the hip, and a tendon from hip to toe carries its spring, damper and extension stop.
A leg bends a little sideways, or the boom's arc would drag its toe across the floor.
Each toe has a floor of its own, a plane that the plant lays along the wave under it.
"""

import math

from jerboa_core.config import Config
from jerboa_core.config.robot import Plant
from jerboa_core.constants import GRAVITY

SIDES = {"left": 0.5, "right": -0.5}  # each one's share of plant.leg_mismatch
TOE_RADIUS = 0.008  # m
# MuJoCo's contact is a plain spring and damper where its impedance is low. Inside the cone its
# friction is viscous: the ratio keeps a planted toe from creeping, and the rate, which must stay
# under 1 / step, keeps it from chattering.
FLOOR_IMPEDANCE = 0.01
_GRIP, _GRIP_RATE = 500, 2000

ROTOR_INERTIA = 0.0015  # kg m^2; the least that a leg has beside its toe's
_LINK = 0.6  # of the leg's length, for each link of a four-bar leg
_LINK_SHARE = 0.15  # of the unsprung mass, in each link
_POINT = 'diaginertia="1e-6 1e-6 1e-6"'


def model_text(config: Config) -> str:
    """Return the MJCF. Joints and actuators are in the order: boom, left leg, right leg."""
    plant, boom = config.plant, config.boom
    rod = plant.boom_mass * boom.radius**2 / 12 + 1e-6
    legs = {side: plant.leg_length + share * plant.leg_mismatch for side, share in SIDES.items()}
    parts = [_leg(plant, side, length - TOE_RADIUS) for side, length in legs.items()]
    bodies, others = ("".join(texts) for texts in zip(*parts, strict=True))
    return f"""
<mujoco>
  <compiler angle="radian"/>
  <option timestep="{plant.step}" gravity="0 0 {-GRAVITY}" integrator="implicitfast"
          cone="elliptic" impratio="{_GRIP}" tolerance="1e-7"/>
  <default><geom contype="0" conaffinity="0"/></default>
  <worldbody>
    <body pos="0 0 {boom.pivot_height}">
      <joint name="yaw" axis="0 0 1"/>
      <joint name="pitch" axis="-1 0 0"/>
      <inertial pos="0 {-boom.radius / 2} 0" mass="{plant.boom_mass + 1e-6}"
                diaginertia="{rod} 1e-6 {rod}"/>
      <body pos="0 {-boom.radius} 0">
        <inertial pos="0 0 0" mass="{plant.mass - 2 * plant.toe_mass}" {_POINT}/>
        <site name="hip"/>
        {bodies}
      </body>
    </body>
  </worldbody>
  {others}
</mujoco>"""


def _leg(plant: Plant, side: str, length: float) -> tuple[str, str]:
    """Return a leg's bodies, and its other elements. `length` is to the centre of the toe."""
    toe = f'<site name="{side}" pos="0 0 {{0}}"/><geom name="{side}" pos="0 0 {{0}}" size="{{1}}"/>'
    coupling, rotor = "", max(plant.leg_inertia - plant.toe_mass * length**2, ROTOR_INERTIA)
    if plant.leg == "sliding":
        lower = f"""
          <body>
            <joint type="slide" axis="0 0 1"/>
            <inertial pos="0 0 {-length}" mass="{plant.toe_mass}" {_POINT}/>
            {toe.format(-length, TOE_RADIUS)}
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
                {toe.format(0, TOE_RADIUS)}
              </body>
            </body>
          </body>"""
        coupling = f"""
  <equality><joint joint1="{side}_knee" joint2="{side}_thigh" polycoef="0 -2 0 0 0"
                   solref="0.002 1" solimp="0.999 0.999 0.001"/></equality>"""
    bodies = f"""
        <body>
          <joint axis="1 0 0" stiffness="100" damping="0.3" armature="0.0005"/>
          <joint name="{side}" axis="0 -1 0" armature="{rotor}"
                 frictionloss="{plant.hip_friction}"/>
          <inertial pos="0 0 0" mass="1e-6" {_POINT}/>
          {lower}
        </body>"""
    others = f"""{coupling}
  <worldbody>
    <body mocap="true"><geom name="{side}_floor" type="plane" size="0 0 1"/></body>
  </worldbody>
  <contact>
    <pair geom1="{side}_floor" geom2="{side}" friction="{plant.friction} {plant.friction} 0 0 0"
          solimp="{FLOOR_IMPEDANCE} {FLOOR_IMPEDANCE} 0.001"
          solreffriction="0 {-_GRIP_RATE * FLOOR_IMPEDANCE}"/>
  </contact>
  <tendon>
    <spatial name="{side}" stiffness="{plant.stiffness / 2}" damping="{plant.damping / 2}"
             springlength="{length + plant.preload / plant.stiffness}" range="0 {length}"
             solreflimit="0.002 1">
      <site site="hip"/><site site="{side}"/>
    </spatial>
  </tendon>
  <actuator><motor joint="{side}"/><motor tendon="{side}"/></actuator>"""
    return bodies, others
