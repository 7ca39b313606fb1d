"""Honest books on Python solvers: all CPU time, no lost route, and no hidden lateness."""

import csv
import shlex
from functools import partial

import msgspec
import pytest

import pdptw_bench as pb
from pdptw_bench.harness.measures.primal import Curve
from pdptw_bench.harness.store.records import Outcome
from pdptw_bench.processes import family
from tests.harness.helpers import command, line, made_up_run, proved, words
from tests.report.stores import observed
from tests.solving.programs.helpers import is_running, script

SOLVERS = """
import os, pickle, signal, subprocess, time

def never_waits(instance, seed, budget):
    subprocess.Popen(BURNER, stdout=subprocess.PIPE).stdout.read()
    return [1, 2, 3]

def leaves_a_daemon(instance, seed, budget):
    print(subprocess.Popen(["sleep", "100"], start_new_session=True).pid)

def ignores_children(instance, seed, budget):
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    pickle.dumps(budget)  # as for a pool
    return [1, 2, 3]

def late(instance, seed, budget):
    time.sleep(0.4)
    return [1, 2, 3]

def failing(end):
    def solver(instance, seed, budget):
        budget.report([3, 2, 1], evaluations=7)
        leaves_a_daemon(instance, seed, budget)
        return end()
    return solver

error, crashed, invalid = failing(lambda: 1 / 0), failing(os.abort), failing(lambda: "junk")
hung = failing(lambda: time.sleep(100))
"""
FAULTS = ["hung", "error", "crashed", "invalid"]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("books")
    burner = shlex.split(script(folder, "burn(0.4)"))
    (folder / "s.py").write_text(f"BURNER = {burner}\n{SOLVERS}")

    def records_of(*names, time_limit):
        solvers = [f"{folder / 's.py'}:{name}" for name in names]
        return pb.run(line(), solvers, trials=1, time_limit=time_limit, jobs=2, out=folder)

    others = "ignores_children", "never_waits", "leaves_a_daemon"
    records = records_of("error", "crashed", "invalid", *others, time_limit=60)
    records += records_of("hung", "late", time_limit=0.05)
    return folder, {record["solver"]: record for record in records}


@pytest.mark.slow
@pytest.mark.skipif(not family.sees_all(), reason="needs a system that adopts orphans")
def test_a_process_counts_once_whether_or_not_it_was_waited_for(run):
    assert 0.39 < run[1]["never_waits"]["cpu_seconds"] < 0.8
    assert 0.39 < pb.solve(line(), f"{run[0] / 's.py'}:never_waits").cpu_seconds < 0.8


def test_a_time_that_the_system_forgets_is_left_blank(run):
    record = run[1]["ignores_children"]
    assert (record["status"], record["cpu_seconds"]) == ("feasible", None)


@pytest.mark.parametrize("name", [*FAULTS, "leaves_a_daemon"])
def test_no_process_outlives_its_trial(run, name):
    assert not is_running(int(run[1][name]["output"].split()[0]))


@pytest.mark.parametrize("status", FAULTS)
def test_a_route_reported_before_a_fault_counts_and_the_fault_shows(run, status):
    record = run[1][status]
    assert (record["status"], record["feasible"], record["route"]) == (
        status,
        True,
        ["3", "2", "1"],
    )
    assert record["gap"] == pytest.approx(100 * 2 / 3)
    assert [step[1:] for step in record["improvements"]] == [(7, 5)]


def test_a_late_route_counts_but_is_marked_everywhere(run):
    folder, records = run
    late = records["late"]
    assert (late["gap"], late["overran"], late["primal_integral"]) == (0, True, 10)
    assert words(command("report", folder).stdout).count("late [late]") >= 3
    report = (folder / "report/report.md").read_text()
    assert "late overran its 0.05 s in 1 trial" in report
    assert "| late |" not in report.partition("## Versions")[0]
    rows = csv.DictReader((folder / "report/trials.csv").read_text().splitlines())
    row = next(row for row in rows if row["solver"] == "late")
    assert (row["overran"], float(row["wall_seconds"]) >= 0.4, float(row["cores"]) < 0.5) == (
        "True",
        True,
        True,
    )


def timed(*steps):
    """Each is (wall seconds, cost)."""
    log = msgspec.msgpack.encode([(0, None, cost) for _, cost in steps])
    walls = msgspec.msgpack.encode([wall for wall, _ in steps])
    return Outcome("feasible", steps[-1][1], None, 1, 1, improvements=log, walls=walls)


def test_the_primal_integral_is_the_mean_capped_gap_up_to_the_limit(tmp_path):
    steps = (6, 150), (12, 105), (30, 101), (70, 100)
    made_up_run(tmp_path, proved(100), {"ga": [timed(*steps), timed(*steps)._replace(walls=None)]})
    logged, unlogged = observed(tmp_path)
    assert logged.primal_integral == pytest.approx((12 * 10 + 18 * 5 + 30 * 1) / 60)
    assert unlogged.primal_integral is None
    assert Curve([], [], 5).average() == 10


@pytest.mark.parametrize(
    ("wall", "processor", "verdict"),
    [(12, "a", "same"), (20, "a", "WORSE"), (20, "b", "not judged")],
)
def test_compare_judges_the_integral_beyond_the_machines_noise(tmp_path, wall, processor, verdict):
    old = made_up_run(tmp_path / "old", proved(100), {"ga": [timed((10, 100))] * 8})
    new = {"ga": [timed((wall, 100))] * 8}
    shown = command(
        "compare", old, made_up_run(tmp_path / "new", proved(100), new, None, processor)
    )
    assert next(row for row in shown.stdout.splitlines() if "primal" in row).endswith(verdict)


def turn(instance, seed, budget, *, step=1):
    return [1, 2, 3][::step]


@pytest.mark.slow
@pytest.mark.usefixtures("warm_workers")
def test_labels_come_from_a_dict_or_a_partials_arguments_and_change_no_seed():
    def seeds(solvers):
        return {record["solver"]: record["seed"] for record in pb.run(line(), solvers, trials=1)}

    plain = seeds([partial(turn, step=1), partial(turn, step=-1), "ga"])
    assert list(plain) == ["turn:step=1", "turn:step=-1", "ga"]
    assert plain["turn:step=1"] == 333991607  # as the first release gave it
    labelled = seeds({"back {step}": partial(turn, step=-1), "theirs": "ga"})
    assert labelled == {"back {step}": plain["turn:step=-1"], "theirs": plain["ga"]}
