import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import pdptw_bench as pb
from tests.harness.helpers import line

ROOT = Path(__file__).parents[2]


@pytest.mark.slow
@pytest.mark.usefixtures("warm_workers")
def test_records_load_into_pandas_and_do_not_depend_on_the_jobs():
    def backward(instance, seed, budget):
        return [3, 2, 1]

    one, two = (
        pd.DataFrame(pb.run(line(), [backward, "fcga", "dp"], trials=3, evaluations=5, jobs=jobs))
        for jobs in (1, 2)
    )
    assert one.groupby("solver").size().to_dict() == {"backward": 3, "fcga": 3, "dp": 1}
    assert one[one.solver == "backward"].gap.tolist() == pytest.approx([100 * 2 / 3] * 3)
    assert one[["seed", "route"]].equals(two[["seed", "route"]])


@pytest.mark.slow
def test_the_tutorial_s_script_runs_without_a_main_guard(tmp_path):
    tutorial = (ROOT / "docs" / "own-solver.md").read_text(encoding="utf-8")
    script, _ = [
        code for code in re.findall(r"```python\n(.*?)```", tutorial, re.S) if "pb.run" in code
    ]
    (tmp_path / "script.py").write_text(script)
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "by_deadline" in done.stdout


def test_a_package_registers_a_solver_through_its_entry_points(tmp_path):
    (tmp_path / "plug.py").write_text("def solve(instance, seed, budget): return [1, 2, 3]")
    (info := tmp_path / "plug-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: plug\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[pdptw_bench.solvers]\nplugged = plug:solve\n")
    pb.write(line(), tmp_path / "line.json")
    run = [sys.executable, "-m", "pdptw_bench", "run", "line.json", "--solver", "plugged"]
    done = subprocess.run(run, cwd=tmp_path, capture_output=True, text=True)
    assert re.search(r"plugged +3 +0 +0 +10/10", done.stdout), done.stderr


@pytest.mark.parametrize(
    "arguments",
    [{"instances": []}, {"instances": 5}, {"solvers": [5]}, {"trials": 1.5}, {"jobs": 0}],
)
def test_bad_arguments_are_input_errors(arguments):
    with pytest.raises(pb.InputError):
        pb.run(**{"instances": line()} | arguments)


def test_every_public_name_loads():
    assert all(getattr(pb, name).__name__ == name for name in pb.__all__)
