"""Boom odometry: where the body is, from the boom's two encoders.

The `odom` frame has its origin on the ground under the pivot. At zero yaw the body is on the -y
axis and heads along +x, so forward hopping goes anticlockwise seen from above.
"""

import math
from dataclasses import dataclass

from transforms3d.euler import euler2quat

from jerboa_core.config import Config
from jerboa_core.config.robot import Boom
from jerboa_core.estimator.rate_tracker import RateTracker
from jerboa_core.signals import SIMULATED_SOURCE, BoomCounts, BoomState

ODOM_FRAME = "odom"
BODY_FRAME = "base_link"

Vector = tuple[float, float, float]


@dataclass(frozen=True, slots=True)
class BodyPose:
    """`base_link` in `odom`. The velocities are along `base_link`'s own axes."""

    position: Vector  # m
    orientation: tuple[float, float, float, float]  # x, y, z, w, as ROS orders them
    linear_velocity: Vector  # m/s
    angular_velocity: Vector  # rad/s


class BoomOdometry:
    """Turns each `BoomCounts` sample into a `BoomState`, continuous over any number of laps."""

    def __init__(self, config: Config) -> None:
        self._boom = config.boom
        self._stamp: int | None = None
        self._yaw_counts = 0  # unwrapped, and whole, so that no error builds up
        self._yaw = RateTracker(config.boom.smoothing)
        self._pitch = RateTracker(config.boom.smoothing)

    def step(self, counts: BoomCounts) -> BoomState:
        """Take the next sample, which must be within half a lap of the last."""
        boom = self._boom
        if self._stamp is None or (
            counts.stamp < self._stamp and counts.source == SIMULATED_SOURCE
        ):
            self._stamp, self._yaw_counts = None, 0
        self._yaw_counts += self._shortest_way(counts.yaw - boom.yaw_zero - self._yaw_counts)
        pitch_counts = self._shortest_way(counts.pitch - boom.pitch_zero)
        yaw = self._yaw_counts * radians_per_count(boom, boom.yaw_reversed)
        pitch = pitch_counts * radians_per_count(boom, boom.pitch_reversed)
        if self._stamp is None:
            self._yaw.reset(yaw)
            self._pitch.reset(pitch)
        elif counts.stamp > self._stamp:
            elapsed = (counts.stamp - self._stamp) * 1e-9
            self._yaw.step(yaw, elapsed)
            self._pitch.step(pitch, elapsed)
        self._stamp = counts.stamp
        return BoomState(
            stamp=counts.stamp,
            yaw=yaw,
            pitch=pitch,
            distance=boom.radius * yaw,
            height=boom.pivot_height + boom.radius * math.sin(pitch),
            speed=boom.radius * self._yaw.rate,
            vertical_speed=boom.radius * math.cos(pitch) * self._pitch.rate,
        )

    def _shortest_way(self, counts: int) -> int:
        turn = self._boom.counts_per_turn
        return (counts + turn // 2) % turn - turn // 2


def body_pose(boom: Boom, state: BoomState) -> BodyPose:
    """Return the body's pose and twist. The boom's pitch rolls the body."""
    reach = boom.radius * math.cos(state.pitch)
    yaw_rate, pitch_rate = state.speed / boom.radius, state.vertical_speed / reach
    w, x, y, z = map(float, euler2quat(-state.pitch, 0.0, state.yaw, "sxyz"))
    return BodyPose(
        position=(reach * math.sin(state.yaw), -reach * math.cos(state.yaw), state.height),
        orientation=(x, y, z, w),
        linear_velocity=(reach * yaw_rate, 0.0, boom.radius * pitch_rate),
        angular_velocity=(
            -pitch_rate,
            -yaw_rate * math.sin(state.pitch),
            yaw_rate * math.cos(state.pitch),
        ),
    )


def encoder_counts(boom: Boom, distance: float, height: float) -> tuple[int, int]:
    """Return the yaw and pitch counts that a body at this distance and height gives."""
    pitch = math.asin(max(-1.0, min(1.0, (height - boom.pivot_height) / boom.radius)))
    yaw_counts = round(distance / boom.radius / radians_per_count(boom, boom.yaw_reversed))
    pitch_counts = round(pitch / radians_per_count(boom, boom.pitch_reversed))
    turn = boom.counts_per_turn
    return (yaw_counts + boom.yaw_zero) % turn, (pitch_counts + boom.pitch_zero) % turn


def radians_per_count(boom: Boom, reverse: bool) -> float:
    """Return the angle of one count of an encoder, which is negative if it is reversed."""
    return (-math.tau if reverse else math.tau) / boom.counts_per_turn
