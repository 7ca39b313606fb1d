"""Nothing is stored or printed as verified unless it is the checker's own word, on our problem."""

import argparse
import copy
import json
import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import pdptw_bench as pb
from benchmarks.references import proving, rows
from pdptw_bench.certificates import making, referee
from pdptw_bench.checker.version import VERSION
from pdptw_bench.cli import verify_files
from pdptw_bench.problem.instance import ticks_of
from pdptw_bench.sets import hints, tables
from pdptw_bench.sets.shipped import look_up
from pdptw_bench.solving.finding.spec import Spec, parse_spec
from pdptw_bench.solving.trial import run_trial
from tests.checker.helpers import certify
from tests.harness.helpers import command, line, words

FIRST = pb.load("paper")[0]
ENTRY = look_up(FIRST)[1]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch, warm_workers):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def modest_dp(monkeypatch):
    """It says "optimal", but its certificate claims only a bound of 0."""

    def solve(*arguments):
        result, certificate = making.solve_and_certify(*arguments)
        assert result.status == "optimal"
        return result, certificate | {"bound": 0}

    for module in (rows, referee):
        monkeypatch.setattr(module, "solve_and_certify", solve)


def row_for(instance, earlier=None, with_hints=False):
    return rows.make_row(rows.Task("paper", 0, 1, 0, earlier, with_hints), instance)


def test_a_row_holds_the_checkers_bound_and_names_its_version(modest_dp):
    entry = row_for(FIRST).entry
    assert (entry.bound, entry.cost, entry.proved, entry.checker) == (0, 1152, False, VERSION)


def test_an_earlier_checkers_verdict_is_not_renewed_by_a_weaker_claim(modest_dp):
    entry = row_for(FIRST, ENTRY._replace(checker=1, hints="")).entry
    assert (entry.bound, entry.checker) == (1152, 1)


def test_a_cross_check_holds_the_checkers_bound(modest_dp):
    result = run_trial(FIRST, referee.REFEREE, time_limit=600, evaluations=None, seed=0)
    assert (result.status, result.bound) == ("feasible", 0)


@pytest.mark.parametrize("change", [{"cost": 1151, "bound": 1151}, {"route": "1 1 1"}])
def test_a_wrong_earlier_row_stops_the_script(change):
    with pytest.raises(rows.Refuted):
        row_for(FIRST, ENTRY._replace(**change))


def test_a_row_is_inherited_by_its_fingerprint_and_not_by_its_position(tmp_path, monkeypatch):
    asked = argparse.Namespace(
        first=1, jobs=1, time_limit=1, proved=False, retry=False, hints=False, routes=False
    )
    monkeypatch.setattr(tables, "FOLDER", tmp_path)
    current = ENTRY._replace(checker=VERSION, hints="")
    for entry, earlier in (current, []), (current._replace(fingerprint="0" * 20), [None]):
        tables.write_table("paper", [entry])
        tasks = proving._tasks(proving.ReferenceTable("paper"), asked)
        assert [task.earlier for task, objective in tasks if objective == "makespan"] == earlier


@pytest.mark.parametrize(
    "copied", [lambda one: one, copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one, 4))]
)
def test_a_solver_cannot_write_to_an_instance(copied):
    original = pb.generate(3)
    assert original.arrays
    instance = copied(original)
    values = [*ticks_of(instance), *instance.arrays, instance.locations, instance.before]
    assert not any(
        value.flags.writeable for value in values if hasattr(value, "shape") and value.shape
    )


def test_a_solver_that_changes_the_problem_all_the_same_is_refuted():
    instance, dp = pb.generate(4, None).with_objective("travel"), parse_spec("dp").function

    def meddler(instance, seed, budget, **options):
        travel, best = ticks_of(instance).travel, dp(instance, seed, budget).route
        travel.flags.writeable = True
        travel[0, best[0]] += 500
        travel.flags.writeable = False
        return dp(instance, seed, pb.Budget(instance, 600, None), **options)

    certificate = {}
    spec = making.start_certificate(Spec("dp", meddler, {}), instance, certificate)
    spec.function(instance, 0, pb.Budget(instance, 600, None), **spec.options)
    assert pb.verify(certificate).status == "refuted"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"route": "1 1 1"}, "it does not serve each stop exactly once"),
        ({"route": "99"}, "a stop that the instance does not have"),
        ({"cost": 1151, "bound": 1151}, "its route costs 1152"),
        ({"bound": 1153}, "a route costs 1152, against a bound of 1153"),
        ({"cost": float("inf"), "bound": float("inf"), "route": ""}, "against a bound of inf"),
    ],
)
def test_a_wrong_shipped_row_is_refuted(monkeypatch, change, cause):
    monkeypatch.setattr(verify_files, "look_up", lambda _: ("paper", ENTRY._replace(**change)))
    result = command("verify", "set:paper", "--first", 1)
    assert result.exit_code == 3 and cause in words(result.stdout)


@pytest.mark.slow
def test_a_bound_that_the_time_did_not_allow_is_not_called_confirmed():
    arguments = "verify", "set:pdp-100", "--first", 1, "--time-limit", 0.05
    shown = words(command(*arguments).stdout)
    assert "The shipped route is feasible and costs" in shown
    assert "is not confirmed. The time ran out; give a longer --time-limit" in shown
    assert json.loads(command(*arguments, "--json").stdout)["confirmed"] == {
        "route": True,
        "bound": False,
    }


def test_a_verdict_says_that_times_were_rounded():
    third = 2 / 3
    roads = [[0, third, 9, 9], [9, 0, third, 9], [9, 9, 0, third], [9, 9, 9, 0]]
    instance = pb.Instance.from_arrays(travel_times=roads, windows=[None, None, None, (0, 2)])
    pb.write(instance, "thirds.json")
    Path("c.json").write_text(json.dumps(pb.certify(instance)))
    for arguments in (["c.json", "--instance", "thirds.json"], ["thirds.json"]):
        assert "travel times were rounded" in words(command("verify", *arguments).stdout)
        (warning,) = json.loads(command("verify", *arguments, "--json").stdout)["warnings"]
        assert "rounded to six decimals" in warning
    assert pb.verify(pb.certify(line()), line()).warnings == ()
    late = replace(line(), visits=[pb.Visit(1, (0, 1 / 3), service=0.1 + 0.2)])
    assert "the instance's windows were" in pb.verify(pb.certify(late), late).warnings[0]


def test_another_objective_is_refuted_if_one_is_named_and_otherwise_draws_a_warning():
    pb.write(line(), "line.json")
    Path("c.json").write_text(json.dumps(pb.certify(line(), "makespan")))
    assert command("verify", "c.json", "--objective", "makespan").exit_code == 0
    result = command("verify", "c.json", "--objective", "travel")
    assert result.exit_code == 3 and "objective makespan, and not travel" in words(result.stdout)
    verdict = json.loads(command("verify", "c.json", "--instance", "line.json", "--json").stdout)
    assert "own objective is travel" in verdict["warnings"][0]


def test_only_a_certificate_with_before_has_the_second_format():
    assert pb.certify(line())["format"] == "pdptw-bench-certificate/1"
    certificate = pb.certify(replace(line(), before=[("3", "1")]))
    assert certificate["format"] == "pdptw-bench-certificate/2"
    assert pb.verify(certificate).optimal


THREADS = """
import sys, threading
from concurrent.futures import ThreadPoolExecutor
import pdptw_bench as pb

sys.setswitchinterval(1e-5)
instance, start = pb.generate(4), threading.Barrier(4)
certificate = json.loads(sys.argv[1])
verify, solve = pb.verify, pb.solve

def first_calls(_):
    start.wait()
    status = verify(certificate).status
    start.wait()
    return status, solve(instance).status, solve(instance, "fcga:generations=2").cost is None

with ThreadPoolExecutor(4) as pool:
    print(len(set(pool.map(first_calls, range(4)))), verify(certificate).status)
"""


def test_several_threads_may_make_the_first_calls_at_once():
    script = [sys.executable, "-c", f"import json\n{THREADS}", json.dumps(pb.certify(line()))]
    assert subprocess.check_output(script, text=True, timeout=600) == "1 verified\n"


def test_hints_come_back_from_their_archive_as_they_went_in(tmp_path, monkeypatch):
    own = certify(pb.generate(5, 20).with_objective("travel"), ng_routes=False)["hints"] * 2
    assert min(own[0]["potentials"]["weights"]) < 0
    monkeypatch.setattr(tables, "FOLDER", tmp_path)
    hints.write_archive("mine", {"a": hints.encode(own)})
    assert hints.decode(hints.read_member("mine", "a")) == own
    with pytest.raises(pb.InputError, match="reinstall"):
        hints.read_member("mine", "b")
