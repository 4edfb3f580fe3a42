"""The remark on a setpoint that the mode does not read."""

import click
import pytest

from jerboa_cli.options import common_options, setpoint_options
from jerboa_core.config import Config
from jerboa_core.config.text import format_parameters


@click.command()
@common_options
@setpoint_options
def command(values, as_json):
    pass


@pytest.mark.parametrize(
    ("arguments", "remark"),
    [
        ("--set setpoint.speed=1.5", "setpoint.speed will have no effect"),
        ("--set setpoint.speed=1.2 --set setpoint.height=0.25", "speed and setpoint.height"),
        ("--speed 1 --set setpoint.gain=0.5", "set setpoint.mode=momentum too"),
        ("--config all.yaml --set setpoint.speed=1.5", "while setpoint.mode is momentum"),
        ("--config speed.yaml", "setpoint.speed will have no effect"),
        ("--config speed.yaml --momentum 1", ""),
        ("--config all.yaml", ""),
        ("--config all.yaml --speed 1.5", ""),
        ("--set setpoint.speed=1.5 --height 0.25", ""),
        ("--set setpoint.speed=1.5 --set setpoint.mode=speed", ""),
        ("--set setpoint.speed=1.5 --set run.controller=mine.py:Law", ""),
    ],
)
def test_a_setpoint_of_the_other_mode_gets_one_line(
    tmp_path, monkeypatch, capsys, arguments, remark
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "all.yaml").write_text(format_parameters(Config().values("setpoint"), ""))
    (tmp_path / "speed.yaml").write_text("setpoint.speed: 1.5")
    command.main(arguments.split(), standalone_mode=False)
    output = capsys.readouterr()
    assert output.out == "" and remark in output.err and output.err.count("\n") == bool(remark)
