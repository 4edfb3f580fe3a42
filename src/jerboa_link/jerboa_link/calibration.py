"""Finds zeros, directions and length offsets from poses in which a hand holds the robot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from jerboa_core.config import Config, Value
from jerboa_core.errors import RunFailed
from jerboa_core.estimator.odometry import encoder_counts
from jerboa_link.protocol import ANGLE_UNIT, LENGTH_UNIT, TURN, SensorFrame, Status

_MOST_WOBBLE = 0.035  # rad, of a hip while a pose is measured
_MOST_STRETCH = 0.002  # m, of a leg likewise
_BLOCK = 25  # frames that are averaged first, so that noise is not taken for motion
_SWING = (0.17, 1.4)  # rad: enough to tell a direction, and not so much as to be mistaken
_LEAST_MOVE = 0.03  # m, at the boom's end


class BadPose(RunFailed):
    """A pose that tells nothing, and can be tried again."""


@dataclass(frozen=True)
class Pose:
    """Mean raw readings. Pairs are left and right, or yaw and pitch."""

    angles: tuple[float, float]  # rad
    lengths: tuple[float, float]  # m
    boom: tuple[float, float]  # counts


def mean_pose(frames: Sequence[SensorFrame], config: Config) -> Pose:
    """Average frames in which the robot was still."""
    if any(frame.status == Status.SENSOR_FAILURE for frame in frames):
        raise BadPose("the board reports a failed sensor")

    def mean(field: str, turn: int, unit: float = 1.0, spread: float = math.inf) -> float:
        first: int = getattr(frames[0], field)
        offsets = [math.remainder(getattr(frame, field) - first, turn) for frame in frames]
        blocks = [fmean(offsets[i : i + _BLOCK]) for i in range(0, len(offsets), _BLOCK)]
        if (max(blocks) - min(blocks)) * unit > spread:
            raise BadPose(f"the {field.replace('_', ' ')} moved while it was measured")
        return (first + fmean(offsets)) % turn * unit

    angle, length = (TURN, ANGLE_UNIT, _MOST_WOBBLE), (2 * TURN, LENGTH_UNIT, _MOST_STRETCH)
    turn = config.boom.counts_per_turn
    return Pose(
        (mean("left_angle", *angle), mean("right_angle", *angle)),
        (mean("left_length", *length), mean("right_length", *length)),
        (mean("boom_yaw", turn), mean("boom_pitch", turn)),
    )


def leg_values(upright: Pose, swung: Pose, config: Config) -> dict[str, Value]:
    """From the legs straight down, and then in the air with the toes ahead."""
    values: dict[str, Value] = {}
    for index, side in enumerate(("left", "right")):
        swing = math.remainder(swung.angles[index] - upright.angles[index], math.tau)
        if not _SWING[0] <= abs(swing) <= _SWING[1]:
            raise BadPose(
                f"the {side} hip turned by {math.degrees(abs(swing)):.0f} degrees, not about 30; "
                "if the leg did turn, check its encoder"
            )
        offset = config.model.leg_length - swung.lengths[index]
        zero = math.remainder(upright.angles[index], math.tau)
        values[f"calibration.{side}_zero"] = round(zero, 5)
        values[f"calibration.{side}_reversed"] = swing < 0
        values[f"calibration.{side}_length_offset"] = round(offset, 5)
    return values


def boom_values(upright: Pose, carried: Pose, config: Config) -> dict[str, Value]:
    """From the robot on tiptoe at the start mark, and then higher up and further on."""
    turn = config.boom.counts_per_turn
    reverse = []
    for index, name in enumerate(("yaw", "pitch")):
        move = math.remainder(carried.boom[index] - upright.boom[index], turn)
        if abs(move) / turn * math.tau * config.boom.radius < _LEAST_MOVE:
            raise BadPose(f"the boom's {name} hardly changed; with no boom encoders, use --no-boom")
        reverse.append(move < 0)
    level = replace(config.boom, pitch_zero=0, pitch_reversed=reverse[1])
    _, on_tiptoe = encoder_counts(level, 0.0, config.model.leg_length)
    return {
        "boom.yaw_zero": round(upright.boom[0]) % turn,
        "boom.yaw_reversed": reverse[0],
        "boom.pitch_zero": round(upright.boom[1] - on_tiptoe) % turn,
        "boom.pitch_reversed": reverse[1],
    }
