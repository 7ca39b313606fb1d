import subprocess
import sys

import pytest

import pdptw_bench as pb
from pdptw_bench.solving.finding.spec import parse_spec
from tests.harness.helpers import line


def test_a_function_in_a_file_takes_options(tmp_path):
    file = tmp_path / "my solver.py"
    file.write_text("def f(instance, seed, budget, *, step=1): return [1, 2, 3][::step]")
    assert pb.solve(line(), f"{file}:f").cost == 3
    assert pb.solve(line(), f"{file}:f:step=-1").cost == 5


def test_two_solvers_each_get_their_own_neighbours(tmp_path):
    for name, route in [("old", [1, 2, 3]), ("new", [3, 2, 1])]:
        (tmp_path / name / "parts").mkdir(parents=True)
        (tmp_path / name / "parts" / "route.py").write_text(f"ROUTE = {route}")
        (tmp_path / name / "s.py").write_text("from parts.route import ROUTE\nf = lambda *_: ROUTE")
    costs = [
        pb.solve(line(), f"{tmp_path / name / 's.py'}:f").cost for name in ("old", "new", "old")
    ]
    assert costs == [3, 5, 3]


@pytest.mark.parametrize(
    ("code", "function", "message"),
    [
        ("\ndef f(:", ":f", "line 2: not valid Python"),
        ("\nimport absent_module", ":f", "line 2: cannot be loaded: ModuleNotFoundError"),
        ("raise SystemExit", ":f", "cannot be loaded: SystemExit"),
        ("def solve(a, b, c): pass", ":solv", "did you mean 'solve'"),
        ("def solve(a, b, c): pass", "", "as FILE.py:solve"),
        ("def f(instance): pass", ":f", r"takes \(instance, seed, budget\)"),
    ],
)
def test_a_file_that_holds_no_solver_is_bad_input(tmp_path, code, function, message):
    (tmp_path / "s.py").write_text(code)
    with pytest.raises(pb.InputError, match=message):
        parse_spec(f"{tmp_path / 's.py'}{function}")


@pytest.mark.slow
def test_compilation_is_announced_only_when_it_happens(tmp_path):
    (tmp_path / "s.py").write_text(
        "import numba, pdptw_bench as pb\n"
        "@numba.njit(cache=True)\ndef one(): return 1\n"
        "@pb.solver(prepare=one)\ndef f(instance, seed, budget): return [one(), 2, 3]\n"
    )
    pb.write(line(), tmp_path / "line.json")
    solve = [sys.executable, "-m", "pdptw_bench", "solve", "line.json", "--solver", "s.py:f"]
    first, second = (
        subprocess.run(solve, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
        for _ in range(2)
    )
    assert "Compiling f" in first
    assert "Compiling" not in second
