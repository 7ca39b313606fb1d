"""`solve_many`, `solve --jobs`, and the labels that `solve --out FILE.npz` saves and resumes."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.harness.batches import saving, solving
from tests.harness.helpers import command, line, wait_for
from tests.naive import orders

CASES = Path(__file__).parents[1] / "cases"
POINTS = np.random.default_rng(0).random((5, 7, 2))
OWN = """
import pdptw_bench as pb

def by_budget(instance, seed, budget):
    return {1: [1, 3, 2], 2: [2, 1, 3], 3: [1, 2, 3], 4: pb.Answer(None, proved=True)}[seed]
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, warm_workers):
    monkeypatch.chdir(tmp_path)
    np.savez("train.npz", depot=POINTS[:, 0], locs=POINTS[:, 1:])


@pytest.fixture
def solved(monkeypatch):
    """The names of the instances that this process solves. Ctrl-C comes at `stop_at`."""

    class Names(list):
        stop_at = None

    def counting(instance, spec, **limits):
        if len(names) == names.stop_at:
            raise KeyboardInterrupt
        names.append(instance.name)
        return solve(instance, spec, **limits)

    names, solve = Names(), solving.run_and_explain
    monkeypatch.setattr(solving, "run_and_explain", counting)
    return names


def label(*options, jobs=1):
    return command("solve", "train.npz", "--out", "labels.npz", "--jobs", jobs, *options)


def labels():
    with np.load("labels.npz") as arrays:
        return dict(arrays)


def comparable(result):
    costs = [step.cost for step in result.improvements]
    return result.status, result.cost, result.bound, result.route, result.reason, costs


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("solver", ["dp", "ga:generations=3"])
def test_solve_many_gives_what_solve_gives_in_order(jobs, solver):
    instances = [pb.generate(12, 9), pb.read(CASES / "two-pickups-clash.json"), line(2), line(4)]
    options = {"objective": "travel", "seed": 5}
    results = pb.solve_many(iter(instances), solver, jobs=jobs, **options)
    expected = [pb.solve(instance, solver, **options) for instance in instances]
    assert list(map(comparable, results)) == list(map(comparable, expected))
    assert [type(result.status) for result in results] == [pb.Status] * 4


@pytest.mark.slow
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_failure_stops_no_other_instance_but_a_false_claim_is_raised(jobs):
    def fragile(instance, seed, budget):
        return [1, 2, 3][: 6 // (len(instance.names) - 2)]

    def boastful(instance, seed, budget):
        return pb.Answer([1, 2, 3], bound=9)

    with pytest.warns(RuntimeWarning, match="failed on 1 of 3 instances, such as b: .*ZeroDiv"):
        results = pb.solve_many([line(3), line(1, "b"), line(3)], fragile, jobs=jobs)
    assert [(r.status, r.cost) for r in results] == [
        ("feasible", 3),
        ("unknown", None),
        ("feasible", 3),
    ]
    with pytest.raises(pb.FalseClaimError, match="boastful on line: a route of cost 3 beats"):
        pb.solve_many([line(), line()], boastful, jobs=jobs)


def test_solve_many_takes_sets_and_nothing_and_refuses_bad_arguments():
    assert pb.solve_many([]) == []
    assert len(pb.solve_many("set:paper", "ga:generations=1", jobs=1)) == 10
    for bad in ({"jobs": 0}, {"time_limit": -1}, {"seed": -1}, {"objective": "cost"}):
        with pytest.raises(pb.InputError):
            pb.solve_many([line()], **bad)


@pytest.mark.filterwarnings("ignore::pdptw_bench.InputWarning")
def test_labels_are_the_optima_by_location_and_score_reads_them():
    result, found = label(jobs=2), labels()
    assert (result.exit_code, result.stdout) == (0, "5 optimal\n")
    assert (found["format"], found["proved"].all()) == ("pdptw-bench-labels/1", True)
    for k, instance in enumerate(pb.load("train.npz")):
        least = min(filter(None, (pb.judge(instance, o, "node").cost for o in orders(instance))))
        assert found["costs"][k] == found["bounds"][k] == least
        legs = np.diff(POINTS[k][[0, *found["routes"][k], 0]], axis=0)
        assert np.linalg.norm(legs, axis=1).sum() == pytest.approx(least, abs=1e-5)
    records = pb.score("train.npz", "labels.npz", reference_time=0)
    assert [record["stats"]["cost_agrees"] for record in records] == [True] * 5


def test_short_routes_and_missing_ones_are_padded():
    pb.write(line(2), "a.json")
    pb.write(pb.Instance.from_arrays(locations=POINTS[0, :4] * 99, windows=[(0, 1)] * 4), "b.json")
    result = command("solve", "a.json", "b.json", "--out", "labels.npz", "--jobs", 1)
    found = labels()
    assert (result.exit_code, result.stdout) == (1, "1 optimal, 1 infeasible\n")
    assert found["routes"].tolist() == [[1, 2, -1], [-1, -1, -1]]
    np.testing.assert_equal([found["costs"], found["bounds"]], [[2, np.nan], [2, np.inf]])


def test_after_ctrl_c_the_same_command_solves_only_the_rest(solved):
    solved.stop_at = 2
    stopped = label()
    assert stopped.exit_code == 130
    assert "has 2 of 5 labels; the same command resumes" in stopped.stderr
    assert labels()["solved"].tolist() == [True, True, False, False, False]
    solved.stop_at = None
    assert [label("--first", 3).exit_code, label().exit_code, label("--first", 1).exit_code] == [
        0
    ] * 3
    assert solved == [f"train-{k}" for k in range(5)]
    assert labels()["proved"].tolist() == [True] * 5


def test_labels_are_saved_on_time_while_one_instance_takes_long(monkeypatch):
    def slow_on_the_last(instance, *given, **limits):
        if instance.name == "train-4":
            wait_for(lambda: labels()["solved"].sum() == 4)
        return solve(instance, *given, **limits)

    solve = solving.run_and_explain
    monkeypatch.setattr(saving, "_SECONDS_BETWEEN_SAVES", 0.05)
    monkeypatch.setattr(solving, "run_and_explain", slow_on_the_last)
    assert label().exit_code == 0
    assert sorted(path.name for path in Path().iterdir()) == ["labels.npz", "train.npz"]


def test_a_longer_list_extends_the_file(solved):
    label("--first", 2)
    assert label("--time-limit", 30).stdout == "5 optimal\n"
    assert len(solved) == 5


def test_another_budget_tries_the_open_rows_again_and_keeps_the_better():
    Path("own.py").write_text(OWN)
    pb.write(line(), "a.json")
    start = "solve", "a.json", "--solver", "own.py:by_budget", "--out", "labels.npz"
    for seed, code, route in (
        (1, 0, [1, 3, 2]),
        (2, 0, [1, 3, 2]),
        (3, 0, [1, 2, 3]),
        (4, 3, [1, 2, 3]),
    ):
        assert command(*start, "--seed", seed).exit_code == code
        assert (labels()["routes"].tolist(), labels()["proved"].any()) == ([route], False)


@pytest.mark.parametrize(
    ("change", "options", "said"),
    [
        (
            lambda: np.savez("train.npz", depot=POINTS[:, 1], locs=POINTS[:, 1:]),
            [],
            "row 0 is not for",
        ),
        (None, ["--objective", "makespan"], "row 0 is not for train-0 under makespan"),
        (None, ["--solver", "ga"], "its labels are by dp"),
        (None, ["--plot", "a.png"], "neither --plot"),
        (None, ["missing.json"], "out of step"),
        (lambda: np.savez("labels.npz", mine=[1]), [], "something other than labels"),
        (lambda: Path("labels.npz").write_text("mine"), [], "something other than labels"),
        (lambda: np.savez("labels.npz", **labels() | {"costs": [1]}), [], "costs is missing or"),
        (lambda: np.savez("labels.npz", format="pdptw-bench-labels/9"), [], "this release reads"),
    ],
)
def test_a_file_that_does_not_match_is_left_alone(change, options, said):
    label("--first", 1)
    if change:
        change()
    before, result = Path("labels.npz").read_bytes(), label(*options)
    assert (result.exit_code, Path("labels.npz").read_bytes()) == (2, before)
    assert said in result.stderr


def test_labels_are_refused_where_stops_share_a_location_and_never_replace_the_input():
    result = command("solve", CASES / "shared-place.json", "--out", "labels.npz")
    assert (result.exit_code, Path("labels.npz").exists()) == (2, False)
    assert "share location" in result.stderr
    assert "this is an input" in command("solve", "train.npz", "--out", "train.npz").stderr


def test_jobs_change_nothing_in_what_solve_prints():
    def printed(*options):
        lines = command("solve", "train.npz", "--json", *options).stdout.splitlines()
        return [(one["instance"], one["cost"]) for one in map(json.loads, lines)]

    assert printed("--jobs", 2) == printed("--jobs", 1, "--out", "labels.npz")
    assert len(printed("--jobs", 2)) == 5


def test_after_ctrl_c_the_finished_timetables_are_saved(solved):
    solved.stop_at = 2
    result = command("solve", "train.npz", "--solver", "ga:generations=9", "--out", "day.csv")
    assert result.exit_code == 130
    assert ["train-1" in (text := Path("day.csv").read_text()), "train-2" in text] == [True, False]


@pytest.mark.parametrize("limit", [60, 30])
def test_a_run_of_dp_does_not_solve_again_for_the_reference(limit):
    (record,) = pb.run(line(), "dp", time_limit=limit, out="run")
    assert (record["reference"], record["reference_kind"]) == (3, "optimal")
    with closing(sqlite3.connect("run/run.sqlite")) as store:
        assert store.execute("SELECT count(*) FROM trials").fetchone() == (1,)


@pytest.mark.slow
def test_what_a_hurried_dp_leaves_open_still_gets_its_reference():
    instance = pb.Instance.from_arrays(locations=pb.load("pdp-20")[0].locations, pairs=[(1, 2)])
    (record,) = pb.run(instance, "dp", time_limit=1e-9)
    assert (record["status"] == "optimal", record["reference_kind"]) == (False, "optimal")
