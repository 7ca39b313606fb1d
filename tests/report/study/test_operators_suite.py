import re
from pathlib import Path

import pytest

from pdptw_bench.harness.suites.planning import RunArguments, make_plan
from pdptw_bench.harness.suites.suite_file import built_in
from tests.harness.helpers import command
from tests.report.stores import logged, made_up_suite

OWN = f"{Path(__file__).parents[3] / 'examples' / 'my_operators.py'}:uniform"


@pytest.mark.parametrize("given", [["fcga"], ["ga"], ["ga", "fcga"]])
def test_one_solver_adds_a_crossover_to_every_arm_and_keeps_the_others_trials(given):
    solvers = [f"{name}:crossover={OWN}" for name in given]
    ours, plan = (make_plan(RunArguments(["operators"], added, first=1)) for added in ([], solvers))
    added = [one.facts for one in plan.solvers if one.key not in {s.key for s in ours.solvers}]
    assert (len(ours.solvers), len(plan.solvers), plan.report) == (24, 27, True)
    assert [(s.name, s.settings["generations"], s.settings["population"]) for s in added] == [
        ("ga", 1200, 100),
        ("ga", 4800, 100),
        ("fcga", 1200, 100),
    ]


def test_any_other_solver_runs_beside_the_suites():
    plan = make_plan(RunArguments(["operators"], ["memetic"], first=1))
    assert [solver.facts.name for solver in plan.solvers[23:]] == ["fcga", "memetic"]


def test_the_verdicts_tell_a_gain_from_mere_effort(tmp_path, blank_figures):
    """With the uniform crossovers only effort counts. With the greedy ones FCGA is better."""

    def outcome(instance, solver, number):
        greedy = solver.settings["crossover"] in ("mx1", "mx2")
        good = solver.name == "fcga" or (solver.settings["generations"] > 1200 and not greedy)
        return logged(1, (0.5, 1000 if good else 1050), samples=[(0, 2000, 3000), (9, 1000, 1000)])

    text, sizes = built_in()["operators"].read_text(), iter([3, 4])
    text = re.sub(r"tasks = \[.*?\]", lambda _: f"tasks = {next(sizes)}", text)
    (tmp_path / "suite.toml").write_text(text.replace('"mx2"]', f'"mx2", {OWN!r}]'))
    made_up_suite(tmp_path / "run", str(tmp_path / "suite.toml"), outcome, trials=1)
    assert command("report", tmp_path / "run").exit_code == 0
    page = (tmp_path / "run/report/report.md").read_text("utf-8").replace("\\", "")
    rows = re.findall(r"^\| FCGA (.*?) \| ([a-z ]+) \|.*\| ([a-z ]+):", page, re.M)
    verdicts = {claim: tuple(both) for claim, *both in rows}
    close, fails = "too close to call", "does not hold"
    assert verdicts["suits crossovers that explore uniformly"] == ("holds", close)
    assert verdicts["does little for greedy crossovers"] == (fails, fails)
    assert verdicts["gains more with uniform crossovers than with greedy ones"] == (close, fails)
    assert verdicts["beats GA with MX1"] == ("holds", "holds")
    assert verdicts["beats GA with my_operators.py:uniform"] == ("holds", close)
