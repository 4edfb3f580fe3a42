"""hops, replay, identify and report, as a user runs them."""

import csv
import io
import json
import re
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from jerboa_nodes.runtime.config_files import read_values

SIMULATED = Path(__file__).parents[4] / "bags" / "simulated"
MARKUP = "<img src=x onerror=document.title=1>"
CHROMIUM = shutil.which("chromium") or shutil.which("google-chrome")
# Runs after the page's own script: drags across the first time trace, then double-clicks.
ZOOM = """<script>addEventListener("load", () => {
  const plot = plots.find((each) => each.link.startsWith("time"));
  plots.forEach((each) => each.draw());
  const box = plot.canvas.getBoundingClientRect(), span = (p) => p.xs[1] - p.xs[0];
  const send = (type, x) => plot.canvas.dispatchEvent(
    new PointerEvent(type, { clientX: box.left + x, clientY: box.top + 40 }));
  const spans = [span(plot)];
  send("pointerdown", 200); send("pointermove", 260); send("pointerup", 260);
  spans.push(span(plot.linked()[1]));
  const said = !plot.zoomed.hidden && plot.zoomed.textContent.startsWith("Zoomed to");
  send("dblclick", 200);
  document.body.dataset.said = said && plot.zoomed.hidden;
  document.body.dataset.spans = [...spans, span(plot)].join(" ");
});</script>"""


def simulate(folder, *arguments, **options):
    command = [sys.executable, "-m", "jerboa_cli", "sim", "--record", folder, *arguments]
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)


@pytest.fixture(scope="module")
def steady(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bags") / "steady"
    setting = ("--momentum", -0.9, "--gain", 0.5, "--set", "plant.stiffness=3500")
    assert simulate(folder, "--hops", 16, *setting).returncode == 0
    return folder


@pytest.fixture(scope="module")
def fallen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bags") / MARKUP
    assert simulate(folder, "--set", "plant.friction=0.1").returncode == 1
    return folder


def test_the_committed_bag_still_replays(run):
    # After a change that is meant to alter the commands, make it again: see bags/README.md.
    result = run("replay", SIMULATED, "--json")
    assert (result["mismatches"], result["unchecked"]) == (0, 0) and result["commands"] > 1000
    assert run("hops", SIMULATED, "--json")["simulated"]


def test_a_lock_step_run_replays_and_a_changed_gain_is_shown(run, steady):
    assert "match bit for bit" in run("replay", steady)
    output = run("replay", steady, "--set", "setpoint.gain=0.51", "-o", "both.csv", status=1)
    assert re.search(r"First difference at 0\.\d+ s.*left\.angle", output, re.DOTALL)
    rows = list(csv.DictReader(Path("both.csv").read_text().splitlines()))
    assert any(row["recorded.left.angle"] != row["replayed.left.angle"] for row in rows)
    assert "exists" in run("replay", steady, "-o", "both.csv", status=2)


def test_hops_come_as_a_table_as_csv_and_as_json(run, steady):
    hops = run("hops", steady, "--json")["hops"]
    rows = list(csv.DictReader(io.StringIO(run("hops", steady, "--csv"))))
    assert [float(row["touchdown_time"]) for row in rows] == [h["touchdown_time"] for h in hops]
    assert rows[-1]["flight_time"] == "" and hops[-1]["flight_time"] is None
    assert run("hops", steady).endswith("16 hops (simulated)\n")
    assert "only a log has columns" in run("hops", steady, "--time", "t", status=2)


def test_a_cut_bag_with_no_metadata_replays_with_warnings(run, steady, tmp_path):
    whole = (steady / "steady_0.mcap").read_bytes()
    (tmp_path / "cut").mkdir()
    (tmp_path / "cut" / "cut_0.mcap").write_bytes(whole[: len(whole) // 2])
    result = run("replay", "cut", "--json")
    assert len(result["warnings"]) == 2 and result["commands"] > 1500
    assert [path.stat().st_size for path in (tmp_path / "cut").iterdir()] == [len(whole) // 2]


def test_identify_writes_a_new_parameter_file_each_time(run, steady):
    result = run("identify", steady, "--mass", 3.3, "--json")
    values = read_values([result["output"]])
    assert result["stiffness"] == pytest.approx(3500, rel=0.03)
    assert values["model.stiffness"] == values["plant.stiffness"] == round(result["stiffness"])
    assert "Wrote identified_2.yaml" in run("identify", steady)
    assert "not overwritten" in run("identify", steady, "-o", "identified.yaml", status=2)
    assert "too weak" in run("identify", SIMULATED, "-o", "weak.yaml", status=2)
    assert not Path("weak.yaml").exists()


def test_a_full_disk_does_not_stop_a_simulation(run, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (700_000, 700_000))

    result = simulate(tmp_path / "bag", "--hops", 10, "--json", preexec_fn=limit)
    assert json.loads(result.stdout)["hops"] == 10 and "stopped: File too large" in result.stderr
    assert 0 < len(run("hops", "bag", "--json")["hops"]) < 10


def test_the_report_gives_verdicts_and_the_parameters_that_differ(run, steady, fallen):
    result = run("report", steady, fallen, "--json")
    first, second = result["bags"]
    assert (first["outcome"], first["hops"], second["outcome"]) == ("steady", 16, "fell")
    assert second["headline"].endswith(": slip")
    assert result["differing_parameters"] == [
        *("plant.friction", "plant.stiffness", "setpoint.gain", "setpoint.momentum")
    ]
    page = Path(result["output"]).read_text()
    assert page.index("Steady: 16 hops") < page.index("<figure")
    assert "RMS error" in page and not re.search(r"""(src|href)=["'](?!#|data:)""", page)
    assert MARKUP not in page and "&lt;img src=x" in page


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_page_draws_and_zooms_with_no_console_errors(run, steady, fallen, tmp_path):
    def load(page):
        flags = ["--headless", "--no-sandbox", "--disable-gpu", "--enable-logging=stderr"]
        flags += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        flags += [f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", page.as_uri()]
        result = subprocess.run([CHROMIUM, *flags], capture_output=True, text=True, timeout=300)
        assert "CONSOLE" not in result.stderr
        return result.stdout

    page = tmp_path / run("report", steady, fallen, "--json")["output"]
    shown = load(page)
    assert shown.count("<canvas") == shown.count("<figure") > 15 and "<img" not in shown

    driven = re.sub(r"<meta http-equiv[^>]*>", "", page.read_text())  # it allows no other script
    page.write_text(driven.replace("</body>", f"{ZOOM}</body>"))
    shown = load(page)
    first, zoomed, whole = map(float, re.search(r'data-spans="(.*?)"', shown)[1].split())
    assert zoomed < first / 4 and whole > 2 * first and 'data-said="true"' in shown
