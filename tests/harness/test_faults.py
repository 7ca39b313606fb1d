"""A faulty solver spoils only its trial."""

import pytest

import pdptw_bench as pb
from pdptw_bench.harness.store.stored_run import open_run
from pdptw_bench.report.terminal.tables import print_run
from tests.harness.helpers import line, words

SOLVERS = """
import os, signal, sys, time
import pdptw_bench as pb

print("printed on import")

def raises(instance, seed, budget): return 1 / 0
def exits(instance, seed, budget): sys.exit(3)
def asks(instance, seed, budget): input()
def aborts(instance, seed, budget): os.abort()
def vanishes(instance, seed, budget): os._exit(0)
def babbles(instance, seed, budget): return "no route"
def invents(instance, seed, budget): return [1, 2, 9]
def lies(instance, seed, budget): return pb.Answer([3, 2, 1], proved=True)

def hangs(instance, seed, budget):
    print("still here")
    time.sleep(1000)

def is_killed_once(instance, seed, budget):
    if not os.path.exists(__file__ + ".killed"):
        open(__file__ + ".killed", "w").close()
        os.kill(os.getpid(), signal.SIGTERM)
    return [1, 2, 3]

@pb.solver(prepare=lambda: {}["missing"])
def cannot_prepare(instance, seed, budget): return [1, 2, 3]

def prints(instance, seed, budget):
    print("x" * 100_000)
    os.write(1, b"\\xff[red]\\x1b[2J the end")
    return pb.Answer([1, 2, 3], stats={"odd": object, "seed": seed})

def works(instance, seed, budget): return [1, 2, 3]
"""

EXPECTED = {
    "raises": ("error", "ZeroDivisionError: division by zero (faulty.py:7)"),
    "exits": ("error", "SystemExit: 3"),
    "asks": ("error", "EOFError"),
    "cannot_prepare": ("error", "KeyError"),
    "aborts": ("crashed", "the process"),
    "vanishes": ("crashed", "exited with code 0"),
    "babbles": ("invalid", "expected a list of stops"),
    "invents": ("invalid", "9 is not a stop"),
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    (folder / "faulty.py").write_text(SOLVERS)
    hangs = f"{folder / 'faulty.py'}:hangs"
    hung = pb.run(line(), hangs, trials=1, time_limit=0.01, jobs=1, out=folder / "run")
    names = [*EXPECTED, "is_killed_once", "lies", "prints", "works"]
    solvers = [f"{folder / 'faulty.py'}:{name}" for name in names]
    with pytest.warns(RuntimeWarning, match="false claim on line, travel: lies claimed"):
        records = pb.run(line(), solvers, trials=1, jobs=2, out=folder / "run")
    return folder / "run", {record["solver"]: record for record in hung + records}


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPECTED)
def test_a_fault_is_recorded_with_its_error(run, name):
    record, (status, reason) = run[1][name], EXPECTED[name]
    assert (record["status"], record["cost"]) == (status, None)
    assert reason in record["reason"]


def test_a_hang_is_stopped_and_its_output_kept(run):
    assert run[1]["hangs"]["status"] == "hung"
    assert "still here" in run[1]["hangs"]["output"]


@pytest.mark.parametrize("name", ["works", "prints", "is_killed_once"])
def test_the_other_trials_are_unharmed(run, name):
    assert (run[1][name]["cost"], run[1][name]["gap"]) == (3, 0)


def test_only_the_end_of_the_output_is_kept(run):
    output = run[1]["prints"]["output"]
    assert output.endswith("the end")
    assert len(output) <= 2000


def test_the_tables_tell_of_failures_and_false_claims(run, capsys):
    with open_run(run[0]) as stored:
        assert print_run(stored)
    shown = words(capsys.readouterr().out)
    assert "raises raised an error in 1 trial. First on line, travel: ZeroDivisionError" in shown
    assert "FALSE CLAIM on line, travel: lies claimed the bound 5" in shown
