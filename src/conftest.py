"""Fixtures for every package's tests: a ROS domain of their own, child processes and a probe."""

import fcntl
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

os.environ["ROS_PYTHON_CHECK_FIELDS"] = "1"  # read when a message module is imported
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
for _name in ("ROS_STATIC_PEERS", "JERBOA_DISCOVERY_RANGE", "ROS_DISCOVERY_SERVER"):
    os.environ.pop(_name, None)

DEADLINE = 120  # s; only a broken test waits this long
UNANSWERED = 5  # s


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="no slow test, and no child process")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--quick"):
        return
    items[:] = [item for item in items if not item.get_closest_marker("slow")]

    def skip_on_a_new_process(event, arguments):
        # A library may run a tool of its own, as Matplotlib does to find fonts.
        if event == "subprocess.Popen" and "PYTEST_CURRENT_TEST" in os.environ:
            caller = sys._getframe(1)
            while caller.f_globals["__name__"] == "subprocess":
                caller = caller.f_back
            if Path(caller.f_code.co_filename).is_relative_to(Path(__file__).parent):
                pytest.skip("it starts a process")

    sys.addaudithook(skip_on_a_new_process)


@pytest.fixture(scope="session", autouse=True)
def ros_domain(tmp_path_factory):
    """A domain that no other run of these tests is using."""
    os.environ["ROS_LOG_DIR"] = str(tmp_path_factory.mktemp("ros_log"))
    for domain in range(60, 100):
        with Path(tempfile.gettempdir(), f"jerboa-test-{os.getuid()}-{domain}").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            os.environ["ROS_DOMAIN_ID"] = str(domain)
            yield domain
            return
    pytest.fail("every test domain is in use")


@pytest.fixture(autouse=True)
def ros_home(tmp_path_factory, monkeypatch):
    """The bridge keeps the motors' heat there."""
    monkeypatch.setenv("ROS_HOME", str(tmp_path_factory.getbasetemp() / "ros_home"))


class Processes:
    """Starts children, each in its own process group and with a log file, and ends them."""

    def __init__(self, folder):
        self._folder = folder
        self._logs = {}

    def start(self, *command, **options):
        log = self._folder / f"process{len(self._logs)}.log"
        with log.open("w") as stream:
            options = {"stdout": stream, "stderr": stream, "cwd": self._folder} | options
            child = subprocess.Popen(list(map(str, command)), start_new_session=True, **options)
        self._logs[child] = log
        return child

    def node(self, name, values=(), namespace=""):
        arguments = ["--ros-args", "-r", f"__ns:=/{namespace}"]
        for key, value in dict(values).items():
            arguments += ["-p", f"{key}:={value}"]
        return self.start(sys.executable, "-m", f"jerboa_nodes.{name}", *arguments)

    def jerboa(self, *arguments, **options):
        return self.start(sys.executable, "-m", "jerboa_cli", *arguments, **options)

    def output(self, child):
        return self._logs[child].read_text()

    def end_all(self):
        running = [child for child in self._logs if child.poll() is None]
        for child in running:
            os.killpg(child.pid, signal.SIGCONT)
            os.killpg(child.pid, signal.SIGINT)
        for child in running:
            try:
                child.wait(20)
            except subprocess.TimeoutExpired:
                os.killpg(child.pid, signal.SIGKILL)
                child.wait()
        for child in self._logs:
            print(child.args, self.output(child), sep="\n")  # pytest shows it on a failure


@pytest.fixture
def processes(tmp_path):
    children = Processes(tmp_path)
    yield children
    children.end_all()


@pytest.fixture
def jerboa(tmp_path):
    """Runs the command to its end, in an empty folder."""

    def run(*arguments, **options):
        command = [sys.executable, "-m", "jerboa_cli", *map(str, arguments)]
        options = {"cwd": tmp_path, "timeout": 5 * DEADLINE} | options
        return subprocess.run(command, capture_output=True, text=True, check=False, **options)

    return run


@pytest.fixture
def robot(tmp_path, processes, probe):
    """A simulated board in lock-step, on which the test starts nodes."""
    from link_rig import Board, Robot

    with Board(tmp_path / "port", "--lock-step") as board:
        yield Robot(board, processes, probe)


class Probe:
    """A real ROS node with which a test watches and calls the graph."""

    def __init__(self):
        import rclpy
        from rclpy.executors import SingleThreadedExecutor

        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context)
        self.node = rclpy.create_node("probe", context=self._context)
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)

    def collect(self, topic, namespace=""):
        """Return a list that fills with the ROS messages of a topic of the stack."""
        from rclpy.qos import QoSProfile

        messages = []
        name = topic.name if topic.name.startswith("/") else str(Path("/", namespace, topic.name))
        qos = QoSProfile(depth=5000, durability=topic.qos.durability)
        self.node.create_subscription(topic.message, name, messages.append, qos)
        return messages

    def wait_for(self, condition):
        """Spin until `condition()` is true, and return its value."""
        deadline = time.monotonic() + DEADLINE
        while not (value := condition()):
            assert time.monotonic() < deadline, "the condition never came true"
            self._executor.spin_once(timeout_sec=0.02)
        return value

    def call(self, kind, name, request):
        """Asks again if need be: a server drops its answer to a half-discovered client."""
        client = self.node.create_client(kind, name)
        self.wait_for(client.service_is_ready)
        calls = [client.call_async(request)]
        timer = self.node.create_timer(UNANSWERED, lambda: calls.append(client.call_async(request)))
        future = self.wait_for(lambda: [call for call in calls if call.done()])[0]
        self.node.destroy_timer(timer)
        self.node.destroy_client(client)
        return future.result()

    def nodes_of(self, endpoints):
        """Wait for the names behind `endpoints()`, which may be discovered after them."""

        def names():
            found = [str(Path(each.node_namespace, each.node_name)) for each in endpoints()]
            return not any("_UNKNOWN_" in name for name in found) and found

        return self.wait_for(names)

    def trigger(self, name):
        from std_srvs.srv import Trigger

        return self.call(Trigger, name, Trigger.Request())

    def set_parameter(self, node, name, value):
        from rcl_interfaces.srv import SetParameters
        from rclpy.parameter import Parameter

        request = SetParameters.Request(
            parameters=[Parameter(name, value=value).to_parameter_msg()]
        )
        return self.call(SetParameters, f"{node}/set_parameters", request).results[0]

    def close(self):
        self._executor.shutdown()
        self.node.destroy_node()
        self._context.shutdown()


@pytest.fixture
def probe():
    watcher = Probe()
    yield watcher
    watcher.close()
