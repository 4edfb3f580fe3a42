import json
from pathlib import Path

OLD_BAG = Path(__file__).parents[3] / "jerboa_bringup/test/released/0.1.0/bag"


def test_the_replay_of_an_older_bag_says_which_version_recorded_it(jerboa):
    done = jerboa("replay", OLD_BAG, "--json", "--set", "controller.swing_angle_gain=1.9")
    result = json.loads(done.stdout)
    assert result["recorded_with"] == ["0.1.0"] and result["commands"] > 1000
    assert done.returncode == 1 and "recorded with Jerboa 0.1.0" in done.stderr
