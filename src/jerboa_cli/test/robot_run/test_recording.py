"""The recorder and the player, as processes on real DDS."""

import json
import os
import resource
import shutil
import signal
import sys
from pathlib import Path

import pytest
import yaml
from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory
from rosbags.highlevel import AnyReader

from jerboa_analysis.bag import read_bag
from jerboa_analysis.bag.signals import to_signals
from jerboa_analysis.replay import REPLAY_TOPICS, replay
from jerboa_core.errors import BadInput
from jerboa_core.signals import Arming, Drive, Mode, MotorCommand, RequestKind
from jerboa_nodes.recording.recorder_process import RecorderProcess
from jerboa_nodes.runtime import topics
from jerboa_nodes.runtime.messages import from_header, from_message
from link_rig import PATIENT, Board, children

ROOT = Path(__file__).parents[4]
SIMULATED = ROOT / "bags" / "simulated"
WAITING = ("--hops", 0, "--real-time", "--set", "sim.wait_for_recorder=true")


def recorded_commands():
    table = read_bag(SIMULATED, {"motor_command": None})["motor_command"]
    return list(dict.fromkeys(to_signals(table, MotorCommand)))


def commands_on_disk(folder):
    return sum(
        each["message_count"]
        for file in folder.glob("metadata.yaml")
        for bag in yaml.safe_load(file.read_text()).values()
        for each in bag["topics_with_message_count"]
        if each["topic_metadata"]["name"] == "/motor_command"
    )


def test_separate_processes_with_a_live_change_replay_exactly(processes, probe, tmp_path):
    values = {"sim.lock_step": True, "sim.wait_for_recorder": True}
    hops, status = (probe.collect(t, "lab") for t in (topics.TRUE_HOPS, topics.CONTROLLER_STATUS))
    with RecorderProcess(tmp_path / "bag", "lab", hardware=False) as recorder:
        for name in ("slip_sim", "state_estimator", "aoa_controller"):
            processes.node(name, values, "lab")
        probe.wait_for(lambda: recorder.ready and status)
        probe.wait_for(lambda: probe.trigger("/lab/arm").success)  # it needs a first sample
        assert probe.set_parameter("/lab/aoa_controller", "setpoint.gain", 0.55).successful
        seen = len(hops)
        probe.wait_for(lambda: len(hops) >= seen + 3)
        processes.end_all()
    recording = read_bag(tmp_path / "bag", REPLAY_TOPICS)
    result = replay(recording)
    assert (result.mismatches, result.unchecked, recording.warnings) == (0, 0, ())
    assert result.recorded[:, 0].sum() > 500
    assert RequestKind.SET_PARAMETERS in recording["controller_requests"]["kind"]
    assert {"plant.mass", "estimator.smoothing", "setpoint.gain"} < set(recording.parameters)


def test_a_killed_recorder_keeps_what_it_flushed_and_the_run_goes_on(processes, probe, tmp_path):
    bag = tmp_path / "bag"
    recorder = processes.node("bag_recorder", {"bag.folder": bag}, "sim")
    hops = probe.collect(topics.TRUE_HOPS, "sim")
    processes.jerboa("sim", *WAITING)

    def flushed():
        metadata = yaml.safe_load((bag / "metadata.yaml").read_text())
        return sum(
            each["message_count"]
            for each in metadata["rosbag2_bagfile_information"]["topics_with_message_count"]
            if each["topic_metadata"]["name"] == "/sim/leg_sensors"
        )

    probe.wait_for(lambda: len(hops) >= 6)
    kept = probe.wait_for(lambda: (samples := flushed()) > 1000 and samples)
    recorder.kill()
    count = len(hops)
    probe.wait_for(lambda: len(hops) >= count + 2)

    recording = read_bag(bag, {"leg_sensors": None})
    assert "not closed" in recording.warnings[0]
    assert len(recording["leg_sensors"]) >= kept
    with AnyReader([bag]) as reader:
        by_rosbags = sum(each.topic == "/sim/leg_sensors" for each, _, _ in reader.messages())
    with (bag / "bag_0.mcap").open("rb") as stream:
        decoder = make_reader(stream, decoder_factories=[DecoderFactory()])
        by_mcap = sum(1 for _ in decoder.iter_decoded_messages(["/sim/leg_sensors"]))
    assert by_rosbags == by_mcap == len(recording["leg_sensors"])


def test_a_full_disk_stops_the_recorder_and_not_the_run(processes, probe, tmp_path, capfd):
    hops = probe.collect(topics.TRUE_HOPS, "sim")
    with RecorderProcess(tmp_path / "bag", "sim", hardware=False) as recorder:
        resource.prlimit(recorder.pid, resource.RLIMIT_FSIZE, (400_000, 400_000))
        processes.jerboa("sim", *WAITING)
        probe.wait_for(lambda: recorder.failed)
        count = len(hops)
        probe.wait_for(lambda: len(hops) >= count + 2)
    assert "stopped: File too large" in capfd.readouterr().err
    assert len(read_bag(tmp_path / "bag", {"leg_sensors": None})["leg_sensors"]) > 100


def test_the_recorder_refuses_a_used_folder_and_leaves_no_empty_bag(tmp_path):
    (tmp_path / "notes").touch()
    with pytest.raises(BadInput, match="never overwritten"), RecorderProcess(tmp_path):
        pass
    with RecorderProcess(tmp_path / "bag") as recorder:
        assert (tmp_path / "bag" / "metadata.yaml").exists() and not recorder.ready
    assert not (tmp_path / "bag").exists()


def test_the_player_pauses_loops_and_rewinds_and_the_nodes_answer_as_recorded(processes, probe):
    expected = recorded_commands()
    commands, clock = probe.collect(topics.MOTOR_COMMAND, "replay"), probe.collect(topics.CLOCK)
    for name in ("state_estimator", "aoa_controller"):
        processes.node(
            name,
            read_bag(SIMULATED, {"leg_sensors": ()}).parameters | {"run.arm_on_start": False},
            "replay",
        )
    settings = (f"folder:={SIMULATED}", "loop:=true", "start_paused:=true")
    arguments = [word for setting in settings for word in ("-p", f"bag.{setting}")]
    processes.start(sys.executable, "-m", "jerboa_cli.bag_player", "--ros-args", *arguments)
    probe.wait_for(lambda: probe.node.count_publishers("/replay/motor_command"))
    assert probe.trigger("/replay/rewind").message == "paused"
    assert all(command.sample == 0 for command in commands)

    assert probe.trigger("/replay/resume").message == "playing"
    while sum(command.sample == 400 for command in commands) < 2:  # a slow probe may miss a lap
        count = len(commands)
        assert count < 50 * len(expected)
        probe.wait_for(lambda count=count: len(commands) > count + 200)
    assert probe.trigger("/replay/pause").message == "paused"
    heard = [from_message(MotorCommand, command) for command in commands]
    assert set(heard) <= set(expected)
    assert sum(command == expected[400] for command in heard) >= 2 and expected[400].enable

    probe.trigger("/replay/rewind")
    probe.wait_for(
        lambda: commands[-1].sample == 0 and clock[-1].clock.sec == clock[-1].clock.nanosec == 0
    )


def test_the_launch_file_plays_a_bag_to_its_end(processes, probe):
    pytest.importorskip("launch_ros", reason="launch_ros is not installed")
    if not shutil.which("ros2"):
        pytest.skip("ros2 is not installed")
    states = probe.collect(topics.BOOM_STATE, "replay")
    file = ROOT / "launch" / "replay.launch.py"
    launch = processes.start("ros2", "launch", file, f"bag:={SIMULATED}", "paused:=true")
    probe.wait_for(lambda: probe.node.count_publishers("/replay/boom_state"))
    assert probe.trigger("/replay/resume").success
    probe.wait_for(lambda: launch.poll() is not None)
    assert "hopping" in processes.output(launch)
    probe.wait_for(lambda: states and states[-1].distance > 0.5)


def test_a_run_on_the_board_with_lost_frames_replays_exactly(processes, probe, jerboa, tmp_path):
    # Board time waits for each answer, so that a loaded machine does not trip the watchdog.
    patient = [word for pair in PATIENT.items() for word in ("--set", "=".join(map(str, pair)))]
    status = probe.collect(topics.CONTROLLER_STATUS)
    with Board(tmp_path / "port", "--lock-step", "--fault", "loss=0.01") as board:
        robot = processes.jerboa(
            "robot", "--port", board.link, "--arm", "--record", "bag", *patient
        )
        probe.wait_for(lambda: status and status[-1].hop >= 2)
        assert probe.set_parameter("/aoa_controller", "setpoint.momentum", -0.7).successful
        hop = status[-1].hop
        probe.wait_for(lambda: status[-1].hop >= hop + 2 and status[-1].target_momentum == -0.7)
        robot.send_signal(signal.SIGINT)
        robot.wait(120)
    result = jerboa("replay", "bag", "--json")
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout)["commands"] > 1000
    samples = read_bag(tmp_path / "bag", {"leg_sensors": None})["leg_sensors"]["sample"]
    assert samples[-1] - samples[0] > len(samples)
    assert jerboa("replay", "bag", "--set", "controller.swing_angle_gain=1.9").returncode == 1


def test_separate_nodes_show_a_trip_in_the_sample_that_caused_it_and_replay_it(
    robot, probe, tmp_path
):
    with RecorderProcess(tmp_path / "bag") as recorder:
        robot.start("motor_bridge", "state_estimator", "aoa_controller")
        probe.wait_for(lambda: recorder.ready)
        robot.hop(1)
        robot.board.do("voltage=0.5")  # the first such sample trips the guard
        robot.await_status(lambda status: "low voltage" in status.fault)
        robot.board.switch(2)
        robot.assert_stays_off(Mode.FAULT)
        assert "ignoring commands" not in robot.processes.output(robot.nodes["motor_bridge"])
        robot.processes.end_all()
    recording = read_bag(tmp_path / "bag", REPLAY_TOPICS)
    sensors = recording["leg_sensors"]
    tripping = (sensors["bus_voltage"] < 1).argmax()
    assert list(sensors["arming"][tripping - 1 : tripping + 1]) == [Arming.ARMED, Arming.DISARMED]
    assert sensors["drive"][tripping + 1] == Drive.OFF
    result = replay(recording)
    assert (result.mismatches, result.wrong_decisions, result.unchecked) == (0, 0, 0)


@pytest.mark.parametrize("mishap", ["killed", "stalled", "disk full"])
def test_a_composed_robot_hops_on_whatever_befalls_its_recorder(processes, probe, tmp_path, mishap):
    with Board(tmp_path / "port", "--lock-step") as board:
        values = PATIENT | {"link.port": board.link, "bag.folder": tmp_path / "bag"}
        robot = processes.node("composed_robot", values)
        probe.wait_for(lambda: probe.trigger("arm").success)
        # In lock-step, four hops can be over before the recorder's next write.
        probe.wait_for(lambda: commands_on_disk(tmp_path / "bag") > 500)
        status = probe.collect(topics.CONTROLLER_STATUS)
        probe.wait_for(lambda: status and status[-1].hop >= 4)
        (recorder,) = children(*children(robot.pid))
        since, hop = from_header(status[-1].header), status[-1].hop
        if mishap == "disk full":
            resource.prlimit(recorder, resource.RLIMIT_FSIZE, (1000, 1000))
        else:
            os.kill(recorder, signal.SIGKILL if mishap == "killed" else signal.SIGSTOP)
        probe.wait_for(lambda: status[-1].hop >= hop + 8)
        if mishap == "stalled":
            os.kill(recorder, signal.SIGCONT)
        robot.send_signal(signal.SIGINT)
        assert robot.wait(120) == 0
    recording = read_bag(tmp_path / "bag", REPLAY_TOPICS)
    result = replay(recording)
    assert result.commands > 100 and (result.mismatches, result.unchecked) == (0, 0)
    assert (recording["leg_sensors"]["stamp"][-1] > since + 2 * 10**9) == (mishap == "stalled")
    assert ("File too large" in processes.output(robot)) == (mishap == "disk full")
