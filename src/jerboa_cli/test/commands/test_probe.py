"""`jerboa probe` on the simulated board. The firmware's tests run its pushes on the real image."""

import re

import pytest
from click.testing import CliRunner

from jerboa_cli.main import main
from link_rig import Board


def test_it_prints_raw_readings_and_the_loss(tmp_path, jerboa):
    with Board(tmp_path / "port", "--fault=loss=0.2", "--set=calibration.left_zero=1.2") as board:
        done = jerboa("probe", "--port", board.link, "--seconds=1", "--set=link.connect_timeout=60")
        board.do("resume")
    assert done.returncode == 0, done.stderr
    _, line = done.stdout.splitlines()
    assert re.search(r"hips 1\.(200|199|201) .* 16\.80 V", line)
    assert float(re.search(r"([\d.]+)% lost", line)[1]) > 10
    assert board.switches == []


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--duty 0.5", "at most 0.1"),
        ("--duty nan", "at most 0.1"),
        ("--duty -0.03", "above 0"),
        ("--seconds 11", "at most 10"),
        ("--seconds nan", "at most 10"),
        ("--set link.dry_run=true", "link.dry_run"),
        ("", "no such serial port"),
    ],
)
def test_a_push_beyond_its_bounds_is_refused_before_the_port_is_opened(tmp_path, options, cause):
    arguments = ["probe", "--port", str(tmp_path / "none"), "--push", "left", *options.split()]
    result = CliRunner().invoke(main, arguments)
    assert result.exit_code == 2 and cause in result.output
