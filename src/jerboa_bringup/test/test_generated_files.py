import re
import runpy
import shutil
import subprocess
from pathlib import Path

import pytest

from jerboa_core.config import DECLARATIONS, GROUPS, Config
from jerboa_nodes.runtime.config_files import read_values

ROOT = Path(__file__).resolve().parents[3]
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), ROOT / "bags/README.md"]


def test_the_generated_files_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/generate.py"))["generated"]().items():
        assert (ROOT / path).read_text(encoding="utf-8") == text, "run python docs/generate.py"


def test_the_defaults_file_changes_nothing():
    values = read_values([ROOT / "config/defaults.yaml"])
    assert len(values) > 30 and Config().with_values(values) == Config()


@pytest.mark.skipif(not shutil.which("check_urdf"), reason="needs liburdfdom-tools")
def test_check_urdf_accepts_the_model():
    model = ROOT / "src/jerboa_bringup/urdf/jerboa.urdf"
    tree = subprocess.run(["check_urdf", model], capture_output=True, text=True, check=True).stdout
    assert "root Link: odom" in tree and "left_toe" in tree and "right_toe" in tree


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_links_to_files_and_names_parameters_that_exist(page):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    groups = "|".join(GROUPS)
    named = re.findall(rf"[` ]((?:{groups})\.[a-z_]+)[`=]", text)
    assert {name for name in named if not name.endswith((".py", ".yaml", ".md"))} <= set(
        DECLARATIONS
    )
