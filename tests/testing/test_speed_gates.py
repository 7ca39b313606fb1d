"""The commands of the manual and of the example workflow, run as a user runs them.

A saved time is edited to be far shorter or far longer, so that a busy machine changes no verdict.
"""

import json
import shutil

import pytest
import yaml

from tests.manual.pages import blocks_of
from tests.testing.helpers import ROOT, pytest_in, scale_saved_times, shell

pytestmark = pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")

QUICK_TEST = """
def test_route(pdptw):
    pdptw("set:paper", "fcga", first=1, trials=3, objective="travel", evaluations=20_000)
"""


def commands_with(words):
    """The two lines of the page's block that has these words: to save, and to compare."""
    blocks = blocks_of(ROOT / "docs/regression.md") + blocks_of(ROOT / "CONTRIBUTING.md")
    (block,) = [one for one in blocks if words in one.text]
    return block.text.splitlines()


@pytest.fixture
def project(tmp_path):
    (tmp_path / "test_route.py").write_text(QUICK_TEST)
    return tmp_path


def assert_gate_works(save, compare, folder, storage):
    assert shell(save, folder)[0] == 0
    scale_saved_times(storage, 1e4)
    code, shown = shell(compare, folder)
    assert code == 0 and "Name (time in" in shown, shown
    scale_saved_times(storage, 1e-8)
    code, shown = shell(compare, folder)
    assert code == 1 and "Performance has regressed" in shown, shown


@pytest.mark.slow
def test_our_own_gate_fails_against_a_faster_baseline(tmp_path):
    flags = f" -k mutation --benchmark-max-time=0.01 --benchmark-storage={tmp_path}"
    save, compare = (line + flags for line in commands_with("pytest tests/benchmarks"))
    assert_gate_works(save, compare, ROOT, tmp_path)


@pytest.mark.slow
def test_a_users_gate_fails_against_a_faster_baseline(project):
    assert_gate_works(*commands_with("pytest --benchmark-save"), project, project)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "cause", "code"),
    [
        ("-p xdist --dist=worksteal --benchmark-save=x", "pytest-xdist is in use", 0),
        ("-p xdist -n 1 --benchmark-save=x --disable-warnings", "pytest-xdist is in use", 0),
        ("--benchmark-disable --benchmark-autosave --pdptw-strict", "--benchmark-disable is", 1),
    ],
)
def test_times_that_are_asked_for_and_not_taken_are_announced(project, flags, cause, code):
    exit_code, shown = pytest_in(project, f"-p benchmark {flags}")
    assert exit_code == code
    assert "NO SOLVER WAS TIMED" in shown and f"timing is off, because {cause}" in shown


@pytest.mark.slow
def test_a_doubt_warns_and_fails_only_a_strict_gate(project):
    assert pytest_in(project, "-p benchmark --benchmark-save=base")[0] == 0
    (path,) = project.glob(".benchmarks/*/*.json")
    saved = json.loads(path.read_text())
    for trials in saved["benchmarks"][0]["extra_info"]["trials"].values():
        trials[:] = [[cost - 1, failed] for cost, failed in trials]
    path.write_text(json.dumps(saved))
    for flag, code in ("", 0), ("--pdptw-strict", 1):
        exit_code, shown = pytest_in(project, f"-p benchmark --benchmark-compare {flag}")
        assert exit_code == code
        assert "fcga may be worse than in" in shown and "would decide" in shown


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_the_workflow_passes_the_pull_request_that_adds_it_and_gates_later_ones(tmp_path):
    example = ROOT / "examples/my_project"
    workflow = yaml.safe_load((example / ".github/workflows/quality.yml").read_text())
    measure, hold = (step["run"] for step in workflow["jobs"]["gate"]["steps"] if "name" in step)

    def commit(tag):
        git = "git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false"
        assert shell(f"git add . && {git} commit -m {tag} && git tag {tag}", tmp_path)[0] == 0

    def pull_request(base, head, factor=None):
        shutil.rmtree(tmp_path / ".benchmarks", ignore_errors=True)
        shell(measure.replace("${{ github.event.pull_request.base.sha }}", base), tmp_path)
        if factor:
            scale_saved_times(tmp_path / ".benchmarks", factor)
        return shell(hold.replace("${{ github.sha }}", head), tmp_path)

    shell("git init", tmp_path)
    (tmp_path / ".gitignore").write_text(".benchmarks\n__pycache__\n.hypothesis\n")
    commit("empty")
    shutil.copytree(example, tmp_path, dirs_exist_ok=True)
    commit("gate")
    code, shown = pull_request("empty", "gate")
    assert code == 0 and "1 passed" in shown, shown
    code, shown = pull_request("gate", "gate", factor=1e-4)
    assert code == 1 and "Performance has regressed" in shown, shown
