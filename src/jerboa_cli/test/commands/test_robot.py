"""`jerboa robot` against `jerboa board`, as a user runs them."""

import contextlib
import json
import os
import signal
from itertools import pairwise
from pathlib import Path

import pytest

from jerboa_core.signals import Mode
from jerboa_nodes.runtime import topics
from link_rig import PATIENT, Board

HOPS = 200 if os.environ.get("JERBOA_FULL_SWEEP") else 25  # in lock-step, 200 take minutes
SETTINGS = [f"--set={name}={value}" for name, value in PATIENT.items()]


@pytest.mark.parametrize("arrangement", ["composed", "separate"])
def test_it_hops_on_through_lost_and_corrupt_frames(tmp_path, jerboa, arrangement):
    faults = ["--fault=loss=0.01", "--fault=corruption=0.01"]
    with Board(tmp_path / "port", "--lock-step", *faults) as board:
        options = ["--arm", f"--hops={HOPS}", f"--arrangement={arrangement}", "--json", *SETTINGS]
        done = jerboa("robot", "--port", board.link, *options)
        assert done.returncode == 0, done.stderr
        off = board.switch(2)
    assert (off["reason"], off["fall"]) == ("command", "")
    assert HOPS <= off["hops"] < HOPS + 15
    result = json.loads(done.stdout)
    assert result["hops"] == pytest.approx(off["hops"], abs=1)
    assert result["simulated"] and not result["fault"]


@pytest.mark.parametrize("arrangement", ["composed", "separate"])
def test_it_starts_from_a_stand_and_ends_in_one(tmp_path, jerboa, arrangement):
    with Board(tmp_path / "port", "--lock-step", "--start=stand") as board:
        options = ["--arm", "--hops=4", f"--arrangement={arrangement}", "--json", *SETTINGS]
        done = jerboa("robot", "--port", board.link, "--start=stand", *options)
        assert done.returncode == 0, done.stderr
        off = board.switch(2)
    assert off["fall"] == "" and 4 <= off["hops"] < 15


def test_a_run_from_a_stand_that_asks_for_no_motion_ends(tmp_path, jerboa):
    with Board(tmp_path / "port", "--lock-step", "--start=stand") as board:
        options = ["--start=stand", "--arm", "--hops=4", "--speed=0", *SETTINGS]
        done = jerboa("robot", "--port", board.link, *options)
        assert board.switch(2)["event"] == "disabled"
    assert done.returncode == 1 and "did not start: `start` has no effect" in done.stderr


def test_a_robot_that_hangs_is_not_armed_for_a_stand(tmp_path, jerboa):
    with Board(tmp_path / "port", "--lock-step") as board:
        done = jerboa("robot", "--port", board.link, "--start=stand", "--arm", *SETTINGS)
        board.do("resume")
        assert board.switches == []
    assert done.returncode == 1 and "one ahead and one behind" in done.stderr


def test_a_dry_run_commands_the_motors_and_never_enables_them(tmp_path, processes, probe):
    with Board(tmp_path / "port", "--lock-step") as board:
        commands = probe.collect(topics.MOTOR_COMMAND)
        robot = processes.jerboa("robot", "--port", board.link, "--arm", "--dry-run", *SETTINGS)
        probe.wait_for(lambda: sum(command.enable for command in commands) > 600)
        robot.send_signal(signal.SIGINT)
        assert robot.wait(60) == 0
        board.do("resume")
        assert board.switches == []


def test_a_bunch_is_all_published_and_answered_once_and_diagnosed(tmp_path, processes, probe):
    with Board(tmp_path / "port", "--lock-step", "--fault=bunching=0.008") as board:
        samples, commands = probe.collect(topics.LEG_SENSORS), probe.collect(topics.MOTOR_COMMAND)
        diagnostics = probe.collect(topics.DIAGNOSTICS)
        processes.jerboa("robot", "--port", board.link, *SETTINGS)
        probe.wait_for(lambda: commands and samples and len(diagnostics) > 1)
        start, first_command = len(samples), len(commands)
        probe.wait_for(lambda: len(samples) > start + 800)
        bunched = samples[start : start + 800]
        probe.wait_for(lambda: commands[-1].sample >= bunched[-1].sample)
        assert all(b.sample == a.sample + 1 for a, b in pairwise(bunched))
        assert all(each.superseded == (each.sample % 8 != 7) for each in bunched)
        assert {command.sample % 8 for command in commands[first_command:]} == {7}

        board.do("bunching=0")
        board.do("loss=0.2")
        diagnostics.clear()
        probe.wait_for(lambda: len(diagnostics) > 2)
    status = diagnostics[-1].status[0]
    values = {pair.key: pair.value for pair in status.values}
    assert "frames are being lost" in status.message
    assert 5 < float(values["sensor loss (%)"]) < 40
    assert 5 < float(values["command loss (%)"]) < 40
    assert float(values["rate (Hz)"]) > 0
    assert 1 <= float(values["longest delay (ms)"]) < 40
    assert float(values["bus voltage (V)"]) == 16.8
    assert float(values["estimated winding temperature (degC)"]) == 25


@pytest.mark.parametrize(
    ("board_option", "option", "status", "cause"),
    [
        ("--set=link.baud=460800", "--set=link.connect_timeout=3", 2, "baud rate"),
        ("--fault=version=7", "--json", 2, "protocol version 7"),
        ("--json", "--port=nowhere", 2, "nowhere: no such serial port"),
        ("--set=calibration.left_zero=1", "--json", 1, "not calibrated"),
        ("--set=plant.bus_voltage=12", "--json", 1, "cannot arm: low voltage"),
    ],
    ids=["baud", "version", "port", "calibration", "voltage"],
)
def test_it_says_why_it_cannot_start(tmp_path, jerboa, board_option, option, status, cause):
    with Board(tmp_path / "port", "--lock-step", board_option) as board:
        done = jerboa("robot", "--port", board.link, "--arm", *SETTINGS, option)
        board.do("resume")
    assert done.returncode == status
    assert cause in done.stderr.splitlines()[-1] and "Traceback" not in done.stderr
    assert board.switches == []


def test_arm_is_used_once_and_a_fault_is_the_exit_status(tmp_path, processes, probe):
    with Board(tmp_path / "port", "--lock-step", "--fault=reboot@0.5") as board:
        statuses = probe.collect(topics.CONTROLLER_STATUS)
        robot = processes.jerboa("robot", "--port", board.link, "--arm", *SETTINGS)
        probe.wait_for(lambda: statuses and statuses[-1].mode == Mode.FAULT)
        assert probe.trigger("clear_fault").success
        probe.wait_for(lambda: statuses[-1].mode == Mode.DISARMED)
        statuses.clear()
        probe.wait_for(lambda: len(statuses) > 30)
        assert statuses[-1].mode == Mode.DISARMED
        assert probe.trigger("emergency_stop").success
        robot.terminate()
        assert robot.wait(60) == 1
        board.do("resume")
    assert [event["reason"] for event in board.switches] == ["command", "reboot"]
    assert processes.output(robot).endswith("jerboa: fault: emergency stop\n")


def test_separate_nodes_do_not_outlive_a_killed_command(tmp_path, processes, probe):
    def running(pid):
        try:
            return "jerboa_nodes" in Path(f"/proc/{pid}/cmdline").read_text()
        except OSError:
            return False

    with Board(tmp_path / "port", "--lock-step") as board:
        options = ["--arm", "--arrangement=separate", *SETTINGS]
        robot = processes.jerboa("robot", "--port", board.link, *options)
        board.switch(1)
        nodes = Path(f"/proc/{robot.pid}/task/{robot.pid}/children").read_text().split()
        assert sum(map(running, nodes)) == 3
        robot.kill()
        assert board.switch(2)["reason"] == "watchdog"
        probe.wait_for(lambda: not any(map(running, nodes)))


def test_the_robot_listens_on_loopback_only(tmp_path, processes, probe):
    with Board(tmp_path / "port", "--lock-step") as board:
        statuses = probe.collect(topics.CONTROLLER_STATUS)
        robot = processes.jerboa("robot", "--port", board.link, *SETTINGS)
        probe.wait_for(lambda: statuses and statuses[-1].header.stamp.sec)
        held = set()
        for path in Path(f"/proc/{robot.pid}/fd").iterdir():
            with contextlib.suppress(FileNotFoundError):  # a file that was open only for a moment
                held.add(str(path.readlink()))
        rows = [line.split() for line in Path("/proc/net/udp").read_text().splitlines()]
    addresses = {row[1].split(":")[0] for row in rows if f"socket:[{row[9]}]" in held}
    assert addresses == {"0100007F"}
