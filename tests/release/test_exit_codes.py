"""What a script learns from the exit codes of 0.1.0."""

from pathlib import Path

import pytest

import pdptw_bench as pb
from tests.release.helpers import command

SOLVERS = """
import pdptw_bench as pb

def silent(instance, seed, budget):
    return None

def liar(instance, seed, budget):
    return pb.Answer(range(len(instance.names) - 1, 0, -1), proved=True)

def by_deadline(instance, seed, budget):
    raise RuntimeError("it worked in the stored run")
"""


@pytest.fixture(autouse=True)
def inputs(released_files):
    Path("bad.py").write_text(SOLVERS)
    too_far = pb.Instance(visits=[pb.Visit(1, (0, 1))], locations=[(0, 0), (9, 0)])
    pb.write(too_far, "infeasible.json")


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("solve instance.json", 0),
        ("solve infeasible.json", 1),
        ("solve missing.json", 2),
        ("solve instance.json --no-such-flag", 2),
        ("solve instance.json --solver bad.py:by_deadline", 2),
        ("solve instance.json --solver bad.py:liar", 3),
        ("solve instance.json --solver bad.py:silent", 4),
        ("check instance.json bread+ bread- crates+ crates- fuel", 0),
        ("check instance.json bread- bread+", 1),
        ("check missing.json bread+", 2),
        ("run suite.toml --dry-run", 0),
        ("run missing.toml", 2),
        ("compare run run", 0),
        ("compare run missing", 2),
        ("report missing", 2),
        ("generate --tasks 1", 0),
        ("generate --tasks 0", 2),
        ("solvers dp ga fcga memetic psaraftis cpsat routing", 0),
        ("solvers missing", 2),
    ],
)
def test_a_command_keeps_its_exit_code(line, code):
    assert command(*line.split()).exit_code == code


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("solve instance.json infeasible.json", 1),
        ("solve instance.json missing.json --solver bad.py:silent", 2),
        ("solve instance.json missing.json --solver bad.py:liar", 3),
    ],
)
def test_of_several_files_the_gravest_sets_the_code(line, code):
    assert command(*line.split()).exit_code == code


def run_with(solver):
    return command("run", "suite.toml", "--solver", solver, "--jobs", 1, "--out", "new")


def test_a_failing_solver_is_0_for_run_and_1_for_compare():
    assert run_with("bad.py:by_deadline").exit_code == 0
    assert command("compare", "run", "new").exit_code == 1


def test_a_false_claim_is_3_for_run_and_for_compare():
    assert run_with("bad.py:liar").exit_code == 3
    assert command("compare", "new", "new").exit_code == 3
