import os
import subprocess
import sys

import numpy as np
import pytest

import pdptw_bench as pb
from tests.harness.helpers import line


def answering(answer, reported=()):
    def solver(instance, seed, budget):
        for count, route in enumerate(reported):
            budget.report(route, count)
        return answer

    return solver


@pytest.mark.parametrize("route", [[1, 2, 3], ["1", "2", "3"], np.arange(1, 4), range(1, 4)])
def test_a_route_is_names_or_numbers(route):
    result = pb.solve(line(), answering(route))
    assert (result.status, result.cost, result.route) == ("feasible", 3, ["1", "2", "3"])


def test_the_best_reported_route_counts_and_only_improvements_are_logged():
    result = pb.solve(line(), answering(None, [[3, 1, 2], [1], [3, 2, 1], [3, 1, 2]]))
    assert result.cost == 5
    assert [(step.evaluations, step.cost) for step in result.improvements] == [(0, 6), (2, 5)]


@pytest.mark.parametrize(
    "answer", ["123", 7, [1, 2], [1, 2, 2, 3], [0, 1, 2, 3], pb.Answer([1, 2, 3], bound=np.nan)]
)
def test_nonsense_is_a_solver_error(answer):
    with pytest.raises(pb.SolverError):
        pb.solve(line(), answering(answer))


@pytest.mark.parametrize(
    "solver",
    [
        answering(pb.Answer([1, 2], proved=True)),
        answering(pb.Answer([1, 2, 3], bound=4)),
        answering(pb.Answer(proved=True), [[1, 2, 3]]),
        answering(pb.Answer([3, 2, 1], proved=True), [[1, 2, 3]]),
    ],
)
def test_a_refuted_proof_is_a_false_claim(solver):
    with pytest.raises(pb.FalseClaimError):
        pb.solve(line(), solver)


@pytest.mark.skipif(os.name != "posix", reason="only POSIX tells of a child's CPU time")
def test_a_program_that_a_solver_runs_is_on_its_clock():
    def solver(instance, seed, budget):
        subprocess.run([sys.executable, "-c", "import time\nwhile time.process_time() < 0.2: pass"])

    assert pb.solve(line(), solver).cpu_seconds > 0.15


def test_a_proof_beyond_the_precision_of_floats_stands():
    far = pb.Instance(travel_times=[[0, 1], [1, 0]], visits=[pb.Visit(1, service=2**53 + 2)])
    assert pb.solve(far, answering(pb.Answer([1], proved=True))).bound == 2**53 + 3


@pytest.mark.parametrize(
    "route, remedy", [([0, 1, 2, 3], "the depot is left out"), (np.arange(1.0, 4), "are integers")]
)
def test_a_common_slip_gets_its_remedy_whether_returned_or_reported(route, remedy):
    with pytest.raises(pb.SolverError, match=remedy):
        pb.solve(line(), answering(route))
    assert remedy in pb.solve(line(), answering(None, [route])).reason


def test_a_file_name_in_place_of_an_instance_is_bad_input():
    with pytest.raises(pb.InputError, match="read reads a file"):
        pb.solve("tiny.json")
