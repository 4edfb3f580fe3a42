import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from jerboa_core.config import Config
from jerboa_core.estimator.odometry import BoomOdometry, body_pose, encoder_counts
from jerboa_core.signals import BoomCounts, BoomState

ODD_BOOM = {
    "boom.yaw_zero": 16000,
    "boom.pitch_zero": 3,
    "boom.yaw_reversed": True,
    "boom.pitch_reversed": True,
}


@pytest.mark.parametrize("values", [{}, ODD_BOOM])
@pytest.mark.parametrize("speed", [2.0, -2.0])
def test_distance_and_height_stay_continuous_over_many_laps(values, speed):
    config = Config().with_values(values)
    odometry = BoomOdometry(config)
    for tick in range(20_000):  # 12 laps
        distance, height = speed * tick / 200, 0.2 + 0.05 * math.sin(tick / 200)
        counts = encoder_counts(config.boom, distance, height)
        state = odometry.step(BoomCounts(tick * 5 * 10**6, 1, *counts))
        assert abs(state.distance - distance) < 5e-4 and abs(state.height - height) < 5e-4
    assert state.speed == pytest.approx(speed, abs=0.05)
    assert state.vertical_speed == pytest.approx(0.05 * math.cos(tick / 200), abs=0.05)


def test_a_quarter_turn_is_a_quarter_of_the_circle_with_signed_counts_too():
    odometry = BoomOdometry(Config())
    odometry.step(BoomCounts(0, 1, 0, 0))
    state = odometry.step(BoomCounts(10**9, 1, -4096, -16))
    assert state.distance == pytest.approx(-2.5 * math.pi / 2)
    assert state.height == pytest.approx(0.2 - 2.5 * math.sin(math.tau / 1024))


def test_a_replay_that_loops_starts_again_from_the_first_lap():
    odometry = BoomOdometry(Config())
    laps = [BoomCounts(tick * 10**8, 0, tick * 4000 % 16384, 0) for tick in range(20)]
    assert [odometry.step(each) for each in laps] == [odometry.step(each) for each in laps]


def test_the_twist_is_the_derivative_of_the_pose_in_the_body_frame():
    boom, step = Config().boom, 1e-6

    def pose(time):
        yaw, pitch = 2.0 + 0.6 * time, 0.1 + 0.3 * time
        height, climb = 0.2 + 2.5 * math.sin(pitch), 2.5 * math.cos(pitch) * 0.3
        return body_pose(boom, BoomState(0, yaw, pitch, 2.5 * yaw, height, 1.5, climb))

    now, then = pose(0), pose(step)
    to_body = Rotation.from_quat(now.orientation).inv()
    velocity = to_body.apply(np.subtract(then.position, now.position) / step)
    turn = (to_body * Rotation.from_quat(then.orientation)).as_rotvec() / step
    assert now.linear_velocity == pytest.approx(velocity, abs=1e-5)
    assert now.angular_velocity == pytest.approx(turn, abs=1e-5)
    assert to_body.apply(np.subtract((0, 0, 0.2), now.position)) == pytest.approx((0, 2.5, 0))
